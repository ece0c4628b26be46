"""The page that analyze writes. It is well-formed XML too, so a strict parser can read it."""

import csv
import json
import os
import re
import resource
import subprocess
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

LABELS = ["'98 `touch ran` <b>&#x3c;i", '"><script>alert(1)</script> id="a" url(#b) &amp; 斜拉索']


@pytest.fixture
def values(sm):
    """Half a minute of one synthetic mode in two channels, saved as in.npy."""
    time = np.arange(1500) / 50
    values = np.outer(np.exp(-0.15 * time) * np.cos(13 * time), [1, 0.5])
    values += 1e-3 * np.random.default_rng(1).standard_normal(values.shape)
    np.save("in.npy", values)
    return values


def texts(page, tag):
    return ["".join(node.itertext()).strip() for node in page.findall(f".//{{*}}{tag}")]


@pytest.mark.slow
def test_the_page_holds_everything_and_needs_nothing_else(sm, root):
    sm("synth", root / "datasets" / "examples" / "features.ini", "-o", "in.csv")
    cable = root / "datasets" / "bybrua" / "c1e.ini"
    result = sm.json("analyze", "in.csv", "--cable", cable, "--report", "r.html", "--plot", "p.svg")
    page = ElementTree.parse("r.html")
    assert {"Spectra", "Spectrogram", "The methods side by side"} <= set(texts(page, "h2"))
    assert set(result["warnings"]) <= set(texts(page, "li"))
    for mode in result["modes"]:
        assert f"{mode['frequency_hz']:#.5g}" in texts(page, "td")
        assert f"decay: ζ = {100 * mode['damping_ratio']:#.3g} %" in texts(page, "text")
    assert f"{result['tension_n'] / 1e3:.1f}" in texts(page, "dd")
    for path in (Path("in.csv"), cable):
        content = path.read_bytes()
        assert f"CRC-32 {zlib.crc32(content):08x}, {len(content)} bytes" in texts(page, "dd")

    figures = page.findall(".//{*}svg") + [ElementTree.parse("p.svg")]
    assert all("Synthetic data" in texts(figure, "text") for figure in figures)
    assert any(text.startswith("Synthetic data") for text in texts(page, "p"))
    names = [node.get("id") for node in page.iter() if node.get("id")]
    assert len(names) == len(set(names)) > len(figures)
    links = [v for node in page.iter() for k, v in node.items() if re.search("(href|src)$", k)]
    assert {link[1:] for link in links if not link.startswith("data:image/png")} <= set(names)
    assert any(link.startswith("data:image/png") for link in links)
    assert not page.findall(".//{*}script") and "@import" not in Path("r.html").read_text()


@pytest.mark.slow
def test_users_text_stays_text_and_the_command_line_repeats_the_result(sm, values):
    name = "<i>it's $(touch ran) & more.csv"
    with open(name, "w", newline="") as file:
        csv.writer(file).writerows([LABELS, *values])
    words = ["--fs", 50, "--title", LABELS[1], "--report", "r.html"]
    result = sm.json("analyze", name, *words)
    page = ElementTree.parse("r.html")
    assert not any(page.findall(f".//{{*}}{tag}") for tag in ("b", "i", "script"))
    assert texts(page, "h1") == texts(page, "title") == [LABELS[1]] and name in texts(page, "dt")
    assert set(LABELS) <= {text.replace("\u2060", "") for text in texts(page, "text")}
    assert "Synthetic" not in Path("r.html").read_text()

    first = Path("r.html").read_bytes()
    shell = 'staymodal() { "$0" "$@"; }; ' + texts(page, "pre")[0]
    again = subprocess.run(["sh", "-c", shell, sm.program], capture_output=True, timeout=300)
    assert json.loads(again.stdout) == result and Path("r.html").read_bytes() == first
    assert not Path("ran").exists()


@pytest.mark.slow
def test_standard_input_gets_the_checksum_of_its_samples(sm, values):
    with open("in.npy", "rb") as file:
        sm("analyze", "-", "--fs", 50, "--report", "r.html", stdin=file)
    content = values.T.astype("<f8").tobytes()
    sums = [text for text in texts(ElementTree.parse("r.html"), "dd") if "CRC" in text]
    assert sums == [f"CRC-32 {zlib.crc32(content):08x}, {len(content)} bytes"]


@pytest.mark.parametrize(
    "words, code, message",
    [
        ("--report link.html", 2, "would replace the input"),
        ("--report old.html --cable old.html", 2, "would replace the input"),
        ("--report old.html -o old.html", 2, "cannot both go to"),
        ("--report r.csv", 2, "must end in .html"),
        ("--report nowhere/r.html -o r.json --plot p.svg", 1, "cannot write nowhere/r.html"),
        ("--report old.html -o nowhere/r.json", 1, "cannot write nowhere/r.json"),
    ],
)
def test_the_report_is_written_with_the_other_outputs_or_not_at_all(
    sm, values, words, code, message
):
    os.symlink("in.npy", "link.html")
    Path("old.html").write_text("an earlier report")
    sm.refuses("analyze", "in.npy", "--fs", 50, *words.split(), code=code, saying=message)


@pytest.mark.slow
def test_a_report_that_cannot_be_drawn_or_finished_leaves_the_old_one(sm, values):
    words = ["analyze", "in.npy", "--fs", 50, "--report", "old.html"]
    sm(*words)
    size = Path("old.html").stat().st_size

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size - 1, size - 1))

    sm.refuses(*words, saying="gnuplot is not installed", env={**os.environ, "PATH": "/nowhere"})
    sm.refuses(*words, saying="cannot write old.html", preexec_fn=limit)


@pytest.mark.slow
def test_the_page_names_every_file_of_a_joined_record(sm, values):
    np.save("a.npy", values[:700])
    np.save("b.npy", values[700:])
    sm("analyze", "a.npy", "b.npy", "--fs", 50, "--join", "time", "--report", "r.html")
    page = ElementTree.parse("r.html")
    assert texts(page, "pre")[0].startswith("staymodal analyze a.npy b.npy --")
    assert {"a.npy", "b.npy"} <= set(texts(page, "dt"))
