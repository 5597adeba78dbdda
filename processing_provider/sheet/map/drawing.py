"""Writing the files of a sheet's map: the wind at sea and on land, the contours, the coasts and the locator's land."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....p2148_plugin.basics.progress import Progress
from ....p2148_plugin.maps.pages.sheet_classes import Classes, classes_for
from ....p2148_plugin.maps.pages.sheet_plan import KEY_WIDTH, LOCATOR_HEIGHT
from ....p2148_plugin.maps.pages.sheet_view import View, locator_for
from ....p2148_plugin.maps.use import MapUse
from .graticule import graticule_lines
from .land import land_in
from .shapes import areas_of, rectangle, write_features
from .wind import class_areas, contours, sample_winds

_WIDEST_DETAILED_KM = 2000  # that gets the finer coasts
_WIDEST_SMALL_KM = 700  # that is cheap to draw with wide surroundings


@dataclass(frozen=True)
class Key:
    """What the key of a sheet must explain of its map."""

    heading: str
    classes: Classes
    surfaces: list[str]  # the layers of wind that are in view: "sea", "land", both or neither
    has_gaps: bool  # places in view that have no value
    locator: View | None
    units_per_km: float | None


def draw_map(use: MapUse, p: float, view: View, folder: Path, progress: Progress) -> Key:
    """Write the layers' files into the folder."""
    # The surroundings are drawn too, so that the map can be moved in the designer.
    area = view.widened(1 if view.span_km <= _WIDEST_SMALL_KM else 0.5)
    lattice = sample_winds(use, p, view, area)
    known = lattice.in_view[np.isfinite(lattice.in_view)]
    if not len(known):
        progress.warn("The map is empty: its extent lies outside the map set, or off the Earth.")
    # The open classes take the few most extreme places, which would otherwise use up the colours.
    low, high = np.percentile(known, [0.3, 99.7]).tolist() if len(known) else (0, 0)
    classes = classes_for(low, high)
    progress.step(0.2)

    land = land_in(area, is_detailed=view.span_km <= _WIDEST_DETAILED_KM)
    write_features(folder / "coasts.gpkg", {}, [(land.coasts, [])], view.crs)
    if np.isnan(lattice.winds).any():
        write_features(folder / "no_value.gpkg", {}, [(land.area, [])], view.crs)
    progress.step(0.5)

    # The sea's classes go on under the land, which hides them, so that no gap can open along the coast.
    at_sea = class_areas(lattice, classes) if len(known) else []
    on_land = [(areas_of(shape.intersection(land.area)), row) for shape, row in at_sea]
    write_features(folder / "sea.gpkg", {"class": str}, at_sea, view.crs)
    write_features(folder / "land.gpkg", {"class": str}, on_land, view.crs)
    lines = contours(lattice, classes) if len(known) else []
    write_features(folder / "contours.gpkg", {"wind": float, "label": str}, lines, view.crs)
    write_features(folder / "graticule.gpkg", {"label": str}, graticule_lines(view, area), view.crs)
    progress.step(0.9)

    locator = locator_for(view, KEY_WIDTH / LOCATOR_HEIGHT)
    if locator:
        around = land_in(locator, is_detailed=False).area
        write_features(folder / "locator.gpkg", {}, [(around, [])], locator.crs)

    frame = rectangle(view.extent)
    surfaces = []
    land_share = land.area.intersection(frame).area() / frame.area()
    if at_sea and land_share < 0.9999:  # round a pole, the land has a slit at the projection's seam
        surfaces.append("sea")
    if any(shape.intersects(frame) for shape, _ in on_land):
        surfaces.append("land")
    return Key(
        heading=use.wording.wind_title(p),
        classes=classes,
        surfaces=surfaces,
        has_gaps=len(known) < len(lattice.in_view),
        locator=locator,
        units_per_km=view.units_per_km(),
    )
