"""scripts/reproduce as a reader of the papers uses it. All records here are synthetic."""

import csv
import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pytest
from conftest import PROGRAM, ROOT
from scipy import interpolate, optimize, signal

BYBRUA_FIGURES = [12, *range(36, 41), *range(44, 48), *range(49, 71), *range(76, 92)]
PROMISED = {
    "bybrua": (BYBRUA_FIGURES, [3, 4, *range(6, 12)]),
    "luzec": ([], [2, 3, 4, 5]),
    "foti": ([2, 3], []),
    "ashton": (
        ["2-7", "2-8", "4-5", *(f"4-{n}" for n in range(8, 12))],
        ["4-4", *(f"4-{n}" for n in range(6, 12))],
    ),
    "beivydas": ([7, 8, 9, 10, 13, 14], range(1, 7)),
}
FROM_RECORDS = [f"fig-{n}" for n in (36, 37, 38, *range(44, 48), *range(49, 71))]
FROM_RECORDS += [f"table-{n}" for n in (4, *range(6, 12))]

# The tests that share the whole run go to one worker.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("reproduce")]


def reproduce(out, *words, code=0, root=ROOT):
    line = [root / "scripts" / "reproduce", "--program", PROGRAM, "--out", out, *words]
    done = subprocess.run(line, capture_output=True, encoding="utf-8", timeout=1800)
    assert done.returncode == code, done.stderr
    return done


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def column(path, name):
    return np.array([float(row[name]) for row in rows(path) if row[name]])


def times(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("*/*") if path.is_file()}


def remade(folder, before):
    return {path.name for path, time in times(folder).items() if before.get(path) != time}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    if "ASAN_OPTIONS" in os.environ:
        pytest.skip("the whole reproduction is too slow under the sanitizers")
    out = tmp_path_factory.mktemp("repro") / "all of it"
    reproduce(out)
    return out


def test_every_promised_item_is_made_with_its_data_commands_and_script(made):
    assert len(BYBRUA_FIGURES) == 48
    for paper, (figures, tables) in PROMISED.items():
        for name in [f"fig-{n}" for n in figures] + [f"table-{n}" for n in tables]:
            assert rows(made / paper / f"{name}.csv") and (made / paper / f"{name}.sh").exists()
        for n in figures:
            assert f"Figure {n}." in (made / paper / f"fig-{n}.svg").read_text()
            assert "plot " in (made / paper / f"fig-{n}.gp").read_text()


def test_every_published_number_is_within_its_tolerance(made):
    compared = rows(made / "comparison.csv")
    assert {row["paper"] for row in compared} >= PROMISED.keys() - {"foti"}
    for row in compared:
        if row["tolerance"]:
            slack = 1e-7 * abs(float(row["ours"]))  # The file has eight digits.
            error = abs(float(row["ours"]) - float(row["held_to"]))
            assert error <= float(row["tolerance"]) + slack, row
        assert row["status"] != "differs" or row["reason"], row
        assert row["status"] == "differs" or row["held_to"] == row["published"], row


def test_what_comes_from_a_stand_in_says_so_and_nothing_else_does(made):
    for path in [*made.glob("bybrua/*.svg"), *made.glob("bybrua/*.csv")]:
        random_force = path.stem in [f"fig-{n}" for n in range(84, 92)]
        labelled = "synthetic stand-in" in path.read_text()
        assert labelled == (path.stem in FROM_RECORDS or random_force), path
    for path in [*made.glob("findings/*.svg"), *made.glob("findings/*.csv")]:
        assert "synthetic stand-in" in path.read_text(), path
    for row in rows(made / "comparison.csv"):
        if row["paper"] == "bybrua" and row["item"] in FROM_RECORDS:
            assert row["status"] in ("recovered from a stand-in", "differs")


def test_the_page_shows_every_figure_and_its_links_lead_somewhere(made):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append(dict(attributes))
    parser.feed((made / "index.html").read_text())
    pictures = {made / tag["src"] for tag in tags if "src" in tag}
    assert pictures == set(made.glob("*/*.svg"))
    places = {"#" + tag["id"] for tag in tags if "id" in tag}
    for link in (tag["href"] for tag in tags if "href" in tag and "rel" not in tag):
        assert link in places or (made / link).is_file(), link


def test_the_forced_motion_is_what_scipy_gives_for_the_same_force(made):
    time, force = (column(made / "bybrua/fig-84.csv", name) for name in ("time_s", "force"))
    big, stiff, m, k = 1645.9, 640640, 3.65, 1420
    fine = np.linspace(0, 20, 20001)
    load = interpolate.CubicSpline(time, force)(fine)
    for figure, ratio in ((86, 0), (88, 0.01), (90, 0.05)):
        c = 2 * ratio * np.sqrt(k * m)
        a = [[0, 0, 1, 0], [0, 0, 0, 1], np.array([-stiff - k, k, -c, c]) / big]
        a.append(np.array([k, -k, c, -c]) / m)
        system = (a, [[0], [0], [1 / big], [0]], np.eye(4)[:2], [[0], [0]])
        for offset, motion in enumerate(1e3 * signal.lsim(system, load, fine)[1].T):
            ours = column(made / f"bybrua/fig-{figure + offset}.csv", "displacement")
            assert ours == pytest.approx(np.interp(time, fine, motion), abs=1e-3 * motion.max())


def test_table_11_is_what_numpy_gives_for_equation_54(made):
    record = np.loadtxt(made / "stand-ins/ambient-2021.csv", delimiter=",", skiprows=2)[:, 6]
    lines = np.fft.rfftfreq(len(record), 1 / 64)
    (ours,) = [row for row in rows(made / "bybrua/table-11.csv") if row["row"] == "4251"]
    for mode, frequency in enumerate([1.0426, 2.0638, 3.1045, 4.1425, 5.1767], 1):
        gain = (abs(lines - frequency) < 0.1) / np.maximum(lines, 0.1) ** 2
        mean = abs(np.fft.irfft(np.fft.rfft(record) * gain).reshape(60, -1).mean(0))
        peaks = signal.find_peaks(mean)[0]
        (_, rate), _ = optimize.curve_fit(
            lambda t, a, r: a * np.exp(-r * t), peaks / 64, mean[peaks] / mean.max(), (1, 0)
        )
        # The bands' edges differ by a line or two, and NumPy's peaks are not interpolated.
        assert float(ours[f"mode {mode} [%]"]) / 100 * 2 * np.pi * frequency == pytest.approx(
            rate, abs=5e-4
        )


def test_the_findings_agree_with_their_theory(made):
    def share_below(name, limit):
        return np.mean(column(made / "findings/no-trigger.csv", name) < limit)

    # 250 estimates: three deviations of a share are 0.095.
    assert share_below("published", 0) == pytest.approx(0.5, abs=0.095)
    assert share_below("corrected", 1) == pytest.approx(0.5, abs=0.095)
    ringing = made / "findings/ringing.csv"
    assert np.all(abs(column(ringing, "corrected")) < 0.2) and np.all(
        column(ringing, "published") < -1
    )
    # Hamming's autocorrelation over 30 s of a 128 s segment decays at about 0.0105/s. A mean of 60
    # records of 10 minutes has a deviation of 1.5 √(0.02/600/60) = 0.0011/s.
    added = column(made / "findings/gap.csv", "window")[:5] / 100 * 2 * np.pi * 1.04 * np.r_[1:6]
    assert added == pytest.approx(0.0105, abs=0.0035)


def test_a_number_outside_its_tolerance_fails_the_run(made):
    result = made / ".work/bybrua/fig-77.result"
    sound = result.read_text()
    spoilt = json.loads(sound)
    spoilt["numbers"][0]["ours"] += 0.05
    try:
        result.write_text(json.dumps(spoilt))
        assert "bybrua/fig-77" in reproduce(made, code=2).stderr
        assert "outside its tolerance: 1" in (made / "index.html").read_text()
    finally:
        result.write_text(sound)
    before = times(made)
    reproduce(made)
    assert remade(made, before) == {"fig-77.svg"}


def test_only_what_a_change_touches_is_remade(tmp_path):
    copy, out = tmp_path / "a copy", tmp_path / "out"
    for folder in ("scripts", "paper-repro", "datasets"):
        shutil.copytree(ROOT / folder, copy / folder)

    def after(*words):
        before = times(out)
        reproduce(out, "bybrua", "fig-39", "fig-76", "fig-78", "fig-84", *words, root=copy)
        return {name.split(".")[0] for name in remade(out, before)}

    def edit(path, old, new):
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new, 1))

    after()
    first = (out / "bybrua/fig-84.csv").read_text()
    assert after() == set()
    assert after("--seed", "2") == {"fig-84"} and (out / "bybrua/fig-84.csv").read_text() != first
    assert after() == {"fig-84"} and (out / "bybrua/fig-84.csv").read_text() == first
    edit(copy / "paper-repro/bybrua/free_damper.ini", "damping = 0.01", "damping = 0.02")
    edit(copy / "datasets/bybrua/c2e.ini", "1405kN", "1400kN")
    (out / "bybrua/fig-76.csv").unlink()
    assert after() == {"fig-78", "fig-39", "fig-76"}
    edit(out / "bybrua/fig-39.gp", "height [m]", "my own label")
    assert after() == {"fig-39"} and "my own label" in (out / "bybrua/fig-39.svg").read_text()


def test_one_figure_comes_with_commands_that_run_and_in_other_formats(tmp_path):
    printed = reproduce(tmp_path / "o u t", "bybrua", "fig-51", "--pdf", "--png").stdout
    folder = tmp_path / "o u t" / "bybrua"
    assert {path.stem for path in folder.iterdir()} == {"fig-51", "style"}
    assert (folder / "fig-51.pdf").read_bytes().startswith(b"%PDF")
    assert (folder / "fig-51.png").read_bytes().startswith(b"\x89PNG")
    assert (folder / "fig-51.sh").read_text() in printed
    result = subprocess.check_output(["sh", "-e", folder / "fig-51.sh"], cwd=ROOT)
    damping = json.loads(result)["modes"][0]["damping_ratio"]
    assert f"ζ = {100 * damping:.4f} %" in (folder / "fig-51.svg").read_text()


def save_as_logger(path, start, names, values, slopes=3.9e-6, offsets=-2.048):
    """SensorConnect's layout: month-first stamps and raw counts, with gravity in heave."""
    gravity = [0.86 * name.endswith("ch3") for name in names]
    counts = np.rint((values / 9.80665 + gravity - offsets) / slopes).astype(int)
    stamps = np.datetime64(start, "ns") + np.arange(len(counts)) * np.timedelta64(15625000, "ns")
    lines = ["FILE_INFO", "ListSeparator=,", "", "DATA_START", ",".join(["Time", *names])]
    for stamp, row in zip(np.datetime_as_string(stamps).tolist(), counts.tolist()):
        cells = ",".join(map(str, row))
        lines.append(f"{stamp[5:7]}/{stamp[8:10]}/{stamp[2:4]} {stamp[11:]},{cells}")
    path.write_text("\r\n".join(lines) + "\r\n")


def test_a_loggers_files_give_the_same_items_without_the_label(made, tmp_path):
    def stand_in(name):
        path = made / "stand-ins" / f"{name}.csv"
        names = re.findall(r",([^,]*) \[", path.read_text()[:400].splitlines()[1])
        return names, np.loadtxt(path, delimiter=",", skiprows=2)[:, 1:]

    logs = tmp_path / "the `logs` <b>"
    logs.mkdir()
    names, first_hour = stand_in("cables-2019")
    second_hour = first_hour.copy()
    second_hour[:, names.index("12045:ch3")] = stand_in("c2e-2019")[1][:, 0]
    hours = np.vstack([first_hour, second_hour])
    save_as_logger(logs / "2019-08-28.csv", "2019-08-28T07:00", names, hours)
    names, ambient = stand_in("ambient-2021")
    padded = np.pad(ambient, ((5 * 60 * 64, 640), (0, 0)), "wrap")
    save_as_logger(logs / "2021-06-14.csv", "2021-06-14T07:00", names, padded)
    own = np.array([1, 1, 2])
    pulls = (*stand_in("pulls-2021"), 3.9e-6 * own, -2.048 * own)
    save_as_logger(logs / "2021-06-15.csv", "2021-06-15T10:00", *pulls)
    shutil.copy(ROOT / "paper-repro/bybrua/records/example.ini", logs)

    out = tmp_path / "measured"
    shutil.copytree(made, out, ignore=shutil.ignore_patterns("stand-ins"))
    reproduce(out, "--records", logs / "example.ini")
    assert not (out / "stand-ins").exists()
    for path in (path for name in FROM_RECORDS for path in out.glob(f"bybrua/{name}.*")):
        assert "stand-in" not in path.read_text(), path
    page = (out / "index.html").read_text()
    assert "the `logs` &lt;b&gt;" in page and "<b>" not in page
    for theirs, ours in zip(rows(out / "comparison.csv"), rows(made / "comparison.csv")):
        # A count is 4 % of the noise.
        assert float(theirs["ours"] or 0) == pytest.approx(float(ours["ours"] or 0), 0.01, 1e-4)
        if ours["paper"] == "bybrua" and ours["item"] in FROM_RECORDS:
            assert theirs["status"] in ("reproduced from the records", "differs")
    for name, values in (("fig-49", "acceleration_m_s2"), ("fig-68", "4251 amplitude_mm")):
        theirs, ours = (column(folder / f"bybrua/{name}.csv", values) for folder in (out, made))
        assert theirs.max() == pytest.approx(ours.max(), rel=1e-3)


SENSOR = "[c2e-2019 C2E]\npath = log.csv\nheave = z\n"


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "names no record"),
        ("path = log.csv", "no section headers"),
        ("[c2e-2020]\npath = log.csv", "no [c2e-2020] is known"),
        (SENSOR + "slop = 2", '"slop" is not one of'),
        ("[c2e-2019]\npath = log.csv", '[c2e-2019 C2E] needs "heave"'),
        (SENSOR.replace("log", "lost"), "there is no file"),
        (SENSOR.replace("= z", "= `y`  # heave"), 'no channel "`y`"'),
        (SENSOR.replace("= z", '= "y #2" ; heave'), 'no channel "y #2"'),
    ],
)
def test_a_bad_file_of_records_is_explained(tmp_path, text, message):
    (tmp_path / "log.csv").write_text("t,z\n0,1\n1,2\n2,0\n")
    (tmp_path / "records.ini").write_text(text)
    words = ["bybrua", "fig-36", "--records", tmp_path / "records.ini"]
    done = reproduce(tmp_path / "out", *words, code=2)
    assert message in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    "words, message",
    [
        ("bybrua fig-43", 'no "fig-43" that can be computed; there are fig-12 fig-36'),
        ("golden-gate", 'no paper "golden-gate"'),
        ("--seed 1.5", "whole number"),
        ("--records", "needs a value"),
        ("--jpeg", "unknown option"),
    ],
)
def test_a_bad_request_is_explained_and_makes_nothing(tmp_path, words, message):
    assert message in reproduce(tmp_path / "out", *words.split(), code=2).stderr
    assert not (tmp_path / "out").exists()
