"""The options of a build."""

from __future__ import annotations

from ..basics.options import Group, Kind, Option
from ..maps.options import SET_NAME
from .settings import BUILD_MEMORY_MB

BUILD = Group(
    "The build",
    Option(
        id="YEARS",
        kind=Kind.TEXT,
        label="Years, such as 2011-2020",
        description="The years to use, such as 2011-2020. Unset, all that the files hold are used.",
        default="",
        metavar="YEARS",
    ),
    Option(
        id="MONTHS",
        kind=Kind.TEXT,
        label="Months, such as 12, 1, 2",
        description="The months to use for a seasonal set, such as 12, 1, 2. Unset, the set is of the whole year.",
        default="",
        metavar="MONTHS",
    ),
    SET_NAME,
    Option(
        id="SPEED_VARIABLE",
        kind=Kind.TEXT,
        label="Wind variable (or u,v)",
        description="The variable that holds the wind speed, or its two components as in ua,va. Unset, it is found.",
        metavar="NAME",
        is_advanced=True,
    ),
    Option(
        id="MEMORY",
        kind=Kind.NUMBER,
        label="Memory cap",
        description="The grid is cut into tiles that fit in this much memory.",
        default=BUILD_MEMORY_MB,
        unit="MB",
        is_advanced=True,
    ),
    Option(
        id="WORKERS",
        kind=Kind.WHOLE_NUMBER,
        label="Workers",
        description="How many tiles are worked on at once. Unset, it is one for each core, as far as memory allows.",
        in_dialog=False,
    ),
    Option(
        id="SCHEDULER",
        kind=Kind.TEXT,
        label="Dask scheduler",
        description="Run the build on the Dask scheduler at this address. The memory cap is then for each worker.",
        metavar="ADDRESS",
        in_dialog=False,
    ),
)
