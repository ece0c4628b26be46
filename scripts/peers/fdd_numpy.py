#!/usr/bin/env python3
"""Enhanced FDD by batched FFT, matmul and eigh, as JSON.

Usage: fdd_numpy.py FILE.npy RATE_HZ SEGMENT THREADS

As in `staymodal fdd`, Hann segments overlap by 75 % and are padded to twice their length. The
threads share out the segments, so run it with OPENBLAS_NUM_THREADS=1.
"""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.fft import irfft, rfft  # type: ignore

Array = NDArray[Any]

BATCH = 32  # segments in one matrix product
LINES = 128  # at a time, for the transposition to stay in the cache
PEAK_REACH_HZ = 0.3
PEAK_OVER_MEDIAN = 30.0
BAND_HZ = 0.15  # the standard deviation of the bell that isolates a mode
FIT_FROM_S = 5.0  # where that filter has settled
FIT_DOWN_TO = 0.6


def cross_spectra(record: Array, window: Array, threads: int) -> Array:
    """The sum of conj(X_a) X_b over the segments: [line, a, b]."""
    length, channels = len(window), record.shape[1]
    hop = length // 4
    count = (len(record) - length) // hop + 1

    def add_up(part: int) -> Array:
        total = np.zeros((length + 1, channels, channels), complex)
        padded = np.zeros((channels, 2 * length))
        spectra = np.empty((BATCH, channels, length + 1), complex)
        stop = count * (part + 1) // threads
        for first in range(count * part // threads, stop, BATCH):
            size = min(BATCH, stop - first)
            piece = record[first * hop : (first + size - 1) * hop + length].T.copy()
            segments = sliding_window_view(piece, length, axis=1)[:, ::hop]
            for k in range(size):
                live = padded[:, :length]
                np.subtract(segments[:, k], segments[:, k].mean(axis=1, keepdims=True), out=live)
                live *= window
                spectra[k] = rfft(padded)
            for line in range(0, length + 1, LINES):
                x = spectra[:size, :, line : line + LINES].transpose(2, 0, 1).copy()
                total[line : line + LINES] += x.conj().transpose(0, 2, 1) @ x
        return total

    with ThreadPoolExecutor(threads) as pool:
        mean: Array = np.sum(list(pool.map(add_up, range(threads))), axis=0) / count
    return mean


def find_peaks(first: Array, reach: int) -> Array:
    highest = sliding_window_view(np.pad(first, reach), 2 * reach + 1).max(axis=1)
    return np.flatnonzero((first == highest) & (first > PEAK_OVER_MEDIAN * np.median(first)))


def describe(spectra: Array, first: Array, line: int, window: Array, rate_hz: float) -> Any:
    """Shape from the half-power band; frequency and damping from the correlation function."""
    length = len(window)
    reach = int(np.argmax(first[line:] < 0.5 * first[line]))
    shape = np.linalg.eigh(spectra[line - reach : line + reach + 1].sum(axis=0))[1][:, -1]
    shape = shape / shape[np.argmax(abs(shape))]

    lags = length // 2
    correlation = irfft(((spectra @ shape) @ shape.conj()).real)
    correlation[:lags] /= irfft(abs(rfft(window, 2 * length)) ** 2)[:lags]
    correlation[lags:] = 0.0
    correlation[:-lags:-1] = correlation[1:lags]
    offset_hz = (np.arange(2 * length) - line) * rate_hz / (2 * length)
    analytic = np.fft.ifft(np.fft.fft(correlation) * np.exp(-0.5 * (offset_hz / BAND_HZ) ** 2))

    decay = analytic[int(FIT_FROM_S * rate_hz) : lags]
    decay = decay[: int(np.argmax(abs(decay) < FIT_DOWN_TO * abs(decay[0])))]
    time_s = np.arange(len(decay)) / rate_hz
    rate = -np.polyfit(time_s, np.log(abs(decay)), 1)[0]
    omega = np.hypot(np.polyfit(time_s, np.unwrap(np.angle(decay)), 1)[0], rate)
    return {
        "frequency_hz": omega / (2 * np.pi),
        "damping_ratio": rate / omega,
        "shape": shape.real.tolist(),
    }


def main(path: str, rate_hz: float, segment: int, threads: int) -> None:
    window = np.hanning(segment + 1)[:-1]
    spectra = cross_spectra(np.load(path, mmap_mode="r"), window, threads)
    spectra[1:-1] *= 2.0
    spectra /= rate_hz * (window @ window)
    with ThreadPoolExecutor(threads) as pool:
        values = list(pool.map(np.linalg.eigvalsh, np.array_split(spectra, threads)))
    first = np.concatenate(values)[:, -1]
    peaks = find_peaks(first, int(PEAK_REACH_HZ * 2 * segment / rate_hz))
    modes = [describe(spectra, first, line, window, rate_hz) for line in peaks]
    json.dump({"modes": modes, "first_singular_value": first.tolist()}, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
