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
