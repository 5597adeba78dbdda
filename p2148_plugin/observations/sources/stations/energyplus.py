"""EnergyPlus weather files (EPW): eight lines, and then records with no header. Hours run from 1 to 24."""

from __future__ import annotations

from ..producer import LOCAL_TIME, Producer

_LINE = (
    r"(?P<year>\d{4}),(?P<month>\d\d?),(?P<day>\d\d?),(?P<hour>\d\d?),"
    r"(?:[^,]*,){16}(?P<wind_direction>[^,]*),(?P<wind_speed>[^,]*),"
)
FORMATS = (
    Producer(
        "EnergyPlus EPW",
        "EnergyPlus, Auxiliary Programs, Weather File (EPW) Data Dictionary",
        packed=("", _LINE),
        lines_above=8,
        preamble_mark="LOCATION,",
        speed=("wind_speed",),
        unit="m/s",
        missing=(999,),
        time=("year", "month", "day", "hour"),
        zone=LOCAL_TIME,
        direction="wind_direction",
        preamble=(
            r"LOCATION,(?P<name>[^,]*),(?:[^,]*,){3}(?P<station>[^,]*),(?P<lat>[^,]*),(?P<lon>[^,]*),(?P<zone>[^,]*)",
        ),
        # The dates cannot tell: many typical years are written under a single year's number.
        typical_unless="(?<![A-Z])AMY(?![A-Z])|(?i:actual meteorological year)",
    ),
)
