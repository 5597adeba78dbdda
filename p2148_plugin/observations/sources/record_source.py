"""From a file or a folder to batches of observations, by each file's content."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import Callable

from ...basics.errors import InputError
from ...basics.i18n import translatable
from ...basics.progress import Progress
from ...files.inputs import GRIB_SUFFIXES, NETCDF_SUFFIXES, PACKED_SUFFIXES, data_files, is_grib, is_netcdf
from ...files.tables.layers import DRIVERS, is_layer_file
from ...files.tables.sites.batch import GEOJSON_SUFFIXES
from ...files.tables.table import CellTable
from ...files.unpacking import InputFile, shortened, unpacked
from ...winds.refusals import NoWind
from .netcdf import read_scattered, read_series
from .records import Observations, ReadOptions
from .tables.applying import read_table
from .tables.layout import stations_in_head
from .tables.opening import header_test, open_tables, recognised

_SUFFIXES = (
    ".txt",
    ".csv",
    ".tsv",
    ".psv",
    ".dat",
    ".epw",
    ".op",
    "",
    ".geojson",
    *DRIVERS,
    *NETCDF_SUFFIXES,
    *GRIB_SUFFIXES,
    *PACKED_SUFFIXES,
)
_GLANCE_BYTES = 1 << 15
_SKIPPED = translatable("{count} [file was|files were] skipped as empty or without a wind: {names}")
Batches = Iterable[tuple[Observations, float]]  # each with the share of the input that is done


@dataclass(frozen=True)
class RecordSource:
    """A file, a folder or a layer."""

    name: str
    # Its arguments say where to warn, and what to do with a file that cannot be read; by default, raise.
    batches: Callable[[Progress, Callable[[str, InputError], None] | None], Batches]
    files: Sequence[Path] = ()
    # Given a test of a station's id and name: the source without the files of other stations, if there are any.
    only_station: Callable[[Callable[..., bool], Progress], RecordSource | None] = lambda *_: None


def file_source(path: Path, options: ReadOptions, scattered: bool) -> RecordSource:
    files = input_files(path)

    def source_of(chosen: list[Path]) -> RecordSource:
        return RecordSource(path.absolute().name, partial(_read_files, chosen, options, scattered), files)

    def only_station(is_wanted: Callable[..., bool], progress: Progress) -> RecordSource | None:
        kept = [file for file in files if len(files) == 1 or not _is_anothers(file, options, is_wanted, progress)]
        if len(kept) in (0, len(files)):
            return None
        progress.info(
            "{count} [file is|files are] of other stations, and [was|were] not read.", count=len(files) - len(kept)
        )
        return source_of(kept)

    return replace(source_of(files), only_station=only_station)


def heads_of(path: Path, scratch: Path, progress: Progress, size: int) -> Iterator[InputFile]:
    """The file or its members. Of a long text, only about `size` bytes from its start, and its last lines."""
    for file in unpacked(InputFile(path, str(path)), _SUFFIXES, scratch, progress, size):
        is_text = not (is_layer_file(file.path) or file.path.suffix.lower() in GEOJSON_SUFFIXES or is_binary(file.path))
        yield shortened(file, size, scratch) if is_text else file


def input_files(path: Path) -> list[Path]:
    return data_files(path, _SUFFIXES)


def is_binary(path: Path) -> bool:
    return is_netcdf(path) or is_grib(path)


def _is_anothers(path: Path, options: ReadOptions, is_wanted: Callable[..., bool], progress: Progress) -> bool:
    """Only if its first records are all of one other station, and its name or its preamble says that it has no more."""
    words = re.findall(r"[^\W_]+", path.name)
    if is_wanted(*words):
        return False
    seen = []
    with tempfile.TemporaryDirectory(prefix="p2148-") as scratch:
        try:
            for file in heads_of(path, Path(scratch), progress, _GLANCE_BYTES):
                if is_layer_file(file.path) or is_binary(file.path):
                    return False
                with suppress(NoWind):
                    for table, producer in open_tables(file, options):
                        seen.append(stations_in_head(table, producer, options, words))
        except InputError:
            return False
    return bool(seen) and all(names and not is_wanted(*names) for names in seen)


def table_source(
    label: str, cells: Callable[[], Iterator[list[str]]], options: ReadOptions, scattered: bool, count: int
) -> RecordSource:
    """`cells` gives a layer's field names, and then its `count` rows."""

    def batches(*_: object) -> Batches:
        done = 0
        for found in read_table(*recognised(CellTable(label, cells, header_test(options))), options, scattered):
            done += len(found.seconds)
            yield found, done / max(count, done)

    return RecordSource(label, batches)


def _read_files(
    files: list[Path],
    options: ReadOptions,
    scattered: bool,
    progress: Progress,
    on_fault: Callable[[str, InputError], None] | None,
) -> Batches:
    windless: dict[str, InputError] = {}
    tried = 0
    for done, path in enumerate(files):
        with tempfile.TemporaryDirectory(prefix="p2148-") as scratch:
            label = str(path)
            try:
                for file in unpacked(InputFile(path, label), _SUFFIXES, Path(scratch), progress):
                    tried += 1
                    try:
                        for found, share in _read_file(file, options, scattered):
                            yield found, (done + share) / len(files)
                    except NoWind as error:
                        windless[file.label] = error
                    except InputError as error:
                        if not on_fault:
                            raise
                        on_fault(file.label, error)
            except InputError as error:
                if not on_fault:
                    raise
                on_fault(label, error)
    if windless and len(windless) == tried:
        raise next(iter(windless.values()))
    if windless:
        names = [re.split(r"[/\\]", label)[-1] for label in windless]
        progress.warn(_SKIPPED, count=len(names), names=", ".join(names[:5] + ["…"] * (len(names) > 5)))


def _read_file(file: InputFile, options: ReadOptions, scattered: bool) -> Batches:
    if not is_layer_file(file.path) and not file.path.stat().st_size:
        raise NoWind("{path} is empty.", path=file.label)
    if is_layer_file(file.path) or not is_binary(file.path):
        for table, producer in open_tables(file, options):
            rows = 0
            for found in read_table(table, producer, options, scattered):
                rows += len(found.speeds)
                yield found, table.share_of(rows)
    else:
        yield from read_scattered(file, options) if scattered else zip(read_series(file, options), repeat(0))
