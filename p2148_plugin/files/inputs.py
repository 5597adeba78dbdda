"""The data files that a path stands for, and what kind each is."""

from __future__ import annotations

import gzip
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from ..basics.errors import InputError

NETCDF_SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf")
_NOTES = ("readme", "license", "licence")


def data_files(path: Path, suffixes: Sequence[str]) -> list[Path]:
    """The file itself, or a folder's files with these endings, in subfolders too."""
    if not path.exists():
        raise InputError("{path} does not exist. Check the name.", path=path)
    if not path.is_dir():
        return [path]
    found = [
        file
        for file in sorted(path.rglob("*"))
        if file.suffix.lower() in suffixes
        and file.is_file()
        and not file.name.lower().startswith(_NOTES)
        and not any(part.startswith((".", "__MACOSX")) for part in file.relative_to(path).parts)
    ]
    if not found:
        raise InputError("{path} holds no files that end in {endings}.", path=path, endings=", ".join(suffixes))
    return found


def head_of(path: Path) -> bytes:
    with open_bytes(path) as stream:
        return stream.read(512)


def is_netcdf(path: Path) -> bool:
    return (
        head_of(path).startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))
        or path.suffix.lower() in NETCDF_SUFFIXES
    )


ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NotImplementedError, ValueError)


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """A file's content, gzipped or not."""
    try:
        with path.open("rb") as file:
            gzipped = file.read(2) == b"\x1f\x8b"
            file.seek(0)
            stream = cast("IO[bytes]", gzip.GzipFile(fileobj=file)) if gzipped else file
            yield stream
    except (OSError, EOFError, zlib.error) as error:
        raise unreadable(path, error) from error


def unreadable(path: Path | str, error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or error
    return InputError(
        "{path} cannot be read ({cause}). Check the name, and that it is not damaged.", path=path, cause=cause
    )
