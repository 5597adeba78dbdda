"""NOAA's National Centers for Environmental Information: ISD in three forms, GHCNh, LCD and GSOD."""

from dataclasses import replace

from ....basics.units import TENTHS
from ..producer import Producer

_QUALITY = {"2": "suspect", "3": "erroneous", "6": "suspect", "7": "erroneous"}
_ISD = Producer(
    "NOAA ISD (CSV)",
    "Federal Climate Complex Data Documentation for Integrated Surface Data",
    marks=("STATION", "DATE", "WND"),
    packed=("WND", r"(?P<wind_direction>\d{3}),.,.,(?P<wind_speed>\d{4}),(?P<wind_quality>.)"),
    speed=("wind_speed",),
    unit=TENTHS,
    missing=(9999,),
    flag="wind_quality",
    rejected=_QUALITY,
    time=("DATE",),
    direction="wind_direction",
    station="STATION",
    station_name="NAME",
    nowhere=(0, 0),
)
_ISD_LINE = (
    r"\d{4}(?P<station>\w{6}\d{5})(?P<date>\d{12}).(?P<lat_thousandths>[+-]\d{5})(?P<lon_thousandths>[+-]\d{6}).{19}"
    r"(?P<wind_direction>\d{3})..(?P<wind_speed>\d{4})(?P<wind_quality>.)"
)
_LITE_LINE = (
    r"(?P<year>\d{4}) (?P<month>\d\d) (?P<day>\d\d) (?P<hour>\d\d)(?:[ \d-]{5}\d){3}"
    r"(?P<wind_direction>[ \d-]{5}\d)(?P<wind_speed>[ \d-]{5}\d)(?:[ \d-]{5}\d){3}\s*$"
)
_LCD = Producer(
    "NOAA LCD version 1",
    "Local Climatological Data (LCD) Dataset Documentation",
    marks=("STATION", "DATE", "HourlyWindSpeed"),
    first_row={"STATION": r"\d{10,11}|WBAN:\d+"},  # a spreadsheet drops a leading zero
    speed=("HourlyWindSpeed",),
    unit="mph",
    same_unit="HourlyWindGustSpeed|Daily.*WindSpeed",
    time=("DATE",),
    direction="HourlyWindDirection",
    no_direction=(0,),
    station="STATION",
    station_name="(STATION_)?NAME",
)
FORMATS = (
    _ISD,
    replace(_ISD, name="NOAA ISD", marks=(), packed=("", _ISD_LINE)),
    Producer(
        "NOAA ISD-Lite",
        "Integrated Surface Data - Lite, Format Documentation",
        packed=("", _LITE_LINE),
        speed=("wind_speed",),
        unit=TENTHS,
        missing=(-9999,),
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
        same_unit="wind_gust",
        flag="wind_speed_Quality_Code",
        rejected=_QUALITY,
        direction="wind_direction",
        station="Station(_ID)?",
        station_name="Station_name",
    ),
    _LCD,
    replace(_LCD, name="NOAA LCD version 2", first_row={"STATION": "[A-Z]{2}[A-Z0-9]{9}"}, unit="m/s"),
    Producer(
        "NOAA GSOD",
        "Global Surface Summary of the Day, readme",
        marks=("STATION", "DATE", "WDSP", "MXSPD"),
        speed=("WDSP",),
        unit="knots",
        same_unit="MXSPD|GUST",
        missing=(999.9,),
        station="STATION",
        station_name="NAME",
    ),
)
