"""Delimited text tables, as spreadsheets save them."""

from __future__ import annotations

import codecs
import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, Any, Callable

from ...basics.errors import InputError
from ...basics.typed import plain
from ..decoding import marked_encoding
from ..inputs import open_bytes, unreadable

_DELIMITERS = (",", ";", "\t", "|", " ")
_LEGACY_ENCODINGS = ("cp1252", "gb18030")
_HEADER_SEARCH_LINES = 60


@dataclass(frozen=True)
class Dialect:
    encoding: str = "utf-8"
    delimiter: str = ","
    decimal_mark: str = "."


class Table:
    """A table whose header is the first line that `is_header` accepts. Rows are streamed."""

    def __init__(
        self, path: Path, is_header: Callable[[list[str]], bool], wanted: str, encoding: str | None = None
    ) -> None:
        self.path = path
        candidates = [_known(encoding)] if encoding else _possible_encodings(path)
        self.encoding_is_guessed = len(candidates) > 1
        for self.encoding in candidates:
            with self._text() as text:
                head = list(islice(text, _HEADER_SEARCH_LINES))
            for self._title_lines, line in enumerate(head):
                for self.delimiter in _DELIMITERS:
                    self.header: list[str] = next(self._reader([line]), [])
                    if is_header(self.header) and self._is_no_sentence(head):
                        while not self.header[-1].strip() and not self._has_data(len(self.header) - 1):
                            self.header.pop()
                        return
        raise InputError(
            "{path} has no header line with {wanted}. Rename the columns or name them in the options; save a "
            "workbook as CSV first.",
            path=path,
            wanted=wanted,
        )

    def rows(self) -> Iterator[list[str]]:
        """The rows that are not empty, each as wide as the header."""
        width = len(self.header)
        for line, row in self._records():
            if len(row) != width:
                if "".join(row[width:]).strip():
                    raise InputError(
                        "{path}, line {line}, has {found} cells under a header of {width}. Put quotes around "
                        "cells that hold '{delimiter}', or save with another separator.",
                        path=self.path,
                        line=line,
                        found=len(row),
                        width=width,
                        delimiter=self.delimiter,
                    )
                row = (row + [""] * width)[:width]
            if row != self.header and "".join(row).strip():
                yield row

    def _records(self) -> Iterator[tuple[int, list[str]]]:
        skipped = self._title_lines + 1
        with self._text() as text:
            reader = self._reader(islice(text, skipped, None), strict=True)
            try:
                for row in reader:
                    yield skipped + reader.line_num, row
            except csv.Error as error:
                raise InputError(
                    "{path}, line {line}: {cause}. Look for a quotation mark that is not closed.",
                    path=self.path,
                    line=skipped + reader.line_num,
                    cause=error,
                ) from error

    def _has_data(self, column: int) -> bool:
        return any(len(row) > column and row[column].strip() for _, row in islice(self._records(), 1000))

    def _is_no_sentence(self, head: list[str]) -> bool:
        """A title such as "Sites by latitude and longitude" splits at blanks into what looks like a header."""
        if self.delimiter != " ":
            return True
        below = next((line for line in head[self._title_lines + 1 :] if line.strip()), "")
        return len(next(self._reader([below]), [])) == len(self.header) and any(map(str.isdigit, below))

    def _reader(self, lines: Iterable[str], strict: bool = False) -> Any:
        lines = (line.replace("\0", "").replace("\x1a", "") for line in lines)
        if self.delimiter == " ":
            lines = (line.strip() for line in lines)
        if not strict:
            lines = (line[:100_000] for line in lines)
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=self.delimiter == " ", strict=strict)

    @contextmanager
    def _text(self) -> Iterator[IO[str]]:
        with open_bytes(self.path) as stream:
            try:
                # Bytes that the encoding lacks are carried through, so cells can be written back unchanged.
                yield io.TextIOWrapper(stream, self.encoding, errors="surrogateescape", newline="")
            except UnicodeError as error:
                raise unreadable(self.path, error) from error


def column_key(name: str) -> str:
    """A column's name without case, punctuation or a unit in brackets."""
    return re.sub(r"[\W_]+", "", re.sub(r"[(\[].*", "", plain(name).lower()))


def matching_columns(header: Sequence[str], usual: Sequence[str], chosen: str | None = None) -> list[int]:
    """The columns with the name that the user chose, or else with the first of the usual patterns that occurs."""
    if chosen:
        exact = [i for i, name in enumerate(header) if name == chosen]
        return exact or [i for i, name in enumerate(header) if plain(name).lower() == plain(chosen).lower()]
    keys = [column_key(name) for name in header]
    for pattern in usual:
        if found := [i for i, key in enumerate(keys) if re.fullmatch(pattern, key)]:
            return found
    return []


def no_such_column(name: str, header: Sequence[str]) -> InputError:
    return InputError("There is no '{name}' among: {names}.", name=name, names=", ".join(header))


def find_column(header: Sequence[str], usual: Sequence[str], chosen: str | None = None) -> int | None:
    found = matching_columns(header, usual, chosen)
    if len(found) > 1:
        raise InputError(
            "The columns {names} could each be the one meant. Name one in the options, or rename the others.",
            names=", ".join(repr(header[i]) for i in found),
        )
    if chosen and not found:
        raise no_such_column(chosen, header)
    return found[0] if found else None


_DEGREES = "(dd|deg|degrees?|dms|wgs84|decimal|decimaldegrees)?"
LATITUDE_NAMES = (f"(decimal|site|station|gps)?(lat|latitude){_DEGREES}(n|north)?|latitud|breite|breitengrad|纬度", "y")
LONGITUDE_NAMES = (
    f"(decimal|site|station|gps)?(lon|long|lng|longitude){_DEGREES}(e|east)?|longitud|länge|längengrad|经度",
    "x",
)


def position_column(header: Sequence[str], usual: Sequence[str], chosen: str | None = None) -> int:
    """For a header that has one."""
    column = find_column(header, usual, chosen) or 0
    if re.search(r"[(\[](°|deg[a-z]*)?[\s_]*(w|s|west|south)[)\]]", plain(header[column]).lower()):
        raise InputError(
            "The column '{name}' counts west or south, so its signs are unclear. Make those degrees negative, and "
            "rename it.",
            name=header[column],
        )
    return column


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]], dialect: Dialect) -> None:
    """Text is written unchanged, floats in full, and None and NaN as empty cells."""

    def cell(value: object) -> object:
        if isinstance(value, float):
            return "" if math.isnan(value) else repr(float(value)).replace(".", dialect.decimal_mark)
        return value

    with path.open("w", encoding=dialect.encoding, errors="surrogateescape", newline="") as file:
        writer = csv.writer(file, delimiter=dialect.delimiter)
        writer.writerow(header)
        writer.writerows([cell(value) for value in row] for row in rows)


def _known(encoding: str) -> str:
    try:
        "".encode(encoding)
    except LookupError as error:
        raise InputError("'{name}' is not a known encoding. Try utf-8, cp1252 or gbk.", name=encoding) from error
    return encoding


def _possible_encodings(path: Path) -> Sequence[str]:
    with open_bytes(path) as stream:
        chunk = stream.read(1 << 20)
        if marked := marked_encoding(chunk):
            return [marked]
        head, decoder = chunk, codecs.getincrementaldecoder("utf-8")()
        try:
            while chunk:
                decoder.decode(chunk)
                chunk = stream.read(1 << 20)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return _LEGACY_ENCODINGS[::-1] if "°".encode("gb18030") in head else _LEGACY_ENCODINGS
    return ["utf-8"]
