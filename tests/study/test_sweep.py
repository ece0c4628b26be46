"""sweep: ranges, grids, chains and study files. Rows are held to theory or to the bare command."""

import csv
import io
import math
import statistics
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

STRING = "cable modes --length 100 --mass 40".split()
DAMPER = "tmd simulate --modal-mass 1645.9 --modal-stiffness 640640 --duration 2".split()
DAMPER += "--damper-mass 3.65 --damper-damping 0.05".split()


def column(result, key):
    return [row[key] for row in result["rows"]]


def test_a_grid_follows_the_taut_string_with_the_last_name_fastest(sm):
    varied = "--vary tension=1MN:4MN:3:log --vary length=50,100m".split()
    result = sm.json("sweep", *varied, "--", *STRING)
    first = [row for row in result["rows"] if row["mode"] == 1]
    assert [(row["case"], row["tension"], row["length"]) for row in first] == [
        (1, 1e6, 50), (2, 1e6, 100), (3, 2e6, 50), (4, 2e6, 100), (5, 4e6, 50), (6, 4e6, 100),
    ]  # fmt: skip
    for row in result["rows"]:
        theory = row["mode"] / (2 * row["length"]) * math.sqrt(row["tension"] / 40)
        assert row["frequency_hz"] == pytest.approx(theory, rel=1e-12)
    assert (result["cases"], result["failed"]) == (6, 0)
    assert result["settings"]["vary"]["length"] == [50, 100]
    assert len({tuple(row) for row in result["rows"]}) == 1


@pytest.mark.parametrize(
    "text, values",
    [
        ("x0=0.1:0.5:5", [0.1, 0.2, 0.3, 0.4, 0.5]),
        ("x0=-0.3:0.6:4", [-0.3, 0, 0.3, 0.6]),
        ("x0=30mm:10mm:3", [0.03, 0.02, 0.01]),
        ("damper_damping=1%:100%:3:log", [0.01, 0.1, 1]),
        ("--x0=2mm", [0.002]),
        ("seed=3:5", [3, 4, 5]),
        ("sines=1:3:5", [1, 2, 3]),
        ("force=harmonic,random", ["harmonic", "random"]),
        ("damper-mass=1,2|3,4", ["1,2", "3,4"]),
    ],
)
def test_values_are_read_as_written(sm, text, values):
    result = sm.json("sweep", f"--vary={text}", "--", *DAMPER, "--force", "random")
    assert column(result, text.strip("-").split("=")[0].replace("-", "_")) == values


def test_a_row_is_what_the_command_gives_alone_on_any_threads(sm):
    words = ["--vary", "damper-freq=2.9:3.3:5", "--vary", "x0=1mm,2mm", "--", *DAMPER]
    result = sm.json("sweep", "--threads", 1, *words)
    assert result == sm.json("sweep", *words, "--threads", 7)
    alone = sm.json(*DAMPER, "--damper-freq", 3.0, "--x0", "2mm")
    row = result["rows"][3]
    numbers = [key for key, value in alone.items() if isinstance(value, float)]
    assert len(numbers) > 10 and all(row[key] == alone[key] for key in numbers)
    table = list(csv.DictReader(io.StringIO(sm("sweep", *words, "--format", "csv"))))
    assert list(table[3]) == list(row)
    assert float(table[3]["equivalent_damping_ratio"]) == row["equivalent_damping_ratio"]
    assert "equivalent damping [%]" in sm("sweep", *words).splitlines()[0]


@pytest.mark.parametrize(
    "vary, words",
    [
        ("segment=256,512", ["--segment", 512]),
        ("end=20s:40s:2", ["--end", 40]),
        ("channels=1,2", ["--channels", 2]),
        ("symmetric=no,yes", ["--symmetric"]),
    ],
)
def test_a_record_gives_the_same_whether_it_is_shared_or_read_again(sm, noise, vary, words):
    psd = ["psd", "noise.npy", "--fs", 50, "--slope", 2, "--start", 3]
    alone = sm.json(*psd, *words)["channels"][0]
    rows = sm.json("sweep", "--vary", vary, "--", *psd)["rows"]
    key = next(key for key in rows[0] if key.startswith(alone["name"]))
    assert [row[key] for row in rows if row["case"] == 2] == alone["psd"]


def test_a_chain_gives_what_files_would(sm, root):
    synth = ["synth", root / "datasets/bybrua/ambient-2021.ini", "--duration", 60]
    band = ["--band", "1:3", "--start", 10]
    info = ["--channels", "heave", "--start", 20, "--end", 30]
    chain = [*synth, "--", "filter", *band, "--", "info", *info]
    result = sm.json("sweep", "--vary", "seed=7,8", "--", *chain)
    sm(*synth, "--seed", 8, "-o", "a.csv")
    sm("filter", "a.csv", *band, "-o", "b.csv")
    alone = sm.json("info", "b.csv", *info)
    assert result["synthetic"] and len(result["rows"]) == 2
    assert (result["rows"][1]["start_s"], result["rows"][1]["samples"]) == (20, 640)
    assert result["rows"][1]["std"] == pytest.approx(alone["channels"][0]["std"], rel=1e-12)
    sm.refuses("sweep", "--vary", "end=1,2", "--", *chain, code=2, saying="as in info.end")
    assert column(sm.json("sweep", "--vary", "info.end=21,22", "--", *chain), "samples") == [
        64,
        128,
    ]


def test_each_case_may_write_its_own_files(sm, root):
    synth = ["synth", root / "datasets/bybrua/ambient-2021.ini", "--duration", 2]
    sm("sweep", "--vary", "seed=4,5", "--", *synth, "-o", "made/{name}-{seed}-{case}.csv")
    assert Path("made/ambient-2021-5-2.csv").read_text() == sm(*synth, "--seed", 5)
    sm.refuses("sweep", "--vary", "seed=4,5", "--", *synth, "-o", "a.csv", code=2, saying="{case}")
    sm.refuses("sweep", "--vary", "seed=4,5", "--", *synth, code=2, saying="makes a record")


def test_statistics_over_seeds_are_those_of_the_rows(sm):
    words = ["--vary", "x0=0,1mm", "--vary", "seed=1:6", "--", *DAMPER, "--force", "random"]
    values = column(sm.json("sweep", *words), "cable_rms_m")[6:]
    rows = sm.json("sweep", "--over", "seed", "--columns", "cable_rms_m", *words)["rows"]
    assert rows[1] == pytest.approx(
        {
            "x0": 0.001,
            "cases": 6,
            "cable_rms_m_count": 6,
            "cable_rms_m_median": statistics.median(values),
            "cable_rms_m_mean": statistics.mean(values),
            "cable_rms_m_std": statistics.stdev(values),
        },
        rel=1e-12,
    )


def test_rows_and_columns_can_be_chosen(sm):
    words = ["--vary", "x0=1mm,2mm", "--", *DAMPER]
    modes = sm.json("sweep", "--rows", "modes", *words)
    alone = [mode["frequency_hz"] for mode in sm.json(*DAMPER)["modes"]]
    assert column(modes, "frequency_hz") == 2 * alone
    rows = sm.json("sweep", "--rows", "modes", "--columns", "cable-max-m", *words)["rows"]
    assert [list(row) for row in rows] == 2 * [["case", "x0", "cable_max_m", "error"]]


@pytest.mark.parametrize("option", ["--columns", "--over", "--y", "--x", "--rows"])
def test_a_mistyped_column_is_told_but_loses_no_work(sm, option):
    words = ["--vary", "x0=1mm,2mm", "--plot", "p.gp", "-o", "t.csv", "--", *DAMPER]
    done = sm.run("sweep", option, "nothing", *words)
    assert done.returncode == 2 and '"nothing"' in done.stderr
    assert "cable_max_m" in Path("t.csv").read_text()


def test_a_case_that_fails_is_a_row(sm):
    done = sm.run("sweep", "--vary", "damper-damping=-1,0.1", "--", *DAMPER, "-o", "t.csv")
    assert done.returncode == 1 and "1 of 2 cases failed" in done.stderr
    bad, good = csv.DictReader(Path("t.csv").open())
    assert "not -1" in bad["error"] and not bad["cable_max_m"]
    assert good["cable_max_m"] and not good["error"]


def test_a_table_of_cases_is_crossed_with_the_grid(sm):
    Path("stays.csv").write_text(
        "Name;Length [m];Tension [kN]\n=A1;50,5;1000\nB;;4000\nTotal;1;1\n"
    )
    words = ["--cases", "stays.csv", "--vary", "mass=10,40", "--", *STRING]
    first = [row for row in sm.json("sweep", *words)["rows"] if row["mode"] == 1]
    assert [row["name"] for row in first] == ["=A1", "=A1", "B", "B"]
    assert [row["frequency_hz"] for row in first] == pytest.approx(
        np.sqrt([1e5, 2.5e4, 4e5, 1e5]) / [101, 101, 200, 200]
    )
    assert "'=A1" in sm("sweep", *words, "--format", "csv")
    Path("stays.csv").write_text("length,tensoin\n50,1e6\n")
    sm.refuses("sweep", *words, saying="no option --tensoin")


STUDY = """[study]
command = cable modes
output = table.csv
[vary]
tension = 1MN, 2MN
cable = a.ini, b.ini
[cable modes]
mass = 40
"""


@pytest.fixture
def study(sm):
    Path("sub").mkdir()
    Path("sub/a.ini").write_text("[cable]\nlength = 100\nmass = 1\n")
    Path("sub/b.ini").write_text("[cable]\nlength = 50\nmass = 1\n")
    Path("sub/study.ini").write_text(STUDY)
    return Path("sub/study.ini")


def test_a_study_file_is_its_command_line_with_paths_from_its_folder(sm, study):
    line = "--vary cable=sub/a.ini,sub/b.ini -- cable modes --mass 40 --format csv".split()
    sm("sweep", study)
    assert Path("sub/table.csv").read_text() == sm("sweep", "--vary", "tension=1e6,2e6", *line)
    changed = sm("sweep", study, "--vary", "tension=3MN", "-o", "-", "--format", "csv")
    assert changed.count("3000000,") >= 2 and "1000000," not in changed
    Path("sub/table.csv").unlink()
    sm("sweep", study, "--shard", "1/2")
    assert not Path("sub/table.csv").exists()


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("mass = 40", "mas = 40", "study.ini:8: [cable modes] mas: cable modes has no option"),
        ("mass = 40", "mass = heavy", "study.ini:8:"),
        ("1MN, 2MN", "1:2", "study.ini:5: [vary] tension:"),
        ("1MN, 2MN", "1,05", "decimals with a point"),
        ("tension =", "tension [kN] =", "unit after each value"),
        ("[cable modes]", "[cable sag]", "one of the commands"),
        ("= cable modes", "= cable mode", "unknown command"),
        ("command = cable modes", "", 'lacks "command"'),
        ("[study]", "[study]\nformat = 2", "format 1 only"),
    ],
)
def test_a_bad_study_file_is_refused_with_its_line(sm, study, old, new, message):
    study.write_text(STUDY.replace(old, new))
    sm.refuses("sweep", study, saying=message)


@pytest.mark.parametrize(
    "words, message",
    [
        ("-- DAMPER", "nothing is varied"),
        ("--vary x0 -- DAMPER", "NAME=VALUES"),
        ("--vary x1=1,2 -- DAMPER", "no option --x1"),
        ("--vary x0=1:2 -- DAMPER", "FROM:TO:COUNT"),
        ("--vary x0=1:2:0.1 -- DAMPER", "whole number"),
        ("--vary x0=0:2:3:log -- DAMPER", "above 0"),
        ("--vary x0=1,,2 -- DAMPER", "empty"),
        ("--vary x0=1kg,2kg -- DAMPER", "not a length"),
        ("--vary duration=-1:1:3 -- DAMPER", "above 0"),
        ("--vary x0=1,2 --vary x0=3 -- DAMPER", "varied twice"),
        ("--vary plot=a.svg,b.svg -- DAMPER", "does not change the result"),
        ("--vary x0=1:2:2000 --vary seed=1:2000 -- DAMPER", "past the limit"),
        ("--vary x0=1,2 --shard 0/2 -- DAMPER", "I/N"),
        ("--vary x0=1,2 --shard 3/2 -- DAMPER", "I/N"),
        ("--vary x0=1,2 --shard 2 -- DAMPER", "I/N"),
        ("--vary x0=1,2 DAMPER", "needs --"),
        ("--vary x0=1,2 --", "a command must follow"),
        ("--vary x0=1,2 -- tmd simulate", "--"),
        ("--vary x0=1,2 -- DAMPER -- info", "makes no record"),
        ("--vary fs=1,2 -- info -", "not pipes"),
        ("--vary fs=1,2 -- info", "no file"),
        ("--vary fs=1,2 -- sweep", "cannot run sweep"),
    ],
)
def test_a_bad_command_line_gets_one_message(sm, words, message):
    words = words.replace("DAMPER", " ".join(DAMPER)).split()
    sm.refuses("sweep", *words, code=2, saying=message)


def drawn(script):
    blocks = [block.split("\nEND")[0] for block in script.split("<< END\n")[1:]]
    return [np.loadtxt(io.StringIO(block), ndmin=2) for block in blocks if block[:3] != "END"]


def test_lines_and_maps_hold_the_tables_numbers(sm):
    grid = ["--vary", "damper-freq=3:3.2:3", "--vary", "damper-mass=1:7:7"]
    rows = sm.json("sweep", *grid, "--plot", "map.gp", "--", *DAMPER)["rows"]
    damping = 100 * np.reshape([row["equivalent_damping_ratio"] for row in rows], (3, 7))
    assert drawn(Path("map.gp").read_text())[0] == pytest.approx(damping.T, rel=1e-3)
    sm("sweep", *grid, "--figure", "lines", "--x", "damper-mass", "--plot", "l.gp", "--", *DAMPER)
    last = drawn(Path("l.gp").read_text())[-1]
    assert last == pytest.approx(np.column_stack([np.arange(1, 8), damping[2]]))


def test_names_on_an_axis_stay_text(sm):
    names = ["`touch x`", "5%d_a^b", "<&>"]
    Path("t.csv").write_text("name,x0\n" + "".join(f"{n},{i + 1}\n" for i, n in enumerate(names)))
    sm("sweep", "--cases", "t.csv", "--plot", "p.svg", "--y", "cable_max_m", "--", *DAMPER)
    assert set(names) <= {text.strip() for text in ElementTree.parse("p.svg").getroot().itertext()}
    assert not Path("x").exists()


@pytest.mark.slow
def test_the_worked_damper_study_finds_den_hartogs_tuning(sm, root):
    """The least peak lies at f / (1 + μ), to a step of the grid."""
    rows = sm.json("sweep", root / "datasets/studies/damper.ini")["rows"]
    cable = ["--cable", root / "datasets/bybrua/c1e.ini", "--mode", 3, "--damper-mass", 1]
    settings = sm.json("tmd", "response", *cable)["settings"]["modes"][0]
    for mass in (1, 4, 16):
        best = min((r for r in rows if r["damper_mass"] == mass), key=lambda r: r["peak_ratio"])
        tuning = settings["frequency_hz"] / (1 + mass / settings["mass_kg"])
        assert best["damper_freq"] == pytest.approx(tuning, abs=0.02)


def test_a_table_of_cases_takes_paths_from_its_own_folder(sm, study):
    Path("sub/cases.csv").write_text("cable,tension\nb.ini,1e4\n")
    rows = sm.json("sweep", "--cases", "sub/cases.csv", "--", "cable", "modes")["rows"]
    assert rows[0]["frequency_hz"] == pytest.approx(1)


def test_a_curve_is_given_only_on_request(sm):
    response = "tmd response --modal-mass 1000 --freq 3 --damper-damping 0.1".split()
    words = ["--vary", "damper-mass=5,10", "--", *response]
    alone = sm.json(*response, "--damper-mass", 10)
    assert column(sm.json("sweep", *words), "peak_m_n")[1:] == [alone["peak_m_n"]]
    rows = sm.json("sweep", "--rows", "csv", *words)["rows"]
    assert [row["cable_m_n"] for row in rows if row["case"] == 2] == alone["cable_m_n"]
    assert sm("sweep", *words, "--help") == sm("tmd", "response", "--help")
