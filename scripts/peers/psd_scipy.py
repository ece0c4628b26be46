#!/usr/bin/env python3
"""Welch spectra by SciPy, as CSV. Usage: psd_scipy.py FILE.npy RATE_HZ SEGMENT THREADS

Pieces of the record that fit the cache, shared among threads, are faster than one call with FFT
workers: detrending, windowing and averaging then run in parallel too, on small temporaries.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from scipy.signal import welch  # type: ignore

PIECE = 32  # segments


def main(path: str, rate_hz: float, segment: int, threads: int) -> None:
    record = np.load(path, mmap_mode="r")
    hop = segment // 2
    count = (len(record) - segment) // hop + 1

    def share(first: int) -> Any:
        size = min(PIECE, count - first)
        piece = record[first * hop : (first + size - 1) * hop + segment].T.copy()
        return size / count * np.array([welch(x, rate_hz, nperseg=segment)[1] for x in piece])

    with ThreadPoolExecutor(threads) as pool:
        density = sum(pool.map(share, range(0, count, PIECE)))
    table = np.vstack([np.fft.rfftfreq(segment, 1 / rate_hz), density]).T
    np.savetxt(sys.stdout, table, "%.17g", ",")


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
