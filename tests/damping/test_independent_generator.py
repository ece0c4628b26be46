"""Damping from records that synth did not make, so that a mistake shared with it cannot hide."""

import numpy as np
import pytest

pytestmark = pytest.mark.slow

# Pinto (2022), Tables 9 and 7.
FREQUENCY = np.array([1.0426, 2.0638, 3.1045, 4.1560, 5.1787])
DAMPING = np.array([7.09e-4, 4.98e-4, 4.80e-4, 3.47e-4, 3.06e-4])
RATE, SAMPLES = 16, 16 * 2400


def ambient_record(rng):
    """White noise through the modes' frequency responses; a stretch of a much longer period."""
    frequency = np.fft.rfftfreq(4 * SAMPLES, 1 / RATE)
    spectrum = 0
    for f, zeta in zip(FREQUENCY, DAMPING):
        force = np.fft.rfft(rng.standard_normal(4 * SAMPLES))
        spectrum = spectrum + force / (1 - (frequency / f) ** 2 + 2j * zeta * frequency / f)
    return np.fft.irfft(spectrum)[:SAMPLES] + rng.standard_normal(SAMPLES)


@pytest.mark.parametrize("method", ["fdd", "rdt"])
def test_the_median_of_many_40_minute_records_is_within_15_percent(sm, method):
    rng = np.random.default_rng(1)
    found = []
    for _ in range(150):
        np.save("record.npy", ambient_record(rng))
        modes = sm.json(method, "record.npy", "--fs", RATE, "--modes", 5)["modes"]
        np.testing.assert_allclose([mode["frequency_hz"] for mode in modes], FREQUENCY, rtol=2e-3)
        found.append([mode["damping_ratio"] or 0 for mode in modes])
    np.testing.assert_allclose(np.median(found, axis=0), DAMPING, rtol=0.15)


def test_rdt_as_published_is_equation_54(sm):
    record = ambient_record(np.random.default_rng(1))
    np.save("record.npy", record)
    words = ["--fs", RATE, "--freq", 3.1, "--as-published", "--curves"]
    mode = sm.json("rdt", "record.npy", *words)["modes"][0]
    frequency = np.fft.rfftfreq(SAMPLES, 1 / RATE)
    inside = np.abs(frequency - mode["frequency_hz"]) <= 0.1
    gain = -inside.astype(float) / np.maximum(2 * np.pi * frequency, 1e-9) ** 2
    mean = np.fft.irfft(np.fft.rfft(record) * gain).reshape(60, -1).mean(axis=0)
    np.testing.assert_allclose(mode["fits"][0]["values"], mean / np.abs(mean).max(), atol=1e-9)
