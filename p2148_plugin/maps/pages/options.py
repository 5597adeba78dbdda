"""The options of a map sheet. Only QGIS can make one, so the command has none of them."""

from __future__ import annotations

from dataclasses import replace

from ...basics.options import Group, Kind, Option
from ..options import AUTHOR, CRS, EXTENT, NAME_FIELD, PROBABILITY, TITLE

PAGES = {"A4": (297.0, 210.0), "A3": (420.0, 297.0), "Letter": (279.4, 215.9)}  # mm

_OPTIONS = (
    replace(
        PROBABILITY,
        label="Probability p in %",
        description=(
            "The percentage of the year for which the wind is exceeded, from 0.01 to 99. For an availability of "
            "99.9 %, give 0.1."
        ),
    ),
    replace(NAME_FIELD, parent="SITES"),
    TITLE,
    AUTHOR,
    replace(
        EXTENT,
        label="Extent (leave empty for the sites)",
        description="The area to show. Unset, it is the sites with a margin, or the whole set if there are none.",
    ),
    replace(
        CRS,
        label="CRS (leave empty for one that suits the area)",
        description="The coordinate system of the map. If it is empty, a region gets a stereographic projection.",
    ),
    Option(
        id="PAGE",
        kind=Kind.CHOICE,
        label="Page",
        description="The size of the paper. It is upright or on its side, whichever shows the map larger.",
        default="A4",
        choices={name: name for name in PAGES},
    ),
)
SHEET = Group("The sheet", *(replace(option, in_command=False) for option in _OPTIONS))
