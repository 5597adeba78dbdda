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

_STYLES = "xl/styles.xml"
_MAX_WORKBOOK_BYTES = 500 << 20
_ELAPSED_HOURS = "46"  # the built-in format [h]:mm:ss
_NUMBER_CELL = re.compile(rb'<c ([^>]*\bs="(\d+)"[^>/]*)>(?:<f[^<]*(?:</f>)?)?<v>([-+.\deE]+)</v></c>')


def readable_copy(path: Path, label: str, scratch: ExitStack) -> Path:
    """GDAL drops the time from a cell whose format says h, not hh, and reads 40°44' under [h]°mm' as 1.7 days."""

    def doubled(match: re.Match[bytes]) -> bytes:
        return re.sub(rb"(?<![A-Za-z])[hH](?=\\?[:.]|&quot;)", b"hh", match[0])

    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MAX_WORKBOOK_BYTES:
            raise InputError(
                "{name} unpacks to more than 500 MB, the limit for a workbook. Save it as CSV.", name=label
            )
        styles = archive.read(_STYLES) if _STYLES in archive.namelist() else b""
        mended, angles = (
            re.sub(rb'formatCode="[^"]*"', doubled, styles),
            _elapsed_styles(styles.decode(errors="replace")),
        )
        if mended == styles and not angles:
            return path
        copy = Path(scratch.enter_context(tempfile.TemporaryDirectory(prefix="p2148-"))) / "workbook.xlsx"
        with zipfile.ZipFile(copy, "w") as written:
            for name in archive.namelist():
                content = mended if name == _STYLES else archive.read(name)
                if angles and name.startswith("xl/worksheets/"):
                    content = _NUMBER_CELL.sub(partial(_as_shown, angles), content)
                written.writestr(name, content)
    return copy


def _elapsed_styles(styles: str) -> dict[int, str]:
    """The format of each cell style that counts whole hours."""
    formats = {_ELAPSED_HOURS: "[h]:mm:ss"}
    for tag in re.findall(r"<numFmt [^>]*>", styles):
        number, code = re.search(r'numFmtId="(\d+)"', tag), re.search(r'formatCode="([^"]*\[[hH]+][^"]*)"', tag)
        if number and code:
            formats[number[1]] = html.unescape(code[1])
    listed = re.findall(r"<xf\b[^>]*>", styles.partition("<cellXfs")[2].partition("</cellXfs")[0])
    numbers = (re.search(r'numFmtId="(\d+)"', tag) for tag in listed)
    return {style: formats[number[1]] for style, number in enumerate(numbers) if number and number[1] in formats}


def _as_shown(formats: dict[int, str], cell: re.Match[bytes]) -> bytes:
    days, code = parse_number(cell[3].decode()), formats.get(int(cell[2]))
    if code is None or math.isnan(days) or b't="s"' in cell[1]:
        return cell[0]
    sections = code.split(";")
    own = sections[1] if days < 0 and len(sections) > 1 else sections[0]
    letter = re.search(r'["\\]\s*([NSEW])\s*("|$|\[)', own)
    sign = "-" if days < 0 and not (letter and len(sections) > 1) else ""
    minutes, seconds = divmod(round(abs(days) * 86400, 4), 60)
    parts = int(minutes // 60), int(minutes % 60), f"{seconds:07.4f}".rstrip("0").rstrip(".")
    text = sign + ("{}:{:02}:{}" if ":" in own else "{}°{:02}'{}\"").format(*parts) + (letter[1] if letter else "")
    place = re.search(rb'r="\w+"', cell[1])
    return b'<c %s t="inlineStr"><is><t>%s</t></is></c>' % (place[0] if place else b"", text.encode())
