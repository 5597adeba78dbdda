"""Handing batches of features to a QGIS sink, and noticing each way in which that fails."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Callable

from qgis.core import QgsFeatureSink
from qgis.PyQt import sip

from ...p2148_plugin.basics.errors import WriteError
from ...p2148_plugin.files.gdal_calls import gdal_errors


class BatchWriter:
    def __init__(
        self, open_sink: Callable[[], Any], failure: Callable[[str], WriteError], *, threaded: bool, held: bool
    ) -> None:
        """Prepare to write. `failure` makes the error from its cause.

        If `threaded`, a batch is written on another thread while Python prepares the next. If `held`, the batches
        wait in memory, and the sink is not even opened until the last has come.
        """
        self.count = 0
        self._open_sink = open_sink
        self._failure = failure
        self.watchers: list[Callable[[list[Any]], None]] = []  # each is given every batch first, and may change it
        self._sink = None if held else open_sink()
        self._held: list[list[Any]] = []
        self._pool = ThreadPoolExecutor(1) if threaded else None
        self._pending: Future[None] | None = None

    def add(self, features: list[Any]) -> None:
        for watcher in self.watchers:
            watcher(features)
        self._wait()
        self.count += len(features)
        if self._sink is None:
            self._held.append(features)
        elif self._pool:
            self._pending = self._pool.submit(self._write, self._sink, features)
        else:
            self._write(self._sink, features)

    def finish(self) -> None:
        """Write what is left, and close the sink."""
        self._wait()
        if self._sink is None:
            self._sink = self._open_sink()
        for features in self._held:
            self._write(self._sink, features)
        # QGIS ignores a failure to commit or to close, but GDAL reports it.
        try:
            with gdal_errors():
                if not self._sink.flushBuffer():
                    raise self._failure(self._sink.lastError())
                self.close()
        except OSError as error:
            raise self._failure(str(error)) from error

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown()
        if self._sink is not None and not sip.isdeleted(self._sink) and sip.ispyowned(self._sink):
            sip.delete(self._sink)  # only this closes the file

    def _wait(self) -> None:
        if self._pending:
            self._pending.result()

    def _write(self, sink: Any, features: list[Any]) -> None:
        if not sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
            raise self._failure(sink.lastError())
