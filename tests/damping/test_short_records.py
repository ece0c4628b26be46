"""Records of few decay times, alone and pooled. All records are synthetic."""

import numpy as np
from resonances import RATE, motion, record, run, saying


def test_short_records_are_flagged_where_the_interval_reaches_zero_in_one_sentence(sm):
    for seed in range(8):
        result = run(sm, "analyze", record(seed, np.arange(2, 7), 8e-4, 120), "--methods", "mle")
        for mode in result["modes"]:
            if mode["damping_interval"] and mode["damping_interval"][0] == 0:
                assert "short-record" in mode["flags"]
        assert 1 <= len(saying(result, "decay times")) <= 2


def test_records_of_three_decay_times_pool_without_bias(sm):
    """Most intervals reach 0. The logarithm's variance is at most twice the bound's 1 / 3."""
    frequencies, seconds, count = np.array([1.5, 3, 4.5, 6]), 240, 60
    dampings = 3 / (2 * np.pi * frequencies * seconds)
    rng = np.random.default_rng(1)
    for i in range(count):
        values = sum(motion(rng, *mode, seconds) for mode in zip(frequencies, dampings))
        np.save(f"{i}.npy", values + 0.05 * rng.standard_normal(len(values)))
    modes = sm.json("combine", *(f"{i}.npy" for i in range(count)), "--fs", RATE)["modes"]
    pooled = [mode["damping_ratio"] for mode in modes if mode["record_count"] > count / 2]
    assert abs(np.mean(np.log(pooled / dampings))) < 3 * np.sqrt(2 / 3 / count / 4)
