"""GRIB edition 1 as ECMWF writes it, with 16 bits a value and steps of 1/256 m/s from −128."""

import numpy as np


def _signed(number, size):
    return (abs(number) | (number < 0) << (8 * size - 1)).to_bytes(size, "big")


def _section(body):
    return (len(body) + 3).to_bytes(3, "big") + body


def message(parameter, time, values, north, west, step):
    """Parameter 165 is u at 10 m, and 166 is v. Rows run from the north."""
    rows, columns = values.shape
    product = [128, 98, 145, 255, 128, parameter, 1, 0, 0, time.year - 2000, time.month, time.day, time.hour, 0]
    product += [1, 0, 0, 0, 0, 0, 0, 21, 0, 0, 0]
    first, last = (
        b"".join(_signed(round(1000 * degrees), 3) for degrees in corner)
        for corner in [(north, west), (north - (rows - 1) * step, west + (columns - 1) * step)]
    )
    sizes, steps = columns.to_bytes(2, "big") + rows.to_bytes(2, "big"), round(1000 * step).to_bytes(2, "big") * 2
    grid = b"\0\xff\0" + sizes + first + b"\x80" + last + steps + bytes(5)
    packed = np.rint((values + 128.0) * 256).astype(">u2").tobytes()
    data = b"\x08" + _signed(-8, 2) + b"\xc2\x80\0\0" + b"\x10" + packed + b"\0"
    body = _section(bytes(product)) + _section(grid) + _section(data) + b"7777"
    return b"GRIB" + (len(body) + 8).to_bytes(3, "big") + b"\1" + body
