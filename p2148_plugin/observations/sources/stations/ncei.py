"""NOAA's National Centers for Environmental Information: ISD in three forms, GHCNh, LCD and GSOD."""

from dataclasses import replace

from ....basics.units import TENTHS
from ..producer import LOCAL_TIME, Flag, Producer

_QUALITY = {"suspect": "[26]", "erroneous": "[37]"}
_GHCNH_QUALITY, _GHCNH_SOURCE = "{name}_Quality_Code", "{name}_Source_Code"
_ISD = Producer(
    "NOAA ISD (CSV)",
    "Federal Climate Complex Data Documentation for Integrated Surface Data",
    marks=("STATION", "DATE", "WND"),
    packed=("WND", r"(?P<wind_direction>\d{3}),.,.,(?P<wind_speed>\d{4}),(?P<wind_quality>.)"),
    speed=("wind_speed",),
    unit=TENTHS,
    missing=(9999,),
    flags=tuple(Flag("wind_quality", *pair) for pair in _QUALITY.items()),
    zone="UTC",
    time=("DATE",),
    direction="wind_direction",
    station="STATION",
    station_name="NAME",
    nowhere=(0, 0),
    has_report_types=True,
)
_ISD_LINE = (
    r"\d{4}(?P<station>\w{6}\d{5})(?P<date>\d{12}).(?P<lat_thousandths>[+-]\d{5})(?P<lon_thousandths>[+-]\d{6})"
    r"(?P<report_type>.{5}).{14}(?P<wind_direction>\d{3})..(?P<wind_speed>\d{4})(?P<wind_quality>.)"
)
_LITE_LINE = (
    r"(?P<year>\d{4}) (?P<month>\d\d) (?P<day>\d\d) (?P<hour>\d\d)(?:[ \d-]{5}\d){3}"
    r"(?P<wind_direction>[ \d-]{5}\d)(?P<wind_speed>[ \d-]{5}\d)(?:[ \d-]{5}\d){3}\s*$"
)
_GSOD_LINE = (
    r"(?P<station>\w{6} \d{5})  (?P<date>\d{8}).{56}"
    r"(?P<WDSP>[ \d]{3}\.\d).{5}(?P<MXSPD>[ \d]{3}\.\d)  (?P<GUST>[ \d]{3}\.\d)"
)
_GSOD = Producer(
    "NOAA GSOD",
    "Global Surface Summary of the Day, readme",
    marks=("STATION", "DATE", "WDSP", "MXSPD"),
    speed=("WDSP",),
    unit="knots",
    gust="GUST",
    same_unit="MXSPD",
    averaging={"WDSP": 86400},
    missing=(999.9,),
    zone="UTC",
    station="STATION",
    station_name="NAME",
)
_LCD = Producer(
    "NOAA LCD version 1",
    "Local Climatological Data (LCD) Dataset Documentation",
    marks=("STATION", "DATE", "HourlyWindSpeed"),
    first_row={"STATION": r"\d{10,11}|WBAN:\d+"},  # a spreadsheet drops a leading zero
    speed=("HourlyWindSpeed",),
    unit="mph",
    gust="HourlyWindGustSpeed",
    same_unit="Daily.*WindSpeed",
    zone=LOCAL_TIME,
    time=("DATE",),
    direction="HourlyWindDirection",
    no_direction=(0,),
    station="STATION",
    station_name="(STATION_)?NAME",
    has_report_types=True,
)
FORMATS = (
    _ISD,
    replace(
        _ISD,
        name="NOAA ISD",
        marks=(),
        packed=("", _ISD_LINE),
        position=("lat_thousandths", "lon_thousandths"),
        position_step=0.001,
    ),
    Producer(
        "NOAA ISD-Lite",
        "Integrated Surface Data - Lite, Format Documentation",
        packed=("", _LITE_LINE),
        speed=("wind_speed",),
        unit=TENTHS,
        missing=(-9999,),
        zone="UTC",
        time=("year", "month", "day", "hour"),
        direction="wind_direction",
        no_direction=(0,),
        station_in_file_name=r"(\w\d{5}(?:-\d{5})?)-\d{4}\b",
    ),
    Producer(
        "NOAA GHCNh",
        "Global Historical Climatology Network hourly (GHCNh) Documentation",
        marks=("Station(_ID)?", "wind_speed", "wind_speed_Quality_Code"),
        speed=("wind_speed",),
        unit="m/s",
        gust="wind_gust",
        flags=(
            *(Flag(_GHCNH_QUALITY, *pair) for pair in _QUALITY.items()),
            Flag(_GHCNH_QUALITY, "failed_check", "[FDWKTSVNEHL]|.*[a-z].*"),
            # Some sources have their own meanings for these.
            Flag(_GHCNH_QUALITY, "failed_check", "[UC]", (_GHCNH_SOURCE, "(?!31[345]|322|335|34[346]).*")),
            Flag(_GHCNH_QUALITY, "failed_check", "5", (_GHCNH_SOURCE, r"(22[0-3]|34[78])(\.0)?")),
        ),
        zone="UTC",
        direction="wind_direction",
        station="Station(_ID)?",
        station_name="Station_name",
    ),
    _LCD,
    replace(_LCD, name="NOAA LCD version 2", first_row={"STATION": "[A-Z]{2}[A-Z0-9]{9}"}, unit="m/s"),
    _GSOD,
    replace(_GSOD, marks=(), packed=("", _GSOD_LINE), lines_above=1, preamble_mark="^STN--- WBAN", time=("date",)),
)
