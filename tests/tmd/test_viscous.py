"""tmd viscous: a dashpot on a taut string."""

import numpy as np
import pytest

STRING = "tmd viscous --length 100 --mass 30 --tension 1200kN".split()
IMPEDANCE = 6000  # √(T m)


def bead_string(position, coefficient, beads=400):
    """The poles of a string of beads, in units of its first frequency, by rising size."""
    scale = beads**2 / np.pi**2
    stiffness = scale * (2 * np.eye(beads - 1) - np.eye(beads - 1, k=1) - np.eye(beads - 1, k=-1))
    dashpot = np.zeros(beads - 1)
    dashpot[round(position * beads) - 1] = coefficient * beads / np.pi
    matrix = np.block([[0 * stiffness, np.eye(beads - 1)], [-stiffness, -np.diag(dashpot)]])
    return sorted((pole for pole in np.linalg.eigvals(matrix) if pole.imag > 1e-6), key=abs)


def test_a_dashpot_at_2_percent_gives_mode_1_at_best_1_021_percent(sm):
    result = sm.json(*STRING, "--position", 2, "--mode", 1)
    assert result["damping_ratio"] == pytest.approx(0.01021, abs=5e-6)
    # SciPy puts the top at 15.9266. It is flat: 15.95 gives the same to a part in a million.
    assert result["coefficient_ns_m"] / IMPEDANCE == pytest.approx(15.9266, abs=1e-4)
    beside = sm.json(*STRING, "--position", 2, "--coefficient", 15.95 * IMPEDANCE)
    assert 0 < result["damping_ratio"] - beside["damping_ratio"] < 2e-8
    assert result["asymptotic_coefficient_ns_m"] == pytest.approx(IMPEDANCE / (0.02 * np.pi))
    assert result["asymptotic_damping_ratio"] == pytest.approx(0.01)


@pytest.mark.parametrize("position, coefficient", [(2, 16), (98, 5), (8, 0.5), (25, 1), (7, 200)])
@pytest.mark.slow
def test_the_modes_are_those_of_a_string_of_beads(sm, position, coefficient):
    result = sm.json(*STRING, "--position", position, "--coefficient", coefficient * IMPEDANCE)
    for mode, pole in zip(result["modes"], bead_string(position / 100, coefficient)):
        assert mode["frequency_hz"] == pytest.approx(pole.imag, rel=2e-4)
        assert mode["damping_ratio"] == pytest.approx(-pole.real / abs(pole), rel=2e-3, abs=1e-9)


@pytest.mark.parametrize("order, position", [(3, 0.1), (3, 5), (3, 14), (1, 33), (10, 1)])
def test_the_optimum_is_the_top_of_the_curve(sm, order, position):
    result = sm.json(*STRING, "--mode", order, "--position", position, "--curves")
    curve = result["curve"]
    assert result["damping_ratio"] >= max(curve["damping_ratio"])
    assert result["modes"][order - 1]["damping_ratio"] == result["damping_ratio"]
    if position < 1:
        np.testing.assert_allclose(
            curve["damping_ratio"], curve["asymptotic_damping_ratio"], rtol=2e-3
        )


def test_at_mid_span_the_first_mode_has_its_closed_form_until_it_is_lost(sm):
    result = sm.json(*STRING, "--position", 50, "--coefficient", 1.5 * IMPEDANCE)
    beta = np.pi + 2j * np.arctanh(0.75)
    assert result["damping_ratio"] == pytest.approx(beta.imag / abs(beta))
    first, second, *_ = sm.json(*STRING, "--position", 50, "--coefficient", 3 * IMPEDANCE)["modes"]
    assert first["damping_ratio"] is None and "without bound" in first["warnings"][0]
    assert second["damping_ratio"] == 0
