"""Fetching ITU's archive, and importing it."""

from __future__ import annotations

import re
import tempfile
import zipfile
from pathlib import Path
from urllib.parse import quote

from ...basics.errors import InputError, P2148Error
from ...basics.i18n import tr
from ...basics.limits import TIMEOUT
from ...basics.progress import Progress
from ...files.staging import writing
from ...files.transfer import Request, TransferFailed, Transport, get, wait
from ..sets.locations import maps_folder
from ..sets.store import check_replaceable
from .address import ITU_PAGE
from .importing import import_maps
from .members import MAX_UNPACKED_BYTES

_PAUSES = (0.5, 2.0, None)  # seconds after each failed attempt; None after the last


def download_maps(
    url: str, folder: Path | str | None, transport: Transport, progress: Progress, timeout: float = TIMEOUT
) -> Path:
    url = quote(url.strip(), safe="%/:?&=#@[]!$'()*+,;~")
    if not re.match(r"https?://[^/]", url, re.IGNORECASE):
        raise InputError("'{url}' is not an http or https address. For a file that you have, use the import.", url=url)
    check_replaceable(maps_folder(folder, project_folder=""))
    # ITU renames an edition's archive when a newer one supersedes it.
    addresses = dict.fromkeys([url, url.replace("-I!!", "-S!!")])
    causes = []
    with tempfile.TemporaryDirectory(prefix="p2148-") as scratch:
        for address in addresses:
            archive = Path(scratch) / _zip_name(address)
            try:
                _fetch_patiently(address, archive, transport, progress.part(0, 0.8), timeout)
            except TransferFailed as failure:
                causes.append(f"{address}: {failure}")
            else:
                return import_maps(archive, folder, progress.part(0.8, 1))
    raise P2148Error(
        "The download failed ({causes}). To download by hand, open {page} in a browser, save the zip of the "
        "digital maps, and give it to 'Import ITU's maps' (p2148 import).",
        causes="; ".join(causes),
        page=ITU_PAGE,
    )


def _zip_name(address: str) -> str:
    """Return a safe file name from the last part of an address."""
    path = address.partition("?")[0]
    last_part = path.rpartition("/")[2]
    safe = re.sub(r"[^\w!.-]", "_", last_part)
    return safe[-80:].removesuffix(".zip") + ".zip"


def _fetch_patiently(url: str, archive: Path, transport: Transport, progress: Progress, timeout: float) -> None:
    progress.info("Downloading {url}", url=url)
    for pause in _PAUSES:
        try:
            return _fetch(url, archive, transport, progress, timeout)
        except TransferFailed as failure:
            if pause is None or not failure.worth_retrying:
                raise
            progress.info("The transfer broke ({cause}). Trying again.", cause=failure)
            wait(pause, progress.check)


def _fetch(url: str, archive: Path, transport: Transport, progress: Progress, timeout: float) -> None:
    announced = 0
    with writing(archive), archive.open("w+b") as file:

        def receive(chunk: bytes, total: int | None) -> None:
            nonlocal announced
            announced = total or 0
            if max(announced, file.tell() + len(chunk)) > MAX_UNPACKED_BYTES:
                raise TransferFailed(tr("it is larger than 1 GB, the limit for an archive"), 200)
            with writing(archive):
                file.write(chunk)
            progress.step(file.tell() / announced if announced else 0)

        get(Request(url, timeout, follows_redirects=True), receive, transport)
        received = file.tell()
        file.seek(0)
        start = file.read(2)
    if start and start != b"PK":
        raise TransferFailed(tr("the server sent a web page or another file, not a zip"), 200)
    if received < announced or not zipfile.is_zipfile(archive):
        raise TransferFailed(tr("the zip was cut short after {count} [byte|bytes]", count=received))
