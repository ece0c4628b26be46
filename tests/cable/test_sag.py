"""cable sag, against closed forms and the papers' values."""

import csv
import io

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

CABLE = "cable sag --length 100 --mass 30".split()
WEIGHT = 30 * 9.81  # N/m


def hanging(span, rise, force):
    """Height, slope and arc length against x, by shooting on H y'' = m g √(1 + y'²)."""

    def rates(_, state):
        return [state[1], WEIGHT / force * np.hypot(1, state[1]), np.hypot(1, state[1])]

    def shot(slope):
        return solve_ivp(
            rates, (0, span), [0, slope, 0], "DOP853", dense_output=True, rtol=1e-13, atol=1e-13
        ).sol

    return shot(brentq(lambda slope: shot(slope)(span)[0] - rise, -20, 20, xtol=1e-14))


def test_bybrua_c2e_has_both_its_sags(sm, root):
    result = sm.json("cable", "sag", "--cable", root / "datasets/bybrua/c2e.ini")
    assert [curve["curve"] for curve in result["curves"]] == ["catenary", "parabola"]
    for curve in result["curves"]:
        assert curve["normal_sag_m"] == pytest.approx(0.2296, abs=5e-5)
        assert curve["vertical_sag_m"] == pytest.approx(0.2678, abs=5e-5)
    assert result["sag_parameter"] is None and result["ernst_ratio"] is None
    assert not result["warnings"]


@pytest.mark.parametrize("share, error, rounding", [(0.02, 0.197e-2, 5e-6), (0.2, 0.198e-4, 5e-8)])
def test_the_parabola_errs_as_in_figure_12(sm, share, error, rounding):
    result = sm.json(*CABLE[:4], "--mass", 7850e-4, "--tension", share * 175e3)  # 1 cm² of steel
    assert result["parabola_error"] == pytest.approx(error, abs=rounding)


@pytest.mark.parametrize("degrees", [0, 31, 80])
@pytest.mark.parametrize("tension", [1e4, 1.4e5, 1.5e5, 2e6])
def test_the_catenary_solves_the_equation_of_equilibrium(sm, degrees, tension):
    result = sm.json(*CABLE, "--tension", tension, "--inclination", f"{degrees}deg")
    cosine, slope = np.cos(np.radians(degrees)), np.tan(np.radians(degrees))
    span, force = 100 * cosine, tension * cosine
    shape, x = hanging(span, span * slope, force), np.linspace(0, span, 101)
    np.testing.assert_allclose(result["profile"]["x_m"], x)
    np.testing.assert_allclose(
        result["profile"]["catenary_sag_m"], slope * x - shape(x)[0], atol=1e-8
    )
    deepest = brentq(lambda at: shape(at)[1] - slope, 0, span)
    expected = {
        "curve": "catenary",
        "position_m": deepest,
        "vertical_sag_m": slope * deepest - shape(deepest)[0],
        "normal_sag_m": (slope * deepest - shape(deepest)[0]) * cosine,
        "length_m": shape(span)[2],
        "excess_length_m": shape(span)[2] - 100,
        "lower_tension_n": force * np.hypot(1, shape(0)[1]),
        "upper_tension_n": force * np.hypot(1, shape(span)[1]),
    }
    assert result["curves"][0] == pytest.approx(expected, rel=1e-8, abs=1e-9)
    assert any("shallow" in text for text in result["warnings"]) == (
        result["parabola_error"] > 0.01
    )


def test_a_very_taut_catenary_is_its_parabola(sm):
    result = sm.json(*CABLE, "--tension", 1e16, "--inclination", "60deg")
    catenary, parabola = result["curves"]
    assert parabola["vertical_sag_m"] == pytest.approx(WEIGHT * 1e4 / 8e16, rel=1e-12, abs=0)
    assert {**catenary, "curve": "parabola"} == pytest.approx(parabola, rel=1e-11, abs=0)


def test_ernsts_modulus_is_the_stiffness_of_a_catenary_between_moving_anchorages(sm):
    tension, stiffness, angle = 5e5, 8e8, np.radians(40)
    words = ["--tension", tension, "--inclination", angle, "--axial-stiffness", stiffness]
    result = sm.json(*CABLE, *words, "--area", "4000mm2")

    def slack(force):
        return hanging(100 * np.cos(angle), 100 * np.sin(angle), force * np.cos(angle))(
            100 * np.cos(angle)
        )[2]

    compliance = (slack(tension - 500) - slack(tension + 500)) / 1000 / 100
    # Ernst leaves out terms of the order (m g L / 2T)², which is 9e-4.
    assert result["ernst_stiffness_n"] == pytest.approx(1 / (1 / stiffness + compliance), rel=9e-4)
    assert result["ernst_ratio"] == pytest.approx(result["ernst_stiffness_n"] / stiffness)
    assert result["ernst_modulus_pa"] == pytest.approx(200e9 * result["ernst_ratio"])
    assert result["stress_pa"] == pytest.approx(125e6)
    sag = result["curves"][1]["normal_sag_m"] / 100
    irvine = 64 * sag**2 * stiffness / tension / (1 + 8 * sag**2)
    assert result["sag_parameter"] == pytest.approx(irvine)


def test_without_a_tension_the_first_frequency_gives_one(sm, root):
    result = sm.json("cable", "sag", "--cable", root / "datasets/bybrua/c1e.ini")
    assert result["curves"][1]["vertical_sag_m"] == pytest.approx(9.81 / (32 * 1.0426**2))
    assert "taut string" in result["warnings"][0] and "level" in result["warnings"][1]


def test_a_vertical_cable_hangs_straight(sm):
    words = [*CABLE, "--tension", "1MN", "--inclination", "90deg"]
    result = sm.json(*words, "--axial-stiffness", "1e9")
    catenary = result["curves"][0]
    assert (catenary["normal_sag_m"], catenary["length_m"], result["ernst_ratio"]) == (0, 100, 1)
    assert catenary["upper_tension_n"] - catenary["lower_tension_n"] == pytest.approx(100 * WEIGHT)
    sm.refuses(*words, "--plot", "sag.svg", code=2, saying="vertical")


def test_the_csv_holds_the_profiles_and_the_plot_names_them(sm, tmp_path):
    text = sm(*CABLE, "--tension", "1MN", "--format", "csv", "--plot", "sag.svg")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert len(rows) == 101
    assert float(rows[25]["parabola_sag_m"]) == pytest.approx(WEIGHT * 25 * 75 / 2e6)
    assert "Catenary" in (tmp_path / "sag.svg").read_text()


@pytest.mark.parametrize(
    "words, message",
    [
        ("", "needs a tension"),
        ("--tension 1405", "such as kN"),
        ("--tension 1e300", "tension"),
        ("--tension 1e-300", "tension"),
        ("--tension 1MN --inclination 31", "radians"),
        ("--tension 1MN --axial-stiffness 1e300", "axial stiffness"),
        ("--tension 1MN --area 1e-300", "--area"),
    ],
)
def test_impossible_cables_are_refused(sm, words, message):
    sm.refuses(*CABLE, *words.split(), code=2, saying=message)
