"""Delimited text tables, as spreadsheets save them."""

from __future__ import annotations

import codecs
import csv
import gzip
import io
import math
import re
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, takewhile
from pathlib import Path

from ....basics.errors import InputError
from ....basics.typed import parse_number
from ...decoding import marked_encoding
from ...inputs import MAX_TEXT_BYTES, head_of, open_bytes, unreadable
from ...unpacking import InputFile, too_large
from ..blocks import Block
from ..cells import column_of
from ..table import (
    BATCH_ROWS,
    HEAD_ROWS,
    SAMPLE_ROWS,
    Fit,
    HeaderTest,
    Rows,
    ShapeTest,
    Table,
    in_batches,
    known_encoding,
    no_header,
)
from .headers import NO_HEADER, cells_of, find_header, is_record, reader_of
from .plain_rows import split_plainly

_BLOCK_BYTES, _FIRST_BLOCK_BYTES = 1 << 22, 1 << 15
_FOOTER_SIZES = (1 << 13, 1 << 15, 1 << 18)  # bytes at the end that are searched, each if the last was all footer
LONGEST_LINE = 1 << 20  # characters


@dataclass(frozen=True)
class Dialect:
    """How a table is written as text."""

    encoding: str = "utf-8"
    delimiter: str = ","
    decimal_mark: str = "."


class TextTable(Table):
    """A table in a text file. Its header is the line that `test` likes best, and its rows are streamed."""

    def __init__(
        self,
        file: InputFile,
        test: HeaderTest,
        wanted: str,
        encoding: str | None = None,
        shape_test: ShapeTest | None = None,
    ) -> None:
        self._path, self.label = file
        encodings = [known_encoding(encoding)] if encoding else possible_encodings(self._path)
        self.encoding_is_guessed = len(encodings) > 1
        found = NO_HEADER
        for candidate in encodings:
            lines = list(islice(lines_of(file, candidate), HEAD_ROWS + SAMPLE_ROWS))
            header = find_header(lines, test, shape_test)
            if header.beats(found):
                found, head, self.encoding = header, lines, candidate
            if found.fit >= Fit.GOOD:
                break
        if not found.fit:
            raise no_header(self.label, wanted)

        self.header = found.cells
        self.delimiter = found.delimiter
        self.header_line = head[found.line]
        self.preamble = "".join(head[: found.line]).replace("\r\n", "\n").replace("\r", "\n")
        self.expected_rows = self._estimated_rows(head[-SAMPLE_ROWS:])
        self._lines_above = found.line if found.is_absent else found.line + 1  # the rows
        self._may_have_remarks = shape_test is not None
        self._footer_bytes = _FOOTER_SIZES[0]
        self._footer_rows: set[tuple[str, ...]] = set()
        if self._may_have_remarks:
            self._find_footer()
        while not self.header[-1].strip() and not self._has_data(len(self.header) - 1):
            self.header.pop()

    def batches(self) -> Iterator[Rows]:
        """Yield the rows: in bulk while every one is regular, and from the first batch that is not, row by row."""
        done = 0
        with suppress(csv.Error):  # reading row by row will report it, with its line
            for rows in in_batches(reader_of(self._lines(), self.delimiter, strict=True)):
                if not self._are_regular(rows):
                    break
                done += len(rows)
                yield rows
            else:
                return
        with suppress(_SectionEnds):
            yield from self._checked_batches(self._lines(), self._lines_above, done)

    def blocks(self) -> Iterator[Block]:
        """Yield the rows for reading by column, split in their bytes wherever they are plain."""
        if self.delimiter == " " or not _extends_ascii(self.encoding):
            yield from super().blocks()
            return
        encoding = self.encoding.removesuffix("-sig")
        line = self._lines_above
        with suppress(_SectionEnds), closing(self._chunks()) as chunks:
            for chunk in chunks:
                if b'"' in chunk:  # a cell may run on into the next chunk, so the rest is read as one
                    yield from self._checked_blocks(chain([chunk], chunks), encoding, line)
                    return
                may_hold_footer = bool(self._footer_rows) and len(chunk) < 2 * self._footer_bytes
                plain = None if may_hold_footer else split_plainly(chunk, self.delimiter, self.header, encoding)
                if plain:
                    yield plain
                    line += plain.count
                else:
                    yield from self._checked_blocks([chunk], encoding, line)
                    line += len(chunk.splitlines())

    def _estimated_rows(self, some_lines: list[str]) -> float:
        their_bytes = len("".join(some_lines).encode(self.encoding, "replace"))
        return max(self._path.stat().st_size / their_bytes * len(some_lines), 1)

    def _are_regular(self, rows: Rows) -> bool:
        """Tell whether all are as wide as the header, and none could be empty, a header or a remark."""
        if set(map(len, rows)) != {len(self.header)}:
            return False
        first_cells = set(map(str.strip, column_of(rows, 0)))
        if "" in first_cells or self.header[0].strip() in first_cells:
            return False
        return not (self._may_have_remarks and any(map(self._is_remark, rows)))

    def _chunks(self) -> Generator[bytes, None, None]:
        """Yield whole lines from below the header. The first chunk is small, as is the last, which has any footer."""
        with open_bytes(self._path) as stream:
            stream.seek(self._bytes_above())
            held = b""
            fresh = stream.read(_FIRST_BLOCK_BYTES)
            while fresh:
                held += fresh
                cut = held.rfind(b"\n", 0, -self._footer_bytes) + 1
                if not cut:
                    cut = held.rfind(b"\r", 0, -self._footer_bytes) + 1
                if len(held) - cut > LONGEST_LINE + self._footer_bytes:
                    raise _line_too_long(self.label)
                if cut:
                    yield held[:cut]
                held = held[cut:]
                fresh = stream.read(_BLOCK_BYTES)
            if held.strip():
                yield held.rstrip(b"\r\n") + b"\n"

    def _bytes_above(self) -> int:
        """Return where in the file the rows begin."""
        lines = islice(_raw_lines(self._path, self.encoding), self._lines_above)
        size = sum(len(line.encode(self.encoding.removesuffix("-sig"), "surrogateescape")) for line in lines)
        if self.encoding == "utf-8-sig" and head_of(self._path, 3) == codecs.BOM_UTF8:
            size += len(codecs.BOM_UTF8)
        return size

    def _checked_blocks(self, chunks: Iterable[bytes], encoding: str, above: int) -> Iterator[Block]:
        texts = (chunk.decode(encoding, "surrogateescape") for chunk in chunks)
        lines = chain.from_iterable(map(_as_lines, texts))
        return map(Block, self._checked_batches(lines, above))

    def _checked_batches(self, lines: Iterable[str], above: int, skipped: int = 0) -> Iterator[Rows]:
        """Yield `_checked_rows` in batches. The table's first batch is small, so that a sample is cheap."""
        is_first = not skipped and above == self._lines_above
        size = SAMPLE_ROWS if is_first else BATCH_ROWS
        rows: Rows = []
        try:
            for row in self._checked_rows(lines, above, skipped):
                rows.append(row)
                if len(rows) == size:
                    yield rows
                    rows, size = [], BATCH_ROWS
        except _SectionEnds:
            if rows:
                yield rows
            raise
        if rows:
            yield rows

    def _checked_rows(self, lines: Iterable[str], above: int, skipped: int) -> Iterator[list[str]]:
        """Yield the records, each as wide as the header. `above` counts the file's lines before these."""
        reader = reader_of(lines, self.delimiter, strict=True)
        width = len(self.header)
        first_name = self.header[0].strip()
        try:
            for row in islice(reader, skipped, None):
                if not row or (self._may_have_remarks and self._is_remark(row)):
                    continue
                fitted = row if len(row) == width else (row + [""] * width)[:width]
                if first_name and fitted[0].strip() == first_name:
                    self._stop_at_another_header(fitted, above + reader.line_num)
                if len(row) > width:
                    self._check_spare_cells(row, above + reader.line_num)
                if fitted != self.header and "".join(fitted).strip():
                    yield fitted
        except csv.Error as error:
            raise InputError(
                "{path}, line {line}: {cause}. Look for a quotation mark that is not closed.",
                path=self.label,
                line=above + reader.line_num,
                cause=error,
            ) from error

    def _check_spare_cells(self, row: list[str], line: int) -> None:
        width = len(self.header)
        if not self.ragged and "".join(row[width:]).strip():
            raise InputError(
                "{path}, line {line}, has {found} cells under a header of {width}. Put quotes around "
                "cells that hold '{delimiter}', or save with another separator.",
                path=self.label,
                line=line,
                found=len(row),
                width=width,
                delimiter=self.delimiter,
            )

    def _stop_at_another_header(self, row: list[str], line: int) -> None:
        """Raise if this row heads another table, whose rows would be read by the wrong names."""
        could_be_units = line <= self._lines_above + 3
        if row == self.header or self.ragged or could_be_units:
            return
        if any(not math.isnan(parse_number(cell)) for cell in row):
            return
        if self.sectioned:
            raise _SectionEnds
        raise InputError(
            "{path}, line {line}, begins another table. Save each in a file of its own.", path=self.label, line=line
        )

    def _has_data(self, column: int) -> bool:
        with suppress(csv.Error):  # reading the rows will report it
            rows = islice(reader_of(self._lines(), self.delimiter, strict=True), 1000)
            return any(len(row) > column and row[column].strip() for row in rows)
        return False

    def _lines(self) -> Iterator[str]:
        return islice(lines_of(InputFile(self._path, self.label), self.encoding), self._lines_above, None)

    def _is_remark(self, row: list[str]) -> bool:
        return row[0][:1] == "#" or (bool(self._footer_rows) and tuple(row) in self._footer_rows)

    def _find_footer(self) -> None:
        """Take the last lines as the footer, as far back as none is a record or the start of one."""
        for size in _FOOTER_SIZES:
            lines = self._last_lines(size)
            footer = list(takewhile(self._is_below_the_table, reversed(lines)))[::-1]
            if len(footer) < len(lines):
                self.footer = "\n".join(footer)
                self._footer_rows = {tuple(cells_of(line, self.delimiter)) for line in footer} - {()}
                self._footer_bytes = size
                return

    def _last_lines(self, size: int) -> list[str]:
        start = max(self._path.stat().st_size - size, 0)
        with self._path.open("rb") as file:
            file.seek(start - start % 4)  # at a whole character of UTF-16 or UTF-32
            return file.read().decode(self.encoding, "replace").splitlines()[1:]

    def _is_below_the_table(self, line: str) -> bool:
        cells = cells_of(line, self.delimiter)
        is_regular = len(cells) == len(self.header) and is_record(cells)
        return not is_regular and not re.match(r'[\s"]*\d', line)


class _SectionEnds(Exception):
    """Another table follows, which is not wanted."""


def _extends_ascii(encoding: str) -> bool:
    """Tell whether line ends and separators are the single bytes that they are in ASCII."""
    is_wide = "16" in encoding or "32" in encoding
    return not is_wide and "\n,".encode(encoding).endswith(b"\n,")


def _as_lines(text: str) -> Iterable[str]:
    return io.StringIO(text.replace("\0", "").replace("\x1a", ""), newline="")


def _raw_lines(path: Path, encoding: str) -> Iterator[str]:
    with open_bytes(path) as stream:
        yield from io.TextIOWrapper(stream, encoding, errors="surrogateescape", newline="")


def _line_too_long(label: str) -> InputError:
    return InputError("{path} has a line of over a million characters: it is no table.", path=label)


def lines_of(file: InputFile, encoding: str) -> Iterator[str]:
    """Return a file's lines with their ends, refusing a line or a packed file that is too long."""

    def blocks() -> Iterator[Iterable[str]]:
        with open_bytes(file.path) as stream:
            # Bytes that the encoding lacks are carried through, so cells can be written back unchanged.
            text = io.TextIOWrapper(stream, encoding, errors="surrogateescape", newline="")
            try:
                for block in iter(partial(text.read, 1 << 18), ""):
                    rest = text.readline(LONGEST_LINE)
                    if len(rest) == LONGEST_LINE:
                        raise _line_too_long(file.label)
                    if isinstance(stream, gzip.GzipFile) and stream.tell() > MAX_TEXT_BYTES:
                        raise too_large(file.label)
                    yield _as_lines(block + rest)
            except UnicodeError as error:
                raise unreadable(file.label, error) from error

    return chain.from_iterable(blocks())


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]], dialect: Dialect) -> None:
    """Write a table: text unchanged, floats in full, and None as an empty cell."""

    def cell(value: object) -> object:
        return repr(float(value)).replace(".", dialect.decimal_mark) if isinstance(value, float) else value

    if dialect.decimal_mark != ".":
        rows = ([cell(value) for value in row] for row in rows)
    with path.open("w", encoding=dialect.encoding, errors="surrogateescape", newline="") as file:
        writer = csv.writer(file, delimiter=dialect.delimiter)
        writer.writerow(header)
        writer.writerows(rows)


def possible_encodings(path: Path) -> Sequence[str]:
    """Return the file's encoding if it is marked or valid UTF-8, or else the likely ones, the likeliest first."""
    with open_bytes(path) as stream:
        head = stream.read(1 << 20)
        marked = marked_encoding(head)
        if marked:
            return [marked]
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            for chunk in chain([head], iter(partial(stream.read, 1 << 20), b"")):
                if isinstance(stream, gzip.GzipFile) and stream.tell() > MAX_TEXT_BYTES:
                    raise too_large(str(path))
                is_within_a_character = bool(decoder.getstate()[0])
                if is_within_a_character or not chunk.isascii():
                    decoder.decode(chunk)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            has_chinese_degree_sign = "°".encode("gb18030") in head
            return ["gb18030", "cp1252"] if has_chinese_degree_sign else ["cp1252", "gb18030"]
    return ["utf-8"]
