"""Where the parts of a map sheet go on its page. Lengths are in millimetres, from the top left corner."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

MARGIN = 10
KEY_WIDTH = 72
LOCATOR_HEIGHT = 44
GAP = 4
_GUTTER = 12  # left of the map, for the latitudes
_LONGITUDES = 5  # under the map
_STRIP_HEIGHT, _FLAT_HEIGHT = 58, 17  # of a key under the map
USUAL_HEAD, USUAL_FOOT = 17, 12


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def below(self, used: float) -> Box:
        return Box(self.left, self.top + used, self.width, self.height - used)

    def beside(self, used: float) -> Box:
        return Box(self.left + used, self.top, self.width - used, self.height)


@dataclass(frozen=True)
class Plan:
    page: tuple[float, float]  # width and height
    body: Box  # between the title and the notes
    frame: Box  # of the map
    key: Box  # for the locator, the legend, the scale bar and the table
    is_key_beside: bool = False
    is_key_flat: bool = False  # a legend alone, with its classes in a row


def body_of(page: tuple[float, float], head: float, foot: float) -> Box:
    width, height = page
    return Box(MARGIN, MARGIN + head, width - 2 * MARGIN, height - 2 * MARGIN - head - foot)


def frame_aspect(page: tuple[float, float]) -> float:
    """Return the shape of a map that just fills a page on its side."""
    room = _room_beside_key(body_of(page, USUAL_HEAD, USUAL_FOOT))
    return room.width / room.height


def plans_for(page: tuple[float, float], body: Box, aspect: float, has_only_a_legend: bool) -> list[Plan]:
    """Return the ways to put a map of this shape and its key on the page."""
    plans = [_key_below(page, body, aspect, _STRIP_HEIGHT)]
    if page[0] > page[1]:
        frame = _fitted(_room_beside_key(body), aspect)
        key = Box(frame.right + GAP + 1, body.top, body.right - frame.right - GAP - 1, body.height - 2)
        plans.insert(0, Plan(page=page, body=body, frame=frame, key=key, is_key_beside=True))
        if has_only_a_legend:
            plans.append(_key_below(page, body, aspect, _FLAT_HEIGHT))
    return plans


def _room_beside_key(body: Box) -> Box:
    width = body.width - _GUTTER - GAP - 1 - KEY_WIDTH
    return Box(body.left + _GUTTER, body.top, width, body.height - _LONGITUDES - 2)


def _key_below(page: tuple[float, float], body: Box, aspect: float, key_height: float) -> Plan:
    room = Box(body.left + _GUTTER, body.top, body.width - _GUTTER, body.height - _LONGITUDES - 2 - key_height)
    frame = _fitted(room, aspect)
    top = frame.bottom + _LONGITUDES + 2
    key = Box(room.left, top, room.width, body.bottom - top)
    return Plan(page=page, body=body, frame=frame, key=key, is_key_flat=key_height == _FLAT_HEIGHT)


def _fitted(room: Box, aspect: float) -> Box:
    width = min(room.width, room.height * aspect)
    return Box(room.left, room.top, width, width / aspect)
