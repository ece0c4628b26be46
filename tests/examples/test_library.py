"""examples/c and docs/library.md, against the installed library. The records are synthetic."""

import math
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from example_pages import check_transcript, link_examples, output, run, transcripts

pytestmark = pytest.mark.xdist_group("installed")

LENGTH, MASS, TENSION, STIFFNESS, DAMPING, DURATION = 40, 30, 1.2e6, 3e5, 0.002, 1800
ORDERS = np.array([1, 2, 4, 5, 6])
# A pinned beam under tension, whose third mode has a node at the sensor.
WAVES = ORDERS * math.pi / LENGTH
FREQUENCIES = np.sqrt((TENSION * WAVES**2 + STIFFNESS * WAVES**4) / MASS) / (2 * math.pi)


@pytest.fixture(scope="module")
def stay(installed, library_flags, tmp_path_factory):
    program = tmp_path_factory.mktemp("stay") / "stay"
    source = installed / "share/doc/staymodal/examples/c/stay.c"
    output("cc", "-std=c99", "-Wall", "-Wextra", "-Werror", source, *library_flags, "-o", program)
    return program


def make_inputs(sm, frequencies, duration=DURATION):
    recipe = f"[record]\nsample_rate = 50\nduration = {duration}\nnoise = 0.1mg\n"
    for i, frequency in enumerate(frequencies):
        recipe += f"[mode {i}]\nfrequency = {frequency}\ndamping = {DAMPING}\nambient = 1mg\n"
    sm("synth", "-", "-o", "record.csv", input=recipe)
    Path("cable.ini").write_text(
        f"[cable]\nlength = {LENGTH}\nmass = {MASS}\nbending_stiffness = {STIFFNESS}\n"
    )


@pytest.mark.slow
def test_the_program_finds_the_recipes_modes_and_tension(sm, stay):
    make_inputs(sm, FREQUENCIES)
    label, *lines, force = output(stay, "record.csv", "cable.ini").splitlines()
    assert label == "Synthetic record"
    frequency, *percent = np.array([re.findall(r"\d+\.\d+", line) for line in lines], float).T
    damping, low, high = np.array(percent) / 100
    bound = DAMPING / np.sqrt(2 * math.pi * FREQUENCIES * DAMPING * DURATION)  # Cramér and Rao's
    assert frequency == pytest.approx(FREQUENCIES, rel=1e-3)
    assert np.all(abs(damping - DAMPING) < 4 * bound) and np.all((low < damping) & (damping < high))
    assert (high - low) / 2 == pytest.approx(1.96 * bound, rel=0.4)
    tension, least, most = (1e3 * float(word) for word in re.findall(r"\d+", force)[:3])
    assert least <= TENSION <= most and most - least < 0.2 * TENSION
    command = sm.json("analyze", "record.csv", "--cable", "cable.ini")
    assert tension == pytest.approx(command["tension_n"], abs=500)


def test_the_program_tells_failures_and_doubts(sm, stay):
    make_inputs(sm, [], 60)
    for record, saying in ("absent.csv", "absent.csv"), ("record.csv", "there is no mode"):
        done = run(stay, record, "cable.ini")
        assert done.returncode == 1 and re.search(f"^stay: .*{saying}", done.stderr, re.M)
    assert "warning: analysis: no mode was found" in done.stderr


@pytest.mark.slow
def test_the_page_shows_what_its_commands_print(sm, installed, library_flags):
    link_examples()
    ((commands, shown),) = transcripts("library.md")
    # The installation has been moved, which pkg-config must be told.
    moved = commands.replace("$(pkg-config --cflags --libs staymodal)", shlex.join(library_flags))
    check_transcript(moved, shown, installed / "bin/staymodal")
