"""The steps of docs/extending.md, done on a copy. The records are synthetic."""

import csv
import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from example_pages import blocks, check_transcript, output, run, transcripts
from scipy import signal

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("new_method")]

# The build's own compiler, flags and objects. Its methods.o stays in the archive, unused.
RULES = """
.PHONY: extended
extended:
\tfor name in $(NEW); do $(COMPILE) -c "$(COPY)/$$name.c" -o "$(COPY)/$$name.o" || exit; done
\t$(LIBTOOL) --silent --tag=CC --mode=link $(CCLD) $(AM_CFLAGS) $(CFLAGS) $(LDFLAGS) \\
\t\t-o "$(COPY)/build/staymodal" $(NEW:%="$(COPY)/%.o") \\
\t\t$(staymodal_OBJECTS) $(staymodal_LDADD) $(LIBS)
"""


def apply(diff, folder):
    """Each hunk adds lines beside lines that must occur once."""
    header, *hunks = diff.split("@@\n")
    path = folder / header.split()[-1]
    text = path.read_text()
    for hunk in hunks:
        lines = hunk.splitlines(keepends=True)
        before = "".join(line[1:] for line in lines if line[0] != "+")
        assert text.count(before) == 1, f"{path.name} has changed: {before}"
        text = text.replace(before, "".join(line[1:] for line in lines))
    path.write_text(text)


def sources(folder):
    return {word for word in (folder / "damping/local.mk").read_text().split() if word[-2:] == ".c"}


@pytest.fixture(scope="module")
def copy(root, tmp_path_factory):
    """What the page uses of a checkout, after its steps, with the new command in build/."""
    build = Path(os.environ.get("STAYMODAL", root / "build/staymodal")).resolve().parent
    if not (build / "libcommand.la").exists():
        pytest.skip("the command under test is not in a build folder")
    folder = tmp_path_factory.mktemp("copy")
    for name in "build", "damping", "scripts":
        (folder / name).mkdir()
    for name in "datasets", "examples":
        (folder / name).symlink_to(root / name)
    for name in "damping/methods.c", "damping/local.mk", "scripts/accuracy":
        shutil.copyfile(root / name, folder / name)
    (folder / "scripts/accuracy").chmod(0o755)

    output("bash", "-ec", blocks("extending.md", "sh")[0], cwd=folder)
    for diff in blocks("extending.md", "diff"):
        apply(diff, folder)
    changed = [name[:-2] for name in ("damping/methods.c", *(sources(folder) - sources(root)))]
    make = ["make", "--silent", "-C", build, "--old-file=Makefile", "-f", "Makefile", "-f", "-"]
    settings = [f"COPY={folder}", "NEW=" + " ".join(changed)]
    output(*make, *settings, "extended", input=RULES, env={**os.environ, "MAKEFLAGS": ""})
    return folder


@pytest.fixture
def new(copy, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: output(copy / "build/staymodal", *words)


def dampings(rows):
    return [row["damping_ratio"] for row in rows]


def test_the_command_analyze_batch_and_combine_offer_it(sm, new, root, ambient):
    assert "halfpower" not in sm("--help") and "\n  halfpower " in new("--help")
    assert "--freq" in new("halfpower", "--help")
    alone = dampings(json.loads(new("halfpower", ambient, "--format", "json"))["modes"])
    assert len(alone) == 5 and all(alone)

    new("halfpower", ambient, "--plot", "modes.svg")
    assert all(mark in Path("modes.svg").read_text() for mark in ("PSD", "1.04", "5.1"))

    new("analyze", ambient, "-o", "all.csv", "--report", "report.html")
    rows = list(csv.DictReader(Path("all.csv").read_text().splitlines()))
    assert [float(row["halfpower_damping_ratio"]) for row in rows] == alone
    assert {row["method"] for row in rows} == {"mle"}
    assert "halfpower" in Path("report.html").read_text()

    batch = json.loads(new("batch", ambient, "--format", "json", "--", "halfpower"))
    assert dampings(batch["rows"]) == alone

    recipe = root / "datasets/bybrua/ambient-2021.ini"
    new("synth", recipe, "--duration", "10min", "--seed", "2", "-o", "other.csv")
    pooled = new("combine", ambient, "other.csv", "--method", "halfpower", "--format", "json")
    assert all(dampings(json.loads(pooled)["modes"]))


def test_its_widths_are_scipys(new, ambient):
    fdd = json.loads(new("fdd", ambient, "--singular-values", "--format", "json"))
    power, step = np.array(fdd["singular_values"][0]), fdd["frequency_hz"][1]
    modes = json.loads(new("halfpower", ambient, "--format", "json"))["modes"]
    frequencies = np.array([mode["frequency_hz"] for mode in modes])
    peaks = np.rint(frequencies / step).astype(np.intp)
    from_zero = power[peaks], 0 * peaks, 0 * peaks + len(power) - 1
    widths = signal.peak_widths(power, peaks, 0.5, from_zero)[0]
    assert dampings(modes) == pytest.approx(widths * step / 2 / frequencies, rel=1e-9)
    assert all("short-record" in mode["flags"] for mode in modes)


def test_the_page_shows_what_its_commands_print(copy, monkeypatch):
    monkeypatch.chdir(copy)
    for commands, shown in transcripts("extending.md"):
        check_transcript(commands, shown, copy / "build/staymodal")


def test_the_study_notices_a_row_that_has_not_been_built(sm, copy):
    done = run(copy / "scripts/accuracy", env={**os.environ, "STAYMODAL": str(sm.program)})
    assert done.returncode == 1 and "lacks the method halfpower; build it again" in done.stderr


def expected_width_hz(half_width_hz, segment_s):
    """A resonance seen through a Hann window: their two correlations multiply."""
    window = signal.windows.hann(2000)
    lags = np.arange(-1999, 2000) * segment_s / 2000
    product = np.correlate(window, window, "full") * np.exp(-2 * np.pi * half_width_hz * abs(lags))
    spectrum = abs(np.fft.rfft(product, 2**19))
    return 2 * np.argmax(spectrum < spectrum[0] / 2) * 2000 / segment_s / 2**19


def test_the_score_on_the_page_is_the_windows_bias():
    """The test above has shown that the study gives this row."""
    table = transcripts("extending.md")[-1][1]
    row = next(line for line in table.splitlines() if line.startswith("| `halfpower`"))
    medians = [float(value) for value in row.split("|")[7].split(",")]
    frequencies = np.array([1.0426, 2.0638, 3.1045, 4.1560, 5.1787])
    half_widths = frequencies * [7.09e-4, 4.98e-4, 4.80e-4, 3.47e-4, 3.06e-4]
    theory = [expected_width_hz(each, 2400 / 8) / (2 * each) for each in half_widths]
    assert medians == pytest.approx(theory, rel=0.1)
