"""From a file or a folder to batches of observations, by each file's content."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Callable

from ...basics.errors import InputError
from ...basics.i18n import translatable
from ...basics.progress import Progress
from ...files.inputs import GRIB_SUFFIXES, NETCDF_SUFFIXES, PACKED_SUFFIXES, data_files, is_grib, is_netcdf
from ...files.tables.layers import DRIVERS, is_layer_file
from ...files.tables.sites.batch import GEOJSON_SUFFIXES
from ...files.unpacking import InputFile, shortened, unpacked
from ...winds.refusals import NoWind
from .netcdf import read_scattered, read_series
from .records import Observations, ReadOptions
from .tables.applying import apply_layout
from .tables.clues import Clues
from .tables.layout import guess_layout
from .tables.opening import open_cells, open_tables
from .tables.placing import only_station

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
_MOST_NAMED = 5  # files
_SKIPPED = translatable("{count} [file was|files were] skipped as empty or without a wind: {names}")
Batches = Iterable[tuple[Observations, float]]  # each with the share of the input that is done
OnFault = Callable[[str, InputError], None]  # is given a file's name and its error


@dataclass(frozen=True)
class RecordSource:
    """A file, a folder or a layer."""

    name: str
    # Its arguments say where to warn, and what to do with a file that cannot be read; by default, raise.
    batches: Callable[[Progress, OnFault | None], Batches]
    files: Sequence[Path] = ()
    # Given a test of a station's id and name: the source without the files of other stations, if there are any.
    only_station: Callable[[Callable[..., bool], Progress], RecordSource | None] = lambda *_: None


def file_source(path: Path, options: ReadOptions, scattered: bool) -> RecordSource:
    """Make the source of a file, or of a folder's files. `scattered` records each have a position of their own."""
    files = input_files(path)

    def source_of(chosen: list[Path]) -> RecordSource:
        batches = partial(_read_files, chosen, options, scattered)
        return RecordSource(name=path.absolute().name, batches=batches, files=files)

    def narrowed(is_wanted: Callable[..., bool], progress: Progress) -> RecordSource | None:
        if len(files) == 1:
            return None
        kept = [file for file in files if not _is_anothers(file, options, is_wanted, progress)]
        if len(kept) in (0, len(files)):
            return None
        progress.info(
            "{count} [file is|files are] of other stations, and [was|were] not read.", count=len(files) - len(kept)
        )
        return source_of(kept)

    return replace(source_of(files), only_station=narrowed)


def table_source(
    label: str, cells: Callable[[], Iterator[list[str]]], options: ReadOptions, scattered: bool, count: int
) -> RecordSource:
    """Make the source of a layer. `cells` gives its fields' names, and then its `count` rows."""

    def batches(*_: object) -> Batches:
        done = 0
        for found in _read_table(open_cells(label, cells, options), scattered):
            done += len(found.seconds)
            yield found, done / max(count, done)

    return RecordSource(name=label, batches=batches)


def heads_of(path: Path, scratch: Path, progress: Progress, size: int) -> Iterator[InputFile]:
    """Yield the file or its members. Unless `size` is 0, a long text is cut to about that and its last lines."""
    for file in unpacked(InputFile(path, str(path)), _SUFFIXES, scratch, progress, size):
        is_text = not (is_layer_file(file.path) or file.path.suffix.lower() in GEOJSON_SUFFIXES or is_binary(file.path))
        yield shortened(file, size, scratch) if is_text and size else file


def input_files(path: Path) -> list[Path]:
    """Return the file itself, or those of a folder that could hold records."""
    return data_files(path, _SUFFIXES)


def is_binary(path: Path) -> bool:
    """Tell whether a file is NetCDF or GRIB. A GeoPackage or a workbook is a table."""
    return not is_layer_file(path) and (is_netcdf(path) or is_grib(path))


def refuse_conditions(file: InputFile, options: ReadOptions) -> None:
    """Raise if the user has set conditions on columns, which a NetCDF or GRIB file does not have."""
    if options.where:
        raise InputError(
            "{path} is NetCDF or GRIB, but --where (WHERE) chooses the rows of a table. Leave it unset.",
            path=file.label,
        )


def _is_anothers(path: Path, options: ReadOptions, is_wanted: Callable[..., bool], progress: Progress) -> bool:
    """Tell whether a file's first records are of one other station, and its name or preamble says it has no more."""
    words = re.findall(r"[^\W_]+", path.name)
    if is_wanted(*words):
        return False
    seen = []
    with tempfile.TemporaryDirectory(prefix="p2148-") as scratch:
        try:
            for file in heads_of(path, Path(scratch), progress, _GLANCE_BYTES):
                if is_layer_file(file.path) or is_binary(file.path):
                    return False
                with suppress(NoWind):  # such as a zip's notes
                    seen += [only_station(clues, words) for clues in open_tables(file, options)]
        except InputError:  # reading the file will report it
            return False
    return bool(seen) and all(names and not is_wanted(*names) for names in seen)


def _read_files(
    files: list[Path], options: ReadOptions, scattered: bool, progress: Progress, on_fault: OnFault | None
) -> Batches:
    windless: dict[str, InputError] = {}
    tried = 0
    for done, path in enumerate(files):
        with tempfile.TemporaryDirectory(prefix="p2148-") as scratch, _reporting(str(path), on_fault):
            for file in unpacked(InputFile(path, str(path)), _SUFFIXES, Path(scratch), progress):
                tried += 1
                with _reporting(file.label, on_fault):
                    try:
                        for found, share in _read_file(file, options, scattered):
                            yield found, (done + share) / len(files)
                    except NoWind as error:
                        windless[file.label] = error
    if windless and len(windless) == tried:
        raise next(iter(windless.values()))
    if windless:
        _warn_of_skipped(list(windless), progress)


@contextmanager
def _reporting(label: str, on_fault: OnFault | None) -> Iterator[None]:
    """Hand a file's error to `on_fault` and go on, or with none, raise it."""
    try:
        yield
    except InputError as error:
        if not on_fault:
            raise
        on_fault(label, error)


def _warn_of_skipped(labels: list[str], progress: Progress) -> None:
    names = [re.split(r"[/\\]", label)[-1] for label in labels[:_MOST_NAMED]]
    if len(labels) > _MOST_NAMED:
        names.append("…")
    progress.warn(_SKIPPED, count=len(labels), names=", ".join(names))


def _read_file(file: InputFile, options: ReadOptions, scattered: bool) -> Batches:
    if not is_layer_file(file.path) and not file.path.stat().st_size:
        raise NoWind("{path} is empty.", path=file.label)
    if not is_binary(file.path):
        for clues in open_tables(file, options):
            rows = 0
            for found in _read_table(clues, scattered):
                rows += len(found.speeds)
                yield found, clues.table.share_of(rows)
        return
    refuse_conditions(file, options)
    if scattered:
        yield from read_scattered(file, options)
    else:
        for found in read_series(file, options):
            yield found, 0


def _read_table(clues: Clues, scattered: bool) -> Iterator[Observations]:
    return apply_layout(clues, guess_layout(clues, located=scattered))
