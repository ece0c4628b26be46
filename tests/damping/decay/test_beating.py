"""Beating is told from wind in a free decay. All records are synthetic."""

import numpy as np
from resonances import RATE, flagged, record, run


def test_wind_in_a_decay_is_no_beating(sm, pulls):
    assert not any(flagged(sm.json("analyze", pulls, "--methods", "decay"), "beating"))


def test_twins_in_a_windy_decay_still_beat(sm):
    time = np.arange(400 * RATE) / RATE
    free = np.exp(-0.0063 * time) * (np.sin(4 * np.pi * time) + 0.2 * np.sin(4.03 * np.pi * time))
    assert flagged(run(sm, "decay", 50 * free + record(1, [2], 5e-4, 400)), "beating") == [True]
