"""What each format holds when QGIS writes it. tests/processing_provider/test_every_format.py holds these to the truth.

A field's kind is "json", "list", "blob", "time", "datetime", "date", "long" (a 64-bit integer), or "" for any other.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ..destinations import APPENDED, MEMORY, POSTGRES


@dataclass(frozen=True)
class Format:
    # Kinds that we write as text and that are read back as what they were.
    spelt: tuple[str, ...] = ()
    # Kinds that become text.
    lacked: tuple[str, ...] = ("json", "list", "blob")
    # Kinds that become text only if a value needs it: a zone, milliseconds, a day before 1900, an integer over 2^53.
    rounded: tuple[str, ...] = ("time", "datetime")
    tells_case: bool = False  # whether "type" and "TYPE" can be two fields
    reserved: tuple[str, ...] = ()  # names, in lower case, whose values it would take as settings of its own
    has_plain_names: bool = False  # whether a name may hold only ASCII letters, digits and underscores
    longest_text: int | None = None  # bytes
    decimals: int | None = None  # with which it spells a number
    has_null_numbers: bool = True
    keeps_widths: bool = True  # otherwise numbers get none, since it refuses a value that is wider than its field

    has_geometry: bool = True  # otherwise it goes in a last column, as WKT
    has_z: bool = True
    has_m: bool = True
    has_curves: bool = True
    has_one_geometry_type: bool = False  # whether each feature must be of the layer's type
    # QGIS writes no geometry as an empty one of the layer's type. These would put such a point at (0, 0).
    misplaces_empty: bool = False

    is_read_back: bool = False  # whether the file is opened again, to see which features and fields arrived
    options: dict[str, str] = field(default_factory=dict)  # for creating the layer


_GEOJSON = Format(
    spelt=("json", "list", "time", "datetime"), lacked=("blob",), tells_case=True, has_m=False, has_curves=False
)
_DELIMITED = Format(spelt=("json", "list", "time", "datetime"), lacked=("blob",), has_geometry=False)
_SHAPEFILE = Format(
    lacked=("json", "list", "blob", "time", "datetime"),
    rounded=("long",),
    longest_text=254,
    decimals=15,
    has_curves=False,
    has_one_geometry_type=True,
)
_WORKBOOK = Format(lacked=("json", "list", "blob", "time"), rounded=("date", "datetime", "long"), has_geometry=False)
_SQLITE = Format(lacked=("json", "list"), has_one_geometry_type=True, misplaces_empty=True, options={"LAUNDER": "NO"})
_KML = Format(
    lacked=("json", "list", "blob", "time", "datetime", "date"),
    rounded=("long",),
    reserved=("timestamp", "begin", "end", "altitudemode", "tessellate", "extrude", "visibility", "draworder", "icon"),
    has_curves=False,
    has_m=False,
    misplaces_empty=True,
)
_FORMATS = {
    APPENDED: Format(lacked=(), rounded=(), tells_case=True),
    "": Format(lacked=("json", "list"), rounded=(), has_one_geometry_type=True),  # any other database
    MEMORY: Format(lacked=("json",), rounded=(), tells_case=True),
    POSTGRES: Format(
        spelt=("json", "list", "blob", "datetime"), lacked=(), rounded=(), tells_case=True, has_one_geometry_type=True
    ),
    ".gpkg": Format(spelt=("json", "list", "datetime"), lacked=("time",), has_one_geometry_type=True),
    ".geojson": _GEOJSON,
    ".json": _GEOJSON,
    ".geojsonl": _GEOJSON,
    ".geojsons": _GEOJSON,
    ".csv": _DELIMITED,
    ".tsv": replace(_DELIMITED, options={"SEPARATOR": "TAB"}),
    ".shp": _SHAPEFILE,
    ".dbf": _SHAPEFILE,
    ".xlsx": _WORKBOOK,
    ".ods": replace(_WORKBOOK, decimals=16),
    ".sqlite": _SQLITE,
    ".db": _SQLITE,
    ".fgb": Format(lacked=("json", "list", "time"), has_one_geometry_type=True, is_read_back=True),
    ".kml": _KML,
    ".kmz": _KML,
    ".tab": Format(
        rounded=("time", "datetime", "long"),
        longest_text=254,
        has_plain_names=True,
        has_null_numbers=False,
        keeps_widths=False,
        has_z=False,
        has_curves=False,
        has_m=False,
        misplaces_empty=True,
        is_read_back=True,
    ),
}


def format_of(kind: str) -> Format:
    """Return the format of a `Destination.kind`. One that we do not know is read back."""
    return _FORMATS.get(kind, Format(has_one_geometry_type=True, is_read_back=True))
