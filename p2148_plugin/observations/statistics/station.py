"""All the statistics of one station's series, in m/s at the height of its speeds."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...basics.arrays import Floats, Ints
from .settings import ExtremeSettings
from .station_parts.climate import Climate
from .station_parts.design import DesignWinds
from .station_parts.maxima import AnnualMaxima, annual_maxima_of
from .station_parts.paper import PaperFit
from .station_parts.record import Gusts, Record
from .station_parts.suspects import SensorFaults
from .station_parts.windows import Workability


class Station:
    """The statistics of two or more records, in order. Each part works one out when it is first asked for."""

    def __init__(
        self,
        seconds: Ints,
        speeds: Floats,
        settings: ExtremeSettings,
        *,
        directions: Floats | None = None,
        gusts: Gusts | None = None,
        is_typical: bool = False,
    ) -> None:
        self.seconds = seconds
        self.speeds = speeds
        self.settings = settings
        self.record = Record(seconds, speeds, directions=directions, gusts=gusts, is_typical=is_typical)
        self.climate = Climate(self.record)
        self.paper = PaperFit(self.record, self.climate, settings)
        self.storms = DesignWinds(self.record, self.climate, self.paper, settings)
        self.workability = Workability(self.record, settings)
        self.faults = SensorFaults(self.record, self.climate, self.paper)

    @cached_property
    def annual(self) -> AnnualMaxima:
        return annual_maxima_of(self.record, self.settings)

    @cached_property
    def without_suspects(self) -> Station | None:
        """The station less its suspect records. It is None if there are none, or too little else."""
        record = self.record
        kept = self.faults.suspects.sound(len(self.speeds))
        if kept.all() or kept.sum() < 2:
            return None
        directions = None
        if record.directions is not None and not np.isnan(record.directions[kept]).all():
            directions = record.directions[kept]
        gusts = None
        if record.gusts is not None:
            gusts = Gusts(record.gusts.speeds[kept], record.gusts.is_reported[kept])
        return Station(
            self.seconds[kept],
            self.speeds[kept],
            self.settings,
            directions=directions,
            gusts=gusts,
            is_typical=record.is_typical,
        )
