"""What analyze says of a record's cable. All records are synthetic."""

import numpy as np
from resonances import record, run, saying


def test_the_tension_is_from_the_twins_of_one_plane(sm):
    orders = np.arange(1, 7)
    heave = 1.04 * orders * np.sqrt(1 + 4e-4 * orders**2)
    values = np.c_[record(1, heave, 5e-4), record(2, 1.004 * heave, 5e-4)]
    result = run(sm, "analyze", values, "--length", 100, "--mass", 30, "--methods", "mle")
    assert [mode["order"] for mode in result["modes"]] == list(np.repeat(orders, 2))
    used = np.array([mode["frequency_hz"] for mode in result["tension"]["modes"]])
    assert np.ptp(used / heave) < 0.002
    assert saying(result, "one of each pair of twins") and not saying(result, "not sure")
