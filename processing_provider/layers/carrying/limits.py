"""Watching the values that are written for what a format will change: long texts, tiny numbers and NULLs."""

from __future__ import annotations

import math
from collections.abc import Collection
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.PyQt.QtCore import QVariant

from ....p2148_plugin.basics.progress import Progress
from ....p2148_plugin.desktop.values import is_null
from ....p2148_plugin.files.gdal_calls import gdal_errors, present
from .formats import Format

_TOLERANCE = 1e-9  # of a number that is spelt with fixed decimals
_WIDEST_NUMBER = 1e19  # that surely fits such a field


class Limits:
    def __init__(self, form: Format, fields: Any, own: Collection[str], progress: Progress) -> None:
        """Prepare to watch features of these fields, of which those named in `own` are ours."""
        self._format = form
        self._fields = fields
        self._own = own
        self._progress = progress
        self._cut: set[int] = set()  # the indexes of fields, as are the next three
        self._rounded: set[int] = set()
        self._zeroed: set[int] = set()
        self._made_nan: set[int] = set()

    def see(self, features: list[Any]) -> None:
        form = self._format
        for index, field in enumerate(self._fields):
            is_own = field.name() in self._own
            if form.longest_text and field.type() == QVariant.String:
                self._see_texts(features, index, form.longest_text)
            if form.decimals and field.type() == QVariant.Double and not is_own:
                self._see_numbers(features, index, form.decimals)
            if not form.has_null_numbers and (field.isNumeric() or field.type() == QVariant.Bool):
                self._see_nulls(features, index, is_own)

    def report(self) -> None:
        if self._cut:
            self._progress.warn(
                "This format cuts long values of {names} short. Write a GeoPackage to keep them.",
                names=self._names(self._cut),
            )
        if self._rounded:
            self._progress.warn(
                "This format rounds very small or very large values of {names}. Write a GeoPackage to keep them.",
                names=self._names(self._rounded),
            )
        if self._zeroed:
            self._progress.warn(
                "This format has no NULL for numbers, so the NULLs of {names} became 0. Write a GeoPackage to keep "
                "them.",
                names=self._names(self._zeroed),
            )
        if self._made_nan:
            self._progress.warn(
                "This format has no NULL for numbers, so {names} holds NaN (not a number) where there is no value.",
                names=self._names(self._made_nan),
            )

    def read_back(self, path: Path, count: int) -> None:
        """Warn of features and fields that GDAL's driver left out without a word."""
        try:
            arrived, names = _contents_of(path)
        except OSError:  # GDAL can write some formats that it cannot read
            return
        if arrived < count:
            self._progress.warn(
                "{count} [feature was|features were] left out, because this format cannot hold one with no geometry. "
                "Write a GeoPackage to keep all.",
                count=count - arrived,
            )
        if arrived > count:
            self._progress.warn(
                "This format splits a feature of several points into one for each point, so {count} features became "
                "{arrived}.",
                count=count,
                arrived=arrived,
            )
        lacking = [name for name in self._fields.names() if name.lower() not in names]
        if lacking and arrived:
            self._progress.warn(
                "This format renames or leaves out {names}. Write a GeoPackage to keep all.", names=", ".join(lacking)
            )

    def _see_texts(self, features: list[Any], index: int, longest: int) -> None:
        texts = [feature.attribute(index) for feature in features]
        if any(isinstance(text, str) and len(text.encode(errors="replace")) > longest for text in texts):
            self._cut.add(index)

    def _see_numbers(self, features: list[Any], index: int, decimals: int) -> None:
        surely_kept = 10**-decimals / _TOLERANCE
        for feature in features:
            number = feature.attribute(index)
            if not isinstance(number, float) or surely_kept <= abs(number) < _WIDEST_NUMBER:
                continue
            if abs(number) >= _WIDEST_NUMBER or abs(round(number, decimals) - number) > _TOLERANCE * abs(number):
                self._rounded.add(index)

    def _see_nulls(self, features: list[Any], index: int, is_own: bool) -> None:
        for feature in features:
            if not is_null(feature.attribute(index)):
                continue
            if is_own:  # a wind of 0 would look like a result
                feature.setAttribute(index, math.nan)
                self._made_nan.add(index)
            else:
                self._zeroed.add(index)

    def _names(self, indexes: set[int]) -> str:
        return ", ".join(self._fields.at(index).name() for index in sorted(indexes))


def _contents_of(path: Path) -> tuple[int, set[str]]:
    """Return how many features a file has, and its fields' names in lower case."""
    with gdal_errors(strict=False):
        dataset = present(gdal.OpenEx(str(path), gdal.OF_VECTOR))
        layers = [dataset.GetLayer(index) for index in range(dataset.GetLayerCount())]
        count = sum(layer.GetFeatureCount() for layer in layers)
        return count, {field.GetName().lower() for layer in layers for field in layer.schema}
