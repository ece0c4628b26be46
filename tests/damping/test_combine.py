"""combine, on synthetic set-ups of a beam whose shapes are known, and on the steel frame."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

FREQUENCY = np.array([1.1, 2.9, 5.3])
REFERENCES = [0.13, 0.41]
ROVING = [[0.2, 0.3], [0.5, 0.6, 0.7], [0.9]]


def shape_at(places, order):
    return np.sin(order * np.pi * np.array(places))


def record(rng, places, derivatives=2):
    """Ten minutes at 16 Hz, with each mode at a level of this record's own."""
    values = 0
    for order, f in enumerate(FREQUENCY, 1):
        pole = np.exp(2 * np.pi * f * (1j - 0.005) / 16)
        motion = signal.lfilter([1], [1, -pole], rng.standard_normal(2 * 11000).view(complex))
        shape = shape_at(places, order) * (2j * np.pi * f) ** np.array(derivatives) / f**1.5
        values = values + rng.uniform(0.3, 3) * np.outer(motion[-9600:], shape).real
    return values + 0.02 * values.std(axis=0) * rng.standard_normal(values.shape)


def assert_whole_shapes(result):
    assert [m["frequency_hz"] for m in result["modes"]] == pytest.approx(FREQUENCY, rel=0.003)
    for order, mode in enumerate(result["modes"], 1):
        truth = shape_at(REFERENCES + sum(ROVING, []), order)
        shape = np.array(mode["shape"]) + 1j * np.array(mode["shape_imag"])
        np.testing.assert_allclose(shape, truth / truth[np.argmax(abs(shape))], atol=0.02)


@pytest.fixture
def setups(sm):
    rng = np.random.default_rng(1)
    for number, roving in enumerate(ROVING):
        np.save(f"{number}.npy", record(rng, REFERENCES + roving))
    return ["0.npy", "1.npy", "2.npy"]


def save(name, *modes, channels="ab", **more):
    """A result as a modal command saves it. Each mode is frequency, damping, shape."""
    rows = [
        {
            "frequency_hz": f,
            "damping_ratio": zeta,
            "damping_interval": zeta and [0.9 * zeta, 1.1 * zeta],
            "shape": shape,
        }
        for f, zeta, shape in modes
    ]
    settings = {"channels": [{"name": channel} for channel in channels]}
    Path(name).write_text(json.dumps({"settings": settings, "modes": rows, **more}))
    return name


@pytest.mark.parametrize("method", ["mle", "ssi", "fdd"])
def test_roving_setups_give_the_whole_shapes(sm, setups, method):
    result = sm.json("combine", *setups, "--fs", 16, "--references", "1,2", "--method", method)
    assert_whole_shapes(result)
    names = [channel["name"] for channel in result["settings"]["channels"]]
    assert names == ["ch1", "ch2", "1:ch3", "1:ch4", "2:ch3", "2:ch4", "2:ch5", "3:ch3"]
    for mode in result["modes"]:
        assert len(mode["records"]) == 3 and mode["least_mac"] > 0.99
        assert mode["damping_ratio"] == pytest.approx(0.005, rel=0.5)


def test_shared_names_are_the_references_and_velocities_join_accelerations(sm):
    rng = np.random.default_rng(1)
    for number, roving in enumerate(ROVING):
        places = roving + REFERENCES[:: (-1) ** number]
        heads = [f"at {x} [mm/s]" for x in roving] + [f"at {x} [g]" for x in places[-2:]]
        values = record(rng, places, [1] * len(roving) + [2, 2])
        values *= [1000] * len(roving) + [1 / 9.80665] * 2
        np.savetxt(f"{number}.csv", values, "%.6g", ",", header=",".join(heads), comments="")
    result = sm.json("combine", "0.csv", "1.csv", "2.csv", "--fs", 16, "--method", "ssi")
    assert result["settings"]["references"] == ["at 0.13", "at 0.41"]
    assert_whole_shapes(result)
    assert not any("quarter of a cycle" in text for text in result["warnings"])
    unsaid = sm.json("combine", "0.csv", "1.csv", "2.csv", "--fs", 16, "--unit", "g")
    assert any("quarter of a cycle" in text for text in unsaid["warnings"])


@pytest.mark.slow
def test_saved_results_give_what_their_records_give(sm, setups):
    words = ["--fs", 16, "--references", "ch1,ch2"]
    direct = sm.json("combine", *setups, *words)
    sm("mle", "0.npy", "--fs", 16, "-o", "0.json")
    Path("saved").write_text(sm("mle", "2.npy", "--fs", 16, "--format", "json"), "utf-8")
    mixed = sm.json("combine", "0.json", "1.npy", "saved", *words)
    assert mixed["modes"] == direct["modes"]
    assert [own["saved"] for own in mixed["records"]] == [True, False, True]
    assert "--fs applies to records" in mixed["warnings"][0]
    sm("analyze", "2.npy", "--fs", 16, "-o", "2.json")
    assert_whole_shapes(sm.json("combine", "0.json", "1.npy", "2.json", *words))


def test_roving_channels_taken_for_references_are_warned_of(sm, setups):
    warnings = sm.json("combine", *setups, "--fs", 16, "--method", "ssi")["warnings"]
    assert "list the others with --references" in warnings[-1]


@pytest.mark.parametrize("shapes, shift", [([[1, 0], [0, 1]], 1.006), ([None, None], 1.004)])
def test_twins_keep_their_places_when_all_frequencies_move(sm, shapes, shift):
    for name, scale in [("a.json", 1), ("b.json", shift)]:
        save(name, (2 * scale, 0.001, shapes[0]), (2.01 * scale, 0.003, shapes[1]))
    modes = sm.json("combine", "a.json", "b.json")["modes"]
    assert [mode["damping_ratio"] for mode in modes] == pytest.approx([0.001, 0.003])


def test_a_mode_that_a_setup_lacks_has_a_gap_in_its_shape(sm):
    save("a.json", (1, 0.01, [0.5, 1]), (2, 0.02, [1, -0.5]), channels="rx")
    save("b.json", (1.01, None, [-1, 0.5]), channels="ry", synthetic=True)
    result = sm.json("combine", "a.json", "b.json", "--plot", "shapes.svg")
    first, second = result["modes"]
    assert first["shape"] == pytest.approx([0.5, 1, -0.25])
    assert (first["frequency_hz"], first["damping_ratio"]) == (pytest.approx(1.005), 0.01)
    assert second["shape"] == [1, -0.5, None] and "only 1 of the 2" in second["warnings"][0]
    assert result["synthetic"] and "Synthetic data" in Path("shapes.svg").read_text()
    rows = list(csv.DictReader(io.StringIO(sm("combine", "a.json", "b.json", "--format", "csv"))))
    assert [row["shape(y)"] for row in rows][1] == ""
    assert sm("combine", "a.json", "b.json", "--each", "--format", "csv").count("\n") == 4


def test_references_at_a_node_and_no_references_are_warned_of(sm):
    save("a.json", (1, 0.01, [0.01, 1]), channels="rx")
    save("b.json", (1, 0.01, [0, 1]), channels="ry")
    save("c.json", (1, 0.01, [1, 1]), channels="st")
    (mode,) = sm.json("combine", "a.json", "b.json")["modes"]
    assert (mode["flags"], mode["shape"]) == (["near-node"], [pytest.approx(0.01), 1, None])
    result = sm.json("combine", "a.json", "c.json", "--plot", "damping.svg")
    assert "shape" not in result["modes"][0] and "frequency alone" in result["warnings"][0]
    assert "Pooled" in Path("damping.svg").read_text()


def test_records_that_disagree_widen_the_interval(sm):
    names = [save(f"{i}.json", (1, zeta, None)) for i, zeta in enumerate([0.01, 0.02, 0.04])]
    (mode,) = sm.json("combine", *names)["modes"]
    assert "disagree" in mode["warnings"][0]
    assert mode["damping_ratio"] == pytest.approx(0.02, rel=0.02)
    assert mode["damping_interval"][0] < 0.01 and mode["damping_interval"][1] > 0.04


@pytest.mark.parametrize(
    "words, code, message",
    [
        ("a.json", 2, "two files or more"),
        ("a.json ./a.json", 2, "given twice"),
        ("a.json b.json --method welch", 2, "not one of fdd"),
        ("a.json b.json --min-mac 80", 2, "fraction"),
        ("a.json b.json --references c", 1, 'a.json has no channel "c"'),
        ("a.json b.json -o b.json", 2, "would replace the input"),
        ("a.json none.json", 1, "cannot read none.json"),
        ("a.json noise.npy", 1, "noise.npy holds no sample rate"),
        ("a.json noise.npy --fs 50 --method ssi", 1, "noise.npy: no mode"),
    ],
)
def test_bad_requests_are_refused(sm, noise, words, code, message):
    save("a.json", (1, 0.01, [1, 0]))
    save("b.json", (1, 0.01, [1, 0]))
    sm.refuses("combine", *words.split(), code=code, saying=message)


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("]}]}", "]", "b.json:1: this is not JSON"),
        ('"modes"', '"rows"', "holds no modes[]"),
        ('"name": "b"', '"name": 2', "channel 2 of settings.channels has no name"),
        ('"frequency_hz": 7', '"frequency_hz": "7"', "mode 1: frequency_hz"),
        ('"frequency_hz": 7', '"frequency_hz": 1e308', "a frequency of 1e+308 Hz"),
        ('"damping_ratio": 0.5', '"damping_ratio": 2.5', "must be a fraction"),
        ("[0.45, 0.55]", "[0.55, 0.45]", "a low and a high"),
        ("[1, 0]", "[1, 0, 0]", "a number for each channel"),
        ("[1, 0]", '[1, 0], "flags": [3]', "flags must be words"),
    ],
)
def test_spoilt_results_are_refused(sm, old, new, message):
    text = Path(save("a.json", (7, 0.5, [1, 0]))).read_text()
    Path("b.json").write_text(text.replace(old, new))
    sm.refuses("combine", "a.json", "b.json", saying=message)


# S. Marwitz et al., Bauhaus-Universität Weimar (pyOMA), all fifteen set-ups merged.
@pytest.mark.parametrize("method", ["mle", "ssi"])
def test_the_steel_frame_has_its_eight_published_modes(sm, data, method):
    paths = [data / "steel-frame" / f"measurement_{setup}.npy" for setup in (1, 2, 15)]
    words = ["--fs", 256, "--channels", "1-5", "--references", "4,5", "--method", method]
    modes = [m for m in sm.json("combine", *paths, *words)["modes"] if m["frequency_hz"] < 11]
    frequencies = [1.229, 1.436, 2.100, 4.017, 4.769, 6.683, 7.616, 9.664]
    assert [mode["frequency_hz"] for mode in modes] == pytest.approx(frequencies, rel=0.003)
    per_cent = np.array([0.232, 0.147, 0.130, 0.162, 0.161, 0.190, 0.165, 0.174])
    assert np.all(abs(np.log2([100 * mode["damping_ratio"] for mode in modes] / per_cent)) < 1)
    assert all(mode["record_count"] == 3 and None not in mode["shape"] for mode in modes)
