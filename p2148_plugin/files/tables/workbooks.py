"""What GDAL would misread in a workbook, mended in a copy."""

from __future__ import annotations

import html
import math
import re
import tempfile
import zipfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from ...basics.errors import InputError
from ...basics.typed import parse_number
from ..inputs import ZIP_FAULTS, unreadable

_STYLES = "xl/styles.xml"
_MAX_WORKBOOK_BYTES = 500 << 20
_ELAPSED_HOURS = "46"  # the built-in format [h]:mm:ss
_FORMAT_NUMBER = re.compile(r'numFmtId="(\d+)"')
_NUMBER_CELL = re.compile(
    rb'<c (?P<attributes>[^>]*\bs="(?P<style>\d+)"[^>/]*)>(?:<f[^<]*(?:</f>)?)?<v>(?P<value>[-+.\deE]+)</v></c>'
)
_SECONDS_A_DAY = 86400


def readable_copy(path: Path, label: str, scratch: ExitStack) -> Path:
    """Return the workbook itself, or a mended copy that lasts as long as `scratch`.

    GDAL drops the time from a cell whose format says h, not hh, and reads 40°44' under [h]°mm' as 1.7 days.
    """
    try:
        with zipfile.ZipFile(path) as archive:
            _check_size(archive, label)
            styles = archive.read(_STYLES) if _STYLES in archive.namelist() else b""
            mended_styles = re.sub(rb'formatCode="[^"]*"', _with_two_digit_hours, styles)
            angle_formats = _elapsed_styles(styles.decode(errors="replace"))
            if mended_styles == styles and not angle_formats:
                return path
            folder = scratch.enter_context(tempfile.TemporaryDirectory(prefix="p2148-"))
            copy = Path(folder) / "workbook.xlsx"
            _write_copy(archive, copy, mended_styles, angle_formats)
            return copy
    except InputError:
        raise
    except ZIP_FAULTS as error:
        raise unreadable(label, error) from error


def _check_size(archive: zipfile.ZipFile, label: str) -> None:
    if sum(entry.file_size for entry in archive.infolist()) > _MAX_WORKBOOK_BYTES:
        raise InputError("{name} unpacks to more than 500 MB, the limit for a workbook. Save it as CSV.", name=label)


def _write_copy(archive: zipfile.ZipFile, copy: Path, styles: bytes, angle_formats: dict[int, str]) -> None:
    with zipfile.ZipFile(copy, "w") as written:
        for name in archive.namelist():
            content = styles if name == _STYLES else archive.read(name)
            if angle_formats and name.startswith("xl/worksheets/"):
                content = _NUMBER_CELL.sub(partial(_as_shown, angle_formats), content)
            written.writestr(name, content)


def _with_two_digit_hours(format_code: re.Match[bytes]) -> bytes:
    return re.sub(rb"(?<![A-Za-z])[hH](?=\\?[:.]|&quot;)", b"hh", format_code[0])


def _elapsed_styles(styles: str) -> dict[int, str]:
    """Return the format of each cell style that counts whole hours, as a spreadsheet's angles do."""
    formats = {_ELAPSED_HOURS: "[h]:mm:ss"}
    for tag in re.findall(r"<numFmt [^>]*>", styles):
        number = _FORMAT_NUMBER.search(tag)
        code = re.search(r'formatCode="([^"]*\[[hH]+][^"]*)"', tag)
        if number and code:
            formats[number[1]] = html.unescape(code[1])
    cell_styles = styles.partition("<cellXfs")[2].partition("</cellXfs")[0]
    elapsed = {}
    for style, tag in enumerate(re.findall(r"<xf\b[^>]*>", cell_styles)):
        number = _FORMAT_NUMBER.search(tag)
        if number and number[1] in formats:
            elapsed[style] = formats[number[1]]
    return elapsed


def _as_shown(formats: dict[int, str], cell: re.Match[bytes]) -> bytes:
    """Turn a cell whose number is shown as an angle into a cell of that text. Leave any other as it is."""
    days = parse_number(cell["value"].decode())
    code = formats.get(int(cell["style"]))
    is_shared_text = b't="s"' in cell["attributes"]
    if code is None or math.isnan(days) or is_shared_text:
        return cell[0]
    place = re.search(rb'r="\w+"', cell["attributes"])
    text = _angle_text(days, code)
    return b'<c %s t="inlineStr"><is><t>%s</t></is></c>' % (place[0] if place else b"", text.encode())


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
