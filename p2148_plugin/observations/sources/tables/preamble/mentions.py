"""What a preamble or footer mentions in passing: a height that no key places, or the name of a model."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..names import height_in, is_other_quantity, mentions_wind, model_in
from .facts import pairs_in

_HEIGHT_WORD = re.compile(
    r"(?i)height|höhe|höjd|høyde|højde|hoogte|hauteur|altura|altezza|высота|高度|높이|\bagl\b|above (the )?ground"
)
_ELEVATION = re.compile(
    r"(?i)elev|altitud|station.?s?.?(height|höhe|höjd)|(site|ground|terrain).?(height|höhe)|\ba?m?sl\b|a\.s\.l|"
    r"sea.?level|över havet|\bnn\b|海拔|^height,G,"  # the last is BADC-CSV's
)
_LONGEST_QUOTE = 160  # characters


def is_elevation(text: str) -> bool:
    """Tell whether a text speaks of the height of the ground."""
    return bool(_ELEVATION.search(text))


def height_mention(text: str, other_columns: Sequence[str], delimiter: str) -> str:
    """Quote the first words that give a height, other than the station's elevation or another quantity's."""
    lines = [line for line in _without_legends(text, other_columns) if not re.match("height,G,", line)]
    clauses = [clause for line in lines for clause in re.split(r";|\. |, (?=\D)", line)]
    keyed = [f"{key}: {value}" for key, value in pairs_in("\n".join(lines), delimiter)]
    for clause in [*clauses, *keyed]:
        says_height = _HEIGHT_WORD.search(clause) and re.search(r"\d", clause)
        says_wind_at_height = height_in(clause) and mentions_wind(clause)
        is_anothers = is_elevation(clause) or (is_other_quantity(clause) and not mentions_wind(clause))
        if (says_height or says_wind_at_height) and not is_anothers:
            return " ".join(clause.replace("\0", " ").strip('#," \t').split())[:_LONGEST_QUOTE]
    return ""


def model_mention(text: str, other_columns: Sequence[str]) -> str:
    """Return the model that the text names, unless that is what another column holds."""
    model = model_in("\n".join(_without_legends(text, other_columns)))
    return "" if model in map(model_in, other_columns) else model


def _without_legends(text: str, columns: Sequence[str]) -> list[str]:
    """Return the lines that do not explain one of these columns."""
    names = "|".join(re.escape(name.strip(" #")) for name in columns if name.strip(" #"))
    legend = re.compile(rf"(?i)\W*(\w+,)?({names})(\s*[:=,;\t-]|\s\s)")
    return [line for line in text.splitlines() if not names or not legend.match(line)]
