"""One HTTP GET, for every download: the contract, what is common to its transports, and the standard library's."""

from __future__ import annotations

import json
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Callable
from urllib.parse import urljoin

from ..basics.i18n import tr
from ..basics.limits import TIMEOUT

LONGEST_REASON = 4096  # bytes of an error's body
_MOST_REDIRECTS = 5
_CHUNK = 1 << 18


@dataclass(frozen=True)
class Request:
    url: str
    timeout: float = TIMEOUT
    secret_headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    follows_redirects: bool = False


# Takes the next bytes (none, while waiting) and the announced total. It raises to stop the transfer.
Receiver = Callable[[bytes, "int | None"], None]
# Makes one request, and follows no redirect.
Transport = Callable[[Request, Receiver], None]


class TransferFailed(Exception):
    def __init__(self, cause: str, status: int | None = None, reason: str = "", location: str = "") -> None:
        super().__init__(f"{cause}: {reason}" if reason else cause)
        self.status = status
        self.reason = reason
        self.location = location

    @property
    def worth_retrying(self) -> bool:
        if self.status == 429:
            return not self.reason.startswith(("Hourly", "Daily", "Monthly"))
        return self.status is None or self.status >= 500 or self.status == 408


def refusal(request: Request, status: int, body: bytes, location: str) -> TransferFailed:
    """Make the error for a reply other than 200, with the reason that its JSON gives."""
    reason = ""
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        reason = str(json.loads(body)["reason"])
    for secret in request.secret_headers.values():
        reason = reason.replace(secret, "…")
    reason = " ".join(reason.split())[:300]
    is_redirect = 300 <= status < 400
    return TransferFailed(f"HTTP {status}", status=status, reason=reason, location=location if is_redirect else "")


def get(request: Request, receive: Receiver, transport: Transport) -> None:
    """Make the request, and follow its redirects where that is allowed."""
    for remaining in reversed(range(_MOST_REDIRECTS + 1)):
        try:
            return transport(request, receive)
        except TransferFailed as failure:
            if not failure.location:
                raise
            target = _redirect_target(request, failure.location)
            if not target or not remaining:
                raise TransferFailed(tr("a redirect that we do not follow"), failure.status) from None
            request = replace(request, url=target)


def _redirect_target(request: Request, location: str) -> str | None:
    """Return where to go next. A redirect is followed only on request, never with a secret, nor from https to http."""
    if not request.follows_redirects or request.secret_headers:
        return None
    try:
        target = urljoin(request.url, location)
    except ValueError:
        return None
    allowed = ("https://",) if request.url.lower().startswith("https") else ("https://", "http://")
    return target if target.lower().startswith(allowed) else None


def wait(seconds: float, check: Callable[[], None]) -> None:
    """Sleep, and call `check` often, which raises to end the wait."""
    end = time.monotonic() + seconds
    left = seconds
    while left > 0:
        check()
        time.sleep(min(left, 0.1))
        left = end - time.monotonic()


def fetch_with_urllib(request: Request, receive: Receiver) -> None:
    # Imported here: they would double the time that the plugin takes to load.
    import http.client
    import urllib.request as library

    opener = library.OpenerDirector()  # with no handler for redirects, errors, files or FTP
    for handler in (library.ProxyHandler, library.HTTPHandler, library.HTTPSHandler, library.UnknownHandler):
        opener.add_handler(handler())
    headers = {"User-Agent": "p2148-wind", "Accept-Encoding": "gzip", **request.secret_headers}
    try:
        with opener.open(library.Request(request.url, headers=headers), timeout=request.timeout) as response:
            is_packed = response.headers.get("Content-Encoding") == "gzip"
            total = None if is_packed else response.length
            chunks = iter(partial(response.read1, _CHUNK), b"")
            if is_packed:
                chunks = _unpacked(chunks)
            if response.status != 200:
                raise refusal(request, response.status, _beginning(chunks), response.headers.get("Location", ""))
            for chunk in chunks:
                receive(chunk, total)
    except (OSError, http.client.HTTPException, zlib.error, UnicodeError) as error:
        raise TransferFailed(str(error)) from error


def _beginning(chunks: Iterator[bytes]) -> bytes:
    body = b""
    for chunk in chunks:
        body += chunk
        if len(body) >= LONGEST_REASON:
            break
    return body


def _unpacked(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield gzipped content in bounded pieces, however well it is packed."""
    unpacker = zlib.decompressobj(wbits=31)
    for chunk in chunks:
        while not unpacker.eof:
            piece = unpacker.decompress(chunk, _CHUNK)
            if not piece:
                break
            yield piece
            chunk = unpacker.unconsumed_tail
