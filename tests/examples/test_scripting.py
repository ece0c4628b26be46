"""The command driven from Python and Octave, as in docs/scripting.md. The records are synthetic."""

import functools
import importlib.util
import json
import math
import os
import pickle
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from example_pages import DOCS, check_transcript, link_examples, run, transcripts

EXAMPLES = DOCS.parent / "examples"
OCTAVE = ["octave-cli", "--norc", "--no-history", "--path", EXAMPLES / "octave", "--eval"]
AWKWARD = '-it\'s "a" $(touch x) `touch y`; %s \\n * ø.csv'
STRING = "--length", 100, "--mass", 30, "--model", "string", "--orders", [1, 2]

# A worker could not hand on a warning whose class is the example's own.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@functools.cache
def has_octave():
    return shutil.which(OCTAVE[0]) and run(*OCTAVE, "jsondecode('1');").returncode == 0


@pytest.fixture
def octave(sm):
    """Runs a script, and returns its variable `out` and the standard error."""
    if not has_octave():
        pytest.skip("Octave 7 or later is not installed")

    def evaluate(script, program=sm.program):
        environment = {**os.environ, "STAYMODAL": str(program), "AWKWARD": AWKWARD}
        done = run(*OCTAVE, script + "\ndisp(jsonencode(out))", env=environment)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), done.stderr

    return evaluate


@pytest.fixture
def staymodal(sm, monkeypatch):
    monkeypatch.setenv("STAYMODAL", str(sm.program))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    spec = importlib.util.spec_from_file_location("staymodal", EXAMPLES / "python/staymodal.py")
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, "staymodal", module)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def files(sm):
    Path(AWKWARD).write_text("time,a\n0,1\n0.5,2\n1,6\n")
    Path("bad.csv").write_text("no numbers\n")
    yield
    assert sorted(os.listdir()) == sorted([AWKWARD, "bad.csv"])


def test_python_keeps_names_and_numbers(staymodal, files):
    assert staymodal.run("info", Path(AWKWARD))["channels"][0]["mean"] == 3
    result = staymodal.run("tension", *STRING, "--freq", math.pi * np.array([1, 2]))
    assert result["tension_n"] == pytest.approx(4 * 30 * 100**2 * math.pi**2, rel=1e-12)


def test_python_raises_failures_and_keeps_a_studys_rows(staymodal, files):
    for words, code, saying in (["bad.csv"], 1, "bad.csv: no rows"), (["--fss"], 2, "--fss"):
        with pytest.raises(staymodal.Failure, match=saying) as caught:
            staymodal.run("info", *words)
        assert (caught.value.code, caught.value.result) == (code, None)
    with pytest.raises(staymodal.Failure, match="1 of 2 cases failed") as caught:
        staymodal.run("batch", Path(AWKWARD), "bad.csv", "--", "info")
    good, bad = pickle.loads(pickle.dumps(caught.value)).result["rows"]  # as a process pool does
    assert (good["mean"], good["error"]) == (3, None) and "no rows" in bad["error"]


def test_python_raises_each_warning(staymodal, ambient):
    with pytest.warns(staymodal.Doubt) as caught:
        (mode,) = staymodal.run("fdd", ambient, "--freq", 1.04, "--end", 200)["modes"]
    assert mode["warnings"]
    assert all(any(text in str(each.message) for each in caught) for text in mode["warnings"])


@pytest.mark.slow
def test_octave_keeps_names_and_numbers(octave, files):
    script = """a = staymodal('info', ['./', getenv('AWKWARD')]);
        b = staymodal('tension', '--length', 100, '--mass', 30, '--model', 'string', ...
                      '--freq', [pi, 2 * pi]);
        out = [a.channels.mean, b.tension_n];"""
    assert octave(script)[0] == pytest.approx([3, 4 * 30 * 100**2 * math.pi**2], rel=1e-12)


@pytest.mark.slow
def test_octave_raises_failures_and_keeps_a_studys_rows(octave, files):
    script = """try, staymodal('info', '%s.csv'); catch e, out{1} = {e.identifier, e.message}; end
        try, staymodal('info', '--fss'); catch e, out{2} = {e.identifier, e.message}; end
        [study, failure] = staymodal('batch', ['./', getenv('AWKWARD')], 'bad.csv', ...
                                     '--', 'info');
        out(3:4) = {failure, study.rows};"""
    (data, usage, failure, (good, bad)), _ = octave(script)
    assert data[0] == "staymodal:data" and "cannot read %s.csv" in data[1]
    assert usage[0] == "staymodal:usage" and "--fss" in usage[1]
    assert "1 of 2 cases failed" in failure
    assert (good["xCase"], good["mean"], good["error"]) == (1, 3, []) and "no rows" in bad["error"]
    assert "no such program" in octave("[~, out] = staymodal('info');", "no such program")[0]


def test_octave_raises_each_warning(octave, ambient):
    Path("record.csv").symlink_to(ambient)
    script = """r = staymodal('fdd', 'record.csv', '--freq', 1.04, '--end', 200);
        [~, id] = lastwarn(); out = {id, r.modes.warnings};"""
    (identifier, texts), stderr = octave(script)
    assert identifier == "staymodal:doubt" and texts and all(text in stderr for text in texts)


def test_both_scripts_take_a_record_without_modes(sm, root, octave):
    recipe = "[record]\nsample_rate = 16\nduration = 60\nnoise = 1\n"
    sm("synth", "-", "-o", "a.csv", input=recipe)
    shutil.copyfile(root / "datasets/bybrua/c1e.ini", "a.ini")
    environment = {**os.environ, "STAYMODAL": str(sm.program)}
    python = [sys.executable, "-B", EXAMPLES / "python/stay.py", "a.csv", "a.ini"]
    for words in python, [*OCTAVE, "stay('a.csv', 'a.ini')"]:
        done = run(*words, env=environment)
        assert (done.returncode, done.stdout) == (0, "Synthetic record\n")
        assert "no mode was found" in done.stderr


def test_the_m_files_use_none_of_octaves_own_syntax(octave):
    # Octave's parser objects to its own operators, but not to its own comments, quotes and words.
    own = r'["#]|\b(end(if|for|while|function|switch|_\w+)|unwind_protect|printf|puts|until)\b'
    for path in EXAMPLES.glob("octave/*.m"):
        assert not re.search(own, path.read_text()), path
    script = """warning('error', 'Octave:language-extension');
        out = [nargin('stay'), nargin('staymodal')];"""
    assert octave(script)[0] == [2, -1]


@pytest.mark.parametrize("language", ["python3", "octave"])
@pytest.mark.slow
def test_the_page_shows_what_its_commands_print(sm, request, language):
    link_examples()
    found = transcripts("scripting.md")
    ((commands, shown),) = [each for each in found if f"\n{language}" in each[0]]
    if language == "octave":
        request.getfixturevalue("octave")
    whole = found[0][1]  # Both scripts print the same.
    assert shown in whole
    check_transcript(commands, whole, sm.program)


def test_the_pages_sweep_follows_the_dashpots_asymptote():
    """Near an anchorage the best dashpot is √(T m) L / (π x), and adds x / 2L to mode 1."""
    shown = transcripts("scripting.md")[0][1]
    tension = 1e3 * float(re.search(r"tension (\d+)", shown)[1])
    assert tension == pytest.approx(4 * 33.5 * 98.263**2 * (5.1787 / 5) ** 2, rel=0.01)
    rows = re.findall(r"(\d+) kN s/m at (\d) m adds (.*)%", shown)
    assert len(rows) == 3
    for size, position, percent in rows:
        share = int(position) / 98.263
        assert 1e3 * int(size) == pytest.approx((tension * 33.5) ** 0.5 / math.pi / share, rel=0.02)
        assert float(percent) / 100 == pytest.approx(share / 2, rel=0.05)
