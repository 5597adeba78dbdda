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
_FAMILIES = ((".shp", ".dbf", ".shx", ".prj", ".cpg"), (".tab", ".dat", ".map", ".id"), (".mif", ".mid"))
_CONTAINERS = (".gpkg", ".sqlite", ".db", ".gdb", ".xlsx", ".ods")
_VRT_SOURCE = re.compile(r"<(?:SourceFilename|SrcDataSource|SourceDataset)\b[^>]*>([^<]+)")
_LARGEST_VRT = 1 << 24


class Dataset(NamedTuple):
    path: Path
    table: str = ""  # in a file that holds several; empty for the whole file

    def __str__(self) -> str:
        return f"{self.path} ({self.table})" if self.table else str(self.path)

    def overlaps(self, other: Dataset) -> bool:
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
    """The files that GDAL reads for a name such as /vsizip/a.zip/b.tif, NETCDF:"a.nc":wind or that of a VRT."""
    name = name.partition("|layername=")[0]
    if subdataset := re.fullmatch(r'\w{2,}:(?:"(.+)"|(.+?))(?::[^:\\]+)?', name):
        return [*filter(_is_file, [Path(name)]), *files_behind(subdataset[1] or subdataset[2], depth)]
    path = Path(re.sub(r"^(/vsi\w+/{?)+", "", name).replace("}", "") if name.startswith("/vsi") else name).expanduser()
    path = next(filter(_is_file, (path, *path.parents)), path)
    if depth and path.suffix.lower() == ".vrt" and _is_file(path) and path.stat().st_size < _LARGEST_VRT:
        sources = map(html.unescape, _VRT_SOURCE.findall(path.read_text(encoding="utf-8", errors="replace")))
        either_way = {text for source in sources for text in (source, str(path.parent / source))}
        return [path, *(file for source in either_way for file in files_behind(source, depth - 1))]
    return [path]


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (pathlib raises for a name that the system cannot hold)


def _dataset(source: Path | Dataset) -> Dataset:
    return source if isinstance(source, Dataset) else Dataset(source)


def _written_with(path: Path) -> list[Path]:
    suffix = path.suffix.lower()
    family = next((family for family in _FAMILIES if suffix in family[: 2 if ".shp" in family else 1]), ())
    return [path, *(path.with_suffix(case(other)) for other in family for case in (str.lower, str.upper))]


def _same(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except (OSError, ValueError):  # one is yet to be written
        return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))
