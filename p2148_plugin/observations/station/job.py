"""The one way to study a station. The algorithm, the command, the Python API and the ERA5 study all take it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ...basics.options import Values, checked_values
from ...basics.progress import Progress
from ...files.overwriting import refuse_overwriting
from ...files.pages.html import check_title_block
from ...maps.sets.locations import maps_folder
from ..from_options import extreme_settings, read_options
from ..options import OF_STATION
from ..sources.record_source import RecordSource
from ..sources.records import ReadOptions
from ..statistics.settings import ExtremeSettings
from .analysis import StationResult, analyse_station
from .outputs import reference_at
from .report.page import StationReport


@dataclass(frozen=True)
class StationJob:
    reading: ReadOptions
    settings: ExtremeSettings
    report_unit: str
    title: str
    author: str
    maps: Path | None  # the map set that the user named

    @classmethod
    def of(cls, given: Values) -> StationJob:
        """Check the options that are given, by their keywords. The others get their defaults."""
        values = checked_values(given, *OF_STATION)
        check_title_block(values["title"], values["author"])
        return cls(
            reading=read_options(values),
            settings=extreme_settings(values),
            report_unit=values["report_unit"],
            title=values["title"],
            author=values["author"],
            maps=maps_folder(values["maps"]) if values["maps"] else None,
        )

    def run(self, source: RecordSource, progress: Progress, targets: Iterable[Path | None] = ()) -> StationResult:
        """Analyse the station. `targets` are the files that will be written, which may not be among its own."""
        for target in targets:
            if target:
                refuse_overwriting(target, source.files)
        return analyse_station(source, self.reading, self.settings, progress)

    def report(self, result: StationResult, progress: Progress, default_maps: Path | None = None) -> StationReport:
        """Make the report, with a map set's curve beside the station's where there is one."""
        folder = self.maps or default_maps or maps_folder()
        reference = reference_at(result.position, folder, self.maps is not None, progress)
        return StationReport(result, reference, unit=self.report_unit, title=self.title, author=self.author)
