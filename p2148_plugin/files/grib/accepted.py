"""The one list of what we accept in GRIB, by edition and code. The tests check each entry."""

from __future__ import annotations

from typing import NamedTuple

from ...basics.i18n import tr, translatable

REGULAR, GAUSSIAN = "regular_ll", "regular_gg"
# Under ecCodes' names. We place the first two ourselves, and GDAL the others.
GRIDS = {
    1: {0: REGULAR, 4: GAUSSIAN, 1: "mercator", 3: "lambert", 5: "polar_stereographic", 10: "rotated_ll"},
    2: {
        0: REGULAR,
        40: GAUSSIAN,
        1: "rotated_ll",
        10: "mercator",
        20: "polar_stereographic",
        30: "lambert",
        140: "lambert_azimuthal_equal_area",
    },
}
WESTWARD, NORTHWARD, ALTERNATING = 0x80, 0x40, 0x10
OWN_SCANS = (0, NORTHWARD, WESTWARD, WESTWARD | NORTHWARD)  # on the grids that we place, in simple packing
GDAL_SCANS = {1: (0, NORTHWARD), 2: (0, NORTHWARD, NORTHWARD | ALTERNATING)}
SIMPLE = "grid_simple"
PACKINGS = {
    1: {0: SIMPLE},
    2: {
        0: SIMPLE,
        2: "grid_complex",
        3: "grid_complex_spatial_differencing",
        4: "grid_ieee",
        40: "grid_jpeg",
        41: "grid_png",
        42: "grid_ccsds",  # if this GDAL has it
    },
}
TEMPLATES = (0, 1, 8, 11)  # at one time or over an interval, each alone or as a member of an ensemble
_TIME_UNITS = {0: 60, 1: 3600, 2: 86400, 10: 10800, 11: 21600, 12: 43200}
SECONDS = {1: {**_TIME_UNITS, 13: 900, 14: 1800, 254: 1}, 2: {**_TIME_UNITS, 13: 1}}

_OTHER_PACKINGS = {0x10: "grid_ieee", 0x40: "grid_second_order", 0x50: "grid_second_order"}  # edition 1's flags
_REPACK = translatable("Repack it with ecCodes: grib_set -r -s packingType=grid_simple in.grib out.grib")
_REGRID = translatable(
    "Request it on a regular grid of latitude and longitude, or regrid it with CDO: cdo remapbil,global_0.25 "
    "-setgridtype,regular in.grib out.grib"
)
_CONVERT = translatable("Convert it with ecCodes: grib_to_netcdf -o out.nc in.grib")
ENSEMBLE_STATISTIC = translatable(
    "It holds an ensemble's mean or spread, which is no wind. Request the reanalysis itself, or one member."
)


class Coding(NamedTuple):
    """How a field is written, in its edition's codes."""

    edition: int
    grid: int
    is_reduced: bool  # its rows differ in length
    scan: int
    packing: int
    template: int
    is_derived: bool  # from an ensemble
    time_unit: int | None  # None if no time is counted in it
    is_scaled_constant: bool
    has_foreign_bitmap: bool  # one that is not in the file

    @property
    def grid_name(self) -> str:
        return "" if self.is_reduced else GRIDS[self.edition].get(self.grid, "")

    @property
    def is_lattice(self) -> bool:
        """Whether the rows are latitudes and the columns longitudes."""
        return self.grid_name in (REGULAR, GAUSSIAN)

    def fault(self) -> str:
        """Say what we do not accept in this coding, with a remedy. Return "" if we accept it all."""
        if self.is_derived:
            return tr(ENSEMBLE_STATISTIC)
        if self.template not in TEMPLATES:
            return _unverified(tr("product template 4.{code}", code=self.template), tr("Request the wind itself."))
        if not self.grid_name:
            return _unverified(self._unknown_grid(), tr(_REGRID))
        if self.packing not in PACKINGS[self.edition]:
            name = _OTHER_PACKINGS.get(self.packing) if self.edition == 1 else f"5.{self.packing}"
            return _unverified(tr("the packing {name}", name=name or self.packing), tr(_REPACK))
        if self.scan not in self._scans():
            remedy = _REPACK if self.scan in OWN_SCANS and self.is_lattice else _REGRID
            return _unverified(tr("scanning mode {code}", code=self.scan), tr(remedy))
        if self.time_unit is not None and self.time_unit not in SECONDS[self.edition]:
            return _unverified(tr("time unit {code}", code=self.time_unit), tr("Request hourly data."))
        if self.is_scaled_constant:  # whose value GDAL and ecCodes give differently
            return _unverified(tr("zero bits with a decimal scale"), tr(_CONVERT))
        if self.has_foreign_bitmap:
            return _unverified(tr("a predefined bitmap"), tr(_REGRID))
        return ""

    def _unknown_grid(self) -> str:
        if not self.is_reduced:
            return tr("grid type {code}", code=self.grid)
        if GRIDS[self.edition].get(self.grid) == GAUSSIAN:
            return tr("a reduced Gaussian grid")
        return tr("a reduced grid")

    def _scans(self) -> tuple[int, ...]:
        if not self.is_lattice:
            return GDAL_SCANS[self.edition]
        return OWN_SCANS if self.packing == 0 else (0, NORTHWARD)


def misplaced(coding: Coding) -> str:
    """Give the fault of a grid that GDAL does not put where its first point is."""
    return _unverified(tr("scanning mode {code}", code=coding.scan) + f" ({coding.grid_name})", tr(_REGRID))


def undecodable() -> OSError:
    return OSError(f"{tr('this GDAL cannot decode its packing')}. {tr(_REPACK)}")


def _unverified(what: str, remedy: str) -> str:
    return f"{tr('It has {what}, which we do not read.', what=what)} {remedy}"
