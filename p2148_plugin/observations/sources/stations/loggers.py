"""Masts' data loggers and the programs that export from them. Their users name the columns."""

from ..producer import Producer

FORMATS = (
    Producer(
        "Campbell Scientific TOA5",
        "Campbell Scientific, LoggerNet manual, table-oriented ASCII format",
        marks=("TIMESTAMP|TMSTAMP",),
        preamble_mark=r"^\W*TOA5\b",  # under the header: a row of units, and one of statistics
        time=("TIMESTAMP|TMSTAMP",),
        missing=(7999, -7999),
    ),
    Producer(
        "Windographer",
        "the preamble of each export",
        marks=("Date/Time",),
        preamble_mark="Calm threshold|Time stamps indicate",  # the threshold is in the speeds' unit
        time=("Date/Time",),
        missing=(9999,),
    ),
    Producer(
        "NRG Systems logger",
        "the preamble of each file, which has a block for each channel",
        marks=("Timestamp", r"Ch\d+_.*Avg_m/s"),
        speed=(r"Ch\d+_.*Avg_m/s",),
        has_several_heights=True,
        time=("Timestamp",),
    ),
)
