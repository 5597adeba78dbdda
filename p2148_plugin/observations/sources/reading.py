"""From a file or a folder to batches of observations, by each file's content."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import Callable

from ...basics.errors import InputError
from ...basics.i18n import translatable
from ...basics.progress import Progress
from ...files.inputs import GRIB_SUFFIXES, NETCDF_SUFFIXES, PACKED_SUFFIXES, data_files, is_grib, is_netcdf
from ...files.tables.layers import DRIVERS, is_layer_file
from ...files.tables.table import CellTable
from ...files.unpacking import InputFile, unpacked
from ...winds.refusals import NoWind
from .netcdf import read_scattered, read_series
from .records import Observations, ReadOptions
from .tables.layout import read_table
from .tables.opening import header_test, open_tables, recognised

_SUFFIXES = (
    ".txt",
    ".csv",
    ".tsv",
    ".psv",
    ".dat",
    "",
    ".geojson",
    *DRIVERS,
    *NETCDF_SUFFIXES,
    *GRIB_SUFFIXES,
    *PACKED_SUFFIXES,
)
_SKIPPED = translatable("{count} [file was|files were] skipped as empty or without a wind: {names}")
Batches = Iterable[tuple[Observations, float]]  # each with the share of the input that is done


@dataclass(frozen=True)
class RecordSource:
    """A file, a folder or a layer."""

    name: str
    # Its arguments say where to warn, and what to do with a file that cannot be read; by default, raise.
    batches: Callable[[Progress, Callable[[str, InputError], None] | None], Batches]
    files: Sequence[Path] = ()


def file_source(path: Path, options: ReadOptions, scattered: bool) -> RecordSource:
    files = data_files(path, _SUFFIXES)
    return RecordSource(path.absolute().name, partial(_read_files, files, options, scattered), files)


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
    if is_layer_file(file.path) or not (is_netcdf(file.path) or is_grib(file.path)):
        for table, producer in open_tables(file, options):
            rows = 0
            for found in read_table(table, producer, options, scattered):
                rows += len(found.speeds)
                yield found, table.share_of(rows)
    else:
        yield from read_scattered(file, options) if scattered else zip(read_series(file, options), repeat(0))
