"""Where a map set's values came from. Every output repeats it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ...basics.errors import InputError
from ...basics.i18n import tr, translatable
from ...files.decoding import Json

ITU, DEMO, BUILT = "itu", "demo", "built"
BUILT_LABEL = "own maps, not ITU's"
DEMO_LABEL = translatable("demo data, not ITU-R P.2148")
_ONLY_SOME_MONTHS = translatable("This map set covers only some months: p is a share of those, and so are the hours.")
DEMO_WARNING = translatable("These values are demo data, not ITU-R P.2148. Do not design with them.")


_LONGEST_NAME = 80
TURNED = "seems_turned"  # a key of `details`
TURNED_WARNING = translatable(
    "The winds of this map set do not follow the coasts, but would if the maps were flipped or began at 180°. They "
    "were not changed. Compare a map with the coastline before you use any value."
)


@dataclass(frozen=True)
class Source:
    kind: str
    label: str
    details: dict[str, Json] = field(default_factory=dict)

    @classmethod
    def from_json(cls, entry: Json) -> Source:
        """Read a source from its JSON form. Raise KeyError, TypeError or ValueError if it is not one."""
        return cls(str(entry["kind"]), str(entry["label"]), dict(entry.get("details", {})))

    @property
    def shown(self) -> str:
        """The label in the user's language, where it is a fixed text. Files keep the English."""
        return tr(DEMO_LABEL) if self.kind == DEMO else self.label

    @property
    def listed(self) -> str:
        """The label for a list of sets, after any name that the user gave it. A name never hides what it is."""
        name = self.details.get("name")
        return f"{name} — {self.shown}" if name else self.shown

    def named(self, name: str) -> Source:
        return replace(self, details={**self.details, "name": name}) if name else self

    @property
    def credit(self) -> str:
        credits = {
            ITU: tr("The digital maps are the International Telecommunication Union's."),
            DEMO: tr("Derived from NOAA's COADS climatology."),
            BUILT: tr("Where built from ERA5, it contains modified Copernicus Climate Change Service information."),
        }
        return credits.get(self.kind, "")

    @property
    def warnings(self) -> list[str]:
        """What every use of the set must say."""
        warnings = []
        if self.kind == DEMO:
            warnings.append(tr(DEMO_WARNING))
        if self.details.get(TURNED):
            warnings.append(tr(TURNED_WARNING))
        if self.is_seasonal:
            warnings.append(tr(_ONLY_SOME_MONTHS))
        return warnings

    @property
    def is_seasonal(self) -> bool:
        """Whether the set was built from some months only."""
        return "months" in self.details

    def credited(self, title: str) -> str:
        return f"{title} ({self.shown})"

    def titled(self, title: str) -> str:
        """Return a layer's or a legend's title, which never lets demo data pass for real."""
        return self.credited(title) if self.kind == DEMO else title


def checked_name(name: str) -> str:
    name = " ".join(name.split())
    if len(name) > _LONGEST_NAME:
        raise InputError("A set's name may have at most 80 characters.")
    return name
