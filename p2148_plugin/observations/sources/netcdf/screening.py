"""Which flags of a NetCDF file drop a record: the user's choice, else the product's, else what they say."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ....basics.arrays import Ints, Mask
from ....basics.errors import InputError
from ....basics.i18n import tr
from ....files.netcdf.types import Variable
from ....winds.contents import Contents
from ....winds.flags import Meaning, as_meaning, is_flag, meanings_of, own_flags, typed_meanings, unknown_meaning
from ....winds.wind import Wind
from ..product import Product, Rule
from ..records import ReadOptions, unnamed_flag
from ..satellites import PRODUCTS
from ..stations import copernicus

_MOST_NAMED = 8


@dataclass(frozen=True)
class Test:
    """One reason to drop a record: a whole flag, or one of its meanings."""

    variable: Variable
    drops: Callable[[Ints], Mask]
    meaning: Meaning | None = None

    @property
    def name(self) -> str:
        if self.meaning:
            return f"{self.variable.short_name}: {self.meaning.name}"
        return self.variable.short_name


@dataclass(frozen=True)
class Screen:
    product: Product | None = None
    tests: Sequence[Test] = ()
    by_values: Variable | None = None  # the flag whose good values the user lists
    warnings: Sequence[str] = ()


def screen_for(contents: Contents, wind: Wind, options: ReadOptions, is_satellite: bool) -> Screen:
    """Decide which flags drop a record of this wind."""
    usual = _product_screen(contents, wind.variable) or _stated_screen(contents, wind, is_satellite)
    if options.quality or options.accepted:
        return _screen_by_values(contents, wind.variable, options.quality, usual)
    if not options.use_flags:
        return Screen(product=usual.product)
    if options.reject_flags:
        return Screen(product=usual.product, tests=_named_tests(contents, wind.variable, options.reject_flags, usual))
    return usual


def _product_screen(contents: Contents, wind: Variable) -> Screen | None:
    """Return the screen of the first known product that has this wind's name and one of this file's flags."""
    for product in (*PRODUCTS, copernicus.PRODUCT):
        if not re.fullmatch(product.wind, wind.short_name, re.IGNORECASE):
            continue
        tests = []
        for rule in product.rules:
            flag = _flag_of(rule, contents, wind)
            if flag:
                tests += _tests_of(rule, flag)
        if tests:
            return Screen(product=product, tests=tests)
    return None


def _flag_of(rule: Rule, contents: Contents, wind: Variable) -> Variable | None:
    """Find the rule's flag. It must hold letters if the rule lists letters, and numbers otherwise."""
    pattern = rule.variable.replace("{wind}", re.escape(wind.short_name))
    for variable in contents.fitting(wind):
        if re.fullmatch(pattern, variable.short_name, re.IGNORECASE):
            return variable if variable.is_text == bool(rule.keep_letters) else None
    return None


def _tests_of(rule: Rule, flag: Variable) -> list[Test]:
    meanings = meanings_of(flag)
    if rule.keep_letters:
        return [_keeping_values(flag, [ord(letter) for letter in rule.keep_letters])]
    if rule.keep_values:
        return [_keeping_values(flag, rule.keep_values)] if _counts_as_usual(meanings) else []
    if rule.keep:
        kept = _matching(rule.keep, meanings)
        return [_keeping_meanings(flag, kept) if kept else _keeping_values(flag, [0])]
    if meanings:
        return [_dropping(flag, meaning) for meaning in _matching(rule.drop, meanings)]
    return [_dropping(flag, Meaning(name, mask=1 << bit)) for bit, name in rule.drop_bits.items()]


def _matching(pattern: str, meanings: list[Meaning]) -> list[Meaning]:
    return [meaning for meaning in meanings if re.search(pattern, meaning.name)]


def _counts_as_usual(meanings: list[Meaning]) -> bool:
    """Tell whether 2 may mean "probably good". Another product's flag of the same name may count otherwise."""
    return not meanings or any(meaning.value == 2 and "good" in meaning.name for meaning in meanings)


def _keeping_values(flag: Variable, kept: Sequence[int]) -> Test:
    return Test(flag, drops=lambda flags: ~np.isin(flags, kept))


def _keeping_meanings(flag: Variable, kept: list[Meaning]) -> Test:
    return Test(flag, drops=lambda flags: ~np.any([meaning.marks(flags) for meaning in kept], axis=0))


def _dropping(flag: Variable, meaning: Meaning) -> Test:
    return Test(flag, drops=meaning.marks, meaning=meaning)


def _stated_screen(contents: Contents, wind: Wind, is_satellite: bool) -> Screen:
    """Drop what the wind's own flags call bad, and warn of a flag that we do not understand."""
    flags = dict.fromkeys(flag for part in wind.parts for flag in own_flags(contents, part.variable))
    if is_satellite and not flags:
        return Screen(warnings=[_no_flag_warning(contents, wind.variable)])
    tests = []
    warnings = []
    for flag in flags:
        meanings = meanings_of(flag)
        tests += [_dropping(flag, meaning) for meaning in meanings if meaning.is_bad]
        if not any(meaning.is_understood for meaning in meanings):
            warnings.append(_unknown_flags_warning([flag]))
    return Screen(tests=tests, warnings=warnings)


def _named_tests(contents: Contents, wind: Variable, typed: str, usual: Screen) -> list[Test]:
    """Return the tests for the meanings that the user typed, each as `meaning` or as `flag:meaning`.

    A bare meaning is looked for among the wind's own flags first, since other flags may say "bad" too.
    """
    own = {test.variable for test in usual.tests}.union(own_flags(contents, wind))
    meanings = {flag: meanings_of(flag) for flag in contents.fitting(wind)}
    tests = []
    for name in typed_meanings(typed):
        found = _tests_called(name, meanings)
        if not found:
            own_first = sorted(meanings, key=lambda flag: flag not in own)
            known = [meaning.name for flag in own_first for meaning in meanings[flag]]
            raise unknown_meaning(contents.label, name, known)
        of_own_flags = [test for test in found if test.variable in own]
        tests += of_own_flags or found
    return tests


def _tests_called(typed: str, meanings: dict[Variable, list[Meaning]]) -> list[Test]:
    flag_name, _, meaning_name = typed.rpartition(":")
    flags = [flag for flag in meanings if not flag_name or flag_name == as_meaning(flag.short_name)]
    return [_dropping(flag, meaning) for flag in flags for meaning in meanings[flag] if meaning.is_called(meaning_name)]


def _screen_by_values(contents: Contents, wind: Variable, given: str | None, usual: Screen) -> Screen:
    """Choose the flag whose good values the user lists: the one that is named, or else the only usual one."""
    usual_flags = {test.variable for test in usual.tests}
    if given:
        flag = contents.named(given, wind)
    elif len(usual_flags) == 1:
        flag = usual_flags.pop()
    else:
        raise unnamed_flag()
    if flag.is_text:
        raise InputError("'{name}' holds letters, which cannot be listed as values.", name=flag.name)

    screen = Screen(product=usual.product, by_values=flag)
    if not _is_bit_mask(flag, usual):
        return screen
    warning = tr(
        "'{name}' is a bit mask, so a list of values also drops records for harmless bits, such as light "
        "wind. Name the meanings to drop in --reject-flags (REJECT_FLAGS) instead.",
        name=flag.name,
    )
    return replace(screen, warnings=[warning])


def _is_bit_mask(flag: Variable, usual: Screen) -> bool:
    """Tell by the flag's own attributes, or by its product's dropping single meanings of it."""
    if any(meaning.mask is not None for meaning in meanings_of(flag)):
        return True
    return usual.product is not None and any(test.variable is flag and test.meaning for test in usual.tests)


def _no_flag_warning(contents: Contents, wind: Variable) -> str:
    other_flags = [variable for variable in contents.fitting(wind) if is_flag(variable)]
    if other_flags:
        return _unknown_flags_warning(other_flags)
    return tr("This satellite data has no quality flag, so rain, ice and land may be in it.")


def _unknown_flags_warning(flags: list[Variable]) -> str:
    return tr(
        "We could not interpret the quality flag {names}, so it was not applied. Name the meanings to drop in "
        "--reject-flags (REJECT_FLAGS).",
        names=", ".join(flag.short_name for flag in flags[:_MOST_NAMED]),
    )
