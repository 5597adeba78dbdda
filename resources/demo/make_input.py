"""Make coads_monthly_wind.npz, the demo's input, from the COADS climatology (NOAA, public domain).

Needs Debian's ferret-datasets and python3-scipy. The result is each month's mean wind on a 2° grid from 89° N,
1° E. Land and unsampled seas are filled smoothly from their surroundings, so the values there mean nothing.
"""

from pathlib import Path

import numpy as np
from scipy.io import netcdf_file
from scipy.ndimage import gaussian_filter

COADS = "/usr/share/ferret-vis/data/coads_climatology.cdf"


def smoothed(months: np.ndarray, sigma: tuple[float, float, float]) -> np.ndarray:
    return gaussian_filter(months, sigma, mode=("wrap", "nearest", "wrap"))


def main() -> None:
    with netcdf_file(COADS, mmap=False) as coads:
        eastwards = np.argsort(coads.variables["COADSX"][:] % 360)
        wind = coads.variables["WSPD"][:, ::-1][..., eastwards].astype(float)
    known = wind > 0
    filled = np.where(known, wind, wind[known].mean())
    for _ in range(500):
        filled = np.where(known, wind, smoothed(filled, (0.5, 1, 1)))
    # Cells with a few ship reports are noisy.
    filled = smoothed(filled, (0.7, 0.8, 1.2))
    target = Path(__file__).with_name("coads_monthly_wind.npz")
    np.savez_compressed(target, centimetres_per_second=np.rint(filled * 100).astype(np.uint16))


if __name__ == "__main__":
    main()
