"""The NetCDF adapter: on `osgeo` where there is one, else on the netCDF4 package."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..backends import backend_of
from ..inputs import unreadable
from .classic import expected_length
from .types import Opened, in_library_thread


@contextmanager
def open_netcdf(path: Path, label: str = "") -> Iterator[Opened]:
    """Open a file. A failure to read, inside the block too, is an error that names the file."""
    try:
        with path.open("rb") as stream:
            if expected_length(stream) > path.stat().st_size:
                raise OSError("it is cut short")
        file = in_library_thread(lambda: backend_of("netcdf").File(path))
        try:
            yield Opened(file.variables, file.attributes)
        finally:
            in_library_thread(file.close)
    except OSError as error:
        raise unreadable(label or path, error) from error
