"""Write the manual's page on the Python API from its docstrings. `make docs` runs this."""

from __future__ import annotations

import inspect
import re
import textwrap
from pathlib import Path
from typing import Any

import p2148

PAGE = Path(__file__).parents[1] / "docs" / "python-api.md"
OPENING = """# The Python API

This page describes every public name of the package `p2148`. It is made from the docstrings, so `help(p2148.Maps)` says
the same. For installing, see [Python and the command line](python-and-command-line.md). For example, this gives the
wind that is exceeded in London for 1 % of the year, in m/s:

```python
import p2148

p2148.open_maps().wind_speed(51.5, -0.12, 1)
```

`p2148.__version__` is the version, as text. Names that are not on this page are internal, and may change.
"""
SECTION = re.compile(r"(?m)^(\w+)\n-{3,}\n")


def public_things() -> dict[str, Any]:
    things = {name: getattr(p2148, name) for name in p2148.__all__ if name.islower()}
    for name in p2148.__all__:
        if inspect.isclass(public := getattr(p2148, name)):
            things[name] = public
            for method, member in vars(public).items():
                if inspect.isfunction(member) and not method.startswith("_"):
                    things[f"{name}.{method}"] = member
    return things


def call_of(name: str, function: Any) -> str:
    """Return the signature without its types, and with one mark for all the keywords."""
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    shown = []
    for each in parameters:
        if each.kind is not each.KEYWORD_ONLY:
            shown.append(each.name if each.default is each.empty else f"{each.name}={each.default!r}")
    if len(shown) < len(parameters):
        shown.append("*, …")
    return f"{name}({', '.join(shown)})"


def as_list(entries: str) -> str:
    """Turn a section's entries, each a line with an indented description, into a list."""
    items = []
    for head, description in re.findall(r"(?m)^(\S.*)\n((?:    .*\n?)+)", entries):
        names, _, kind = head.partition(" : ")
        facts = f" ({kind})" if kind else ""
        item = f"- `{names}`{facts}: {' '.join(description.split())}".replace("<", "&lt;")
        items.append(textwrap.fill(item, 120, subsequent_indent="  ", break_on_hyphens=False))
    return "\n".join(items)


def as_code(examples: str) -> str:
    words, _, code = examples.partition(">>> ")
    return f"{words}```pycon\n>>> {code.rstrip()}\n```"


def chapter(name: str, thing: Any) -> str:
    summary, *sections = SECTION.split(inspect.getdoc(thing) or "")
    parts = [f"{'###' if '.' in name else '##'} {name}"]
    if inspect.isfunction(thing):
        parts.append(f"`{call_of(name, thing)}`")
    parts.append(summary.strip())
    for heading, body in zip(sections[::2], sections[1::2]):
        parts += [f"**{heading}**", as_code(body) if heading == "Examples" else as_list(body)]
    return "\n\n".join(parts) + "\n"


def page() -> str:
    return "\n".join([OPENING, *(chapter(name, thing) for name, thing in public_things().items())])


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
