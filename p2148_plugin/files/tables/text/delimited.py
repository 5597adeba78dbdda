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
from itertools import chain, islice, takewhile
from pathlib import Path

from ....basics.errors import InputError
from ....basics.typed import parse_number
from ...decoding import marked_encoding
from ...inputs import MAX_TEXT_BYTES, head_of, open_bytes, unreadable
from ...unpacking import InputFile, too_large
from ..blocks import Block
from ..cells import column_of
from ..table import BATCH_ROWS, HEAD_ROWS, SAMPLE_ROWS, Fit, HeaderTest, Rows, ShapeTest, Table, in_batches, no_header
from .headers import cells_of, find_header, is_record, reader_of
from .plain_rows import split_plainly

_BLOCK_BYTES, _FIRST_BLOCK_BYTES = 1 << 22, 1 << 15
_MOST_FOOTER_BYTES = 1 << 13
_LEGACY_ENCODINGS = ("cp1252", "gb18030")
LONGEST_LINE = 1 << 20  # characters


@dataclass(frozen=True)
class Dialect:
    encoding: str = "utf-8"
    delimiter: str = ","
    decimal_mark: str = "."


class TextTable(Table):
    """Its header is the line that `test` likes best. Rows are streamed."""

    def __init__(
        self,
        file: InputFile,
        test: HeaderTest,
        wanted: str,
        encoding: str | None = None,
        shape_test: ShapeTest | None = None,
    ) -> None:
        self._path, self.label = file
        candidates = [_known(encoding)] if encoding else possible_encodings(self._path)
        self.encoding_is_guessed, best = len(candidates) > 1, None
        for candidate in candidates:
            if best is None or best.fit < Fit.GOOD:
                lines = list(islice(lines_of(file, candidate), HEAD_ROWS + SAMPLE_ROWS))
                found = find_header(lines, test, shape_test)
                if found.fit and (best is None or (found.fit, len(found.cells)) > (best.fit, len(best.cells))):
                    best, head, self.encoding = found, lines, candidate
        if best is None:
            raise no_header(self.label, wanted)
        self.header, self.delimiter, self._skipped = best.cells, best.delimiter, best.line + (not best.is_absent)
        self.preamble = "".join(head[: best.line]).replace("\r\n", "\n").replace("\r", "\n")
        self._is_by_shape, self._in_footer = bool(shape_test), set[tuple[str, ...]]()
        if shape_test:
            self._find_footer()
        last = "".join(head[-SAMPLE_ROWS:]).encode(self.encoding, "replace")
        self.expected_rows = max(self._path.stat().st_size / len(last) * min(len(head), SAMPLE_ROWS), 1)
        while not self.header[-1].strip() and not self._has_data(len(self.header) - 1):
            self.header.pop()

    def batches(self) -> Iterator[Rows]:
        """In bulk while every row is plain; from the first batch that is not, row by row."""
        reader, done, width = reader_of(self._lines(), self.delimiter, strict=True), 0, len(self.header)
        with suppress(csv.Error):
            for rows in in_batches(reader):
                if set(map(len, rows)) != {width}:
                    break
                firsts = set(map(str.strip, column_of(rows, 0)))
                if (
                    "" in firsts
                    or self.header[0].strip() in firsts
                    or (self._is_by_shape and any(map(self._is_remark, rows)))
                ):
                    break
                done += len(rows)
                yield rows
            else:
                return
        with suppress(_SectionEnds):
            yield from self._checked_batches(self._lines(), self._skipped, done)

    def blocks(self) -> Iterator[Block]:
        """Split in their bytes wherever the rows are plain."""
        if (
            self.delimiter == " "
            or "\n,".encode(self.encoding)[-2:] != b"\n,"
            or "16" in self.encoding
            or "32" in self.encoding
        ):
            yield from super().blocks()
            return
        encoding, line = self.encoding.replace("utf-8-sig", "utf-8"), self._skipped
        with suppress(_SectionEnds), closing(self._chunks()) as chunks:
            for chunk in chunks:
                is_quoted = b'"' in chunk  # a cell may then run on into the next chunk
                has_footer = bool(self._in_footer) and len(chunk) < 2 * _MOST_FOOTER_BYTES
                plain = None if is_quoted or has_footer else split_plainly(chunk, self.delimiter, self.header, encoding)
                if plain:
                    yield plain
                else:
                    texts = (
                        each.decode(encoding, "surrogateescape") for each in chain([chunk], chunks if is_quoted else ())
                    )
                    yield from map(Block, self._checked_batches(chain.from_iterable(map(_as_lines, texts)), line))
                line += plain.count if plain else len(chunk.splitlines())

    def _chunks(self) -> Generator[bytes, None, None]:
        """Whole lines from below the header. The first chunk is small, and so is the last, which has any footer."""
        with open_bytes(self._path) as stream:
            above = sum(
                len(line.encode(self.encoding.removesuffix("-sig"), "surrogateescape"))
                for line in islice(_raw_lines(self._path, self.encoding), self._skipped)
            )
            stream.seek(
                above
                + len(codecs.BOM_UTF8) * (self.encoding == "utf-8-sig" and head_of(self._path, 3) == codecs.BOM_UTF8)
            )
            held, size = b"", _FIRST_BLOCK_BYTES
            while fresh := stream.read(size):
                held += fresh
                cut = (
                    max(held.rfind(b"\n", 0, -_MOST_FOOTER_BYTES), -1) + 1
                    or held.rfind(b"\r", 0, -_MOST_FOOTER_BYTES) + 1
                )
                if len(held) - cut > LONGEST_LINE + _MOST_FOOTER_BYTES:
                    raise _line_too_long(self.label)
                if cut:
                    yield held[:cut]
                held, size = held[cut:], _BLOCK_BYTES
            if held.strip():
                yield held.rstrip(b"\r\n") + b"\n"

    def _checked_batches(self, lines: Iterable[str], above: int, skipped: int = 0) -> Iterator[Rows]:
        rows: Rows = []
        try:
            for row in self._checked_rows(lines, above, skipped):
                rows.append(row)
                if len(rows) == (BATCH_ROWS if skipped or above > self._skipped else SAMPLE_ROWS):
                    yield rows
                    rows, skipped = [], 1
        except _SectionEnds:
            yield from [rows] * bool(rows)
            raise
        yield from [rows] * bool(rows)

    def _checked_rows(self, lines: Iterable[str], above: int, skipped: int) -> Iterator[list[str]]:
        reader, width, first = reader_of(lines, self.delimiter, strict=True), len(self.header), self.header[0].strip()
        try:
            for row in islice(reader, skipped, None):
                line = above + reader.line_num
                if self._is_by_shape and row and self._is_remark(row):
                    continue
                fitted = row if len(row) == width else (row + [""] * width)[:width]
                if first and fitted[0].strip() == first and fitted != self.header and self._is_a_header(fitted, line):
                    raise _SectionEnds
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
                line=above + reader.line_num,
                cause=error,
            ) from error

    def _is_a_header(self, row: list[str], line: int) -> bool:
        """The rows under another header would be read by the wrong one."""
        if self.ragged or line <= self._skipped + 3 or any(not math.isnan(parse_number(cell)) for cell in row):
            return False
        if not self.sectioned:
            raise InputError(
                "{path}, line {line}, begins another table. Save each in a file of its own.", path=self.label, line=line
            )
        return True

    def _has_data(self, column: int) -> bool:
        with suppress(csv.Error):  # reading the rows will report it
            rows = islice(reader_of(self._lines(), self.delimiter, strict=True), 1000)
            return any(len(row) > column and row[column].strip() for row in rows)
        return False

    def _lines(self) -> Iterator[str]:
        return islice(lines_of(InputFile(self._path, self.label), self.encoding), self._skipped, None)

    def _is_remark(self, row: list[str]) -> bool:
        return row[0][:1] == "#" or (bool(self._in_footer) and tuple(row) in self._in_footer)

    def _find_footer(self) -> None:
        """The last lines, as far back as none is a record or the start of one."""
        size = self._path.stat().st_size
        with self._path.open("rb") as file:
            file.seek(max(size - _MOST_FOOTER_BYTES, 0) // 4 * 4)
            lines = file.read().decode(self.encoding, "replace").splitlines()[1:]

        def is_below_the_table(line: str) -> bool:
            cells = cells_of(line, self.delimiter)
            is_regular = len(cells) == len(self.header) and is_record(cells)
            return not is_regular and not re.match(r'[\s"]*\d', line)

        footer = list(takewhile(is_below_the_table, reversed(lines)))[::-1]
        if len(footer) < len(lines):
            self.footer = "\n".join(footer)
            self._in_footer = {tuple(cells) for line in footer if (cells := cells_of(line, self.delimiter))}


class _SectionEnds(Exception):
    """Another table follows, which is not wanted."""


def _as_lines(text: str) -> Iterable[str]:
    return io.StringIO(text.replace("\0", "").replace("\x1a", ""), newline="")


def _raw_lines(path: Path, encoding: str) -> Iterator[str]:
    with open_bytes(path) as stream:
        yield from io.TextIOWrapper(stream, encoding, errors="surrogateescape", newline="")


def _line_too_long(label: str) -> InputError:
    return InputError("{path} has a line of over a million characters: it is no table.", path=label)


def lines_of(file: InputFile, encoding: str) -> Iterator[str]:
    def blocks() -> Iterator[Iterable[str]]:
        with open_bytes(file.path) as stream:
            # Bytes that the encoding lacks are carried through, so cells can be written back unchanged.
            text = io.TextIOWrapper(stream, encoding, errors="surrogateescape", newline="")
            try:
                while block := text.read(1 << 18):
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
    return codecs.lookup(encoding).name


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
                if not chunk.isascii() or decoder.getstate()[0]:
                    decoder.decode(chunk)
                chunk = stream.read(1 << 20)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return _LEGACY_ENCODINGS[::-1] if "°".encode("gb18030") in head else _LEGACY_ENCODINGS
    return ["utf-8"]
