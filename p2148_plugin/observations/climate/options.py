"""The options of gridded climates, and of carrying them to a coast."""

from __future__ import annotations

from ...basics.options import Group, Kind, Option
from ..options import READING, STORMS
from ..statistics import settings

CELLS = Group(
    "The cells",
    Option(
        id="CELL_SIZE",
        kind=Kind.NUMBER,
        label="Cell size",
        description="The size of a cell, in degrees. Larger cells hold more records, and so give steadier statistics.",
        default=settings.CELL_DEGREES,
        unit="°",
    ),
    Option(
        id="QUALITY_VARIABLE",
        kind=Kind.TEXT,
        label="Quality flag column or variable",
        description="A flag to screen the records by, in place of the usual ones. Give its good values too.",
        metavar="NAME",
        is_advanced=True,
    ),
    Option(
        id="QUALITY_VALUES",
        kind=Kind.TEXT,
        label="Flags of good records, such as 1, 2",
        description="The values of that flag which mark a good record, such as 1, 2. All other records are dropped.",
        default="",
        metavar="LIST",
        is_advanced=True,
    ),
    Option(
        id="DISTANCE_VARIABLE",
        kind=Kind.TEXT,
        label="Column or variable with the distance to land",
        description=(
            "The column or variable with each record's distance to land. Unset, names like DIST2COAST are found."
        ),
        metavar="NAME",
        is_advanced=True,
    ),
    Option(
        id="COAST_DISTANCE",
        kind=Kind.NUMBER,
        label="Drop records this near land",
        description=(
            "Records this near land are dropped, because land disturbs a satellite's winds. That takes a layer of "
            "land, or a distance in the data."
        ),
        default=settings.COAST_KM,
        unit="km",
        is_advanced=True,
    ),
    Option(
        id="LOAD",
        kind=Kind.SWITCH,
        label="Open the mean, the 100-year wind and its cautions",
        description="Add these three rasters to the project. The folder holds more.",
        default=False,
        opens_with=True,
        in_command=False,
    ),
)
OF_GRID_CLIMATE = (READING, STORMS, CELLS)

COAST = Group(
    "The points",
    Option(
        id="SPACING",
        kind=Kind.NUMBER,
        label="Spacing along the coast",
        description="The distance between the points that are made along lines and round polygons.",
        default=settings.SPACING_KM,
        unit="km",
    ),
    Option(
        id="MAX_DISTANCE",
        kind=Kind.NUMBER,
        label="Greatest distance to a cell",
        description="A point that is farther than this from every cell with data gets no value.",
        default=settings.MAX_DISTANCE_KM,
        unit="km",
    ),
)
