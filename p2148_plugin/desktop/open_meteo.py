"""What QGIS keeps for Open-Meteo: the key, the user's own server, and whether the notice was seen."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsAuthMethodConfig, QgsSettings

from ..basics.errors import InputError
from ..observations.fetching.service import Server, server_at
from .settings import SCOPE

_AUTHENTICATION = "open-meteo"  # the name of its entry
_SERVER, _NOTICE_SEEN = f"{SCOPE}/era5_url", f"{SCOPE}/era5_notice_seen"


def chosen_server(url: str = "") -> Server:
    """Return the server to ask. Call this on the main thread only, since QGIS may ask for its master password."""
    return server_at(url or str(QgsSettings().value(_SERVER, "") or ""), _stored_key)


def has_seen_notice() -> bool:
    return bool(QgsSettings().value(_NOTICE_SEEN, False, type=bool))


def note_notice_seen() -> None:
    QgsSettings().setValue(_NOTICE_SEEN, True)


def _stored_key() -> str:
    manager = QgsApplication.authManager()
    for identifier, listed in manager.availableAuthMethodConfigs().items():
        if listed.name().strip().lower() == _AUTHENTICATION:
            whole = QgsAuthMethodConfig()
            manager.loadAuthenticationConfig(identifier, whole, True)
            key = whole.config("password") or whole.config("X-Api-Key")
            if key:
                return str(key)
            # Going on without it would use the free host for what may be commercial work.
            raise InputError("The authentication entry 'Open-Meteo' is locked, or has no key as its password.")
    return ""
