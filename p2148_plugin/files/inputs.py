"""The data files that a path stands for, and their content, gzipped or not."""

from __future__ import annotations

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import IO, cast

from ..basics.errors import InputError

NETCDF_SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf", ".h5", ".hdf5", ".he5")
GRIB_SUFFIXES = (".grib", ".grb", ".grib1", ".grib2", ".grb2")
PACKED_SUFFIXES = (".zip", ".gz")
WORKBOOK_SUFFIXES = (".xlsx", ".ods")
MAX_TEXT_BYTES = 2 << 30  # of one packed text file, once unpacked
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NotImplementedError, ValueError)
_NOTES = ("readme", "license", "licence")
_NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_ANY_SUFFIX = re.compile(r"\.[a-z][a-z0-9]*")


def data_files(path: Path, suffixes: Sequence[str]) -> list[Path]:
    """List the file itself, or a folder's files with these endings, in subfolders too. "" stands for no ending."""
    if not split_layer(path)[0].exists():
        raise InputError("{path} does not exist. Check the name.", path=path)
    if not path.is_dir():
        return [path]
    found = [file for file in sorted(path.rglob("*")) if is_data(file.relative_to(path), suffixes) and file.is_file()]
    if not found:
        raise InputError(
            "{path} holds no files that end in {endings}.", path=path, endings=", ".join(filter(None, suffixes))
        )
    return found


def is_data(relative: PurePath, suffixes: Sequence[str]) -> bool:
    """Tell whether a file in a folder or a zip has one of these endings, and is neither hidden nor a note."""
    suffix = relative.suffix.lower()
    if not _ANY_SUFFIX.fullmatch(suffix):  # such as the end of "station.2020"
        suffix = ""
    is_hidden = any(part.startswith((".", "__MACOSX", "~$")) and part != ".." for part in relative.parts)
    is_note = relative.name.lower().startswith(_NOTES)
    return suffix in suffixes and not is_hidden and not is_note


def split_layer(path: Path) -> tuple[Path, str]:
    """Return the file, and its layer or sheet if one is named as in QGIS: a.gpkg|layername=b."""
    file, _, layer = str(path).partition("|layername=")
    return Path(file), layer


def head_of(path: Path, size: int = 512) -> bytes:
    with open_bytes(path) as stream:
        return stream.read(size)


def is_netcdf(path: Path) -> bool:
    return head_of(path).startswith(_NETCDF_MARKS) or path.suffix.lower() in NETCDF_SUFFIXES


def is_grib(path: Path) -> bool:
    return bool(re.search(rb"(?s)GRIB...[\1\2]", head_of(path))) or path.suffix.lower() in GRIB_SUFFIXES


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """Open a file's content, gzipped or not."""
    try:
        with path.open("rb") as file:
            gzipped = file.read(2) == b"\x1f\x8b"
            file.seek(0)
            yield cast("IO[bytes]", gzip.GzipFile(fileobj=file)) if gzipped else file
    except (OSError, EOFError, zlib.error) as error:
        raise unreadable(path, error) from error


def unreadable(path: Path | str, error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or error
    return InputError(
        "{path} cannot be read ({cause}). Check the name, and that it is not damaged.", path=path, cause=cause
    )
