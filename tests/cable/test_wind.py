"""cable wind: the flow, and the checks of each mode."""

import csv
import io

import numpy as np
import pytest

# 1 Hz apart, and m / ρ D² = 4000.
CABLE = "cable wind --length 100 --mass 50 --tension 2MN --diameter 0.1 --air-density 1.25".split()


def column(result, key):
    return [mode[key] for mode in result["modes"]]


def test_bybrua_c1e_passes_the_vortex_limit_and_fails_the_rain_wind_limit(sm, root):
    result = sm.json("cable", "wind", "--cable", root / "datasets/bybrua/c1e.ini")
    damping = np.array([0.0709, 0.0498, 0.0480, 0.0347, 0.0306]) / 100
    air = 1.225 * 0.079**2
    assert column(result, "scruton_pti") == pytest.approx(33.5 * damping / air)
    assert column(result, "scruton_decrement") == pytest.approx(
        2 * (2 * np.pi * damping) * 33.5 / air
    )
    assert column(result, "risks") == 3 * ["rain-wind"] + 2 * ["none"]
    assert result["speed_m_s"] is None and "--wind-speed" in result["warnings"][0]


def test_the_flow_and_its_forces_have_their_closed_forms(sm):
    result = sm.json(*CABLE, "--wind-speed", 12, "--lift", -0.5, "--cable-damping", "0.1%")
    expected = {"reynolds": 8e4, "shedding_hz": 24, "pressure_pa": 90, "drag_n_m": 10.8}
    assert {key: result[key] for key in expected} == pytest.approx(expected)
    assert result["lift_n_m"] == pytest.approx(-4.5)
    assert result["turbulence_m_s"] == pytest.approx(2.5 * result["friction_speed_m_s"])
    assert column(result, "vortex_speed_m_s") == pytest.approx([0.5, 1, 1.5, 2, 2.5])
    assert column(result, "vortex_reynolds")[2] == pytest.approx(1e4)
    assert column(result, "wake_speed_m_s") == pytest.approx([5, 10, 15, 20, 25])
    assert column(result, "risks") == 2 * ["rain-wind wake"] + ["rain-wind", "none", "none"]


def test_the_two_profiles_touch_at_the_reference_height(sm):
    def wind(profile, height):
        words = ["--wind-speed", 10, "--reference-height", 30, "--roughness", 0.3]
        return sm.json(*CABLE, *words, "--profile", profile, "--height", height)

    assert wind("log", 300)["speed_m_s"] == pytest.approx(15)
    assert wind("power", 300)["speed_m_s"] == pytest.approx(10 * np.exp(0.5))
    assert wind("log", 300)["turbulence_intensity"] == pytest.approx(1 / np.log(1000))
    assert wind("power", 30.1)["speed_m_s"] - 10 == pytest.approx(
        wind("log", 30.1)["speed_m_s"] - 10, rel=1e-3
    )
    assert sm.json(*CABLE, "--wind-speed", 7, "--reference-height", 30)["speed_m_s"] == 7


@pytest.mark.parametrize(
    "risk, damping, words",
    [
        ("vortex", 0.0025 / (4 * np.pi), ["--freq", 4]),
        ("rain-wind", 0.0025, []),
        ("wake", 0.004, ["--wind-speed", 10]),
    ],
)
def test_the_damping_needed_just_removes_the_last_risk(sm, risk, damping, words):
    below, above = (
        sm.json(*CABLE, *words, "--cable-damping", factor * damping)["modes"][0]
        for factor in (0.999, 1.001)
    )
    assert (below["risks"], above["risks"]) == (risk, "none")
    assert below["needed_damping_ratio"] == pytest.approx(damping)


@pytest.mark.parametrize(
    "spacing, constant", [(0.15, 25), (0.2, 25), (0.6, 25), (0.61, 40), (1, 40), (1.01, 80)]
)
def test_the_spacing_chooses_the_wakes_constant(sm, spacing, constant):
    result = sm.json(*CABLE, "--spacing", spacing, "--cable-damping", "0.1%")
    assert result["modes"][0]["wake_speed_m_s"] == pytest.approx(0.2 * constant)
    assert any("starts at" in text for text in result["warnings"]) == (spacing < 0.2)


def test_the_modes_run_through_the_rain_wind_band(sm):
    result = sm.json(*CABLE[:6], "--diameter", 0.1, "--freq", 0.4)
    assert column(result, "in_rain_wind_band") == [False] + 7 * [True]
    assert column(result, "risks") == 8 * [None] and "--cable-damping" in result["warnings"][0]
    edges = sm.json(*CABLE, "--freq", "0.5,3.3,3.31", "--modes", 3)
    assert column(edges, "in_rain_wind_band") == [True, True, False]


@pytest.mark.parametrize("speed, saying", [(14, None), (16, "in the"), (80, "above the")])
def test_critical_flow_is_warned_of(sm, speed, saying):
    result = sm.json(*CABLE, "--wind-speed", speed, "--spacing", 1, "--cable-damping", 0)
    assert [f"{saying} critical" in text for text in result["warnings"]] == [True] * bool(saying)


def test_the_csv_holds_the_modes_and_the_plot_only_what_is_known(sm, tmp_path):
    text = sm(*CABLE, "--modes", 200, "--format", "csv", "--plot", "wind.svg")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert float(rows[199]["vortex_speed_m_s"]) == pytest.approx(100)
    plot = (tmp_path / "wind.svg").read_text()
    assert "Vortex shedding" in plot and "Wake galloping" not in plot


@pytest.mark.parametrize(
    "words, message",
    [
        ("--wind-speed 1e300", "wind speed"),
        ("--wind-speed 0", "--wind-speed"),
        ("--height 0.05", "roughness"),
        ("--wind-speed 9 --profile power --roughness 9.99999 --height 1000", "cable's height"),
        ("--spacing 50mm", "spacing"),
        ("--lift -1e300", "lift"),
        ("--viscosity 1e-300", "viscosity"),
        ("--cable-damping 5", "damping"),
        ("--cable-damping -1%", "damping"),
        ("--freq 2,1", "must rise"),
        ("--freq 1e300", "frequency"),
        ("--freq " + ",".join(map(str, range(1, 66))), "--freq"),
        ("--modes 201", "--modes"),
    ],
)
def test_impossible_input_is_refused(sm, words, message):
    sm.refuses(*CABLE, *words.split(), code=2, saying=message)


def test_the_diameter_is_needed(sm):
    sm.refuses(*CABLE[:8], code=2, saying="diameter")
