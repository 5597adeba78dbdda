"""Translation of what users read. It does without Qt, because most messages come from code that has none."""

from __future__ import annotations

import json
import numbers
import re

from .naming import named_once
from .resources import RESOURCES

_FIELD_OR_CHOICE = re.compile(r"{(\w+)[^}]*}|\[([^]|]*)\|([^]|]*)]")
_catalogue: dict[str, str] = {}


def read_catalogue(language: str) -> dict[str, str]:
    """Return a language's translations. They are kept in a file for each subject."""
    translations: dict[str, str] = {}
    for path in sorted((RESOURCES / "i18n" / language).glob("*.json")):
        translations.update(json.loads(path.read_bytes()))
    return translations


def use_catalogue(translations: dict[str, str]) -> None:
    """Translate from now on with this table, keyed by the English text. An empty one means English."""
    _catalogue.clear()
    _catalogue.update(translations)


def tr(english: str, /, **values: object) -> str:
    """Translate a text and fill in its fields. A choice in brackets follows the number before it.

    >>> tr("{count} [point has|points have] no value.", count=1)
    '1 point has no value.'
    """
    text = named_once(_catalogue.get(english, english))
    if not values:
        return text
    is_one = False

    def chosen(match: re.Match[str]) -> str:
        nonlocal is_one
        field, singular, plural = match.groups()
        if not field:
            return singular if is_one else plural
        if isinstance(values[field], numbers.Number):
            is_one = values[field] == 1
        return match[0]

    return _FIELD_OR_CHOICE.sub(chosen, text).format(**values)


def translatable(english: str) -> str:
    """Mark a constant that `tr` will be given later, once the language is known."""
    return english
