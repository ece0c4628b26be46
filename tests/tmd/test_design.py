"""tmd design: the optimum, its limits and its verdict."""

import numpy as np
import pytest
from scipy import linalg, optimize

RULES = {"decay": "greatest decay", "white-noise": "white noise", "peak": "Den Hartog"}


def closed_form(goal, mu):
    """Tuning and damping: coinciding poles; Warburton (1982); Den Hartog (1956)."""
    if goal == "white-noise":
        damping = mu * (1 + 3 * mu / 4) / (4 * (1 + mu) * (1 + mu / 2))
        return np.sqrt(1 + mu / 2) / (1 + mu), np.sqrt(damping)
    return 1 / (1 + mu), np.sqrt((3 / 8 if goal == "peak" else 1) * mu / (1 + mu))


def effective_damping(goal, mu, tuning, damping, own):
    k, c = tuning**2, 2 * damping * tuning
    lower = [[-1 - mu * k, mu * k, -2 * own - mu * c, mu * c], [k, -k, c, -c]]
    matrix = np.vstack([np.eye(4)[2:], lower])
    if goal == "decay":
        poles = np.linalg.eigvals(matrix)
        return np.min(-poles.real / np.abs(poles))
    if goal == "white-noise":
        return 1 / (4 * linalg.solve_continuous_lyapunov(matrix, -np.diag([0, 0, 1, 0]))[0, 0])
    s = 1j * np.linspace(0.8, 1.2, 400001)
    return (
        np.abs(s**2 + 2 * own * s + 1 + mu * s**2 * (c * s + k) / (s**2 + c * s + k)).min()
        / 2
    )


@pytest.fixture
def bybrua(sm, root):
    def design(words):
        cable = root / "datasets" / "bybrua" / "c1e.ini"
        return sm.json("tmd", "design", "--cable", cable, *words.split())

    return design


@pytest.mark.parametrize("mu", [0.0002, 0.00222, 0.02, 0.1])
@pytest.mark.parametrize("goal", RULES)
def test_the_numerical_optimum_meets_the_closed_form(sm, goal, mu):
    words = ["--modal-mass", 1, "--freq", 1, "--damper-mass", mu, "--goal", goal]
    result = sm.json("tmd", "design", *words)
    tuning, damping = closed_form(goal, mu)
    (rule,) = (row for row in result["classical"] if row["rule"] == RULES[goal])
    assert (rule["frequency_hz"], rule["damping_ratio"]) == pytest.approx((tuning, damping))
    # Den Hartog's is itself an approximation, good to 0.5 % at these mass ratios.
    assert result["damper_frequency_hz"] == pytest.approx(tuning, rel=1e-4)
    assert result["damper_damping_ratio"] == pytest.approx(
        damping, rel=6e-3 if goal == "peak" else 1e-3
    )
    if goal == "decay":
        assert result["damping_ratio"] == pytest.approx(np.sqrt(mu) / 2, rel=1e-3)


@pytest.mark.parametrize("goal", RULES)
def test_a_held_damper_is_judged_as_numpy_judges_it(sm, goal):
    words = "--modal-mass 1646 --freq 3.1045 --cable-damping 0.048% --damper-mass 3.65"
    words += " --damper-freq 3.143 --damper-damping 0.03 --freq-shift 3% --amplitude 31mm"
    result = sm.json("tmd", "design", *words.split(), "--goal", goal)
    tunings = 3.143 / 3.1045 / np.linspace(0.97, 1.03, 13)
    expected = [effective_damping(goal, 3.65 / 1646, tuning, 0.03, 4.8e-4) for tuning in tunings]
    assert result["damping_ratio"] == pytest.approx(min(expected), rel=1e-6)
    assert result["modes"][0]["nominal_damping_ratio"] == pytest.approx(expected[6], rel=1e-6)
    assert result["stroke_m"] == pytest.approx(0.031 / (0.06 * np.sqrt(1 - 0.03**2)))


def on_a_whole_string(result, order, first_hz):
    """The least damping near a mode, with 300 modes and the rest as a spring under the clamp."""
    n, place = np.arange(1, 301), result["position_m"] / 100
    shape = np.sin(n * np.pi * place)
    stiffness = 1500 * (2 * np.pi * first_hz * n) ** 2
    rest = (np.pi**2 * place * (1 - place) / 2) / stiffness[0] - np.sum(shape**2 / stiffness)
    m, k, c = (result[f"damper_{key}"] for key in ("mass_kg", "stiffness_n_m", "coefficient_ns_m"))
    # The state is the modes and the damper, their speeds, and the stretch of that spring.
    size = 301
    pull = np.r_[np.zeros(2 * size), 1 / rest]
    matrix = np.zeros((2 * size + 1, 2 * size + 1))
    matrix[:size, size:-1] = np.eye(size)
    matrix[size:-2, :300] = -np.diag(stiffness / 1500)
    matrix[size:-1] += np.outer(np.r_[shape / 1500, -1 / m], pull)
    stroke = np.r_[-shape, 1]
    matrix[-1] = np.r_[k / c * stroke, stroke, -k / c] - pull / c
    poles = np.linalg.eigvals(matrix)
    near = poles[np.abs(poles.imag / (2 * np.pi * first_hz) - order) < 0.45]
    return np.min(-near.real / np.abs(near))


@pytest.mark.parametrize(
    "words",
    [
        "--mode 5 --target-damping 2% --reach 2",
        "--mode 1 --target-damping 0.8% --reach 2",
        "--mode 10 --target-damping 1.5% --reach 2",
        "--mode 3 --damper-mass 3.65",
        "--mode 10,11 --target-damping 1.5%",
        "--mode 1,2,3,4,5 --target-damping 0.23%",
    ],
)
@pytest.mark.slow
def test_a_design_keeps_its_promise_on_the_whole_string(sm, words):
    result = sm.json(*"tmd design --length 100 --mass 30 --tension 1200kN".split(), *words.split())
    assert result["meets_target"]
    for mode in result["modes"]:
        found = on_a_whole_string(result, mode["mode"], first_hz=1)
        assert mode["damping_ratio"] == pytest.approx(found, rel=0.02)


def test_a_damper_that_cannot_adapt_is_moved_off_the_antinode(bybrua):
    words = "--mode 3 --target-damping 1.5% --damper-mass 10 --max-damper-damping 5%"
    result = bybrua(words + " --amplitude 31mm --stroke-limit 0.205")
    assert result["meets_target"] and result["within_stroke"] and result["position_m"] < 10


def test_the_best_mass_is_found_where_more_would_be_worse(sm):
    words = "tmd design --modal-mass 1000 --freq 1 --damper-freq 0.99 --damper-damping 0.05".split()
    result = sm.json(*words, "--target-damping", 0.2)
    best = max(
        effective_damping("decay", mu, 0.99, 0.05, 0) for mu in np.geomspace(1e-3, 0.1, 2000)
    )
    assert not result["meets_target"] and result["damping_ratio"] == pytest.approx(best, rel=1e-3)


def test_the_least_mass_for_a_target_is_the_closed_forms(sm):
    result = sm.json(*"tmd design --modal-mass 1000 --freq 2 --target-damping 2%".split())
    assert result["meets_target"] and result["damping_ratio"] >= 0.02
    assert result["damper_mass_kg"] == pytest.approx(1000 * (2 * 0.02) ** 2, rel=2e-3)


@pytest.mark.parametrize("kind, factor", [("pti", 1), ("decrement", 4 * np.pi)])
def test_each_scruton_number_sets_its_own_target(bybrua, kind, factor):
    result = bybrua(f"--mode 3 --scruton 40 --scruton-kind {kind}")
    assert result["damping_ratio"] == pytest.approx(
        40 * 1.225 * 0.079**2 / 33.5 / factor, rel=2e-3
    )
    assert result[f"scruton_{kind}"] == pytest.approx(40, rel=2e-3)


def test_no_search_of_scipys_beats_a_design_for_several_modes(sm):
    words = "--modal-mass 900,1500,2500 --freq 2,3,5 --damper-mass 20 --freq-shift 2%"
    result = sm.json("tmd", "design", *words.split(), "--stroke-limit", "12mm")

    def worst(x):
        least = 1
        for mass, frequency in ((900, 2), (1500, 3), (2500, 5)):
            tunings = x[0] / frequency / np.linspace(0.98, 1.02, 41)
            if 0.01 / np.abs(tunings**2 - 1 + 2j * x[1] * tunings).min() > 0.012 * (1 + 1e-5):
                return 0
            for tuning in tunings[[0, -1]]:
                least = min(least, effective_damping("decay", 20 / mass, tuning, x[1], 0))
        return least

    ours = result["damper_frequency_hz"], result["damper_damping_ratio"]
    assert result["damping_ratio"] == pytest.approx(worst(ours), rel=1e-5)
    rival = optimize.differential_evolution(
        lambda x: -worst(x), [(1, 6), (0.01, 1)], seed=1, tol=1e-4
    )
    assert result["damping_ratio"] >= -rival.fun * (1 - 1e-3)


def test_a_stroke_limit_costs_damping(bybrua):
    words = "--mode 3 --damper-mass 3.65 --amplitude 60mm"
    free, limited = bybrua(words), bybrua(words + " --stroke-limit 0.41")
    assert free["stroke_m"] > 0.41 == pytest.approx(limited["stroke_m"], rel=1e-4)
    assert limited["within_stroke"] and limited["damping_ratio"] < free["damping_ratio"]


@pytest.mark.parametrize(
    "words, field",
    [
        ("--target-damping 3% --damper-mass 3.65", "meets_target"),
        ("--target-damping 1% --reach 0.5", "meets_target"),
        (
            "--damper-mass 3.65 --damper-damping 0.01 --damper-freq 3.1 --position 16"
            + " --stroke-limit 0.41",
            "within_stroke",
        ),
    ],
)
def test_it_says_so_when_no_design_will_do(bybrua, words, field):
    result = bybrua("--mode 3 " + words)
    assert result[field] is False and result["warnings"][0].startswith("no design")
