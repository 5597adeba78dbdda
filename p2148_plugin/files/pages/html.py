"""The one style of our reports, on screen and on paper. Every text is escaped here."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date
from html import escape
from pathlib import Path

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.resources import version
from ..staging import staged

BLUE, ORANGE, GREEN, GREY, PALE = "#0072b2", "#d55e00", "#009e73", "#777777", "#c6e2f3"
# Within one class, so that a report can stand inside a notebook.
STYLE = """
.p2148 { font: 14px/1.45 sans-serif; color: #222; background: #fff; max-width: 900px; margin: 1em auto; padding: 0 1em;
  overflow-wrap: anywhere; print-color-adjust: exact; -webkit-print-color-adjust: exact }
.p2148 h1 { font-size: 1.6em; margin: .6em 0 .2em }
.p2148 h2 { font-size: 1.2em; border-bottom: 1px solid #ccc; margin: 1.1em 0 .5em; break-after: avoid }
.p2148 h3 { font-size: 1em; margin: .6em 0 .3em; break-after: avoid }
.p2148 p, .p2148 li { margin: .4em 0 }
.p2148 ul { margin: 0; padding-left: 1.2em }
.p2148 .verdict { font-size: 1.15em; font-weight: bold; background: #eaf4fb; padding: 4px 8px }
.p2148 .row > .locator { flex: 0 1 32% }
.p2148 .row > .beside { flex: 1 1 200px }
.p2148 .roomy table { width: 100% }
.p2148 .roomy .row > table { flex: 1 1 240px; width: auto; min-width: min-content }
.p2148 h2 + *, .p2148 .lead { break-before: avoid }
.p2148 .row, .p2148 .whole { break-inside: avoid }
.p2148 .title { border-bottom: 2px solid #0072b2; padding-bottom: .3em; margin-bottom: .8em }
.p2148 .answers table { font-size: 1.15em; width: 100% }
.p2148 .answers tbody tr:first-child { font-weight: bold; background: #eaf4fb }
.p2148 .answers td, .p2148 .answers th { padding: 4px 8px }
.p2148 .answers td { white-space: normal }
.p2148 .answers td:nth-child(2), .p2148 .answers td:nth-child(3) { white-space: nowrap }
.p2148 .words td, .p2148 .words th { text-align: left; vertical-align: top }
.p2148 .row { display: flex; flex-wrap: wrap; gap: .5em 1.5em; align-items: flex-start; margin: .5em 0 }
.p2148 .row > * { flex: 1 1 280px; min-width: 0 }
.p2148 .row > table { flex: 0 1 auto }
.p2148 svg { max-width: 100%; font-family: sans-serif }
.p2148 .row > svg { max-width: 540px }
.p2148 table { border-collapse: collapse; font-variant-numeric: tabular-nums }
.p2148 td, .p2148 th { padding: 1px 8px; text-align: right; border-bottom: 1px solid #e4e4e4; overflow-wrap: normal }
.p2148 td:first-child, .p2148 th:first-child { text-align: left }
.p2148 .sites table { width: 100% }
.p2148 .sites td:nth-child(2), .p2148 .sites th:nth-child(2), .p2148 th.warning { text-align: left }
.p2148 td { white-space: nowrap }
.p2148 td.long { overflow-wrap: anywhere; white-space: normal }
.p2148 tr { break-inside: avoid }
.p2148 .warning { background: #fff3cd; border-left: 4px solid #e69f00; padding: 4px 10px }
.p2148 .notice { background: #eaf4fb; border-left: 4px solid #0072b2; padding: 4px 10px }
.p2148 .small { color: #555; font-size: .9em }
.p2148 .page { break-before: page; border-top: 2px solid #888; margin-top: 2em }
@page { margin: 14mm; @bottom-center { content: counter(page) " / " counter(pages); font: 9px sans-serif } }
@media print {
  .p2148 { font-size: 10px; line-height: 1.35; margin: 0; padding: 0 }
  .p2148 .roomy { font-size: 11.5px }
  .p2148 td, .p2148 th { padding: 1px 6px }
  .p2148 .row { flex-wrap: nowrap }
  .p2148 .row > table { min-width: min-content }
  .p2148 .page { border: 0; margin: 0 }
  .p2148 .row > svg { max-width: 340px; min-width: 280px }
}
"""


_LONGEST_TITLE = 200
_LONGEST_UNWRAPPED = 24  # characters in a table's cell
_PROSE = re.compile(r"<(?:p|li)(?: [^>]*)?>[^<]*")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:m/s|km/h|knots|mph|km|m|h|min|s|%)(?![A-Za-z]))")


def check_title_block(title: str, author: str) -> None:
    if max(len(title), len(author)) > _LONGEST_TITLE:
        raise InputError("The title and the author may each have at most 200 characters.")


def fragment(body: Iterable[str]) -> str:
    return f'<style>{STYLE}</style>\n<div class="p2148">\n' + "\n".join(body) + "\n</div>\n"


def write_page(target: Path, title: str, body: Iterable[str]) -> None:
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{escape(title)}</title>'
    with staged(target) as path:
        page = f"<!doctype html>\n<html><head>{head}</head><body>\n{fragment(body)}</body></html>\n"
        path.write_text(page, encoding="utf-8", errors="replace")


def heading(text: str) -> str:
    return f"<h1>{escape(text)}</h1>"


def title_block(title: str, *details: str) -> str:
    line = " · ".join(filter(None, [*details, date.today().isoformat()]))
    return group("title", heading(title), paragraph(line))


def group(kind: str, *parts: str) -> str:
    return f'<div class="{kind}">{"".join(parts)}</div>'


def paragraph(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>' if kind else f"<p>{escape(text)}</p>"


def credit(text: str) -> str:
    """Make a small paragraph whose addresses are links. Use it for our own text only."""
    return re.sub(r"https://[\w./-]+/", r'<a href="\g<0>">\g<0></a>', paragraph(text, "small"))


def side_by_side(*parts: str) -> str:
    return f'<div class="row">{"".join(parts)}</div>'


def section(title: str, *parts: str) -> str:
    return f"<section><h2>{escape(title)}</h2>{''.join(parts)}</section>"


def whole_section(title: str, *parts: str) -> str:
    """Make a section that is printed on one page, so that its heading stays with its tables."""
    return group("whole", section(title, *parts))


def subheading(text: str) -> str:
    return f"<h3>{escape(text)}</h3>"


def bullets(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def with_units_kept(markup: str) -> str:
    """Keep each number in a paragraph or a list on one line with its unit."""
    return _PROSE.sub(lambda prose: _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", prose[0]), markup)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], banner: str = "") -> str:
    """Make a table in which floats get two decimals. The header and any banner are repeated on each printed page."""
    head = ""
    if header:
        above = f'<tr><th class="warning" colspan="{len(header)}">{escape(banner)}</th></tr>' if banner else ""
        names = "".join(f"<th>{escape(name)}</th>" for name in header)
        head = f"<thead>{above}<tr>{names}</tr></thead>"
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return f"<table>{head}<tbody>{body}</tbody></table>"


def _cell(value: object) -> str:
    text = two_decimals(value) if isinstance(value, float) else str(value)
    if len(text) > _LONGEST_UNWRAPPED:
        return f'<td class="long">{escape(text)}</td>'
    return f"<td>{escape(text)}</td>"


def two_decimals(value: float) -> str:
    return "—" if math.isnan(value) else f"{value:.2f}"


def colophon() -> str:
    return paragraph(
        tr("Made on {date} by P.2148 Wind {version}.", date=date.today().isoformat(), version=version()), "small"
    )
