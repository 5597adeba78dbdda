"""Finding the maps in ITU's archive: a zip, a folder, or the folder of one text file."""

from __future__ import annotations

import json
import re
import shutil
import tempfile
import threading
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import IO, Callable

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ...files.inputs import ZIP_FAULTS
from ..method.levels import LEVEL_OF_STEM, LEVELS, stem
from ..sets.provenance import ITU, Source
from .text import format_map

MAX_MAP_BYTES = 128 << 20
MAX_UNPACKED_BYTES = 1 << 30
MAX_ZIP_DEPTH = 4
# Our own archives in ITU's format carry this, so that their maps are never taken for ITU's.
SOURCE_NOTE = "p2148-source.json"
_LEVEL_OF_NAME = {name.lower() + ".txt": level for name, level in LEVEL_OF_STEM.items()}


@dataclass(frozen=True)
class Member:
    name: str  # for messages only: it never decides where anything is written
    size: int
    open: Callable[[], IO[bytes]]

    @property
    def base_name(self) -> str:
        return re.split(r"[/\\]", self.name)[-1].lower()

    def read(self) -> bytes:
        if self.size > MAX_MAP_BYTES:
            raise InputError("{name} is larger than 128 MB, the limit for one map.", name=self.name)
        with _reading(self.name), self.open() as stream:
            return stream.read(self.size + 1)


class Archive:
    """An archive's maps by level, open inside a `with` block. Members may be read from several threads."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._opened = ExitStack()
        self._unpacked_bytes = 0
        self._opening = threading.Lock()
        self.maps: dict[float, list[Member]] = {}
        self.source = Source(ITU, f"ITU-R P.2148, imported from {path.absolute().name}")

    def __enter__(self) -> Archive:
        try:
            self._survey()
        except BaseException:
            self._opened.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._opened.close()

    def _survey(self) -> None:
        others = []
        for member in self._members():
            if member.base_name in _LEVEL_OF_NAME:
                self.maps.setdefault(_LEVEL_OF_NAME[member.base_name], []).append(member)
            elif member.base_name == SOURCE_NOTE:
                self.source = _noted_source(member)
            else:
                others.append(member.name)
        if not self.maps:
            if len(others) > 4:
                others = [*others[:4], "…"]
            raise InputError(
                "{path} holds none of the maps W_001.txt … W_99.txt (it has: {found}). It may be another "
                "Recommendation's archive: get that of ITU-R P.2148.",
                path=self._path,
                found=", ".join(others) or "—",
            )
        missing = [stem(level) + ".txt" for level in LEVELS if level not in self.maps]
        if missing:
            raise InputError(
                "{path} lacks these maps: {names}. Import ITU's whole archive.",
                path=self._path,
                names=", ".join(missing),
            )

    def _members(self) -> Iterator[Member]:
        path = self._path
        if not path.exists():
            raise InputError("{path} does not exist. Check the name.", path=path)
        if path.is_dir():
            yield from self._expand(_files(path, path.rglob("*")), 0)
        elif path.suffix.lower() == ".zip" or zipfile.is_zipfile(path):
            with _reading(path.name):
                stream = self._opened.enter_context(path.open("rb"))
            yield from self._zip_members(stream, path.name, 1)
        elif path.suffix.lower() == ".txt":
            yield from _files(path.parent, path.parent.iterdir())
        else:
            raise InputError("{path} is not a zip, a folder or one of ITU's text files (W_1.txt).", path=path)

    def _expand(self, members: Iterable[Member], depth: int) -> Iterator[Member]:
        for member in members:
            if member.base_name.startswith("._") or "__MACOSX" in member.name:
                continue
            if not member.base_name.endswith(".zip"):
                yield member
                continue
            if depth == MAX_ZIP_DEPTH:
                raise InputError("{name} is a zip more than four deep, the limit. Unpack it first.", name=member.name)
            with _reading(member.name):
                stream = self._opened.enter_context(member.open())
                if depth:  # seeking inside a compressed member would unpack it again and again
                    unpacked = self._opened.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
                    shutil.copyfileobj(stream, unpacked)
                    stream = unpacked
            yield from self._zip_members(stream, member.name, depth + 1)

    def _zip_members(self, stream: IO[bytes], name: str, depth: int) -> Iterator[Member]:
        with _reading(name):
            archive = self._opened.enter_context(zipfile.ZipFile(stream))
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        # zipfile stops at the size that an entry declares, so these sizes are a true bound.
        self._unpacked_bytes += sum(entry.file_size for entry in entries)
        if self._unpacked_bytes > MAX_UNPACKED_BYTES:
            raise InputError("{name} unpacks to more than 1 GB, the limit for an archive.", name=name)
        members = (Member(f"{name}/{e.filename}", e.file_size, partial(self._open, archive, e)) for e in entries)
        return self._expand(members, depth)

    def _open(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
        # zipfile unpacks the other methods without any bound on memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NotImplementedError("its compression is not Deflate")
        with self._opening:
            return archive.open(entry)


def write_archive(path: Path, source: Source, maps: Iterable[tuple[float, Floats]]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(SOURCE_NOTE, json.dumps(asdict(source), indent=1))
        for level, values in maps:
            archive.writestr(stem(level) + ".txt", format_map(values))


def _files(folder: Path, paths: Iterable[Path]) -> Iterator[Member]:
    for path in sorted(paths):
        if path.is_file():
            yield Member(path.relative_to(folder).as_posix(), path.stat().st_size, partial(_opened, path))


def _noted_source(member: Member) -> Source:
    try:
        return Source.from_json(json.loads(member.read()))
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(
            "{name} is damaged, so the maps' origin is unknown. Export them again.", name=member.name
        ) from error


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except ZIP_FAULTS as error:
        raise InputError(
            "{name} cannot be read ({cause}). If it is damaged or cut short, get it again; otherwise unpack it "
            "and import the folder.",
            name=name,
            cause=error,
        ) from error


def _opened(path: Path) -> IO[bytes]:
    return path.open("rb")
