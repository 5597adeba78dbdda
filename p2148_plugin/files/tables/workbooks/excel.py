"""What GDAL would misread in an Excel workbook, mended in a copy (ECMA-376, part 1, § 18).

- It drops the time from a cell whose format says h, not hh.
- It reads 40°44' under the format [h]°mm' as 1.7 days.
- It counts dates from 1900, even in a workbook that counts from 1904.
- It keeps only the first piece of a text that changes its font, and adds a Japanese text's reading aid to it.
- It reads a formula's text, such as 007, as a number.
"""

from __future__ import annotations

import html
import math
import re
import tempfile
import zipfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ....basics.errors import InputError
from ....basics.typed import parse_number
from ...inputs import ZIP_FAULTS, unreadable

_STYLES = "xl/styles.xml"
_SETTINGS = "xl/workbook.xml"
_SHARED_TEXTS = "xl/sharedStrings.xml"
_SHEETS = "xl/worksheets/"
_MAX_WORKBOOK_BYTES = 500 << 20
_SECONDS_A_DAY = 86400
_DAYS_FROM_1900_TO_1904 = 1462
_BUILT_IN_FORMATS = {
    "14": "mm-dd-yy",
    "15": "d-mmm-yy",
    "16": "d-mmm",
    "17": "mmm-yy",
    "22": "m/d/yy h:mm",
    "46": "[h]:mm:ss",
}
_FORMAT_NUMBER = re.compile(r'numFmtId="(\d+)"')
_COUNTS_FROM_1904 = re.compile(rb"""\bdate1904=["'](?:1|true)["']""")
_TAG_PREFIX = re.compile(rb"<(/?)x:")  # which some libraries put before every tag
_CELL = re.compile(rb"<c (?P<attributes>[^<>/]*)>(?:<f[^<]*(?:</f>)?)?<v(?: [^<>]*)?>(?P<value>[^<]*)</v></c>")
_TEXT_IN_PIECES = re.compile(rb"<(?P<tag>is|si)>(?P<body>(?:[^<]|<(?!/?[is]{2}>))*)</(?P=tag)>")


class _Styles(NamedTuple):
    """The cell styles whose numbers need mending, by their indexes."""

    angles: dict[int, str]  # with their formats
    dates_from_1904: set[int]


def readable_copy(path: Path, label: str, scratch: ExitStack) -> Path:
    """Return the workbook itself, or a mended copy that lasts as long as `scratch`."""
    parts = _parts_of(path, label)
    styles = _styles_to_mend(parts)
    mended = {name: _mended(name, content, styles) for name, content in parts.items()}
    if mended == parts:
        return path
    folder = scratch.enter_context(tempfile.TemporaryDirectory(prefix="p2148-"))
    copy = Path(folder) / "workbook.xlsx"
    with zipfile.ZipFile(copy, "w") as archive:
        for name, content in mended.items():
            archive.writestr(name, content)
    return copy


def _parts_of(path: Path, label: str) -> dict[str, bytes]:
    """Unpack an Excel workbook. Of any other kind, only check the size."""
    try:
        with zipfile.ZipFile(path) as archive:
            is_too_large = sum(entry.file_size for entry in archive.infolist()) > _MAX_WORKBOOK_BYTES
            names = archive.namelist()
            if not is_too_large:
                return {name: archive.read(name) for name in names} if _SETTINGS in names else {}
    except ZIP_FAULTS as error:
        raise unreadable(label, error) from error
    raise InputError("{name} unpacks to more than 500 MB, the limit for a workbook. Save it as CSV.", name=label)


def _mended(name: str, content: bytes, styles: _Styles) -> bytes:
    if name == _STYLES:
        return re.sub(rb'formatCode="[^"]*"', _with_two_digit_hours, content)
    if name == _SETTINGS:
        return _COUNTS_FROM_1904.sub(b"", content)
    if name != _SHARED_TEXTS and not name.startswith(_SHEETS):
        return content
    content = _without_prefixes(content)
    if b"<r>" in content or b"<rPh" in content:
        content = _TEXT_IN_PIECES.sub(_in_one_piece, content)
    if styles.angles or styles.dates_from_1904 or b't="str"' in content:
        content = _CELL.sub(partial(_mended_cell, styles), content)
    return content


def _without_prefixes(content: bytes) -> bytes:
    return _TAG_PREFIX.sub(rb"<\1", content) if b"<x:" in content[:1000] else content


def _with_two_digit_hours(format_code: re.Match[bytes]) -> bytes:
    return re.sub(rb"(?<![A-Za-z])[hH](?=\\?[:.]|&quot;)", b"hh", format_code[0])


def _in_one_piece(text: re.Match[bytes]) -> bytes:
    without_readings = text["body"].partition(b"<rPh")[0]
    pieces = re.findall(rb"<t(?: [^<>/]*)?>([^<]*)", without_readings)
    return b'<%s><t xml:space="preserve">%s</t></%s>' % (text["tag"], b"".join(pieces), text["tag"])


def _styles_to_mend(parts: dict[str, bytes]) -> _Styles:
    formats = _formats_of_styles(_without_prefixes(parts.get(_STYLES, b"")).decode(errors="replace"))
    angles = {style: code for style, code in formats.items() if re.search(r"\[[hH]+]", code)}
    dates = set()
    if _COUNTS_FROM_1904.search(parts.get(_SETTINGS, b"")):
        dates = {style for style, code in formats.items() if _shows_a_date(code)}
    return _Styles(angles=angles, dates_from_1904=dates)


def _formats_of_styles(styles: str) -> dict[int, str]:
    """Return the number format of each cell style that has one that may matter."""
    codes = dict(_BUILT_IN_FORMATS)
    for tag in re.findall(r"<numFmt [^>]*>", styles):
        number = _FORMAT_NUMBER.search(tag)
        code = re.search(r'formatCode="([^"]*)"', tag)
        if number and code:
            codes[number[1]] = html.unescape(code[1])
    cell_styles = styles.partition("<cellXfs")[2].partition("</cellXfs")[0]
    formats = {}
    for style, tag in enumerate(re.findall(r"<xf\b[^>]*>", cell_styles)):
        number = _FORMAT_NUMBER.search(tag)
        if number and number[1] in codes:
            formats[style] = codes[number[1]]
    return formats


def _shows_a_date(code: str) -> bool:
    """Tell whether a format has a day or a year, apart from its literal text and its colours, such as [Red]."""
    without_literals = re.sub(r'"[^"]*"|\[[^]]*]|[\\_*].', "", code)
    return bool(re.search("[dyDY]", without_literals))


def _mended_cell(styles: _Styles, cell: re.Match[bytes]) -> bytes:
    attributes = dict(re.findall(rb'(\w+)="([^"]*)"', cell["attributes"]))
    cell_type = attributes.get(b"t", b"n")
    if cell_type == b"str":
        return _text_cell(attributes, cell["value"])
    style_text = attributes.get(b"s", b"0")
    if cell_type != b"n" or not style_text.isdigit():
        return cell[0]
    style = int(style_text[:9])
    if style not in styles.angles and style not in styles.dates_from_1904:
        return cell[0]
    days = parse_number(cell["value"].decode(errors="replace"))
    if math.isnan(days):
        return cell[0]
    if style in styles.angles:
        return _text_cell(attributes, _angle_text(days, styles.angles[style]).encode())
    return b"<c %s><v>%r</v></c>" % (cell["attributes"], days + _DAYS_FROM_1900_TO_1904)


def _text_cell(attributes: dict[bytes, bytes], text: bytes) -> bytes:
    place = b'r="%s"' % attributes[b"r"] if b"r" in attributes else b""
    return b'<c %s t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>' % (place, text)


def _angle_text(days: float, code: str) -> str:
    """Write a number of days as the format shows it: hours for degrees, and perhaps a hemisphere."""
    sections = code.split(";")  # a second one is for negative numbers
    has_own_section = days < 0 and len(sections) > 1
    section = sections[1] if has_own_section else sections[0]
    letter = re.search(r'["\\]\s*([NSEW])\s*("|$|\[)', section)
    hemisphere = letter[1] if letter else ""
    letter_gives_the_sign = has_own_section and bool(hemisphere)
    sign = "-" if days < 0 and not letter_gives_the_sign else ""

    all_minutes, seconds = divmod(round(abs(days) * _SECONDS_A_DAY, 4), 60)
    degrees, minutes = divmod(int(all_minutes), 60)
    seconds_text = f"{seconds:07.4f}".rstrip("0").rstrip(".")
    if ":" in section:
        return f"{sign}{degrees}:{minutes:02}:{seconds_text}{hemisphere}"
    return f"{sign}{degrees}°{minutes:02}'{seconds_text}\"{hemisphere}"
