"""One HTTP GET, for every download: the contract, what is common to its transports, and the standard library's."""

from __future__ import annotations

import json
import re
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Callable
from urllib.parse import urljoin

from ..basics.i18n import tr

TIMEOUT = 60.0  # seconds of silence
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
        self.status, self.reason, self.location = status, reason, location

    @property
    def worth_retrying(self) -> bool:
        if self.status == 429:
            return not self.reason.startswith(("Hourly", "Daily", "Monthly"))
        return self.status is None or self.status >= 500 or self.status == 408


def refusal(request: Request, status: int, body: bytes, location: str) -> TransferFailed:
    """For a reply other than 200, with the reason that its JSON gives."""
    reason = ""
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        reason = str(json.loads(body)["reason"])
    for secret in request.secret_headers.values():
        reason = reason.replace(secret, "…")
    return TransferFailed(f"HTTP {status}", status, " ".join(reason.split())[:300], location * (300 <= status < 400))


def get(request: Request, receive: Receiver, transport: Transport) -> None:
    """A redirect is followed only on request, never with a secret, and never from https to http."""
    for remaining in reversed(range(_MOST_REDIRECTS + 1)):
        try:
            return transport(request, receive)
        except TransferFailed as failure:
            if not failure.location:
                raise
            target = ""
            with suppress(ValueError):
                target = urljoin(request.url, failure.location)
            is_safe = re.match("https://" if request.url.lower().startswith("https") else "https?://", target.lower())
            if not (remaining and is_safe and request.follows_redirects) or request.secret_headers:
                raise TransferFailed(tr("a redirect that we do not follow"), failure.status) from None
            request = replace(request, url=target)


def wait(seconds: float, check: Callable[[], None]) -> None:
    """`check` raises to stop it."""
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        check()
        time.sleep(min(left, 0.1))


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
            total, chunks = None if is_packed else response.length, _body(response, is_packed)
            if response.status != 200:
                body = b""
                while len(body) < LONGEST_REASON and (chunk := next(chunks, None)) is not None:
                    body += chunk
                raise refusal(request, response.status, body, response.headers.get("Location", ""))
            for chunk in chunks:
                receive(chunk, total)
    except (OSError, http.client.HTTPException, zlib.error, UnicodeError) as error:
        raise TransferFailed(str(error)) from error


def _body(response: Any, is_packed: bool) -> Iterator[bytes]:
    """In bounded pieces, however well it is packed."""
    unpacker = zlib.decompressobj(wbits=31)
    while chunk := response.read1(_CHUNK):
        if not is_packed:
            yield chunk
        while is_packed and not unpacker.eof and (piece := unpacker.decompress(chunk, _CHUNK)):
            yield piece
            chunk = unpacker.unconsumed_tail
