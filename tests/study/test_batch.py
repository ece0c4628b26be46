"""batch: many files and the windows of a long one. Statistics are held to NumPy's."""

import csv
import json
import os
from pathlib import Path

import numpy as np
import pytest

INFO = ["--", "info", "--fs", 10]


def save(path, seed, samples=100):
    values = np.random.default_rng(seed).standard_normal(samples)
    Path(path).parent.mkdir(exist_ok=True, parents=True)
    with open(path, "wb") as file:
        np.save(file, values)
    return values


def files(result):
    return [row["file"] for row in result["rows"]]


def test_a_folder_is_taken_in_natural_order_without_hidden_or_stored_files(sm):
    names = ["r/2020/h3.npy", "r/h2.npy", "r/h9.npy", "r/h010.npy"]
    stds = [save(name, seed).std() for seed, name in enumerate(names)]
    save("r/.hidden.npy", 0)
    os.symlink("..", "r/2020/loop")
    for _ in range(2):
        result = sm.json("batch", "r/", "--out", "r/results", *INFO)
        assert files(result) == names
    assert [row["std"] for row in result["rows"]] == pytest.approx(stds)
    assert files(sm.json("batch", "r", "--match", "h[29].*", *INFO)) == names[1:3]
    sm.refuses("batch", "r", "--match", "*.csv", *INFO, saying="r has no files that match *.csv")


def test_a_list_may_come_from_windows_or_a_pipe_and_repeats_count_once(sm):
    for name in ("a b.npy", "-c.npy", "å.npy"):
        save(name, 1)
    Path("list.txt").write_text('# June\r\n"a b.npy"\r\n\r\n-c.npy\r\n./å.npy\r\n', "utf-16")
    result = sm.json("batch", "å.npy", "--list", "list.txt", *INFO)
    assert files(result) == ["å.npy", "a b.npy", "-c.npy"] and "taken once" in result["warnings"][0]
    assert files(sm.json("batch", "--list", "-", *INFO, input="-c.npy\n")) == ["-c.npy"]


def test_bad_files_become_rows_and_the_rest_go_on(sm):
    std = save("r/b.npy", 1).std()
    Path("r/a.csv").write_text("")
    Path(os.fsdecode(b"r/c\xff,\n.npy")).write_bytes(Path("r/b.npy").read_bytes()[:200])
    done = sm.run("batch", "r", "gone.npy", "--out", "out", "-o", "t.csv", *INFO)
    assert done.returncode == 1 and "3 of 4 cases failed" in done.stderr
    rows = list(csv.DictReader(Path("t.csv").open()))
    assert [bool(row["error"]) for row in rows] == [True, False, True, True]
    assert float(rows[1]["std"]) == pytest.approx(std) and "gone.npy" in rows[3]["error"]
    merged = sm.run("merge", "out", "--format", "csv")
    assert merged.returncode == 1 and merged.stdout == Path("t.csv").read_text()


def test_files_with_different_channels_share_one_table_and_say_which_are_synthetic(sm, ambient):
    Path("m.csv").write_text("time,z\n" + "".join(f"{i / 64},{i % 3}\n" for i in range(200)))
    text = sm("batch", "m.csv", ambient, "--format", "csv", "--", "psd", "--segment", 16)
    rows = list(csv.DictReader(text.splitlines()))
    assert text.splitlines()[0].count("synthetic") == 1
    assert [row["synthetic"] for row in rows] == 9 * ["0"] + 9 * ["1"]
    sway = next(key for key in rows[0] if key.startswith("sway"))
    assert not rows[0][sway] and rows[-1][sway]


@pytest.mark.parametrize("more, starts", [([], [0, 30, 60]), (["--step", 3.5], [0, 35, 70])])
def test_windows_hold_the_samples_that_they_should(sm, more, starts):
    values = save("long.npy", 2, 120)[20:]
    result = sm.json("batch", "long.npy", "--split", 3, *more, *INFO, "--start", 2, "--slope", 2)
    assert [row["start_s"] for row in result["rows"]] == [2 + start / 10 for start in starts]
    assert [row["mean"] for row in result["rows"]] == pytest.approx(
        [2 * values[start : start + 30].mean() for start in starts]
    )
    left = result["rows"][-1]["case_warnings"]
    assert left == ([] if more else ["the last 1 s of the record fill no window and are left out"])


def test_a_window_gives_what_start_and_end_would_and_knows_its_clock(sm, ambient):
    rows = sm.json("batch", ambient, "--split", "5min", "--", "mle", "--freq", 3.1)["rows"]
    alone = sm.json("mle", ambient, "--freq", 3.1, "--start", 300)["modes"][0]
    assert rows[1]["damping_interval"] == alone["damping_interval"]
    stamps = np.datetime64("2021-06-14T23:59:58") + np.arange(40) * np.timedelta64(100, "ms")
    Path("c.csv").write_text("time,z\n" + "".join(f"{t},{i % 3}\n" for i, t in enumerate(stamps)))
    rows = sm.json("batch", "c.csv", "--split", 2, "--", "info")["rows"]
    assert [row["start_clock"][:19] for row in rows] == [
        "2021-06-14T23:59:58",
        "2021-06-15T00:00:00",
    ]


def test_several_records_are_split_alike_on_any_threads_and_a_short_one_is_a_row(sm):
    for seed, samples in enumerate([100, 20, 60]):
        save(f"r/{seed}.npy", seed, samples)
    words = ["batch", "r", "--split", 3, "--format", "json"]
    outputs = {sm.run(*words, "--threads", n, *INFO).stdout for n in (1, 2, 8)}
    rows = json.loads(outputs.pop())["rows"]
    assert not outputs and [row["window"] for row in rows] == [1, 2, 3, None, 1, 2]
    assert "less than one window" in rows[3]["error"]


def test_an_option_can_take_the_file_or_a_name_from_it(sm):
    for length in (50, 100):
        Path(f"{length}.ini").write_text(f"[cable]\nlength = {length}\nmass = 1\ntension = 1e4\n")
    rows = sm.json("batch", "50.ini", "100.ini", "--", "cable", "modes", "--cable", "{file}")[
        "rows"
    ]
    assert [row["frequency_hz"] for row in rows if row["mode"] == 1] == pytest.approx([1, 0.5])
    sm.refuses("batch", "50.ini", "--", "cable", "modes", code=2, saying="--cable '{file}'")
    values = save("in/{case}.x.npy", 1)
    sm("batch", "in", "--split", 5, "--", "convert", "--fs", 10, "-o", "to/{name}-{window}.npy")
    assert np.load("to/{case}.x-2.npy").ravel().tolist() == values[50:].tolist()


@pytest.mark.parametrize(
    "words, message",
    [
        (". -o 3.csv -- info", "would replace the input"),
        ("2.npy 1.npy -- convert -o {case}.npy", "would replace the input"),
        ("1.npy 2.npy -- analyze --report r.html", "more than once"),
        ("1.npy --split 1 -- convert -o {name}.csv", "{window}"),
        ("1.npy --split 1 -- convert -o {name}{window}.csv", "put a mark"),
        ("1.npy -- convert -o {nmae}.csv", "{nmae} is not"),
        ("1.npy --out s -o s/study.json -- info", "would replace the input"),
        ("-- info", "no file is named"),
        ("1.npy info", "needs --"),
        ("1.npy -- infos", "unknown command"),
        ("1.npy -- info --fss 1", "info: unknown option --fss"),
        ("1.npy --step 1 -- info", "needs --split"),
        ("1.npy --split 1 -- tension", "as a record"),
        ("1.npy 2.npy -- psd --fs 10 --segment 8 --resolution 1", "cannot go together"),
    ],
)
def test_a_bad_command_line_gets_one_message_and_harms_no_file(sm, words, message):
    save("1.npy", 1)
    save("2.npy", 2)
    save("3.csv", 3)
    sm.refuses("batch", *words.split(), code=2, saying=message)


def test_a_late_window_does_not_replace_an_input(sm):
    save("a.npy", 1)
    kept = save("a-4.npy", 2, 20)
    words = ["--split", 2, "--", "convert", "{file}", "--fs", 10, "-o", "{name}-{window}.npy"]
    done = sm.run("batch", "a.npy", "a-4.npy", *words)
    assert done.returncode == 1 and "would replace the input a-4.npy" in done.stdout
    assert np.load("a-4.npy").tolist() == kept.tolist() and Path("a-5.npy").exists()


def test_an_outage_costs_only_the_windows_that_it_meets(sm):
    values = np.random.default_rng(3).standard_normal(1000)
    lines = [
        f"{i / 10},{value!r}\n" for i, value in enumerate(values.tolist()) if not 400 <= i < 650
    ]
    Path("g.csv").write_text("time,z\n" + "".join(lines))
    words = ["batch", "g.csv", "--split", 20, "--format", "json", "--", "info"]
    rows = json.loads(sm.run(*words).stdout)["rows"]
    assert [bool(row["error"]) for row in rows] == [False, False, True, True, False]
    assert "gap from 40 to 65 s" in rows[2]["error"]
    assert (rows[4]["start_s"], rows[4]["mean"]) == (80, pytest.approx(values[800:].mean()))
    rows = json.loads(sm(*words, "--gaps", "fill"))["rows"]
    assert ["meets a filled gap" in row["case_warnings"][0] for row in rows] == [0, 0, 1, 1, 0]


def test_the_table_outlives_its_figure_and_a_bad_name_is_told_first(sm):
    save("1.npy", 1)
    done = sm.run("batch", "1.npy", "--plot", "p.svg", "-o", "new/t.csv", *INFO, env={"PATH": "."})
    assert done.returncode == 1 and "gnuplot is not installed" in done.stderr
    assert "1.npy" in Path("new/t.csv").read_text()
    sm.refuses("batch", "1.npy", "--out", "s", "-o", "1.npy/t.csv", *INFO, saying="cannot write")
    assert not Path("s").exists()


def test_records_in_different_units_are_warned_of(sm):
    for unit in ("g", "mg"):
        Path(f"{unit}.csv").write_text(f"time,z [{unit}]\n0,1\n1,2\n2,1\n")
    assert "different units" in sm.json("batch", ".", "--", "info")["warnings"][-1]
