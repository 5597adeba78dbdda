"""The options of the jobs on observations. A value reaches the field of its name in `ReadOptions` or the settings."""

from __future__ import annotations

from dataclasses import replace

from ..basics.i18n import translatable
from ..basics.options import Group, Kind, Option
from ..basics.units import INPUT_UNITS
from ..maps import options as maps
from .statistics import settings

_USUAL = settings.ExtremeSettings()

READING = Group(
    "Reading the records",
    Option(
        id="HEIGHT",
        kind=Kind.NUMBER,
        label="Measuring height",
        description=(
            "The height at which the wind was measured. It also picks among several heights, and may not contradict "
            "the file. Unset, it is the file's, or else 10 m."
        ),
        unit="m",
    ),
    Option(
        id="UNIT",
        kind=Kind.CHOICE,
        label="Unit of the input",
        description=(
            "The unit of the speeds in the input. It may not contradict the file. Unset, it is the file's or its "
            "producer's. If neither is known, m/s is assumed, with a warning."
        ),
        choices={unit: unit for unit in INPUT_UNITS},
    ),
    maps.ROUGHNESS,
    Option(
        id="SPEED_VARIABLE",
        kind=Kind.TEXT,
        label="Speed column (or u,v)",
        description=(
            "The column or variable that holds the speed. Give two components as u100,v100, or a column's number as "
            "#3. Unset, it is found by its name, and the log says which was used."
        ),
        metavar="NAME",
        is_advanced=True,
    ),
    Option(
        id="TIME_VARIABLE",
        kind=Kind.TEXT,
        label="Time column (or date,time)",
        description=(
            "The column that holds the time, or several with commas, as in day,clock. Unset, it is found by its "
            "content, and the log says which was used."
        ),
        metavar="NAME",
        is_advanced=True,
    ),
    Option(
        id="DATE_ORDER",
        kind=Kind.CHOICE,
        label="Order of day and month",
        description="How to read a date such as 03/04/2020. It is needed only if no date in the file shows the order.",
        choices={
            "dmy": translatable("day, month, year"),
            "mdy": translatable("month, day, year"),
            "ymd": translatable("year, month, day"),
        },
        is_advanced=True,
    ),
    Option(
        id="ENCODING",
        kind=Kind.TEXT,
        label="Encoding",
        description=(
            "The code page of a table whose text is not Unicode. Unset, it is Windows-1252 or GB 18030. Korean files "
            "need cp949."
        ),
        is_advanced=True,
    ),
    Option(
        id="MISSING_VALUE",
        kind=Kind.NUMBER,
        label="A speed that means 'missing'",
        description=(
            "A speed that the file writes where it has none. Negative speeds, and those of 99 m/s or more, are always "
            "dropped."
        ),
        is_advanced=True,
    ),
    Option(
        id="USE_FLAGS",
        kind=Kind.SWITCH,
        label="Drop flagged records",
        description=(
            "Records that the producer has flagged, as for rain, ice or a failed check, are dropped. The log counts "
            "what each flag dropped."
        ),
        default=True,
        flags=("--no-flags",),
        is_advanced=True,
    ),
    Option(
        id="REJECT_FLAGS",
        kind=Kind.TEXT,
        label="Flags to drop",
        description=(
            "The flags whose records are dropped, in place of the usual ones, as in rain_detected, surface:lake."
        ),
        default="",
        metavar="MEANINGS",
        is_advanced=True,
    ),
    Option(
        id="WHERE",
        kind=Kind.TEXT,
        label="Only the rows where",
        description=(
            "Keep only the rows of a table that meet these conditions, as in element=wind_speed and quality>=85. Each "
            "is COLUMN=TEXT, COLUMN>=NUMBER or COLUMN<=NUMBER."
        ),
        metavar="CONDITIONS",
        is_advanced=True,
    ),
    Option(
        id="FIRST_DATE",
        kind=Kind.TEXT,
        label="First date",
        description="Leave out the records before this year, month or day. Write it as 1990, 1990-04 or 1990-04-30.",
        metavar="DATE",
        is_advanced=True,
    ),
    Option(
        id="LAST_DATE",
        kind=Kind.TEXT,
        label="Last date",
        description="Leave out the records after this year, month or day. The whole of it is kept.",
        metavar="DATE",
        is_advanced=True,
    ),
)

LATITUDE = Option(
    id="LATITUDE",
    kind=Kind.LATITUDE,
    label="Latitude",
    description=(
        "The site's latitude in degrees north. With the longitude, it chooses the nearest station or node, or places "
        "a station whose file gives no position."
    ),
    flags=("--lat",),
    keyword="lat",
    is_advanced=True,
)
LONGITUDE = Option(
    id="LONGITUDE",
    kind=Kind.LONGITUDE,
    label="Longitude",
    description="The site's longitude in degrees east. Give it together with the latitude.",
    flags=("--lon",),
    keyword="lon",
    is_advanced=True,
)
STATION = Group(
    "The station",
    Option(
        id="STATION",
        kind=Kind.TEXT,
        label="Station",
        description="The name or number of the station, if the input has several. Run without it to have them listed.",
        metavar="ID",
    ),
    LATITUDE,
    LONGITUDE,
    Option(
        id="STATION_VARIABLE",
        kind=Kind.TEXT,
        label="Station column",
        description="The column that tells the stations apart. Unset, it is found by its name.",
        metavar="NAME",
        is_advanced=True,
    ),
    Option(
        id="DIRECTION_VARIABLE",
        kind=Kind.TEXT,
        label="Direction column",
        description=(
            "The column with the direction that the wind comes from, in degrees from north. Unset, it is found by its "
            "name."
        ),
        metavar="NAME",
        is_advanced=True,
    ),
    Option(
        id="GUST_VARIABLE",
        kind=Kind.TEXT,
        label="Gust column",
        description="The column with measured gusts, which get return values of their own. Unset, it is found by name.",
        metavar="NAME",
        is_advanced=True,
    ),
    Option(
        id="ANNUAL_MAXIMA",
        kind=Kind.SWITCH,
        label="Annual maxima only",
        description=(
            "The input has one row for each year or winter, with its highest wind. The recommended value then comes "
            "from the Gumbel fit."
        ),
        default=False,
        is_advanced=True,
    ),
)

STORMS = Group(
    "Finding the storms",
    Option(
        id="PERCENTILE",
        kind=Kind.NUMBER,
        label="Percentile of the threshold",
        description="A storm is a run of records above this percentile of the speeds, from 50 to below 100.",
        default=_USUAL.percentile,
        is_advanced=True,
    ),
    Option(
        id="STORM_GAP",
        kind=Kind.NUMBER,
        label="Longest lull in a storm",
        description="Strong winds at most this many hours apart count as one storm.",
        default=_USUAL.storm_gap_hours,
        unit="h",
        is_advanced=True,
    ),
    Option(
        id="EXPONENTIAL",
        kind=Kind.SWITCH,
        label="Fit an exponential tail (shape 0)",
        description=(
            "In the peaks-over-threshold fit, use an exponential tail in place of the generalized Pareto one. It often "
            "gives much higher values. The recommended values do not change."
        ),
        default=False,
        is_advanced=True,
    ),
)
STATION_STORMS = Group(
    STORMS.heading,
    Option(
        id="THRESHOLD_SPEED",
        kind=Kind.NUMBER,
        label="Or a threshold",
        description="A storm is a run of records above this speed, at the results' height. It replaces the percentile.",
        unit="m/s",
        flags=("--threshold",),
        keyword="threshold",
        is_advanced=True,
    ),
    Option(
        id="DROP_SUSPECT",
        kind=Kind.SWITCH,
        label="Drop suspect records",
        description=(
            "Drop spikes, and the records of a stuck sensor. Otherwise a warning only names them. Look at them first, "
            "because a real storm must stay."
        ),
        default=False,
        is_advanced=True,
    ),
    Option(
        id="YEARS",
        kind=Kind.CHOICE,
        label="Length of the record",
        description=(
            "How the record's length is counted. The years covered leave out the gaps. The years spanned run from the "
            "first record to the last."
        ),
        default="covered",
        choices={"covered": translatable("years covered"), "spanned": translatable("years spanned")},
        is_advanced=True,
    ),
)
RETURN_VALUES = Group(
    "The return values",
    Option(
        id="RETURN_PERIODS",
        kind=Kind.PERIODS,
        label="Return periods",
        description=(
            "The periods for the table and the report, from 1 to 10,000 years. A 50-year wind is exceeded once in 50 "
            "years, on average."
        ),
        default="50, 100",
        unit=translatable("years"),
        is_advanced=True,
    ),
    Option(
        id="CONFIDENCE",
        kind=Kind.NUMBER,
        label="Confidence level",
        description="The confidence level of the intervals round the return values, from 50 to 99.",
        default=_USUAL.confidence,
        unit="%",
        is_advanced=True,
    ),
    Option(
        id="SEED",
        kind=Kind.WHOLE_NUMBER,
        label="Seed of the confidence intervals",
        description="Some intervals come from random draws. The same seed gives the same intervals.",
        default=_USUAL.seed,
        is_advanced=True,
    ),
)

RESULT_HEIGHT = Group(
    "The results",
    Option(
        id="RESULT_HEIGHT",
        kind=Kind.NUMBER,
        label="Height of the results",
        description=(
            "The height at which you want the results, such as a hub's. Unset, it is 10 m. If the file has a column at "
            "that very height, it is used unconverted."
        ),
        unit="m",
    ),
)
RESULTS = Group(
    RESULT_HEIGHT.heading,
    replace(
        maps.GUST,
        description=(
            "Add the return values of gusts that last this long, from 1 to 600 s, by a gust factor. Most designs use "
            "3. On land, set the terrain too."
        ),
    ),
    Option(
        id="SPEED",
        kind=Kind.NUMBER,
        label="Speed for spells and windows",
        description=(
            "Count the spells above this speed and the weather windows below it, at the results' height. It may be "
            "the speed at which a crane must stop."
        ),
        unit="m/s",
        flags=("-s", "--speed"),
        is_advanced=True,
    ),
    Option(
        id="DURATION",
        kind=Kind.NUMBER,
        label="Length of a window",
        description="For a weather window, the wind must stay at or below the speed for this many hours.",
        default=_USUAL.duration_hours,
        unit="h",
        is_advanced=True,
    ),
)
REPORT = Group(
    "The report",
    replace(
        maps.UNIT,
        id="REPORT_UNIT",
        label="Unit of the report",
        description="The unit of the speeds in the report. The other outputs stay in m/s.",
        flags=("--report-unit",),
        keyword="report_unit",
    ),
    replace(maps.TITLE, is_advanced=True),
    replace(maps.AUTHOR, is_advanced=True),
    replace(
        maps.MAPS,
        description=(
            "The map set whose curve the report draws beside the station's, where the position is known. Unset, it is "
            "the default set, if there is one."
        ),
        is_advanced=True,
    ),
)
MANY_STATIONS = Group(
    "The new fields",
    replace(maps.PROBABILITIES, default="0.01, 1, 50", flags=("-p", "--probabilities", "--probability")),
)

# The groups that each job takes, in the order in which they are shown.
OF_INSPECT = (READING, STATION, RESULT_HEIGHT)
OF_STATION = (READING, STATION, STORMS, STATION_STORMS, RETURN_VALUES, RESULT_HEIGHT, RESULTS, REPORT)
OF_STATIONS = (READING, MANY_STATIONS, STATION, STORMS, STATION_STORMS)

BAND = Option(
    id="BAND",
    kind=Kind.BAND,
    label="Band",
    description="The band of the raster that holds the estimates.",
    default=1,
)
COMPARE_POINTS = Group(
    "The comparison",
    Option(
        id="REFERENCE_FIELD",
        kind=Kind.FIELD,
        label="Field with the reference",
        description="The field with the values that you trust, such as those of buoys.",
        is_required=True,
    ),
    Option(
        id="ESTIMATE_FIELD",
        kind=Kind.FIELD,
        label="Field with the estimate",
        description="The field with the values to be judged, in the same unit as the reference.",
    ),
    replace(BAND, parent="RASTER"),
)
COMPARE_MAPS = Group(
    "The comparison",
    BAND,
    Option(
        id="REFERENCE_BAND",
        kind=Kind.BAND,
        label="Band of the reference",
        description="The band of the raster that holds the reference.",
        default=1,
        parent="REFERENCE",
    ),
    Option(
        id="TOLERANCE",
        kind=Kind.NUMBER,
        label="Tolerance",
        description="Cells that differ by no more than this count as agreeing.",
        default=settings.TOLERANCE,
    ),
)
