"""Zips and gzipped files, unpacked into a scratch folder. The content decides: some services name a zip .nc."""

from __future__ import annotations

import gzip
import hashlib
import io
import math
import os
import re
import shutil
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple, cast

from ..basics.errors import InputError
from ..basics.i18n import tr
from ..basics.progress import Progress
from .inputs import MAX_TEXT_BYTES, WORKBOOK_SUFFIXES, ZIP_FAULTS, is_data, split_layer, unreadable
from .staging import staged

_MOST_MEMBERS = 100_000
_TAIL_BYTES = 1 << 15  # a logger's footer can describe each of its sensors
_NO_PLAIN_TEXT = (".shp", ".dbf", ".shx", ".gpkg", ".geojson", ".gz", *WORKBOOK_SUFFIXES)
_GRID_MARK = re.compile(rb"^(CDF[\1\2\5]|.HDF)|GRIB...[\1\2]", re.DOTALL)  # of NetCDF or GRIB
_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")


class InputFile(NamedTuple):
    path: Path
    label: str  # for messages: the name that the user knows it by


def unpacked(
    file: InputFile, suffixes: Sequence[str], scratch: Path, progress: Progress, most: int = 0
) -> Iterator[InputFile]:
    """Yield the file, or those in it. What `scratch` already holds of it is not unpacked again.

    With `most`, only the whole lines within so many bytes are taken of a text.
    """
    path = split_layer(file.path)[0]
    try:
        with path.open("rb") as stream:
            mark = stream.read(4)
        if mark[:2] == b"\x1f\x8b":
            yield _gunzipped(file, scratch / digest(identity(path)), progress, most)
        elif mark == b"PK\x03\x04" and path.suffix.lower() not in WORKBOOK_SUFFIXES:
            yield from _members(file, suffixes, scratch, progress, most)
        else:
            yield file
    except OSError as error:
        raise unreadable(file.label, error) from error


@contextmanager
def _damage_in(label: str) -> Iterator[None]:
    """Report what zipfile and gzip raise for a damaged file. Only their own calls belong in the block."""
    try:
        yield
    except ZIP_FAULTS as error:
        raise unreadable(label, error) from error


def shortened(file: InputFile, size: int, scratch: Path) -> InputFile:
    """Return a copy of a long text's first lines and its last few, which may be a footer."""
    if file.path.stat().st_size < 2 * size:
        return file
    with file.path.open("rb") as stream:
        head = stream.read(size)
        stream.seek(-_TAIL_BYTES, os.SEEK_END)
        tail = b"" if b"\0" in head else stream.read().partition(b"\n")[2]
    copy = scratch / _safe_name(file.path.name)
    copy.write_bytes(_whole_lines(head) + tail)
    return InputFile(copy, file.label)


def _whole_lines(head: bytes) -> bytes:
    """Cut off a last line that is not whole."""
    end = max(head.rfind(b"\n"), head.rfind(b"\r")) + 1
    if b"\0" in head:  # in UTF-16, a line's end is followed by a zero
        end += end % 2
    return head[:end]


def identity(path: Path) -> str:
    """Return a text that changes when the file does, even by an edit that restores the modification time."""
    status = path.stat()
    return f"{path.absolute()} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def digest(*texts: object) -> str:
    return hashlib.sha256(repr(texts).encode(errors="replace")).hexdigest()[:16]


def too_large(name: str) -> InputError:
    return InputError("{name} unpacks to more than 2 GB, the limit for a packed table. Unpack or split it.", name=name)


def _gunzipped(file: InputFile, folder: Path, progress: Progress, most: int) -> InputFile:
    with file.path.open("rb") as stream:
        stream.seek(-4, os.SEEK_END)
        size = int.from_bytes(stream.read(4), "little")  # modulo 4 GB, and noise if the file is cut short
    if size >= 1100 * file.path.stat().st_size:  # Deflate packs no tighter, so it is noise
        size = 0
    target = folder / _safe_name(file.path.name.removesuffix(".gz"))
    with gzip.open(file.path) as packed:
        _extract(cast("IO[bytes]", packed), size, target, file.label, progress, most)
    return InputFile(target, file.label)


def _members(
    file: InputFile, suffixes: Sequence[str], scratch: Path, progress: Progress, most: int
) -> Iterator[InputFile]:
    with _damage_in(file.label):
        archive = zipfile.ZipFile(file.path)
    with archive:
        entries = [entry for entry in archive.infolist() if entry.filename[-1:] not in ("", "/")]
        if len(entries) > _MOST_MEMBERS:
            raise InputError("{name} holds more than 100,000 files, the limit for a zip.", name=file.label)
        for number, entry in enumerate(entries):
            name = PurePosixPath(entry.filename)
            if not is_data(name, suffixes) or name.suffix.lower() == ".zip":
                continue
            folder = scratch / digest(identity(file.path), number)
            label = f"{file.label}/{name}"
            for member in [entry, *_companions(name, entries)]:
                # zipfile unpacks the other methods without any bound on memory.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise OSError("its compression is not Deflate")
                with _damage_in(file.label):
                    packed = archive.open(member)
                with packed:
                    _extract(packed, member.file_size, folder / _safe_name(member.filename), label, progress, most)
            inner = InputFile(folder / _safe_name(entry.filename), label)
            if name.suffix.lower() == ".gz":
                inner = _gunzipped(inner, folder / "gz", progress, most)
            yield inner


def _companions(name: PurePosixPath, entries: Sequence[zipfile.ZipInfo]) -> list[zipfile.ZipInfo]:
    """Return the other files of a Shapefile, if this is one."""
    if name.suffix.lower() != ".shp":
        return []
    parts = [str(name.with_suffix(suffix)).lower() for suffix in _SHAPEFILE_PARTS]
    return [entry for entry in entries if entry.filename.lower() in parts]


def _safe_name(name: str) -> str:
    return "_" + re.sub(r"[^\w.-]", "_", name.rpartition("/")[2], flags=re.ASCII)[-80:]


def _extract(packed: IO[bytes], size: int, target: Path, label: str, progress: Progress, most: int) -> None:
    if target.exists():
        return
    with _damage_in(label):
        chunk = packed.read(most or 1 << 22)
    is_grid = bool(_GRID_MARK.search(chunk[:512]))
    limit = math.inf if is_grid else MAX_TEXT_BYTES
    is_plain_text = not is_grid and target.suffix.lower() not in _NO_PLAIN_TEXT
    if most and len(chunk) == most and is_plain_text:
        chunk = _whole_lines(chunk)
        packed = io.BytesIO()  # nothing more is read
        size = most
    if size > limit:
        raise too_large(label)
    # Only a build, which may resume, needs its NetCDF and GRIB to last through a crash.
    with staged(target, lasting=is_grid) as path, path.open("wb") as file:
        if size > shutil.disk_usage(path.parent).free:
            raise OSError(tr("there is no room to unpack {name}", name=label))
        while chunk:
            progress.check()
            if file.tell() + len(chunk) > limit:
                raise too_large(label)
            file.write(chunk)
            with _damage_in(label):
                chunk = packed.read(1 << 22)
