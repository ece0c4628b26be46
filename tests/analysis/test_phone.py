"""A phone's record: its magnitude column, and handling at its ends. All are synthetic."""

import re

import numpy as np
import pytest
from phone import DAMPING, RATE, phone


@pytest.mark.parametrize("command, gravity", [("analyze", 9.81), ("analyze", 0), ("decay", 9.81)])
def test_a_phones_record_gives_its_damping_with_no_options(sm, command, gravity):
    phone("Raw Data.csv", gravity=gravity)
    result = sm.json(command, "Raw Data.csv")
    assert [mode["damping_ratio"] for mode in result["modes"]] == pytest.approx(DAMPING, rel=0.03)
    settings = result["settings"]
    assert 4 <= settings["start_s"] < 12 and 110 < settings["end_s"] <= 116
    assert len(settings["channels"]) == 3
    assert "both ends are loud" in str(result["warnings"])
    assert "is no direction" in str(result["warnings"])


def test_what_is_chosen_is_kept_and_other_commands_keep_all(sm):
    phone("a.csv")
    result = sm.json("fdd", "a.csv", "--start", 0, "--channels", "1-4")
    assert result["settings"]["end_s"] > 119 and len(result["settings"]["channels"]) == 4
    result = sm.json("info", "a.csv")
    assert result["samples"] == pytest.approx(120 * RATE, abs=1) and len(result["channels"]) == 4
    assert sm.json("info", "a.csv", "--channels", "z")["channels"][0]["name"] == "Acceleration z"


@pytest.mark.parametrize(
    "handled, advice", [((1, 0), ["--start 5"]), ((0, 1), ["--end 115"]), ((0, 0), [])]
)
def test_one_loud_end_is_only_pointed_out(sm, handled, advice):
    phone("a.csv", handled)
    result = sm.json("fdd", "a.csv")
    assert result["settings"]["start_s"] < 1 and result["settings"]["end_s"] > 119
    assert re.findall(r"handled then, give (--\w+ \d+)", str(result["warnings"])) == advice


def test_a_blow_at_the_start_is_not_taken_for_handling(sm):
    time = np.arange(30 * RATE) / RATE
    noise = np.random.default_rng(1).normal(0, 1e-4, time.size)
    np.save("a.npy", np.exp(-0.02 * 50 * time) * np.sin(50 * time) + noise)
    assert "loud" not in str(sm.json("analyze", "a.npy", "--fs", RATE)["warnings"])
