"""Drafts: QGIS writes the features somewhere else, and they take the target's place only once they are whole."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Protocol

from ...p2148_plugin.basics.errors import WriteError
from ...p2148_plugin.files.overwriting import Dataset
from ...p2148_plugin.files.replacing import warn_of_replacing
from ...p2148_plugin.files.sidecars import write_metadata
from ...p2148_plugin.files.staging import check_can_grow, scratch_folder, staged, writing
from ...p2148_plugin.files.tables.geopackage import retype
from ..call import Call
from .databases import geopackages
from .databases.postgres import DraftTable, server_errors
from .destinations import POSTGRES, Destination, split_provider
from .origins import reopen_layers


class Draft(Protocol):
    @property
    def address(self) -> Path | str:
        """Where QGIS is to write: a file, or a table of a database."""

    def failure(self, cause: str) -> WriteError:
        """Make the error for QGIS's failure to write there."""

    def commit(self, count: int, kinds: Mapping[str, str], tags: dict[str, str]) -> str:
        """Put the draft in the target's place, and return that place as QGIS names it.

        `count` features were written. `kinds` are the true kinds of the columns that were written as text.
        """


@contextmanager
def drafted(call: Call, destination: Destination, field_names: Sequence[str]) -> Iterator[Draft | None]:
    """Give a draft, and throw away what is left of it. Give None where QGIS must write to the target itself."""
    if destination.kind == POSTGRES:
        _, uri = split_provider(destination.text)
        with server_errors(uri):
            table = DraftTable(uri, field_names, call.progress)
            try:
                yield table
            finally:
                table.discard()
    elif destination.geopackage_table:
        target = destination.geopackage_table
        with writing(target.path), scratch_folder(target.path.parent) as folder:
            yield _GeoPackageTableDraft(folder / "table.gpkg", target, call)
    elif destination.file:
        with staged(destination.file) as path:
            yield _FileDraft(path, destination.file, call)
    else:
        yield None


class _FileDraft:
    """A file in a staging folder, which moves it when the block ends."""

    def __init__(self, path: Path, target: Path, call: Call) -> None:
        self.address = path
        self._target = target
        self._call = call

    def failure(self, cause: str) -> WriteError:
        return not_written(self._target, cause)

    def commit(self, count: int, kinds: Mapping[str, str], tags: dict[str, str]) -> str:
        if self._target.suffix.lower() == ".gpkg":
            retype(self.address, kinds)
            _check_whole(self.address.parent)
            geopackages.finish(self.address, tags)
        else:
            self._restore_name()
            _check_whole(self.address.parent)
            write_metadata(self.address.parent, self._target, tags, self._call.progress)
        warn_of_replacing(Dataset(self._target), self._call.progress)
        return str(self._target)

    def _restore_name(self) -> None:
        """Undo QGIS's change to an ending that is not its driver's first: it writes a.json as a.json.geojson."""
        if self.address.exists():
            return
        files = list(self.address.parent.iterdir())
        for file in files:
            is_main = len(files) == 1 or file.suffix.lower() == self.address.suffix.lower()
            file.replace(self.address if is_main else self.address.with_suffix(file.suffix))
        if not self.address.exists():
            raise WriteError(
                "QGIS cannot write a file that ends in {ending} here. Choose another format, such as .gpkg.",
                ending=self.address.suffix,
            )


class _GeoPackageTableDraft:
    """A GeoPackage of one table, which is then copied into the target."""

    def __init__(self, path: Path, target: Dataset, call: Call) -> None:
        self.address = path
        self._target = target
        self._call = call

    def failure(self, cause: str) -> WriteError:
        return not_written(self._target, cause)

    def commit(self, count: int, kinds: Mapping[str, str], tags: dict[str, str]) -> str:
        retype(self.address, kinds)
        _check_whole(self.address.parent)
        warn_of_replacing(self._target, self._call.progress)
        geopackages.add_table(self.address, self._target, tags)
        self._call.afterwards(partial(reopen_layers, self._target.path, self._call.parameters))
        return f"{self._target.path}|layername={self._target.table}"


def not_written(target: object, cause: str) -> WriteError:
    return WriteError("Could not write features to {path}: {cause}", path=target, cause=cause)


def _check_whole(folder: Path) -> None:
    for file in folder.iterdir():
        check_can_grow(file)
