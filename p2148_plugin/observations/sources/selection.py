"""Choosing records: by conditions on a table's columns, and by a first and a last date."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Floats, Mask
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.typed import parse_number, plain
from ...files.tables.blocks import Coded

_SIGN = re.compile(r"\s*(>=|<=|==?)\s*")
_AND = re.compile(r"(?i)\s+and\s+")
_LIKE_A_CONDITION = re.compile(r"([^=<>!]+?)\s*[=<>!]")
_DATE = re.compile(r"(\d{4}(?:-\d\d){0,2})(?:[ T]00:00(?::00)?)?")  # Python writes a datetime with its midnight
_LONGEST_WHERE = 2000  # characters
_MOST_LISTED = 60  # columns


@dataclass(frozen=True)
class Condition:
    """What one column must hold for a row to be kept."""

    column: int
    sign: str  # =, >= or <=
    value: str

    def of_cells(self, cells: Coded) -> Mask:
        """Return which cells meet it. Where the value is a number, they are compared as numbers."""
        if math.isnan(parse_number(self.value)):
            return cells.matching(re.escape(self.value))
        return self.of_numbers(cells.numbers())

    def of_numbers(self, numbers: Floats) -> Mask:
        """Return which numbers meet it. NaN meets none."""
        limit = parse_number(self.value)
        if self.sign == ">=":
            return numbers >= limit
        if self.sign == "<=":
            return numbers <= limit
        return np.equal(numbers, limit)


@dataclass(frozen=True)
class Period:
    """The times from `start` up to, but not including, `end`, in seconds since 1970."""

    start: float = -math.inf
    end: float = math.inf

    @classmethod
    def between(cls, first_date: str | None, last_date: str | None) -> Period:
        """Make the period of two dates, each a year, a month or a day. The whole of both is included.

        >>> Period.between("1970", "1970-01")
        Period(start=0.0, end=2678400.0)
        """
        start = _seconds(_date_in(first_date)) if first_date else -math.inf
        end = _seconds(_following(_date_in(last_date))) if last_date else math.inf
        if start >= end:
            raise InputError(
                "The first date, {first}, is after the last date, {last}. Swap them.", first=first_date, last=last_date
            )
        return cls(start=start, end=end)

    @property
    def is_limited(self) -> bool:
        return math.isfinite(self.start) or math.isfinite(self.end)

    def excludes(self, seconds: Floats) -> Mask:
        """Return which times lie outside. One that could not be read does not, so that it is counted as such."""
        return (seconds < self.start) | (seconds >= self.end)


def period_text(first_date: str | None, last_date: str | None) -> str:
    """Say which dates are chosen, as in "from 1990 to 1995-04"."""
    if first_date and last_date:
        return tr("from {first} to {last}", first=_date_in(first_date), last=_date_in(last_date))
    if first_date:
        return tr("from {first} on", first=_date_in(first_date))
    return tr("up to {last}", last=_date_in(last_date or ""))


def parse_conditions(text: str, columns: Mapping[str, int]) -> list[Condition]:
    """Read conditions joined by "and". The columns' names are matched first, as they may hold such signs and words.

    >>> parse_conditions("sun and wind=on and q>=5>=80", {"sun and wind": 0, "q>=5": 1})
    [Condition(column=0, sign='=', value='on'), Condition(column=1, sign='>=', value='80')]
    """
    if len(text) > _LONGEST_WHERE:
        raise InputError("The conditions of --where (WHERE) are longer than 2,000 characters, the limit.")
    rest = text.strip()
    if rest.count('"') == 2 and rest[0] == rest[-1] == '"':  # pasted into a dialog with the quotes that a shell needs
        rest = rest[1:-1]
    conditions = []
    while rest:
        start = _start_of_condition(rest, columns)
        if start is None:
            raise _not_a_condition(rest, columns)
        column, sign, rest = start
        value, rest = _split_off_value(rest, columns)
        if sign != "=" and math.isnan(parse_number(value)):
            raise InputError("In --where (WHERE), {sign} needs a number, but has '{value}'.", sign=sign, value=value)
        conditions.append(Condition(column=column, sign=sign, value=value))
    return conditions


def _start_of_condition(text: str, columns: Mapping[str, int]) -> tuple[int, str, str] | None:
    """Return the column, the sign and the rest, if the text starts with a column's name and a sign."""
    # The longest name is tried first, and of two that differ only in letter case, the one that is written.
    for name in sorted(columns, key=lambda name: (-len(name), name not in text)):
        for written in (name, f'"{name}"'):
            sign = _SIGN.match(text, len(written))
            if sign and text[: len(written)].lower() == written.lower():
                return columns[name], sign[1].replace("==", "="), text[sign.end() :]
    return None


def _split_off_value(text: str, columns: Mapping[str, int]) -> tuple[str, str]:
    """Return a condition's value and the conditions after it. An "and" that no condition follows is in the value."""
    padded = f" {text}"  # so that an empty value, too, can be followed by "and"
    for joint in _AND.finditer(padded):
        rest = padded[joint.end() :]
        next_words = _AND.split(rest)[0]
        if _start_of_condition(rest, columns) or _LIKE_A_CONDITION.match(next_words):
            return _unquoted(padded[: joint.start()]), rest
    return _unquoted(text), ""


def _unquoted(text: str) -> str:
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1]
    return text


def _not_a_condition(text: str, columns: Mapping[str, int]) -> InputError:
    start = _LIKE_A_CONDITION.match(text)
    if start and _start_of_condition(f"{start[1]}=", columns) is None:
        names = [name for name in columns if not re.fullmatch(r"#\d+", name)]
        return InputError(
            "In --where (WHERE), there is no column '{name}'. The columns are: {names}.",
            name=start[1],
            names=", ".join(names[:_MOST_LISTED]),
        )
    return InputError(
        "In --where (WHERE), '{text}' is no condition. Write COLUMN=TEXT, COLUMN>=NUMBER or COLUMN<=NUMBER, and "
        "join several with 'and'.",
        text=text,
    )


def _date_in(text: str) -> np.datetime64:
    """Return a year, a month or a day, in that unit."""
    match = _DATE.fullmatch(plain(text))
    try:
        return np.datetime64(match[1] if match else "no date")
    except ValueError as error:
        raise InputError(
            "'{text}' is not a date. Write a year, a month or a day, as 1990, 1990-04 or 1990-04-30.", text=text
        ) from error


def _following(date: np.datetime64) -> np.datetime64:
    """Return the next year, month or day."""
    return (date.astype(np.int64) + 1).astype(date.dtype)


def _seconds(date: np.datetime64) -> float:
    return float(date.astype("datetime64[s]").astype(np.int64))
