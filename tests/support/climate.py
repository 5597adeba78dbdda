"""Made-up observations, and the paper's method as plain loops."""

import math

import netCDF4
import numpy as np
from scipy.optimize import minimize
from scipy.special import digamma
from scipy.stats import binom, genpareto

START = np.datetime64("2001-01-01T00:00:00")
# Young, Kirezci and Ribal (2020), Table 1: buoy, °N, °E, and the measured and scatterometer 100-year winds.
TABLE_1 = [
    (46001, 56.23, 212.05, 24.9, 29.9),
    (46002, 42.61, 229.46, 24.4, 26.9),
    (46003, 51.33, 204.15, 26.1, 30.5),
    (46005, 46.14, 228.93, 25.3, 29.1),
    (46006, 40.78, 222.60, 27.2, 31.0),
    (51005, 24.42, 197.90, 18.9, 26.0),
    (44004, 38.48, 289.57, 27.3, 34.1),
    (41002, 31.76, 285.16, 25.9, 34.0),
    (42001, 25.90, 270.33, 28.1, 28.0),
    (42002, 26.09, 266.24, 26.3, 29.0),
]


def stormy(hours, seed=0):
    """Hourly times, and winds that blow for a day or two at a time."""
    noise = np.random.default_rng(seed).normal(size=(2, hours + 36))
    u, v = (np.convolve(row, np.ones(37) / math.sqrt(37), "valid") * 6 for row in noise)
    return START + np.arange(hours) * 3600, np.round(np.hypot(u, v), 2)


def series_csv(times, speeds):
    return "time,speed\n" + "".join(f"{time},{speed}\n" for time, speed in zip(times, speeds))


def peaks_over(threshold, times, speeds, gap_hours=48):
    peaks, last = [], None
    for time, speed in sorted(zip(times, speeds)):
        if speed > threshold:
            if last is None or time - last > np.timedelta64(gap_hours, "h"):
                peaks.append(speed)
            peaks[-1], last = max(peaks[-1], speed), time
    return peaks


def scipy_fit(excesses):
    def tight(cost, start, args, disp):
        return minimize(cost, start, args, "Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10}).x

    shape, _, scale = genpareto.fit(excesses, 0.01, floc=0, scale=np.mean(excesses), optimizer=tight)
    return shape, scale


def return_value(times, speeds, years, period, percentile=90, gap_hours=48):
    threshold = np.percentile(speeds, percentile)
    peaks = np.array(peaks_over(threshold, times, speeds, gap_hours))
    shape, scale = scipy_fit(peaks - threshold)
    return genpareto.isf(years / (period * len(peaks)), shape, threshold, scale)


def storm_value(peaks, years, period, step, per_year=5):
    """The method of independent storms, for peaks rounded to `step`: the value and its 95 % limits."""
    untied = [
        peak + step * ((j + 0.5) / peaks.count(peak) - 0.5) for peak in set(peaks) for j in range(peaks.count(peak))
    ]
    z = sorted((peak**2 for peak in untied), reverse=True)
    n = max(min(round(per_year * years), len(z) - 1), 10)

    def excess(m):
        return sum(square - z[m] for square in z[:m])

    chances = [(binom.cdf(m - 1, n - 1, excess(m) / excess(n)), m) for m in range(3, n // 4 + 1)]
    if per_year == 5 and chances and min(chances)[0] < 0.001:
        n = min(chances)[1]
    scale, reduced = excess(n) / n, math.log(period / years) + digamma(n + 1)
    value = math.sqrt(z[n] + scale * reduced)
    error = math.sqrt(scale**2 * (reduced**2 + 1) / (4 * n * value**4) + 0.03**2)
    return value, value * math.exp(-1.959964 * error), value * math.exp(1.959964 * error)


def spells_and_windows(hours, speeds, limit, duration):
    """From whole hours with gaps: the spells a year, the percentage of starts that are windows, and the mean wait."""
    series, spells = [], 0
    for number, (hour, speed) in enumerate(zip(hours, speeds)):
        step = hour - hours[number - 1] if number else math.inf
        filled = np.linspace(series[-1], speed, step + 1)[1:] if step <= 7 else [speed]
        for value in filled:
            spells += value > limit + 1e-9 and (step > 7 or series[-1] <= limit + 1e-9)
            series.append(value)
    calm = [value <= limit + 1e-9 for value in series]
    answers, waits, opens = [], [], None
    for start in reversed(range(len(calm))):
        ahead = calm[start : start + duration]
        if not all(ahead) or len(ahead) == duration:
            answers.append(all(ahead))
            opens = start if all(ahead) else opens
        if opens is not None:
            waits.append(opens - start)
    return spells * 8766 / len(series), 100 * np.mean(answers), np.mean(waits)


def cell_statistics(times, lat, lon, speeds, size):
    """For each cell's centre, the statistics under the names of their files."""
    pooled = {}
    for record in zip(times, lat, (lon + 180) % 360 - 180, speeds):
        centre = tuple((math.floor(degrees / size) + 0.5) * size for degrees in record[1:3])
        pooled.setdefault(centre, []).append((record[0], record[3]))
    for centre, records in pooled.items():
        when, wind = map(np.array, zip(*records))
        months = [wind[when.astype("datetime64[M]").astype(int) % 12 == month] for month in range(12)]
        years = (when.max() - when.min()) / np.timedelta64(8766, "h")
        threshold = np.percentile(wind, 90)
        statistics = {f"p{q}": [np.percentile(month, q) for month in months] for q in (10, 70, 90, 99)}
        statistics.update(mean=[month.mean() for month in months], monthly_count=[len(month) for month in months])
        statistics.update(annual_mean=[wind.mean()], count=[len(wind)], threshold=[threshold])
        statistics.update(peaks=[len(peaks_over(threshold, when, wind))])
        statistics.update({f"return_{period}": [return_value(when, wind, years, period)] for period in (50, 100)})
        peaks = peaks_over(threshold, when, wind)
        step = np.median(np.diff(np.unique(peaks)))
        statistics.update({f"storms_{period}": [storm_value(peaks, years, period, step)[0]] for period in (50, 100)})
        yield centre, statistics


def write_netcdf(path, variables, file_format="NETCDF4", unlimited=None):
    """Each variable is its dimensions, its stored values and its attributes; `chunks` among them sets those."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with netCDF4.Dataset(path, "w", format=file_format) as file:
        for name, (dimensions, values, attributes) in variables.items():
            values, attributes = np.asarray(values), dict(attributes)
            for dimension, size in zip(dimensions, values.shape):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, None if dimension == unlimited else size)
            chunks, fill = attributes.pop("chunks", None), attributes.pop("_FillValue", None)
            variable = file.createVariable(
                name, values.dtype, dimensions, zlib=bool(chunks), complevel=1, chunksizes=chunks, fill_value=fill
            )
            variable.set_auto_maskandscale(False)
            variable.setncatts(attributes)
            variable[...] = values
    return path


def era5(u, v, lat, lon, hours=None, time="valid_time", **attributes):
    """Variables for `write_netcdf`. Hours count from 2001."""
    dimensions, attributes = (time, "latitude", "longitude"), {"units": "m s**-1", **attributes}
    hours = np.arange(len(u)) if hours is None else hours
    return {
        time: ((time,), np.asarray(hours, np.int32), {"units": "hours since 2001-01-01 00:00:00.0"}),
        "latitude": (("latitude",), np.float32(lat), {"units": "degrees_north"}),
        "longitude": (("longitude",), np.float32(lon), {"units": "degrees_east"}),
        "u10": (dimensions, u, attributes),
        "v10": (dimensions, v, attributes),
    }


def gusty_components(shape, seed=0):
    """Every node has its own strength, so a node in the wrong place shows."""
    random = np.random.default_rng(seed)
    return random.standard_normal((2, *shape), np.float32) * random.uniform(2, 9, shape[1:]).astype(np.float32)
