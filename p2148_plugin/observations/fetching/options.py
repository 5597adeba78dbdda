"""The options of fetching sites' records from ERA5."""

from __future__ import annotations

from dataclasses import replace

from ...basics.i18n import translatable
from ...basics.options import Group, Kind, Option
from ...maps.options import NAME_FIELD, TIMEOUT
from ..options import LATITUDE, LONGITUDE

FETCH = Group(
    "The sites and the years",
    replace(
        NAME_FIELD,
        description="The field with each site's name, which its file gets. Unset, a field such as 'name' is found.",
    ),
    replace(
        LATITUDE,
        label="Or one site's latitude",
        description="The latitude of one site in degrees north, in place of a list of sites.",
        is_advanced=False,
    ),
    replace(LONGITUDE, is_advanced=False),
    Option(
        id="FIRST_YEAR",
        kind=Kind.WHOLE_NUMBER,
        label="First year",
        description="The first year to fetch, from 1940. Unset, 30 years are fetched, up to the last.",
        metavar="YEAR",
    ),
    Option(
        id="LAST_YEAR",
        kind=Kind.WHOLE_NUMBER,
        label="Last year",
        description="The last year to fetch. Unset, it is the last that ended ten days ago or more.",
        metavar="YEAR",
    ),
    Option(
        id="CELL",
        kind=Kind.CHOICE,
        label="Node (CELL)",
        description=(
            "Which point of ERA5's grid to take: the nearest, or a near one at sea or on land. By a coast, the nearest "
            "may lie on the other side of it."
        ),
        default="nearest",
        choices={"nearest": translatable("nearest"), "sea": translatable("sea"), "land": translatable("land")},
    ),
    Option(
        id="URL",
        kind=Kind.TEXT,
        label="Address of your own server",
        description="The address of your own server. Unset, it is Open-Meteo's. Your key is never sent to another.",
        default="",
        metavar="URL",
        is_advanced=True,
    ),
    TIMEOUT,
)
