"""The options of the jobs that get a map set or read from one, and of those for tropical cyclones."""

from __future__ import annotations

from dataclasses import replace

from ..basics.i18n import translatable
from ..basics.limits import TIMEOUT as USUAL_TIMEOUT
from ..basics.options import Group, Kind, Option
from ..basics.units import OPEN_SEA_ROUGHNESS, REFERENCE_HEIGHT, UNITS
from .archive.address import ITU_URL

UNIT = Option(
    id="UNIT",
    kind=Kind.CHOICE,
    label="Speed unit",
    description="The unit of the speeds that you give, and of those that you get.",
    default="m/s",
    choices={unit: unit for unit in UNITS},
)
HEIGHT = Option(
    id="HEIGHT",
    kind=Kind.NUMBER,
    label="Height above the surface",
    description="The maps hold the wind at 10 m, and it is converted to this height. On land, set the terrain too.",
    default=REFERENCE_HEIGHT,
    unit="m",
)
ROUGHNESS = Option(
    id="ROUGHNESS",
    kind=Kind.TERRAIN,
    label="Terrain (or roughness length in m)",
    description=(
        "The ground round the site, by name or as a roughness length in m: sea (0.0002), open land (0.03), farmland "
        "(0.1), suburb (1) or city (2). It matters for gusts, and at heights other than 10 m. With the sea's, a gust "
        "on land is far too low."
    ),
    default=OPEN_SEA_ROUGHNESS,
)
GUST = Option(
    id="GUST",
    kind=Kind.NUMBER,
    label="Gust",
    description=(
        "Speeds are gusts that last this long, from 1 to 600 s. Most designs use 3. Unset, they are hourly means. On "
        "land, set the terrain too."
    ),
    unit="s",
)
MAPS = Option(
    id="MAPS",
    kind=Kind.FOLDER,
    label="Map set (leave empty for the default one)",
    description="A folder of wind maps that you imported or built. Unset, the default set is used.",
)
ALL_LEVELS = Option(
    id="ALL_LEVELS",
    kind=Kind.SWITCH,
    label="Use the 30 % map too, if the set has one",
    description=(
        "Use the 30 % map too, which the Recommendation does not list. This changes results only for p between 20 "
        "and 50."
    ),
    default=False,
    is_advanced=True,
)
SCALE = Group("Unit, height and gusts", UNIT, HEIGHT, ROUGHNESS, GUST)
MAP_SET = Group("The map set", MAPS, ALL_LEVELS)

PROBABILITIES = Option(
    id="PROBABILITIES",
    kind=Kind.PROBABILITIES,
    label="Probabilities p in %, such as 0.01, 1, 50",
    description=(
        "The percentage of the year for which the wind is exceeded, from 0.01 to 99. Give one, or a list such as "
        "0.01, 1, 50. For an availability of 99.9 %, give 0.1."
    ),
    flags=("-p", "--probability", "--probabilities"),
)
PROBABILITY = replace(
    PROBABILITIES, id="PROBABILITY", label="Probability p in %, or several", default="1", is_required=True
)
SPEED = Option(
    id="SPEED",
    kind=Kind.NUMBER,
    label="Wind speed",
    description="The speed whose time above it is counted, in the chosen unit and at the chosen height.",
    flags=("-s", "--speed"),
    metavar="SPEED",
)
HEIGHT_FIELD = Option(
    id="HEIGHT_FIELD",
    kind=Kind.FIELD,
    label="Field with each point's own height",
    description="A field that holds each point's own height in m. It takes the place of the one height for all.",
    unit="m",
)
NAME_FIELD = Option(
    id="NAME_FIELD",
    kind=Kind.FIELD,
    label="Field with each site's name",
    description="A field that holds each site's name. Unset, the sites are numbered.",
)
REPLACE_FIELDS = Option(
    id="REPLACE_FIELDS",
    kind=Kind.SWITCH,
    label="Refresh our fields of the same name",
    description="Replace the fields that an earlier run added. Otherwise they stay, and a second W_1 becomes W_1_2.",
    default=False,
)
TITLE = Option(id="TITLE", kind=Kind.TEXT, label="Title", description="The title at the head of the page.", default="")
AUTHOR = Option(
    id="AUTHOR", kind=Kind.TEXT, label="Author", description="The author, who is named under the title.", default=""
)

WIND_AT_A_PLACE = Group("The question", PROBABILITY)
WIND_AT_POINTS = Group(
    "The new fields",
    replace(PROBABILITIES, opens_with="0.01, 1, 50"),
    Option(
        id="PROBABILITY_FIELD",
        kind=Kind.FIELD,
        label="Field with each point's own p",
        description="A field that holds each point's own p, in percent. The wind for it goes into the field W_p.",
    ),
    HEIGHT_FIELD,
    Option(
        id="PREFIX",
        kind=Kind.TEXT,
        label="Prefix of the new fields",
        description="The new fields' names begin with this. With W_, p = 0.01 gives the field W_0p01.",
        default="W_",
        is_advanced=True,
    ),
    REPLACE_FIELDS,
)
WIND_ON_ZONES = Group(
    "The new fields",
    replace(PROBABILITIES, default="1"),
    Option(
        id="GEODESIC",
        kind=Kind.SWITCH,
        label="Edges are the shortest paths on the Earth",
        description=(
            "Take each edge as the shortest path on the Earth, as for radio links and routes. Otherwise edges are "
            "straight in the layer's CRS, as they are drawn."
        ),
        default=False,
    ),
    Option(
        id="LOCATE",
        kind=Kind.SWITCH,
        label="Add where the greatest wind lies",
        description="Add the position of the greatest wind, on WGS 84. For p = 1 the fields are W_1_lat and W_1_lon.",
        default=False,
    ),
    REPLACE_FIELDS,
)
EXCEEDANCE_AT_A_PLACE = Group("The question", replace(SPEED, is_required=True))
EXCEEDANCE_AT_POINTS = Group(
    "The new fields",
    replace(SPEED, opens_with=20),
    Option(
        id="SPEED_FIELD",
        kind=Kind.FIELD,
        label="Field with each point's own speed",
        description="A field that holds each point's own speed. It takes the place of the one speed for all.",
    ),
    HEIGHT_FIELD,
    REPLACE_FIELDS,
)
SITE_REPORT = Group("The report", NAME_FIELD, SPEED, TITLE, AUTHOR)

WIND_MAP = Group("The question", PROBABILITY)
EXCEEDANCE_MAP = Group(
    "The question",
    replace(SPEED, is_required=True, opens_with=20),
    Option(
        id="HOURS_BAND",
        kind=Kind.SWITCH,
        label="Add a band with the hours a year",
        description="Add a last band, which holds p as hours out of the year's 8,766.",
        default=False,
    ),
)
EXTENT = Option(
    id="EXTENT",
    kind=Kind.EXTENT,
    label="Extent (leave empty for the whole set)",
    description=(
        "The map's outer edge. Unset, the map covers the whole set. To cross the antimeridian, give longitudes from "
        "170 to 190, since QGIS's dialog would reorder 170 to −170."
    ),
)
RESOLUTION = Option(
    id="RESOLUTION",
    kind=Kind.NUMBER,
    label="Pixel size, in the units of the CRS",
    description=(
        "The size of a pixel, in the units of the CRS. Unset, it is the map set's own step. Finer pixels look "
        "smoother, but hold no more detail."
    ),
    metavar="SIZE",
)
CRS = Option(
    id="CRS",
    kind=Kind.CRS,
    label="CRS",
    description="The coordinate system of the new map. The extent and the pixel size are in its units.",
    default="EPSG:4326",
)
_OTHER_GRID_OPTIONS = (
    CRS,
    Option(
        id="LONGITUDES",
        kind=Kind.CHOICE,
        label="Longitudes, with no extent",
        description="With no extent, a global map runs from −180° to 180°, or from 0° to 360° round the Pacific.",
        default="180",
        choices={"180": "−180…180", "360": "0…360"},
        is_advanced=True,
    ),
    Option(
        id="COG",
        kind=Kind.SWITCH,
        label="Cloud Optimized GeoTIFF",
        description="Write a Cloud Optimized GeoTIFF, which has overviews and can be read over the web.",
        default=False,
        is_advanced=True,
    ),
    Option(
        id="COMPRESS",
        kind=Kind.SWITCH,
        label="Compress",
        description="The file is compressed with Deflate, which loses nothing. Without that it is larger, and quicker.",
        default=True,
        flags=("--no-compress",),
        is_advanced=True,
    ),
)
GRID = Group("The map's grid and file", EXTENT, RESOLUTION, *_OTHER_GRID_OPTIONS)

RETURN_PERIODS = Option(
    id="RETURN_PERIODS",
    kind=Kind.PERIODS,
    label="Return periods",
    description=(
        "One period or a list of them, from 2 to 1000 years. A 50-year wind is exceeded once in 50 years, on average."
    ),
    default="50, 100",
    unit=translatable("years"),
)
CYCLONE_SCALE = Group(
    SCALE.heading,
    replace(UNIT, description="The unit of the speeds that you get."),
    replace(HEIGHT, description="The wind is converted from 10 m to this height, with the sea's roughness."),
    replace(
        GUST,
        description=(
            "Speeds are gusts over the sea that last this long, from 1 to 600 s. Most designs use 3. Unset, they are "
            "hourly means."
        ),
    ),
)
CYCLONES_AT_POINTS = Group(
    "The new fields",
    RETURN_PERIODS,
    replace(
        REPLACE_FIELDS,
        description=(
            "Replace the fields that an earlier run added. Otherwise they stay, and a second cyc_50 becomes cyc_50_2."
        ),
    ),
)
CYCLONE_MAP = Group("The question", RETURN_PERIODS)
CYCLONE_GRID = Group(
    GRID.heading,
    replace(
        EXTENT,
        label="Extent (leave empty for the globe)",
        description=(
            "The map's outer edge. Unset, the map covers the globe. To cross the antimeridian, give longitudes from "
            "170 to 190, since QGIS's dialog would reorder 170 to −170."
        ),
    ),
    replace(
        RESOLUTION,
        label="Pixel size, in the units of the CRS (leave empty for 0.5°)",
        description=(
            "The size of a pixel, in the units of the CRS. Unset, it is 0.5°, or about 56 km. The time grows with the "
            "number of pixels, and those finer than 0.1° hold no more detail."
        ),
    ),
    *_OTHER_GRID_OPTIONS,
)

SET_NAME = Option(
    id="NAME",
    kind=Kind.TEXT,
    label="Name of the set",
    description="A name for the new map set. Lists of sets show it beside what the set was made from.",
    default="",
    metavar="NAME",
)
TIMEOUT = Option(
    id="TIMEOUT",
    kind=Kind.NUMBER,
    label="Timeout",
    description="Give up a request once the server has been silent for this many seconds.",
    default=USUAL_TIMEOUT,
    unit="s",
    in_dialog=False,  # QGIS has a setting of its own
)
IMPORT = Group("The new set", SET_NAME)
DOWNLOAD = Group(
    "The download",
    Option(
        id="URL",
        kind=Kind.TEXT,
        label="Address of the archive",
        description="The address of ITU's archive. Change it only if ITU has moved the archive.",
        default=ITU_URL,
        metavar="URL",
    ),
    TIMEOUT,
)
EXPORT = Group("The map set", MAPS)
