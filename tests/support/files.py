"""Made-up maps in ITU's format, and other files for tests."""

import io
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest

from .oracle import STEMS

ROOT = Path(__file__).parents[2]
SOURCE_LABEL = "test data, not ITU-R P.2148"
SOURCE_NOTE = {"p2148-source.json": json.dumps({"kind": "test", "label": SOURCE_LABEL}).encode()}
_THOUSANDTHS = np.array([b"%7.3f" % (n / 1000) for n in range(99_000)])


DATA = Path(os.environ.get("P2148_TEST_DATA") or ROOT.parent / "shared" / "data")


def real_data(name):
    path = DATA / name
    if not path.exists():
        pytest.skip(f"the third-party file {name} is not here: set P2148_TEST_DATA to its folder")
    return path


def rough_maps(seed=2148):
    """Neighbouring nodes are unrelated, so a wrong neighbour shows. The wind falls strictly with p."""
    random = np.random.default_rng(seed)
    thousandths = random.integers(0, 15_000, (721, 1440))
    maps = {}
    for level in sorted(STEMS, reverse=True):
        maps[level] = (thousandths / 1000).astype(np.float32)
        thousandths = thousandths + random.integers(50, 2000, thousandths.shape)
    return maps


def as_text(values):
    cells = _THOUSANDTHS[np.rint(values * 1000.0).astype(int)]
    return b"".join(row.tobytes() + b"\r\n" for row in cells)


def flat_files(top=30):
    """Quick to import: one value a map, `top` at 0.01 % and 1 less at each next level."""
    levels = [level for level in STEMS if level != 30]
    return {f"{STEMS[p]}.txt": (b" ".join([b"%d.0" % (top - i)] * 1440) + b"\n") * 721 for i, p in enumerate(levels)}


def zipped(files, compression=zipfile.ZIP_STORED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def unpack_released(name, folder):
    """Unpack what an earlier release stored. These zips are never changed."""
    with zipfile.ZipFile(ROOT / "tests" / "project" / name) as archive:
        archive.extractall(folder)
    return folder
