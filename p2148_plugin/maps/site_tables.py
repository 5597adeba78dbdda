"""Adding a query's answers to a table or a GeoJSON file of sites."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from ..basics.i18n import translatable
from ..basics.progress import Progress, Tally
from ..files.tables.columns import free_names
from ..files.tables.delimited import find_column
from ..files.tables.sites import GEOJSON_SUFFIXES, Site, SiteFile, TableOptions, write_sites
from .queries import PointQuery, answer

NO_POSITION = translatable(
    "{count} rows have no readable position and got no value. Write degrees as 51.5, −0.12 or 51°30'N."
)
_BATCH = 20_000


def enrich_sites(source: Path, target: Path, query: PointQuery, options: TableOptions, progress: Progress) -> None:
    sites = SiteFile(source, options)
    if sites.encoding_is_guessed and target.suffix.lower() in GEOJSON_SUFFIXES:
        progress.warn(
            "{path} is not UTF-8 and was read as {encoding}. If text looks wrong, give --encoding.",
            path=source,
            encoding=sites.dialect.encoding,
        )
    header = sites.header + free_names(query.columns, sites.header, progress)
    own_columns = [find_column(sites.header, (), name) or 0 for name in query.input_fields]
    write_sites(target, header, answered(sites, query, own_columns, progress), query.tags, sites.dialect)


def answered(sites: Iterable[Site], query: PointQuery, own_columns: list[int], progress: Progress) -> Iterator[Site]:
    tally, remaining, count = Tally(), iter(sites), 0
    while batch := list(islice(remaining, _BATCH)):
        progress.check()
        lat, lon = np.array([(site.lat, site.lon) for site in batch]).T
        tally.add(NO_POSITION, np.isnan(lat).sum())
        own = [[site.values[column] for site in batch] for column in own_columns]
        for site, values in zip(batch, zip(*answer(query, lat, lon, own, tally))):
            site.values.extend(values)
        count += len(batch)
        yield from batch
    tally.report(progress)
    progress.info("{count} points written.", count=count)
