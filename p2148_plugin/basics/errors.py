"""The errors that users see. Each message names the cause and the fix."""

from .i18n import tr


class P2148Error(Exception):
    """The base of every error that this package raises on purpose. Its message names the cause and the fix.

    An error about an argument or an input file is a ValueError too.

    Examples
    --------
    >>> import p2148
    >>> try:
    ...     p2148.open_maps().wind_speed(51.5, -0.12, 1, unit="furlongs")
    ... except p2148.P2148Error as error:
    ...     print(error)
    'furlongs' is not a known unit. Use m/s, knots, km/h or mph.
    """

    def __init__(self, english: str, /, **values: object) -> None:
        super().__init__(tr(english, **values))


class InputError(P2148Error, ValueError):
    """A value or a file that the user gave cannot be used."""


class MapSetError(P2148Error):
    """A map set is absent, damaged or too new."""


class WriteError(P2148Error):
    """An output could not be written."""


class Cancelled(P2148Error):
    """The user stopped the job."""
