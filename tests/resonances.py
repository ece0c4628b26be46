"""Synthetic ambient motion that synth has no part in, and questions to a result."""

import numpy as np
from scipy import signal

RATE = 16


def motion(rng, frequency, damping, seconds):
    """A complex first-order process of unit variance, steady from its first sample."""
    pole = np.exp((1j - damping) * 2 * np.pi * frequency / RATE)
    force = rng.standard_normal((RATE * seconds, 2)) @ [1, 1j]
    force[1:] *= np.sqrt(1 - abs(pole) ** 2)
    return signal.lfilter([1], [1, -pole], force).real


def record(seed, frequencies, damping, seconds=1200):
    rng = np.random.default_rng(seed)
    values = sum(motion(rng, frequency, damping, seconds) for frequency in frequencies)
    return values + 0.05 * rng.standard_normal(len(values))


def run(sm, command, values, *words):
    np.save("x.npy", values)
    return sm.json(command, "x.npy", "--fs", RATE, "--threads", 1, *words)


def saying(result, text):
    return [warning for warning in result["warnings"] if text in warning]


def flagged(result, flag):
    return [flag in mode["flags"] for mode in result["modes"]]
