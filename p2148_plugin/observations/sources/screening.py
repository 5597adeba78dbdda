"""Which flags of a NetCDF file drop a record: the user's choice, else the product's, else what they say."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...basics.arrays import Ints, Mask
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...files.netcdf.types import Variable
from ...winds.contents import Contents
from ...winds.flags import Meaning, as_meaning, is_flag, meanings_of, own_flags, typed_meanings, unknown_meaning
from .product import Product, Rule
from .records import ReadOptions, unnamed_flag
from .satellites import PRODUCTS
from .stations import copernicus


@dataclass(frozen=True)
class Test:
    name: str
    variable: Variable
    drops: Callable[[Ints], Mask]


class Screen:
    def __init__(self, contents: Contents, winds: Sequence[Variable], options: ReadOptions, is_satellite: bool) -> None:
        self._contents, self._wind, self._options = contents, winds[0], options
        self.product: Product | None = None
        self._understood = False
        self.tests: list[Test] = []
        self.warnings: list[str] = []
        self.by_values: Variable | None = None  # the flag whose good values the user lists
        usual = self._product_tests() or self._stated_tests(winds)
        if options.quality or options.accepted:
            self._choose_by_values(usual)
        elif options.use_flags and options.reject_flags:
            self.warnings, self.tests = [], self._named_tests(usual)
        elif options.use_flags:
            self.tests = usual
            if is_satellite and not self.warnings and not self._understood:
                self._warn_of_no_flag()
        else:
            self.warnings = []

    def _product_tests(self) -> list[Test]:
        for candidate in (*PRODUCTS, copernicus.PRODUCT):
            rules = candidate.rules if re.fullmatch(candidate.wind, self._wind.short_name, re.IGNORECASE) else ()
            if tests := [test for rule in rules for test in self._tests_of(rule)]:
                self.product, self._understood = candidate, True
                return tests
        return []

    def _tests_of(self, rule: Rule) -> Iterator[Test]:
        pattern = rule.variable.replace("{wind}", re.escape(self._wind.short_name))
        fitting = self._contents.fitting(self._wind)
        variable = next((v for v in fitting if re.fullmatch(pattern, v.short_name, re.IGNORECASE)), None)
        if variable is None or variable.is_text != bool(rule.keep_letters):
            return
        meanings = meanings_of(variable)
        if rule.keep_letters:
            yield Test(variable.short_name, variable, lambda flags: ~np.isin(flags, [*map(ord, rule.keep_letters)]))
        elif rule.keep_values:
            # Another product's flag of this name may count otherwise.
            if not meanings or any(m.value == 2 and "good" in m.name for m in meanings):
                yield Test(variable.short_name, variable, lambda flags: ~np.isin(flags, rule.keep_values))
        elif rule.keep:
            kept = [meaning for meaning in meanings if re.search(rule.keep, meaning.name)] or [Meaning("", None, 0)]
            yield Test(variable.short_name, variable, lambda flags: ~np.any([m.marks(flags) for m in kept], axis=0))
        else:
            dropped = [meaning for meaning in meanings if re.search(rule.drop, meaning.name)]
            bits = [Meaning(name, 1 << bit, None) for bit, name in rule.drop_bits.items()]
            yield from (_test(variable, meaning) for meaning in (dropped if meanings else bits))

    def _stated_tests(self, winds: Sequence[Variable]) -> list[Test]:
        tests = []
        for variable in dict.fromkeys(flag for wind in winds for flag in own_flags(self._contents, wind)):
            meanings = meanings_of(variable)
            tests += [_test(variable, meaning) for meaning in meanings if meaning.is_bad]
            if any(meaning.is_understood for meaning in meanings):
                self._understood = True
            else:
                self._warn_of_unknown([variable])
        return tests

    def _named_tests(self, usual: list[Test]) -> list[Test]:
        """A bare meaning is looked for among the wind's own flags first: others, too, may say "bad"."""
        own = dict.fromkeys([*(test.variable for test in usual), *own_flags(self._contents, self._wind)])
        every = [(v, meaning) for v in self._contents.fitting(self._wind) for meaning in meanings_of(v)]
        tests = []
        for typed in typed_meanings(self._options.reject_flags):
            owner, _, name = typed.rpartition(":")
            found = [(v, m) for v, m in every if m.is_called(name) and owner in ("", as_meaning(v.short_name))]
            if not found:
                listed = sorted(every, key=lambda pair: pair[0] not in own)
                raise unknown_meaning(self._contents.label, typed, (meaning.name for _, meaning in listed))
            tests += [_test(*pair) for pair in [pair for pair in found if pair[0] in own] or found]
        return tests

    def _choose_by_values(self, usual: list[Test]) -> None:
        self.warnings = []
        if self._options.quality:
            self.by_values = self._contents.named(self._options.quality, self._wind)
        elif len({test.variable for test in usual}) == 1:
            self.by_values = usual[0].variable
        else:
            raise unnamed_flag()
        if self.by_values.is_text:
            raise InputError("'{name}' holds letters, which cannot be listed as values.", name=self.by_values.name)
        is_known_mask = any(test.variable is self.by_values and ":" in test.name for test in usual if self.product)
        if is_known_mask or any(meaning.mask is not None for meaning in meanings_of(self.by_values)):
            self.warnings.append(
                tr(
                    "'{name}' is a bit mask, so a list of values also drops records for harmless bits, such as light "
                    "wind. Name the meanings to drop in --reject-flags (REJECT_FLAGS) instead.",
                    name=self.by_values.name,
                )
            )

    def _warn_of_no_flag(self) -> None:
        if others := list(filter(is_flag, self._contents.fitting(self._wind))):
            self._warn_of_unknown(others)
        else:
            self.warnings.append(tr("This satellite data has no quality flag, so rain, ice and land may be in it."))

    def _warn_of_unknown(self, flags: list[Variable]) -> None:
        self.warnings.append(
            tr(
                "We could not interpret the quality flag {names}, so it was not applied. Name the meanings to drop in "
                "--reject-flags (REJECT_FLAGS).",
                names=", ".join(variable.short_name for variable in flags[:8]),
            )
        )


def _test(variable: Variable, meaning: Meaning) -> Test:
    return Test(f"{variable.short_name}: {meaning.name}", variable, meaning.marks)
