"""mle on many closely spaced modes in one channel. All records are synthetic."""

import numpy as np
import pytest
from resonances import record, run, saying


@pytest.mark.parametrize("gap, damping", [(0.012, 0.002), (0.03, 0.005)])
@pytest.mark.slow
def test_a_crowd_in_one_channel_comes_out_whole(sm, gap, damping):
    frequencies = 3 * (1 + gap) ** np.arange(6)
    whole = 0
    for seed in range(5):
        result = run(sm, "mle", record(seed, frequencies, damping, 2400))
        found = [mode["frequency_hz"] for mode in result["modes"]]
        whole += found == pytest.approx(frequencies, rel=gap / 4)
        assert len(found) == 6 or saying(result, "the modes crowd")
    assert whole >= 4
