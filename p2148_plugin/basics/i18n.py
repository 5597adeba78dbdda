"""Translation of what users read. It does without Qt, because most messages come from code that has none."""

from __future__ import annotations

_catalogue: dict[str, str] = {}


def use_catalogue(translations: dict[str, str]) -> None:
    """Translate from now on with this table, keyed by the English text. An empty one means English."""
    _catalogue.clear()
    _catalogue.update(translations)


def tr(english: str, /, **values: object) -> str:
    text = _catalogue.get(english, english)
    return text.format(**values) if values else text


def translatable(english: str) -> str:
    """Mark a constant that `tr` will be given later, once the language is known."""
    return english
