"""Spikes, a sensor that stops and coarse rounding are named. All records are synthetic."""

import numpy as np
import pytest
from resonances import RATE, flagged, record, run, saying


@pytest.mark.parametrize("command", ["analyze", "mle", "ssi", "fdd", "rdt"])
def test_spikes_are_counted_and_placed(sm, command):
    values = record(1, [1, 2.1], 0.003)
    assert not any(flagged(run(sm, command, values), "bad-samples"))
    values[[2047, 9000, 15000]] += [40, -40, 40]
    result = run(sm, command, values)
    assert len(saying(result, f"3 spikes of one sample, the first at {2047 / RATE} s")) == 1
    assert result["modes"] and all(flagged(result, "bad-samples"))


def test_a_spike_that_hides_every_mode_is_named(sm):
    values = record(1, [2.1], 0.003)
    values[9000] = 1e7
    assert saying(run(sm, "analyze", values), "1 spike of one sample")


def test_a_sensor_that_stops_is_named(sm):
    values = record(1, [1, 2.1], 0.003)
    values[900 * RATE :] = 0
    result = run(sm, "analyze", values)
    assert saying(result, "stands still from 900 to 1200 s")
    assert result["modes"] and all(flagged(result, "bad-samples"))


def test_rounding_is_a_fault_only_without_noise_to_dither_it(sm):
    """Noise of a whole level leaves exp(-4π²) of the rounding error's correlation."""
    values = record(1, [0.5, 1.03], 0.003)
    result = run(sm, "analyze", 3 * np.round(values / 3))
    assert saying(result, "rounded to steps of 3") and all(flagged(result, "bad-samples"))
    dithered = values + 3 * np.random.default_rng(2).standard_normal(len(values))
    assert flagged(run(sm, "analyze", 3 * np.round(dithered / 3)), "bad-samples") == [False, False]
