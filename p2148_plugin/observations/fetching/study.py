"""From a place to its station report, in one step."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.units import SpeedScale
from ...maps.method.levels import LEVELS
from ...maps.pages.site_report import NamedSite
from ...maps.sets.provenance import ITU
from ..sources.record_source import file_source
from ..station.analysis import StationResult
from ..station.job import StationJob
from ..station.outputs import reference_at
from .client import Client
from .service import years_asked
from .sites import fetch_sites

_MOST_DIFFERENCE = 0.15


def study_site(
    site: NamedSite, scale: SpeedScale, client: Client, maps: Path, report: Path, progress: Progress
) -> StationResult:
    """Fetch the site's record, into the report's folder, and write the report."""
    (fetched,) = fetch_sites([site], years_asked(None, None), "nearest", client, report.parent, progress.part(0, 0.8))
    job = StationJob.of(
        {"result_height": scale.height, "roughness": scale.roughness, "gust": scale.gust, "report_unit": scale.unit}
    )
    source = file_source(fetched.path, job.reading, scattered=False)
    result = job.run(source, progress.part(0.8, 1), targets=[report])
    at_node = reference_at(fetched.node, maps, False, progress)
    if at_node and at_node.source.kind == ITU and result.station:
        level = LEVELS.index(1)
        difference = (
            result.station.climate.exceeded[level] / replace(result.scale, gust=None).factor / at_node.winds[level] - 1
        )
        if abs(difference) > _MOST_DIFFERENCE:
            warning = tr(
                "At this node and p = 1 %, the record differs from ITU's map by {percent:+.0f} %, though both come "
                "from ERA5. Check the map set and the server.",
                percent=100 * difference,
            )
            result.doubts.insert(0, warning)
    job.report(result, progress, default_maps=maps).write(report)
    return result
