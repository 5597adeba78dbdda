"""One HTTP transfer: the contract, and the standard library's way to keep it."""

from __future__ import annotations

from typing import Callable

ITU_URL = "https://www.itu.int/dms_pubrec/itu-r/rec/p/R-REC-P.2148-0-202208-I!!ZIP-E.zip"
ITU_PAGE = "https://www.itu.int/rec/R-REC-P.2148"
TIMEOUT = 60.0  # seconds of silence

# Takes the next bytes (none, while waiting) and the announced total. It raises to stop the transfer.
Receiver = Callable[[bytes, "int | None"], None]
# Gets a URL, following redirects, with a timeout.
Transport = Callable[[str, Receiver, float], None]


class TransferFailed(Exception):
    def __init__(self, cause: str, status: int | None = None) -> None:
        super().__init__(cause)
        self.worth_retrying = status is None or status >= 500 or status in (408, 429)


def fetch_with_urllib(url: str, receive: Receiver, timeout: float) -> None:
    # Imported here: they would double the time that the plugin takes to load.
    import http.client
    import urllib.error
    import urllib.request

    request = urllib.request.Request(url, headers={"User-Agent": "p2148-wind"})
    try:
        with urllib.request.build_opener().open(request, timeout=timeout) as response:
            total = response.length
            while chunk := response.read1(1 << 18):
                receive(chunk, total)
    except urllib.error.HTTPError as error:
        error.close()
        raise TransferFailed(f"HTTP {error.code}", error.code) from error
    except (OSError, http.client.HTTPException) as error:
        raise TransferFailed(str(error)) from error
