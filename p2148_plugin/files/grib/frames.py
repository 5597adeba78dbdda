"""A check of a GRIB file's framing. GDAL skips a message that is cut short, and assumes one grid for all."""

from __future__ import annotations

from pathlib import Path

_MOST_PADDING = 4096


def grid_definitions(path: Path) -> set[bytes]:
    """The different grid sections in the file, laid out as in WMO's Manual on Codes. Damage is an OSError."""
    grids, position = set(), 0
    with path.open("rb") as file:

        def read(at: int, size: int) -> bytes:
            file.seek(min(at, 1 << 50))
            return file.read(size)

        def number(at: int, size: int) -> int:
            return int.from_bytes(read(at, size), "big")

        while (ahead := read(position, _MOST_PADDING)).strip(b"\0"):
            if b"GRIB" not in ahead:
                raise OSError("it is neither NetCDF nor whole GRIB messages")
            start = position + ahead.index(b"GRIB")
            first_edition = number(start + 7, 1) == 1
            position = start + (number(start + 4, 3) if first_edition else number(start + 8, 8))
            if position < start + 16 or read(position - 4, 4) != b"7777":
                raise OSError("a message is cut short")
            if first_edition:
                grids.add(read(start + 8 + number(start + 8, 3) + 5, 27))
            else:
                section = start + 16
                while section < position - 4 and number(section + 4, 1) != 3:
                    section += max(number(section, 4), 1)
                grids.add(read(section, min(number(section, 4), 100)))
        if position + _MOST_PADDING < path.stat().st_size:
            raise OSError("part of it is blank")
    return grids
