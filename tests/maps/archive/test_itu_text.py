import numpy as np
import pytest

from p2148 import P2148Error
from p2148.p2148_plugin.maps.archive.fixed_decimals import parse_fixed_decimals
from p2148.p2148_plugin.maps.archive.text import format_map, parse_map

SHAPE = (9, 160)
VALUES = np.random.default_rng(3).integers(0, 40_000, SHAPE) / 1000


def text(separator=" ", end="\r\n", number="{:.3f}".format, values=VALUES):
    return "".join(separator.join(map(number, row)) + end for row in values)


def comma(value):
    return f"{value:.3f}".replace(".", ",")


def edited(row, column, word):
    rows = [line.split() for line in text().splitlines()]
    rows[row - 1][column - 1] = word
    return "".join(" ".join(cells) + "\n" for cells in rows)


SAME = {
    "clean": text(),
    "LF": text(end="\n"),
    "CR": text(end="\r"),
    "doubled line ends": text(end="\r\r\n"),
    "no final line end": text().rstrip(),
    "DOS end mark": text() + "\x1a",
    "blank lines": "\n \n" + text(end="\n\n") + "\t\n",
    "title": "Wind speed\n" + text(),
    "title with numbers": "ITU-R P.2148-0, p = 0.01 %, 10 m\n721 1440\n\n" + text(),
    "padded title": "Wind 2022" + ";" * 159 + "\n" + text(";"),
    "tabs": text("\t", "\t\n"),
    "commas": text(","),
    "trailing commas": text(", ", ",\n"),
    "semicolons": text(";", ";\n"),
    "decimal commas and semicolons": text(";", number=comma),
    "decimal commas and blanks": text(number=comma),
    "decimal commas and tabs": text("\t", number=comma),
    "quoted decimal commas": text(",", number=lambda value: f'"{comma(value)}"'),
    "padded": text("", "   \r\n", "{:9.3f}".format),
    "three-digit exponents": text(number=lambda value: f"{value:.7e}".replace("e+", "e+0").replace("e-", "e-0")),
    "shortest form": text(number="{:g}".format).rstrip(),
}


@pytest.mark.parametrize("form", SAME)
def test_forms_that_mean_the_same(form):
    assert np.array_equal(parse_map(SAME[form].encode(), "W_1.txt", SHAPE), VALUES.astype(np.float32))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk"])
def test_encodings(encoding):
    for title in ("", "风速 10 m\n"):
        assert np.array_equal(parse_map((title + text()).encode(encoding), "W_1.txt", SHAPE), VALUES.astype(np.float32))


REFUSED = {
    "empty": ("", "no rows of numbers"),
    "web page": ("<html>404</html>", "no rows of numbers"),
    "cut at a row": (text(values=VALUES[:5]), "cut short: it ends at row 5"),
    "cut within a row": (text()[:-200], "cut short: it ends at row 9"),
    "cut within the last number": (text()[:-4], "cut short"),
    "ragged": (edited(4, 7, ""), "row 4 has 159 values"),
    "ragged first row": (edited(1, 7, "1 2"), "row 1 has 161 values"),
    "a column more": (text(values=np.ones((9, 161))), "9 rows × 161 columns, but .* 9 rows × 160"),
    "a row more": (text(values=np.ones((10, 160))), "10 rows × 160 columns"),
    "commas for both jobs": (text(",", number=comma), "320 columns"),
    "text": (edited(3, 2, "n/a"), "row 3, column 2: 'n/a' is text"),
    "text in the first row": (edited(1, 1, "x"), "row 1, column 1: 'x' is text"),
    "underscore": (edited(3, 2, "1_0"), "'1_0' is text"),
    "negative": (edited(2, 5, "-0.5"), "row 2, column 5: -0.5"),
    "NaN": (edited(2, 5, "NaN"), "row 2, column 5: nan"),
    "fill": (edited(9, 160, "9999"), "row 9, column 160: 9999"),
    "overflow": (edited(2, 5, "1e999").rstrip(), "row 2, column 5"),
    "one endless line": ("1 " * 600_000, "far more rows or columns"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_faults_are_refused_with_file_and_cause(fault):
    content, message = REFUSED[fault]
    with pytest.raises(P2148Error, match=f"W_1.txt.*{message}"):
        parse_map(content.encode(), "W_1.txt", SHAPE)


def test_transposed_map_states_both_shapes():
    with pytest.raises(P2148Error, match=r"1440 rows × 721 columns.*721 rows × 1440"):
        parse_map((b"1 " * 721 + b"\n") * 1440, "W_1.txt")


def test_what_we_write_is_itus_format():
    assert format_map(VALUES) == text().encode()


def test_the_fast_parser_never_disagrees_with_python():
    random, accepted = np.random.default_rng(8), 0
    for _ in range(4000):
        content = bytearray(b"1.25 10.00  0.07\r\n 9.99 33.10 4.00\n")
        for _ in range(random.integers(3)):
            at = random.integers(len(content))
            content[at : at + random.integers(2)] = random.choice([b"", b"7", b".", b" ", b"\n", b"-", b"e", b"\t"])
        if (found := parse_fixed_decimals(bytes(content), (2, 3))) is not None:
            accepted += 1
            rows = [[float(word) for word in line.split()] for line in content.split(b"\n")[:-1]]
            assert np.array_equal(found, np.float32(rows))
    assert 1400 < accepted < 3000
