"""Figures: their formats, and text that stays text."""

import csv
import io
import os
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

LABELS = [
    "'98 `touch ran` a_1^2 <b>",
    '=1+1, "top"',
    '"; system("touch ran"); "',
    "@macro $curve1 \\n 100% {/Symbol z} &amp; \\1",
    "skråstag 斜拉索 #2",
]


def texts(path):
    svg = ElementTree.parse(path)
    return {"".join(node.itertext()).strip() for node in svg.findall(".//{*}text")}


@pytest.mark.parametrize("label", LABELS)
def test_users_text_stays_text_everywhere(sm, label):
    with open("in.csv", "w", newline="") as file:
        rows = np.random.default_rng(1).standard_normal((256, 2))
        csv.writer(file).writerows([[label, "other"], *rows])
    for words in (
        ["info"],
        ["psd"],
        ["psd", "--channels", label],
        ["info", "--title", label + "!"],
    ):
        sm(words[0], "in.csv", "--fs", 8, *words[1:], "--plot", "figure.svg")
        assert (label + "!" if "--title" in words else label) in texts("figure.svg")
    assert not Path("ran").exists()

    assert label in sm("info", "in.csv", "--fs", 8)
    assert sm.json("info", "in.csv", "--fs", 8)["channels"][0]["name"] == label
    row = next(csv.DictReader(io.StringIO(sm("info", "in.csv", "--fs", 8, "--format", "csv"))))
    assert row["name"] == ("'" if label[0] in "=@" else "") + label
    record = sm("filter", "in.csv", "--fs", 8, "--band", "1:2")
    assert sm.json("info", "-", input=record)["channels"][0]["name"] == label


def test_a_plots_name_is_only_a_name(sm, ambient):
    sm("info", ambient, "--end", 5, "--plot", "|touch ran.svg")
    assert os.listdir() == ["|touch ran.svg"]


@pytest.mark.slow
def test_axes_have_units_and_modes_are_marked(sm, ambient, pulls):
    modes = sm.json("fdd", ambient, "--plot", "fdd.svg")["modes"]
    marks = {f"{mode['frequency_hz']:.3f}" for mode in modes}
    assert marks | {"Frequency [Hz]", "Singular value [(m/s²)²/Hz]"} <= texts("fdd.svg")
    sm("decay", pulls, "--freq", 2, "--plot", "decay.svg")
    assert {"Time [s]", "Displacement [mm]", "Fit"} <= texts("decay.svg")
    for figure, axis in (("correlation", "Lag [s]"), ("shapes", "Channel")):
        sm("fdd", ambient, "--freq", "1,9", "--figure", figure, "--plot", "fdd.svg")
        assert axis in texts("fdd.svg")


def test_every_kind_of_picture_is_drawn(sm, ambient):
    for name in ("a.png", "a.pdf", "a.svg", "a.gp"):
        sm("psd", ambient, "--plot", name, "-o", "psd.csv")
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")
    assert subprocess.check_output(["gnuplot", "-d", "a.gp"]) == Path("a.svg").read_bytes()


def test_a_missing_or_failing_gnuplot_leaves_nothing(sm, ambient, tmp_path):
    words = ["info", ambient, "--plot", "figure.svg", "-o", "info.csv"]
    environment = {**os.environ, "PATH": str(tmp_path)}
    sm.refuses(*words, saying="install the package gnuplot-nox", env=environment)
    Path("gnuplot").write_text("#!/bin/sh\necho '<svg'\necho 'out of ink' >&2\nexit 1\n")
    Path("gnuplot").chmod(0o755)
    sm.refuses(*words, saying="gnuplot failed: out of ink", env=environment)
