#!/usr/bin/env python3
"""Welch spectra by SciPy, as CSV. Usage: psd_scipy.py FILE.npy RATE_HZ SEGMENT THREADS

A channel to a thread is faster than FFT workers on the whole array: detrending, windowing and
averaging then run in parallel too.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from scipy.signal import welch  # type: ignore[import]


def main(path: str, rate_hz: float, segment: int, threads: int) -> None:
    record = np.load(path, mmap_mode="r")

    def spectrum(channel: int) -> Any:
        return welch(np.ascontiguousarray(record[:, channel]), rate_hz, nperseg=segment)

    with ThreadPoolExecutor(threads) as pool:
        spectra = list(pool.map(spectrum, range(record.shape[1])))
    table = np.column_stack([spectra[0][0]] + [density for _, density in spectra])
    np.savetxt(sys.stdout, table, "%.17g", ",")


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
