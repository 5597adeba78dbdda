"""The benchmarks' input: 22 rough maps as a zip in ITU's format, and as a map set."""

import zipfile

from harness import DATA

import p2148
from support import files, oracle

MAPS = files.rough_maps()
ARCHIVE, FOLDER = DATA / "rough.zip", DATA / "set"

if not ARCHIVE.exists():
    DATA.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(DATA / "partial.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, note in files.SOURCE_NOTE.items():
            archive.writestr(name, note)
        for level, values in MAPS.items():
            archive.writestr(f"{oracle.STEMS[level]}.txt", files.as_text(values))
    p2148.import_maps(DATA / "partial.zip", FOLDER)
    (DATA / "partial.zip").rename(ARCHIVE)
