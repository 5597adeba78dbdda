"""Calling osgeo without changing its exception mode, which all plugins share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from osgeo import gdal


@contextmanager
def gdal_errors(strict: bool = True) -> Iterator[None]:
    """Raise GDAL's failures as OSError, in either mode.

    If not `strict`, a reported error counts only when `present` then finds no result: some drivers complain
    of files that they read well.
    """
    failures: list[str] = []

    def collect(severity: int, _number: int, message: str) -> None:
        if severity >= gdal.CE_Failure:
            failures.append(message)

    gdal.PushErrorHandler(collect)
    try:
        yield
    except (NotImplementedError, RecursionError):  # kinds of RuntimeError that are not GDAL's
        raise
    except RuntimeError as error:
        raise OSError(failures[0] if failures else str(error)) from error
    finally:
        gdal.PopErrorHandler()
    if failures and strict:
        raise OSError(failures[0])


@contextmanager
def gdal_settings(settings: Mapping[str, str]) -> Iterator[None]:
    """Set some of GDAL's configuration options, for this thread and this block only."""
    for key, value in settings.items():
        gdal.SetThreadLocalConfigOption(key, value)
    try:
        yield
    finally:
        for key in settings:
            gdal.SetThreadLocalConfigOption(key, None)


def present(result: Any) -> Any:
    """Return what GDAL gave, or raise its error if it gave None."""
    if result is None:
        raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL gave no result")
    return result
