"""Rewrite the manual's tables of options from their declarations. `make docs` runs this.

A page asks for a table with a line such as `<!-- options: maps SCALE MAP_SET -->`, which names a folder of
`p2148_plugin` and some groups of its `options.py`. The table follows that line, down to `<!-- end -->`.
"""

from __future__ import annotations

import re
from importlib import import_module
from pathlib import Path

from p2148.p2148_plugin.basics.options import Kind, Option

DOCS = Path(__file__).parents[1] / "docs"
REQUEST = re.compile(r"(<!-- options: ([\w.]+) ([\w ]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def options_named(folder: str, groups: str) -> list[Option]:
    module = import_module(f"p2148.p2148_plugin.{folder}.options")
    return [option for group in groups.split() for option in getattr(module, group)]


def table_of(options: list[Option]) -> str:
    has_dialog = any(option.in_dialog for option in options)
    has_flags = any(option.in_command for option in options)
    rows = []
    for option in options:
        row = {}
        if has_dialog:
            row["In the dialog"] = option.title() if option.in_dialog else ""
            row["Id"] = f"`{option.id}`" if option.in_dialog else ""
        if has_flags:
            row["Flag"] = ", ".join(f"`{flag}`" for flag in option.flags[:2]) if option.in_command else ""
        row["What it does"] = _explanation(option)
        rows.append(row)
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def _explanation(option: Option) -> str:
    sentences = [option.description.replace("<", "&lt;").replace("|", "\\|")]
    if option.kind is Kind.CHOICE:
        choices = ", ".join(f"`{choice}` ({position})" for position, choice in enumerate(option.choices))
        sentences.append(f"Choices: {choices}.")
    if option.kind is Kind.SWITCH and option.default:
        sentences.append("It is on, and the flag turns it off.")
    if option.default_text():
        sentences.append(f"Default: `{option.default_text()}`.")
    return " ".join(sentences)


def with_tables(page: str) -> str:
    return REQUEST.sub(lambda asked: f"{asked[1]}\n{table_of(options_named(asked[2], asked[3]))}\n{asked[4]}", page)


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_bytes(with_tables(path.read_text(encoding="utf-8")).encode())
