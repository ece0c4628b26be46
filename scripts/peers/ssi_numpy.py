#!/usr/bin/env python3
"""Covariance-driven subspace identification with canonical variate weights in NumPy, as JSON.

Usage: ssi_numpy.py FILE.npy RATE_HZ BLOCK_ROWS MAX_ORDER

The steps are those of docs/ssi.md, from the covariance to the clusters. It gives no intervals and
does not look for faults in the record.
"""

import json
import sys
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Array = NDArray[Any]

TRANSFORM = 1024
ABOVE_CHANCE = 1.7
JUDGES = 7
FEWEST_POLES = 3
MOST_DAMPING = 0.07
FREQUENCY_TOLERANCE, DAMPING_TOLERANCE, LEAST_MAC = 0.01, 0.3, 0.95


class Poles(NamedTuple):
    frequency_hz: Array
    damping: Array
    shapes: Array  # [pole, channel], of unit length


def window_covariance(x: Array, lags: int) -> Array:
    """Of `lags` consecutive samples of the channels x[channel, time], exact at the ends."""
    channels, windows = len(x), x.shape[1] - lags + 1
    hop = TRANSFORM - lags + 1
    blocks = -(-windows // hop)
    padded = np.zeros((channels, blocks * hop + lags - 1))
    padded[:, : x.shape[1]] = x
    late = np.fft.rfft(sliding_window_view(padded, TRANSFORM, axis=1)[:, ::hop])
    padded[:, windows:] = 0.0
    early = np.fft.rfft(padded[:, : blocks * hop].reshape(channels, blocks, hop), TRANSFORM)
    np.conjugate(early, out=early)
    products = late.transpose(2, 0, 1).copy() @ early.transpose(2, 1, 0).copy()

    size = lags * channels
    matrix = np.empty((size, size))
    matrix[:, :channels] = np.fft.irfft(products, axis=0)[:lags].reshape(size, channels)
    matrix[:channels] = matrix[:, :channels].T
    head, tail = x[:, : lags - 1].T.ravel(), x[:, windows:].T.ravel()
    for row in range(0, size - channels, channels):
        rows = slice(row, row + channels)
        matrix[row + channels : row + 2 * channels, channels:] = (
            matrix[rows, :-channels] + np.outer(tail[rows], tail) - np.outer(head[rows], head)
        )
    matrix /= windows
    return matrix


def all_poles(matrix: Array, channels: int, order: int, rate_hz: float) -> tuple[Array, Any]:
    """The canonical correlations, and the poles of every even order from one QR decomposition."""
    half = len(matrix) // 2
    future = np.linalg.cholesky(matrix[half:, half:])
    whiten = np.linalg.inv(future)
    past = np.linalg.cholesky(matrix[:half, :half])
    weighted = np.linalg.solve(past, (whiten @ matrix[half:, :half]).T).T
    squares, vectors = np.linalg.eigh(weighted.T @ weighted)
    whitened = weighted @ vectors[:, : -order - 1 : -1]
    observability = future @ whitened
    q, r = np.linalg.qr(whitened[:-channels])
    shifted = q.T @ (whiten[:-channels, :-channels] @ observability[channels:])

    poles = {}
    for n in range(2, order + 1, 2):
        values, right = np.linalg.eig(np.linalg.solve(r[:n, :n], shifted[:n, :n]))
        s = np.log(values[values.imag > 0]) * rate_hz
        shapes = (observability[:channels, :n] @ right[:, values.imag > 0]).T
        shapes /= np.linalg.norm(shapes, axis=1, keepdims=True)
        poles[n] = Poles(abs(s) / (2 * np.pi), -s.real / abs(s), shapes)
    return np.sqrt(abs(squares[::-1])), poles


def alike(a: Poles, b: Poles) -> Array:
    frequency_hz, damping = a.frequency_hz[:, None], a.damping[:, None]
    result: Array = (
        (abs(frequency_hz - b.frequency_hz) < FREQUENCY_TOLERANCE * frequency_hz)
        & (abs(damping - b.damping) < DAMPING_TOLERANCE * np.maximum(damping, b.damping))
        & (abs(a.shapes.conj() @ b.shapes.T) ** 2 > LEAST_MAC)
        & (damping < MOST_DAMPING)
    )
    return result


def main(path: str, rate_hz: float, block_rows: int, order: int) -> None:
    x = np.load(path).T.copy()
    x -= x.mean(axis=1, keepdims=True)
    levels = np.sqrt(np.einsum("ct,ct->c", x, x) / x.shape[1])
    x /= levels[:, None]
    correlations, poles = all_poles(window_covariance(x, 2 * block_rows), len(x), order, rate_hz)

    chance = np.tan(2 * np.arcsin(np.sqrt(block_rows * len(x) / x.shape[1])))
    clear = np.sum(correlations / np.sqrt(1 - correlations**2) > ABOVE_CHANCE * chance)
    judges = [poles[n] for n in poles if n >= clear][:JUDGES]
    judged = Poles(*(np.concatenate(field) for field in zip(*judges)))
    modes = []
    for seed, members in enumerate(alike(judges[0], judged)):
        if members.sum() >= FEWEST_POLES:
            shape = judged.shapes[seed] * levels
            modes.append(
                {
                    "frequency_hz": np.median(judged.frequency_hz[members]),
                    "damping_ratio": np.median(judged.damping[members]),
                    "shape": (shape / shape[np.argmax(abs(shape))]).real.tolist(),
                }
            )
    json.dump({"modes": sorted(modes, key=itemgetter("frequency_hz"))}, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
