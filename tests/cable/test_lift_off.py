"""cable audit --lift-off, on synthetic readings whose break is known."""

import numpy as np
import pytest
from scipy import optimize, stats

LIFT_OFF = ("cable", "audit", "--lift-off", "-")
FORCE = np.arange(50e3, 1001e3, 50e3)


def lines(force, tension=793e3, before=1 / 4e9, after=1 / 46e6, offset=0.0):
    return offset + np.where(force < tension, before, after) * (force - tension)


def table(force, displacement):
    rows = "".join(f"{f:.17g},{d:.17g}\n" for f, d in zip(force, displacement))
    return "force,displacement\n" + rows


def fit(sm, force, displacement, *words):
    return sm.json(*LIFT_OFF, *words, input=table(force, displacement))


@pytest.mark.parametrize("tension", [793e3, 600e3, 260e3])
@pytest.mark.parametrize("before, sign", [(1 / 4e9, 1), (0.0, 1), (1 / 4e9, -1)])
def test_exact_lines_give_their_break(sm, tension, before, sign):
    result = fit(sm, FORCE, sign * lines(FORCE, tension, before, offset=0.01))
    assert result["tension_n"] == pytest.approx(tension, rel=1e-9)
    assert result["stiffness_after_n_m"] == pytest.approx(46e6, rel=1e-9)
    assert result["displacement_m"] == pytest.approx(sign * 0.01, rel=1e-9)
    assert result["warnings"] == []


def test_the_break_and_its_uncertainty_are_scipys(sm):
    read = lines(FORCE, 725e3) + np.random.default_rng(0).normal(0, 5e-5, FORCE.size)
    best, covariance = optimize.curve_fit(lines, FORCE / 1e3, read * 1e3, [720, 1e-3, 0.02, 0])
    result = fit(sm, FORCE, read)
    std = 1e3 * covariance[0, 0] ** 0.5
    assert result["tension_n"] == pytest.approx(1e3 * best[0], rel=1e-6)
    assert result["tension_std_n"] == pytest.approx(std, rel=1e-4)
    reach = result["tension_high_n"] - result["tension_n"]
    assert reach == pytest.approx(stats.t.ppf(0.975, 16) * std, rel=1e-4)
    calibrated = fit(sm, FORCE, read, "--jack-uncertainty", "2%")
    assert calibrated["tension_std_n"] == pytest.approx(np.hypot(std, 20 * best[0]), rel=1e-4)


@pytest.mark.slow
def test_no_break_on_a_fine_grid_fits_better(sm):
    def squares(tension, read):
        basis = np.c_[np.ones_like(FORCE), FORCE / 1e6, np.maximum(FORCE - tension, 0) / 1e6]
        return np.linalg.lstsq(basis, read, rcond=None)[1][0]

    for noise in np.random.default_rng(0).normal(0, 5e-4, (20, FORCE.size)):
        read = lines(FORCE, 600e3) + noise
        result = fit(sm, FORCE, read)
        least = min(squares(tension, read) for tension in np.arange(150e3, 901e3, 2e3))
        assert squares(result["tension_n"], read) <= least * (1 + 1e-9)
        assert 16 * result["scatter_m"] ** 2 == pytest.approx(squares(result["tension_n"], read))


@pytest.mark.slow
def test_the_interval_holds_the_truth_as_often_as_it_claims(sm):
    random = np.random.default_rng(0)
    held = 0
    for tension in random.uniform(400e3, 800e3, 300):
        result = fit(sm, FORCE, lines(FORCE, tension) + random.normal(0, 5e-5, FORCE.size))
        held += result["tension_low_n"] < tension < result["tension_high_n"]
    assert stats.binomtest(int(held), 300, 0.95).pvalue > 0.001


def test_unloading_is_left_out(sm):
    back = FORCE[-2::-1]
    result = fit(sm, np.r_[FORCE, back], np.r_[lines(FORCE), lines(back, 700e3)])
    assert result["tension_n"] == pytest.approx(793e3)
    assert result["warnings"] == ["19 of 39 readings follow the highest force and are left out"]


@pytest.mark.parametrize(
    "force, shape, warning",
    [
        (np.r_[FORCE[:8], FORCE], lines, "falls and rises again"),
        (FORCE, lambda force: (force / 1e7) ** 2, "curve away"),
        (FORCE, lambda force: lines(force, 880e3), "only the 3 readings"),
    ],
)
def test_doubtful_readings_get_a_warning(sm, force, shape, warning):
    assert warning in " ".join(fit(sm, force, shape(force))["warnings"])


@pytest.mark.parametrize(
    "force, displacement, message",
    [
        (FORCE, FORCE / 4e9, "no lift-off shows"),
        (FORCE, 0 * FORCE, "no lift-off shows"),
        (FORCE, FORCE / 4e9 + 1e-5 * (-1) ** np.arange(20), "no lift-off shows"),
        (FORCE, lines(FORCE, 300e3, 1e-7, 1e-9), "grow stiffer at 300 kN"),
        (FORCE[:5], FORCE[:5], "two lines need 6 readings"),
        ([1, 1, 1, 1, 1, 2], [1, 2, 3, 4, 5, 6], "too few different values"),
        (FORCE - 2e6, lines(FORCE), "not above 0"),
        (1e300 * FORCE / 1e6, lines(FORCE), "beyond anything physical"),
    ],
)
def test_readings_without_a_lift_off_are_refused(sm, force, displacement, message):
    sm.refuses(*LIFT_OFF, input=table(force, displacement), saying=message)
