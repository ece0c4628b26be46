"""A study's folder: resuming, what is stale, shards, merge and the stored format."""

import json
import os
import pty
import resource
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

BATCH = ["batch", "r", "--format", "csv", "--out", "out", "--", "info", "--fs", "10"]
SWEEP = "--vary tension=1MN:2MN:11 --format csv -- cable modes --cable c.ini".split()


@pytest.fixture
def records(sm):
    Path("r").mkdir()
    for seed in range(4):
        np.save(f"r/{seed}.npy", np.random.default_rng(seed).standard_normal(100))
    Path("c.ini").write_text("[cable]\nlength = 100\nmass = 40\n")


def stored(folder="out"):
    """A file that is written again has another inode or time."""
    paths = Path(folder, "cases").glob("[!.]*.json")
    return {(path.name, path.stat().st_ino, path.stat().st_mtime_ns) for path in paths}


def redone(sm, *words):
    before = stored()
    text = sm.run(*words).stdout
    return len(stored() - before), text


def test_only_what_changed_is_redone(sm, records):
    count, first = redone(sm, *BATCH)
    assert count == 4 and redone(sm, *BATCH) == (0, first)
    os.utime("r/0.npy")
    assert redone(sm, *BATCH, "--threads", 3) == (0, first)

    old = Path("r/1.npy").stat()
    np.save("r/1.npy", -np.load("r/1.npy"))
    os.utime("r/1.npy", ns=(old.st_atime_ns, old.st_mtime_ns))
    assert (
        "1 of 4 results come from inputs that have since changed" in sm.run("merge", "out").stderr
    )
    np.save("r/4.npy", np.arange(9.0))
    count, second = redone(sm, *BATCH)
    assert count == 2 and second == sm(*BATCH[:4], *BATCH[6:]) != first

    assert redone(sm, *BATCH, "--end", 5, "--slope", 2)[0] == 5
    assert redone(sm, *BATCH, "--slope=2", "--end", 5)[0] == 0
    assert redone(sm, *BATCH) == (0, second)


@pytest.mark.slow
def test_a_settled_file_is_known_by_its_status_and_a_change_is_still_seen(sm, records):
    time.sleep(3.1)
    sm(*BATCH)
    assert all('"stat"' in path.read_text() for path in Path("out/cases").iterdir())
    old = Path("r/2.npy").stat()
    with open("r/2.npy", "r+b") as file:
        file.seek(-8, os.SEEK_END)
        file.write(bytes(8))
    os.utime("r/2.npy", ns=(old.st_atime_ns, old.st_mtime_ns))
    time.sleep(3.1)
    assert redone(sm, *BATCH)[0] == 1


def test_a_file_that_an_option_names_counts_and_a_finer_grid_keeps_the_coarse_one(sm, records):
    words = ["sweep", "--out", "out", *SWEEP]
    assert redone(sm, *words)[0] == 11
    assert redone(sm, *[word.replace(":11", ":21") for word in words])[0] == 10
    Path("c.ini").write_text("[cable]\nlength = 101\nmass = 40\n")
    assert redone(sm, *words) == (11, sm("sweep", *SWEEP))


def test_damaged_failed_and_older_results_and_lost_outputs_are_redone(sm, records):
    words = [*BATCH, "-o", "each/{name}.json"]
    first = sm(*words[:2], *words[4:])
    paths = {json.loads(p.read_text())["labels"]["file"]: p for p in Path("out/cases").iterdir()}
    paths["r/0.npy"].write_text(paths["r/0.npy"].read_text()[:50])
    for name, change in (("r/1.npy", {"version": "0.0.1"}), ("r/2.npy", {"error": "disk"})):
        paths[name].write_text(json.dumps({**json.loads(paths[name].read_text()), **change}))
    Path("each/3.json").write_text("another study's")
    assert redone(sm, *words[:2], *words[4:]) == (4, first)
    assert json.loads(Path("each/3.json").read_text())["samples"] == 100


@pytest.mark.slow
def test_a_killed_study_goes_on_where_it_was(sm, root):
    recipe = root / "datasets/bybrua/ambient-2021.ini"
    words = ["--vary", "seed=1:24", "--format", "csv", "--", "synth", recipe, "--", "info"]
    with subprocess.Popen([sm.program, "sweep", "--out", "out", "--threads", "1", *words]) as run:
        while len(stored()) < 2 and run.poll() is None:
            time.sleep(0.002)
        run.kill()
    done = len(stored())
    assert 2 <= done < 24
    sm.refuses("merge", "out", saying=f"unfinished, with {24 - done} of 24 results lacking")
    assert redone(sm, "sweep", "--out", "out", *words) == (24 - done, sm("sweep", *words))


def test_shards_merge_into_the_table_of_one_run_and_missing_ones_are_named(sm, records):
    whole = sm("sweep", "--columns", "frequency_hz", *SWEEP)
    for shard in (2, 6, 1, 3, 4, 5):
        sm("sweep", "--out", "out", "--shard", f"{shard}/6", "--columns", "frequency_hz", *SWEEP)
        if shard == 6:
            sm.refuses("merge", "out", saying="shards 1,3-5 of 6 are missing")
            partial = sm.json("merge", "out", "--partial")
            assert {row["case"] for row in partial["rows"]} == {2, 6, 8}
            assert "8 of 11 results are left out" in partial["warnings"][0]
    assert sm("merge", "out", "--format", "csv") == whole


@pytest.mark.parametrize("files", [["r/0.npy"], ["r"]])
def test_windows_are_shared_out_too_and_folders_from_other_machines_join(sm, records, files):
    words = [*files, "--split", 2, "--format", "csv", "--", "info", "--fs", 10]
    whole = sm("batch", *words)
    for shard in (1, 2, 3):
        sm("batch", "--out", f"m{shard}", "--shard", f"{shard}/3", *words)
    sm("sweep", "--out", "other", *SWEEP)
    shutil.rmtree("r")
    assert sm("merge", "m3", "m1", "m2", "--format", "csv") == whole
    sm.refuses("merge", "m1", "m3", saying="shard 2 of 3 is missing")
    sm.refuses("merge", "m1", "other", saying="different studies")


def test_windows_resume_and_follow_a_record_that_has_changed(sm, records):
    words = ["batch", "r/0.npy", "--split", 2, *BATCH[2:]]
    first = sm(*words)
    assert redone(sm, *words) == (0, first)
    next(Path("out/cases").glob("*-3.json")).unlink()
    assert redone(sm, *words) == (2, first)
    np.save("r/0.npy", np.arange(60.0))
    assert sm(*words) == sm("merge", "out", "--format", "csv") != first
    assert len(sm.json("merge", "out")["rows"]) == 3


def test_more_shards_than_cases_leave_some_idle(sm, records):
    assert sm.json("sweep", "--shard", "12/12", *SWEEP[:2], *SWEEP[4:])["rows"] == []


@pytest.mark.slow
def test_the_gnu_parallel_template_keeps_every_word(sm, records, root):
    os.rename("r", "it's {} $(touch x) :::")
    words = ["it's {} $(touch x) :::", "--", "info", "--fs", "10"]
    template = [root / "scripts/cluster/gnu-parallel", "3", "batch", "--out", "out", *words]
    own = {"STAYMODAL": str(sm.program), "PARALLEL_HOME": os.getcwd()}
    subprocess.run(template, env={**os.environ, **own}, check=True)
    assert sm("merge", "out") == sm("batch", *words) and not Path("x").exists()


def test_a_foreign_or_newer_folder_is_left_alone(sm, records):
    Path("out").mkdir()
    sm.refuses("merge", "out", saying="with --out")
    Path("out/study.json").write_text('{"mine": 1}')
    sm.refuses(*BATCH, saying="not the plan of a study")
    Path("out/study.json").write_text('{"format": "staymodal study", "format_version": 2}')
    sm.refuses(*BATCH, saying="has format 2")
    sm.refuses("merge", "out", saying="use a newer one")
    assert os.listdir("out") == ["study.json"]


def test_a_full_disk_stops_the_study_and_leaves_no_broken_result(sm, records):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    sm.refuses(*BATCH, saying="cannot write out/cases/", preexec_fn=limit)
    assert not os.listdir("out/cases")


def test_the_bar_shows_on_a_terminal_only(sm, records):
    assert sm.run("sweep", *SWEEP).stderr == ""
    ours, theirs = pty.openpty()
    sm("sweep", *SWEEP, stderr=theirs)
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours)
    os.close(theirs)
    assert shown.startswith("\r[") and " left" in shown and shown.endswith(" \r")


@pytest.mark.parametrize("name", ["1-sweep", "1-windows"])
def test_a_folder_of_each_stored_format_still_opens_whole(sm, root, name):
    folder = root / "tests/study/stored" / name
    assert sm("merge", folder, "--format", "csv") == folder.with_suffix(".csv").read_text()


def test_results_outlive_a_lost_share_and_a_wrong_command_line(sm, records):
    words = ["batch", "r/0.npy", "r/1.npy", *BATCH[2:]]
    first = sm(*words)
    os.rename("r", "away")
    assert "2 of 2 cases failed" in sm.run(*words).stderr
    os.rename("away", "r")
    sm.refuses(*words, "--start", 5, "--end", 4, code=2, saying="must come after")
    assert sm("merge", "out", "--format", "csv") == first


def test_merge_harms_no_input_and_tells_of_mixed_versions(sm, records):
    os.rename("c.ini", "c.txt")
    sm("sweep", "--out", "out", *SWEEP[:-1], "c.txt")
    for name in ("c.txt", "out/study.json"):
        sm.refuses("merge", "out", "-o", name, code=2, saying="would replace the input")
    path = next(Path("out/cases").iterdir())
    path.write_text(json.dumps({**json.loads(path.read_text()), "version": "0.0.1"}))
    assert "1 of 11 results come from another version" in sm.run("merge", "out").stderr
