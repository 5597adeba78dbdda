"""The panel's note on tropical cyclones. It is worked out in the background, and only for the latest places."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QLabel

from ...basics.errors import P2148Error
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...maps.cyclone_winds.notice import CycloneNotice, cyclone_notices
from ...maps.cyclone_winds.wording import track_years
from ...maps.use import MapUse
from ..widgets import NOTICE_STYLE, show_text
from .places import Place


class CycloneNote(QLabel):
    """Gives the 50-year cyclone wind at the places where it exceeds all that the map set holds."""

    _worked_out = pyqtSignal(object, object)  # the question, and the future text

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText, styleSheet=NOTICE_STYLE)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._pool = ThreadPoolExecutor(1, "p2148-cyclones")
        self._question: object = None
        self.is_busy = False
        self._worked_out.connect(self._arrived, Qt.ConnectionType.QueuedConnection)
        self.forget()

    def follow(self, use: MapUse, places: list[Place]) -> None:
        positions = [(place.letter, place.lat, place.lon) for place in places]
        question = use.tags["MAP_SET"], use.scale, positions
        if question == self._question:
            return
        self.forget()  # so that no wind is ever shown for an earlier question
        if places:
            self._question = question
            self.is_busy = True
            progress = Progress(is_cancelled=lambda: self._question is not question)
            working = self._pool.submit(_note_for, use, places, progress)
            working.add_done_callback(partial(self._worked_out.emit, question))

    def forget(self) -> None:
        self._question = None
        self.is_busy = False
        show_text(self, "")

    def shut_down(self) -> None:
        self.forget()
        self._pool.shutdown()

    def _arrived(self, question: object, working: Future[str]) -> None:
        if question is not self._question:
            return
        self.is_busy = False
        try:
            show_text(self, working.result())
        except P2148Error as error:
            show_text(self, str(error))


def _note_for(use: MapUse, places: list[Place], progress: Progress) -> str:
    progress.check()
    lat = np.array([place.lat for place in places])
    lon = np.array([place.lon for place in places])
    notices = cyclone_notices(use, lat, lon, check=progress.check)
    noticed = {place.letter: notice for place, notice in zip(places, notices) if notice}
    if not noticed:
        return ""
    first = next(iter(noticed.values()))
    heading = tr(
        "Tropical cyclones only, {first} to {last}. Their 50-year wind over the sea, in {scale}:",
        scale=first.scale.describe(),
        **track_years(),
    )
    lines = [_line(letter, notice) for letter, notice in noticed.items()]
    return "\n".join([heading, *lines, first.caveat])


def _line(letter: str, notice: CycloneNotice) -> str:
    return tr(
        "{letter}: about {wind:.0f} {unit}; {count} [cyclone|cyclones] within 150 km",
        letter=letter,
        wind=notice.wind,
        unit=notice.scale.unit,
        count=notice.count,
    )
