"""Delimited text tables, as spreadsheets save them."""

from __future__ import annotations

import codecs
import csv
import gzip
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain, islice, product
from pathlib import Path
from typing import TYPE_CHECKING

from ...basics.errors import InputError
from ...basics.typed import parse_number
from ..decoding import marked_encoding
from ..inputs import MAX_TEXT_BYTES, open_bytes, unreadable
from ..unpacking import InputFile, too_large
from .cells import column_of
from .table import HEAD_ROWS, SAMPLE_ROWS, Fit, HeaderTest, Rows, Table, in_batches, no_header

if TYPE_CHECKING:
    from _csv import Reader

_DELIMITERS = (",", ";", "\t", "|", " ")
_LEGACY_ENCODINGS = ("cp1252", "gb18030")
LONGEST_LINE = 1 << 20  # characters


@dataclass(frozen=True)
class Dialect:
    encoding: str = "utf-8"
    delimiter: str = ","
    decimal_mark: str = "."


class TextTable(Table):
    """Its header is the line that `test` likes best. Rows are streamed."""

    def __init__(self, file: InputFile, test: HeaderTest, wanted: str, encoding: str | None = None) -> None:
        self._path, self.label = file
        candidates = [_known(encoding)] if encoding else possible_encodings(self._path)
        self.encoding_is_guessed = len(candidates) > 1
        best: tuple[Fit, int] = Fit.NONE, 0
        for candidate in candidates:
            head = list(islice(lines_of(file, candidate), HEAD_ROWS + SAMPLE_ROWS))
            for number, delimiter in product(range(min(len(head), HEAD_ROWS)), _DELIMITERS):
                if best[0] >= Fit.GOOD:
                    break
                cells = next(iter(_cells(head[number : number + 1], delimiter)), [])
                cells = cells[1:] if delimiter == " " and cells[:1] == ["#"] else cells
                below = cache(partial(_cells, head[number + 1 : number + 1 + SAMPLE_ROWS], delimiter))
                fit = test(cells, below) if len(cells) > 1 else Fit.NONE
                if fit and delimiter == " " and fit < Fit.CERTAIN and _is_a_sentence(cells, below()):
                    continue
                if fit and (fit, len(cells)) > best:
                    best, self.header, self.delimiter, self.encoding = (fit, len(cells)), cells, delimiter, candidate
                    self._title_lines, self.preamble = number, "".join(head[:number]).replace("\r", "\n")
        if not best[0]:
            raise no_header(self.label, wanted)
        last = "".join(head[-SAMPLE_ROWS:]).encode(self.encoding, "replace")
        self.expected_rows = max(self._path.stat().st_size / len(last) * min(len(head), SAMPLE_ROWS), 1)
        while not self.header[-1].strip() and not self._has_data(len(self.header) - 1):
            self.header.pop()

    def batches(self) -> Iterator[Rows]:
        """In bulk while every row is plain; from the first batch that is not, row by row."""
        reader, done, width = self._reader(), 0, len(self.header)
        with suppress(csv.Error):
            for rows in in_batches(reader):
                if set(map(len, rows)) != {width}:
                    break
                firsts = set(map(str.strip, column_of(rows, 0)))
                if "" in firsts or self.header[0].strip() in firsts:
                    break
                done += len(rows)
                yield rows
            else:
                return
        yield from in_batches(self._checked_rows(done))

    def _checked_rows(self, skipped: int) -> Iterator[list[str]]:
        reader, width, first = self._reader(), len(self.header), self.header[0].strip()
        try:
            for row in islice(reader, skipped, None):
                line = self._title_lines + 1 + reader.line_num
                fitted = row if len(row) == width else (row + [""] * width)[:width]
                if first and fitted[0].strip() == first and fitted != self.header and self._is_a_header(fitted, line):
                    return
                if len(row) > width and not self.ragged and "".join(row[width:]).strip():
                    raise InputError(
                        "{path}, line {line}, has {found} cells under a header of {width}. Put quotes around "
                        "cells that hold '{delimiter}', or save with another separator.",
                        path=self.label,
                        line=line,
                        found=len(row),
                        width=width,
                        delimiter=self.delimiter,
                    )
                if fitted != self.header and "".join(fitted).strip():
                    yield fitted
        except csv.Error as error:
            raise InputError(
                "{path}, line {line}: {cause}. Look for a quotation mark that is not closed.",
                path=self.label,
                line=self._title_lines + 1 + reader.line_num,
                cause=error,
            ) from error

    def _is_a_header(self, row: list[str], line: int) -> bool:
        """The rows under another header would be read by the wrong one."""
        if self.ragged or line <= self._title_lines + 4 or any(not math.isnan(parse_number(cell)) for cell in row):
            return False
        if not self.sectioned:
            raise InputError(
                "{path}, line {line}, begins another table. Save each in a file of its own.", path=self.label, line=line
            )
        return True

    def _has_data(self, column: int) -> bool:
        with suppress(csv.Error):  # reading the rows will report it
            return any(len(row) > column and row[column].strip() for row in islice(self._reader(), 1000))
        return False

    def _reader(self) -> Reader:
        lines = lines_of(InputFile(self._path, self.label), self.encoding)
        return _reader(islice(lines, self._title_lines + 1, None), self.delimiter, strict=True)


def lines_of(file: InputFile, encoding: str) -> Iterator[str]:
    def blocks() -> Iterator[Iterable[str]]:
        with open_bytes(file.path) as stream:
            # Bytes that the encoding lacks are carried through, so cells can be written back unchanged.
            text = io.TextIOWrapper(stream, encoding, errors="surrogateescape", newline="")
            try:
                while block := text.read(1 << 18):
                    rest = text.readline(LONGEST_LINE)
                    if len(rest) == LONGEST_LINE:
                        raise InputError(
                            "{path} has a line of over a million characters: it is no table.", path=file.label
                        )
                    if isinstance(stream, gzip.GzipFile) and stream.tell() > MAX_TEXT_BYTES:
                        raise too_large(file.label)
                    yield io.StringIO((block + rest).replace("\0", "").replace("\x1a", ""), newline="")
            except UnicodeError as error:
                raise unreadable(file.label, error) from error

    return chain.from_iterable(blocks())


def _reader(lines: Iterable[str], delimiter: str, strict: bool) -> Reader:
    if delimiter == " ":
        lines = map(str.strip, lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter == " ", strict=strict)


def _cells(lines: list[str], delimiter: str) -> Rows:
    """Line by line, so that a stray quotation mark in a title spoils no other."""
    return [row for line in lines for row in _reader([line[:100_000]], delimiter, strict=False) if "".join(row).strip()]


def _is_a_sentence(cells: list[str], below: Rows) -> bool:
    """A title such as "Sites by latitude and longitude" splits at blanks into what looks like a header."""
    data = next((row for row in below[:3] if len(row) != len(cells) or re.search(r"\d", "".join(row))), [])
    return len(data) != len(cells)


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]], dialect: Dialect) -> None:
    """Text is written unchanged, floats in full, and None as an empty cell."""

    def cell(value: object) -> object:
        return repr(float(value)).replace(".", dialect.decimal_mark) if isinstance(value, float) else value

    with path.open("w", encoding=dialect.encoding, errors="surrogateescape", newline="") as file:
        writer = csv.writer(file, delimiter=dialect.delimiter)
        writer.writerow(header)
        writer.writerows(rows if dialect.decimal_mark == "." else ([cell(value) for value in row] for row in rows))


def _known(encoding: str) -> str:
    try:
        "".encode(encoding)
    except LookupError as error:
        raise InputError("'{name}' is not a known encoding. Try utf-8, cp1252 or gbk.", name=encoding) from error
    return encoding


def possible_encodings(path: Path) -> Sequence[str]:
    with open_bytes(path) as stream:
        chunk = stream.read(1 << 20)
        if marked := marked_encoding(chunk):
            return [marked]
        head, decoder = chunk, codecs.getincrementaldecoder("utf-8")()
        try:
            while chunk:
                if isinstance(stream, gzip.GzipFile) and stream.tell() > MAX_TEXT_BYTES:
                    raise too_large(str(path))
                decoder.decode(chunk)
                chunk = stream.read(1 << 20)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return _LEGACY_ENCODINGS[::-1] if "°".encode("gb18030") in head else _LEGACY_ENCODINGS
    return ["utf-8"]
