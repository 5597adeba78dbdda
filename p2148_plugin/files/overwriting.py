"""An output must never be an input, under whatever name each was given."""

from __future__ import annotations

import html
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ..basics.errors import WriteError

# Files that are written together, so that writing one replaces the others.
_SHAPEFILE = (".shp", ".dbf", ".shx", ".prj", ".cpg")
_FAMILIES = {".shp": _SHAPEFILE, ".dbf": _SHAPEFILE, ".tab": (".tab", ".dat", ".map", ".id"), ".mif": (".mif", ".mid")}
_CONTAINERS = (".gpkg", ".sqlite", ".db", ".gdb", ".xlsx", ".ods")
_VRT_SOURCE = re.compile(r"<(?:SourceFilename|SrcDataSource|SourceDataset)\b[^>]*>([^<]+)")
_SUBDATASET = re.compile(r'\w{2,}:(?:"(?P<quoted>.+)"|(?P<bare>.+?))(?::[^:\\]+)?')
_LARGEST_VRT = 1 << 24


class Dataset(NamedTuple):
    path: Path
    table: str = ""  # in a file that holds several; empty for the whole file

    def __str__(self) -> str:
        return f"{self.path} ({self.table})" if self.table else str(self.path)

    def overlaps(self, other: Dataset) -> bool:
        """Tell whether writing this would replace the other."""
        if self.table and other.table and self.table.casefold() != other.table.casefold():
            return _same(self.path, other.path) and self.path.suffix.lower() not in _CONTAINERS
        return any(_same(path, other.path) for path in _written_with(self.path))


def refuse_overwriting(target: Path | Dataset, inputs: Iterable[Path | Dataset]) -> None:
    if any(_dataset(target).overlaps(_dataset(source)) for source in inputs):
        raise is_an_input(target)


def is_an_input(target: object) -> WriteError:
    return WriteError("{path} is an input of this job. Choose another name for the output.", path=target)


def check_outputs(outputs: Sequence[Dataset], inputs: Sequence[Dataset]) -> None:
    for index, output in enumerate(outputs):
        if not output.path.is_dir() or output.path.suffix.lower() in _CONTAINERS:
            refuse_overwriting(output, inputs)
        if any(output.overlaps(other) for other in outputs[:index]):
            raise WriteError("{path} is given for two outputs. Choose a name for each.", path=output)


def files_behind(name: str, depth: int = 4) -> list[Path]:
    """List the files that GDAL reads for a name such as /vsizip/a.zip/b.tif, NETCDF:"a.nc":wind or that of a VRT."""
    name = name.partition("|layername=")[0]
    subdataset = _SUBDATASET.fullmatch(name)
    if subdataset:
        files = files_behind(subdataset["quoted"] or subdataset["bare"], depth)
        if _is_file(Path(name)):  # it only looks like a subdataset
            files.insert(0, Path(name))
        return files
    path = _containing_file(name)
    files = [path]
    if depth:
        for source in _vrt_sources(path):
            files += files_behind(source, depth - 1)
    return files


def _containing_file(name: str) -> Path:
    """Return the archive that a name leads into, or else the name's own path."""
    if name.startswith("/vsi"):
        name = re.sub(r"^(/vsi\w+/{?)+", "", name).replace("}", "")
    path = Path(name).expanduser()
    for candidate in (path, *path.parents):
        if _is_file(candidate):
            return candidate
    return path


def _vrt_sources(path: Path) -> set[str]:
    """Return the names in a VRT, both as they stand and relative to its folder."""
    if path.suffix.lower() != ".vrt" or not _is_file(path) or path.stat().st_size >= _LARGEST_VRT:
        return set()
    text = path.read_text(encoding="utf-8", errors="replace")
    names = {html.unescape(name) for name in _VRT_SOURCE.findall(text)}
    return names | {str(path.parent / name) for name in names}


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (pathlib raises for a name that the system cannot hold)


def _dataset(source: Path | Dataset) -> Dataset:
    return source if isinstance(source, Dataset) else Dataset(source)


def _written_with(path: Path) -> list[Path]:
    paths = [path]
    for suffix in _FAMILIES.get(path.suffix.lower(), ()):
        paths += [path.with_suffix(suffix), path.with_suffix(suffix.upper())]
    return paths


def _same(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except (OSError, ValueError):  # one is yet to be written
        return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))
