"""The errors that users see. Each message names the cause and the fix."""

from .i18n import tr


class P2148Error(Exception):
    """Base of every error that this package raises on purpose."""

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
