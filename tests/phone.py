"""A synthetic record as a phone exports it."""

import numpy as np

RATE = 100
DAMPING = [0.003, 0.002, 0.0015]


def phone(name, handled=(True, True), gravity=9.81, seed=1):
    """A stay plucked at 12 s, as phyphox exports it, with 4 s of handling at the chosen ends."""
    rng = np.random.default_rng(seed)
    time = np.arange(120 * RATE) / RATE + rng.normal(0, 2e-4, 120 * RATE)
    since = np.maximum(time - 12, 0)
    omegas = 2 * np.pi * 1.62 * np.arange(1, 4)
    motion = sum(0.4 * np.exp(-z * w * since) * np.sin(w * since) for z, w in zip(DAMPING, omegas))
    axes = np.outer(motion, [0.08, 0.01, 1]) + gravity * np.array([0, 0.48, 0.88])
    axes += rng.normal(0, 0.01, axes.shape)
    for on, during in zip(handled, [time < 4, time > 116]):
        for axis in axes.T if on else []:
            axis[during] += np.convolve(rng.normal(0, 1, during.sum()), np.hanning(13), "same")
    names = [*(f"Acceleration {axis}" for axis in "xyz"), "Absolute acceleration"]
    header = ",".join(['"Time (s)"', *(f'"{name} (m/s^2)"' for name in names)])
    columns = np.c_[time, axes, np.linalg.norm(axes, axis=1)]
    np.savetxt(name, columns, "%.9E", ",", header=header, comments="")
