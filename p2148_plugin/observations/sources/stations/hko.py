"""The Hong Kong Observatory's daily series. The title says what the value is, and in which unit."""

from __future__ import annotations

from ..producer import LOCAL_TIME, Producer

FORMATS = (
    Producer(
        "Hong Kong Observatory",
        "the title and the footer of each file",
        marks=("年/Year", "月/Month", "日/Day", "數值/Value"),
        averaging={".*": 86400},
        zone=LOCAL_TIME,
        preamble=(r"^Mean Wind Speed \(.*\) - (?P<name>.*\S)",),
    ),
)
