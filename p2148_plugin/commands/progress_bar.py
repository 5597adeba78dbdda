"""A bar with the time left, on a terminal, once a job has shown itself to be long."""

from __future__ import annotations

import shutil
import time
from typing import Callable, TextIO

_PATIENCE, _REDRAW = 1.0, 0.2  # seconds


class ProgressBar:
    def __init__(self, stream: TextIO, clock: Callable[[], float] = time.monotonic) -> None:
        self._stream, self._clock, self._is_terminal = stream, clock, stream.isatty()
        self._start = clock()
        self._next, self._drawn = self._start + _PATIENCE, 0

    def show(self, fraction: float) -> None:
        now = self._clock()
        if not self._is_terminal or now < self._next:
            return
        self._next, fraction = now + _REDRAW, min(max(fraction, 0), 1)
        left = f", {_duration((now - self._start) * (1 - fraction) / fraction)} left" if fraction >= 0.01 else ""
        width = min(max(shutil.get_terminal_size().columns - 30, 5), 40)
        line = f"[{'#' * round(width * fraction):-<{width}}] {fraction:4.0%}{left}"
        print(line.ljust(self._drawn), end="\r", file=self._stream, flush=True)
        self._drawn = len(line)

    def clear(self) -> None:
        if self._drawn:
            print(" " * self._drawn, end="\r", file=self._stream, flush=True)
            self._drawn = 0

    def write_line(self, text: str) -> None:
        self.clear()
        print(text, file=self._stream)


def _duration(seconds: float) -> str:
    """Word the time that is left, rounded as a person would.

    >>> _duration(0.2), _duration(59), _duration(200), _duration(7300)
    ('1 s', '59 s', '3 min', '2 h 2 min')
    """
    if seconds < 90:
        return f"{max(round(seconds), 1)} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
