"""The slips of a first day: a phone's record, a spreadsheet of stays, a damper. All synthetic."""

import re
from pathlib import Path

import numpy as np
import pytest

RATE = 100
DAMPING = [0.003, 0.002, 0.0015]


def phone(name, handled=(True, True), gravity=9.81, seed=1):
    """A stay plucked at 12 s, as phyphox exports it, with 4 s of handling at the chosen ends."""
    rng = np.random.default_rng(seed)
    time = np.arange(120 * RATE) / RATE + rng.normal(0, 2e-4, 120 * RATE)
    since = np.maximum(time - 12, 0)
    omegas = 2 * np.pi * 1.62 * np.arange(1, 4)
    motion = sum(0.4 * np.exp(-z * w * since) * np.sin(w * since) for z, w in zip(DAMPING, omegas))
    axes = np.outer(motion, [0.08, 0.01, 1]) + gravity * np.array([0, 0.48, 0.88])
    axes += rng.normal(0, 0.01, axes.shape)
    for on, during in zip(handled, [time < 4, time > 116]):
        for axis in axes.T if on else []:
            axis[during] += np.convolve(rng.normal(0, 1, during.sum()), np.hanning(13), "same")
    names = [*(f"Acceleration {axis}" for axis in "xyz"), "Absolute acceleration"]
    header = ",".join(['"Time (s)"', *(f'"{name} (m/s^2)"' for name in names)])
    columns = np.c_[time, axes, np.linalg.norm(axes, axis=1)]
    np.savetxt(name, columns, "%.9E", ",", header=header, comments="")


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


@pytest.mark.parametrize(
    "heading",
    [
        "Stay,Length (m),Mass (kg/m),f1 (Hz),f2 (Hz),f3 (Hz)",
        "Cable,L [m],m [kg/m],Freq 1,Freq 2,Freq 3",
        "Cable ID,Free length (m),Mass per metre (kg/m),Mode 1 (Hz),Mode 2 (Hz),Mode 3 (Hz)",
    ],
)
def test_an_engineers_headings_and_gaps_are_understood(sm, heading):
    Path("a.csv").write_text(f"North pylon,,,,,\n{heading}\nA,100,30,1,2,3\nB,50,40,n/a,4,-\n")
    result = sm.json("tension", "a.csv")
    forces = {cable["name"]: cable["tension_n"] for cable in result["cables"]}
    assert forces == pytest.approx({"A": 4 * 30 * 100**2, "B": 4 * 40 * 100**2})
    assert "column" not in str(result["warnings"])


def test_the_table_in_the_help_is_read(sm):
    table = re.search(r"    (name,.*\n)    (.*\n)", sm("tension", "--help"))
    assert sm.json("tension", "-", input="".join(table.groups()))["cables"][0]["name"] == "S01"


def test_a_key_wins_over_its_other_name_and_a_slip_is_named(sm):
    Path("a.csv").write_text("name,L,length,mass,f1,inclinaton\nA,1,100,30,1,30\n")
    result = sm.json("tension", "a.csv")
    assert result["cables"][0]["tension_n"] == pytest.approx(1.2e6)
    assert '"l" is not one' in result["warnings"][0]
    assert 'did you mean "inclination"?' in result["warnings"][1]


def test_even_modes_alone_are_doubted_by_the_stress_that_they_give(sm):
    words = ["tension", "--length", 95, "--mass", 33, "--freq", "2.12,4.24,6.36"]
    stress_mpa = 7850 * (2 * 95 * 2.12) ** 2 / 1e6
    assert f"{stress_mpa:.0f} MPa" in sm.json(*words)["warnings"][0]
    for way_out in ["--orders", "2,4,6"], ["--tension", "1300kN"]:
        result = sm.json(*words, *way_out)
        assert result["tension_n"] == pytest.approx(33 * (95 * 2.12) ** 2)
        assert "MPa" not in str(result["warnings"])


DESIGN = "tmd design --length 80 --mass 40 --mode 3"


@pytest.mark.parametrize(
    "words, code, message",
    [
        ("spectrum a.csv", 2, "did you mean psd?"),
        ("Damper", 2, "did you mean tmd design?"),
        ("cable force", 2, "did you mean tension?"),
        ("forces.csv", 2, "a command comes first"),
        ("info a.csv --sample-rate 9", 2, "did you mean --fs?"),
        ("info a.csv --json", 2, "did you mean --format json?"),
        ("decay a.csv --from 9", 2, "did you mean --start?"),
        ("tension --EI 9", 2, "did you mean --bending-stiffness?"),
        ("tension --mode 3", 2, "did you mean --orders?"),
        ("tension --from 3", 2, "--help lists the options"),
        ("analyze Raw Data.csv", 2, 'needs quotes: "Raw Data.csv"'),
        ("analyze a.csv -o a.html", 2, "--report a.html"),
        ("tension --freq 1,06", 2, "write decimals with a point"),
        ("tension forces.csv", 1, 'is ignored; did you mean "length"?'),
        ("tmd design slip.ini", 2, "a description follows --cable"),
        ("tmd design --cable slip.ini", 1, "did you mean tension?"),
        ("tmd design --cable bare.ini", 1, "a line such as [cable] must come before"),
        (DESIGN, 2, "give --tension, or --freq"),
        (f"{DESIGN} --freq 4.86", 2, "--target-damping or --scruton"),
        (f"{DESIGN} --freq 4.86 --target-damping 1", 2, "write --target-damping 1%"),
        (f"{DESIGN} --freq 4.86 --scruton 10 --diameter 120", 2, "a diameter of 120 m"),
    ],
)
def test_a_slip_is_told_its_way_out(sm, words, code, message):
    Path("Raw Data.csv").touch()
    Path("forces.csv").write_text("name,lenght,mass,f1\nA,100,30,1\n")
    Path("slip.ini").write_text("[cable]\nlength = 80\ntention = 2690kN\n")
    Path("bare.ini").write_text("length = 80\n")
    sm.refuses(*words.split(), code=code, saying=message)


def test_a_forgotten_unit_is_suspected(sm):
    words = f"{DESIGN} --damper-mass 4 --tension 2690 --diameter 120"
    warnings = str(sm.json(*words.split())["warnings"])
    assert "write 2690kN" in warnings and "write 120mm" in warnings
    words = f"{DESIGN} --damper-mass 4 --tension 2690kN --diameter 120mm"
    assert "write" not in str(sm.json(*words.split())["warnings"])


def test_any_record_can_be_a_force_by_way_of_convert(sm):
    Path("two.csv").write_text("time,a,b\n" + "".join(f"{i / 10},0,{i % 3}\n" for i in range(50)))
    words = "tmd simulate --modal-mass 900 --freq 2 --damper-mass 4 --force-file".split()
    sm.refuses(*words, "two.csv", saying="convert has --channels")
    piped = sm("convert", "two.csv", "--channels", "b", "--unit", "kN")
    assert sm.json(*words, "-", input=piped)["cable_max_m"] > 1e3 / (900 * (4 * np.pi) ** 2)


def test_the_overview_puts_each_command_under_its_topic(sm):
    topics = dict(re.findall(r"^(\w.*):\n((?:  .*\n)+)", sm("--help"), re.MULTILINE))
    assert "  mle " in topics["Modes and damping, by one method"] and "  psd " in topics["Records"]
    assert "  tension " in topics["Cables"] and "  track " in topics["Many runs"]
    assert topics["Dampers"].count("  tmd ") == len(topics["Dampers"].splitlines()) == 5
