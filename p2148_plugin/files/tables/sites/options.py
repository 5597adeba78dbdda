"""The options for reading a file of sites. Only the command has them, since QGIS reads its layers itself."""

from __future__ import annotations

from ....basics.options import Group, Kind, Option

TABLE = Group(
    "Reading the sites",
    Option(
        id="ENCODING",
        kind=Kind.TEXT,
        label="Encoding",
        description="The code page of a file whose text is not Unicode, such as cp1252 or gbk.",
        in_dialog=False,
    ),
    Option(
        id="LAT_COLUMN",
        kind=Kind.FIELD,
        label="Latitude column",
        description="The column that holds the latitudes. Name it only if it is not found by itself.",
        in_dialog=False,
    ),
    Option(
        id="LON_COLUMN",
        kind=Kind.FIELD,
        label="Longitude column",
        description="The column that holds the longitudes. Name it only if it is not found by itself.",
        in_dialog=False,
    ),
    Option(
        id="CRS",
        kind=Kind.TEXT,
        label="CRS",
        description="The coordinate system of a table's eastings and northings, such as EPSG:25832.",
        in_dialog=False,
    ),
    Option(
        id="X_COLUMN",
        kind=Kind.FIELD,
        label="Easting column",
        description="The column that holds the eastings. Name it only if it is not found by itself.",
        in_dialog=False,
    ),
    Option(
        id="Y_COLUMN",
        kind=Kind.FIELD,
        label="Northing column",
        description="The column that holds the northings. Name it only if it is not found by itself.",
        in_dialog=False,
    ),
)

LINKS = Group(
    "Reading a table of links",
    Option(
        id="LINK_COLUMNS",
        kind=Kind.TEXT,
        label="Columns of a link's ends",
        description="The four columns that hold the latitude and the longitude of one end, and then of the other, "
        "with commas between. With --crs, give each northing before its easting. Name them only if they are not "
        "found by themselves.",
        metavar="LAT_A,LON_A,LAT_B,LON_B",
        in_dialog=False,
    ),
)
