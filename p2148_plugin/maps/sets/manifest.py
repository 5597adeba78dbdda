"""`mapset.json`: a map set's format version, source, levels and checksums."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from ...basics.errors import MapSetError
from ..method.levels import EXTRA_LEVEL, LEVELS, stem
from .provenance import Source

FORMAT = 1
NAME = "mapset.json"


class NewerFormat(MapSetError):
    pass


def map_name(level: float) -> str:
    return stem(level) + ".tif"


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@dataclass(frozen=True)
class Manifest:
    source: Source
    levels: tuple[float, ...]
    sizes: dict[str, int]
    checksums: dict[str, str]

    @classmethod
    def of_files(cls, folder: Path, source: Source, levels: Sequence[float]) -> Manifest:
        sizes, checksums = {}, {}
        for name in map(map_name, sorted(levels)):
            digest = hashlib.sha256()
            with (folder / name).open("rb") as file:
                while chunk := file.read(1 << 22):
                    digest.update(chunk)
                sizes[name] = file.tell()
            checksums[name] = digest.hexdigest()
        return cls(source, tuple(sorted(levels)), sizes, checksums)

    @classmethod
    def read(cls, folder: Path) -> Manifest:
        path = folder / NAME
        try:
            entry = json.loads(path.read_bytes())
            if entry["format"] > FORMAT:
                raise NewerFormat(
                    "The map set in {folder} has format {found}, and this version reads up to format {known}. "
                    "Upgrade P.2148 Wind, or use another folder.",
                    folder=folder,
                    found=entry["format"],
                    known=FORMAT,
                )
            levels = tuple(entry["levels"])
            if entry["format"] != FORMAT or levels not in (LEVELS, tuple(sorted((*LEVELS, EXTRA_LEVEL)))):
                raise ValueError("unknown format or levels")
            files = {name: entry["files"][name] for name in map(map_name, levels)}
            sizes = {name: int(file["bytes"]) for name, file in files.items()}
            checksums = {name: str(file["sha256"]) for name, file in files.items()}
            return cls(Source.from_json(entry["source"]), levels, sizes, checksums)
        except PermissionError as error:
            raise unreadable(path, error) from error
        except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
            raise damaged(path) from error

    def write(self, folder: Path) -> None:
        files = {name: {"bytes": size, "sha256": self.checksums[name]} for name, size in self.sizes.items()}
        entry = {"format": FORMAT, "source": asdict(self.source), "levels": self.levels, "files": files}
        (folder / NAME).write_text(json.dumps(entry, indent=1) + "\n", encoding="utf-8")

    @property
    def fingerprint(self) -> str:
        """A short name for exactly these maps."""
        return checksum("".join(self.checksums.values()).encode())[:12]


def unreadable(path: Path, error: OSError) -> MapSetError:
    return MapSetError(
        "{path} cannot be read ({cause}). Check that you may read it, and that no other program has locked it.",
        path=path,
        cause=error.strerror,
    )


def damaged(path: Path) -> MapSetError:
    return MapSetError("{path} is damaged or has been changed. Import or build the map set again.", path=path)
