"""How a job names the quantities that it takes from a map set."""

from __future__ import annotations

from dataclasses import dataclass

from ..basics.i18n import tr


@dataclass(frozen=True)
class Wording:
    scale: str  # such as "m/s at 10 m"
    is_seasonal: bool  # the set was built from some months only

    def wind_title(self, p: float | str) -> str:
        if self.is_seasonal:
            return tr("Wind exceeded {p} % of these months, {scale}", p=_shown(p), scale=self.scale)
        return tr("Wind exceeded {p} % of the time, {scale}", p=_shown(p), scale=self.scale)

    def exceedance_title(self, speed: float | str) -> str:
        return tr("Time above {speed} {scale}", speed=_shown(speed), scale=self.scale)

    @property
    def hours_title(self) -> str:
        if self.is_seasonal:
            return tr("Hours in these months")
        return tr("Hours a year")


def _shown(value: float | str) -> str:
    """Format a number. A text, such as a field's name in brackets, stays as it is."""
    return value if isinstance(value, str) else f"{value:.10g}"
