"""Binary formats, against files that NumPy, SciPy, h5py and Python write. All are synthetic,
but for those of the `data` fixture."""

import gzip
import io
import re
import struct
import wave
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.io.wavfile
from binary_files import save_mat73, set_class, uff_function, uff_units

VALUES = np.random.default_rng(7).standard_normal((200, 3)).round(4)
TIME = 5 + np.arange(200) / 64
X, Y, Z = VALUES.T


def read(sm, *words, **more):
    result = sm.json("convert", *words, **more)
    result["values"] = np.array([channel["values"] for channel in result["channels"]]).T
    result["names"] = [channel["name"] for channel in result["channels"]]
    result["units"] = [channel["unit"] for channel in result["channels"]]
    result["said"] = " ".join(result["warnings"])
    return result


def save(content, name="in.bin"):
    Path(name).write_bytes(content)
    return name


def mat(variables, **more):
    file = io.BytesIO()
    scipy.io.savemat(file, variables, **more)
    return file.getvalue()


def wav(values, rate=64):
    file = io.BytesIO()
    scipy.io.wavfile.write(file, rate, values)
    return file.getvalue()


@pytest.mark.parametrize("kind", ["<f2", ">f2", "<g", ">g", "?"])
def test_npy_of_the_rarer_types(sm, kind):
    array = (VALUES * [1, 1e-6, 1e4] * (VALUES > -1)).astype(kind)
    np.save("in.npy", np.asfortranarray(array))
    assert np.array_equal(read(sm, "in.npy", "--fs", 64)["values"], array.astype(float))


def test_npy_of_another_machines_long_double(sm):
    """IEEE's quadruple, as on ARM: a double with a wider exponent and 60 more bits."""
    bits = [int(word) for word in X.view("u8")]
    wide = [b >> 63 << 127 | ((b & (1 << 63) - 1) + (16383 - 1023 << 52)) << 60 for b in bits]
    with open("in.npy", "wb") as file:
        header = {"descr": "<f16", "fortran_order": False, "shape": X.shape}
        np.lib.format.write_array_header_1_0(file, header)
        file.write(b"".join(word.to_bytes(16, "little") for word in wide))
    assert np.array_equal(read(sm, "in.npy", "--fs", 64)["values"][:, 0], X)


def test_npy_that_claims_too_much_or_has_fields(sm):
    with open("in.npy", "wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**30, 10**30)}
        np.lib.format.write_array_header_1_0(file, header)
    sm.refuses("info", "in.npy", saying="is cut off")
    np.save("in.npy", np.zeros(9, "f8,f8"))
    sm.refuses("info", "in.npy", saying="column_stack")


LAYOUTS = {
    "matrix": ({"acc": VALUES, "Fs": 64}, 0, ""),
    "rows": ({"acc": VALUES.T, "sample_rate": np.int16(64)}, 0, "rows are taken as channels"),
    "time": ({"acc": VALUES.T, "t": TIME, "freq": np.arange(9.0)}, 5, "another of freq ("),
    "milliseconds": ({"acc": VALUES, "time_ms": 1000 * TIME}, 5, ""),
    "first column": ({"acc": np.c_[TIME, VALUES]}, 5, "taken as the time"),
    "step": ({"acc": VALUES, "dt": 1 / 64}, 0, "64 Hz is taken from dt"),
    "vectors": ({"a": X, "b": Y, "c": Z, "time": TIME}, 5, "channels are taken to be a ("),
    "struct": ({"fs": 1, "run": {"fs": 64, "sensors": {"acc": VALUES}}}, 0, ""),
    "Simulink": ({"out": {"time": TIME, "signals": {"values": VALUES}}}, 5, ""),
    "rate aside": ({"data": {"acc": VALUES}, "meta": {"fs": 64}}, 0, "taken from meta.fs"),
}


@pytest.mark.parametrize("version", ["6", "7", "7.3"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_mat_finds_the_record_and_its_rate(sm, layout, version):
    variables, start, said = LAYOUTS[layout]
    if version == "7.3":
        save_mat73("in.bin", variables)
    else:
        save(mat(variables, do_compression=version == "7"))
    result = read(sm, "in.bin")
    assert np.array_equal(result["values"], VALUES)
    assert (result["sample_rate_hz"], result["time_s"][0]) == (64, start)
    assert said in result["said"] and bool(said) == bool(result["said"])


@pytest.mark.parametrize("kind", ["f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"])
def test_mat_of_every_numeric_class(sm, kind):
    array = (30 * (abs(VALUES) if kind[0] == "u" else VALUES)).astype(kind)
    assert np.array_equal(read(sm, save(mat({"x": array, "fs": 64})))["values"], array)


def test_mat_of_version_4(sm):
    content = mat({"x": VALUES, "fs": 64.0}, format="4")
    assert np.array_equal(read(sm, save(content))["values"], VALUES)
    sm.refuses("info", save(content[:999]), saying="cut off")


def test_mat_labels_from_cells_and_text(sm):
    names = ["sway", "høyde", "längs"]
    for labels in (names, np.array(names, object)):
        result = read(sm, save(mat({"x": VALUES, "fs": 64, "names": labels, "unit": "m/s²"})))
        assert (result["names"], result["units"]) == (names, 3 * ["m/s²"])
    save_mat73("in.bin", {"sway": X, "fs": 64, "units": "µm"})
    result = read(sm, "in.bin")
    assert (result["names"], result["units"]) == (["sway"], ["µm"])


def test_mat_serial_dates_are_days(sm):
    result = read(sm, save(mat({"x": X, "t": 738321.25 + np.arange(200) / 64 / 86400})))
    assert result["sample_rate_hz"] == 64 and "serial dates" in result["said"]


def test_mat_variables_are_chosen_by_name(sm):
    runs = np.array([(X, 64), (Y, 32)], [("acc", object), ("fs", object)])
    save(mat({"run": runs, "old": {"x": Z[:99], "fs": 10}, "note": "text", "h": X + 1j}))
    sm.refuses("info", "in.bin", saying="run(1).acc (1 × 200), run(2).acc (1 × 200); name one")
    for name, values, rate in [("run(2).acc", Y, 32), ("run(1)", X, 64), ("x", Z[:99], 10)]:
        result = read(sm, "in.bin", "--variable", name)
        assert np.array_equal(result["values"][:, 0], values) and result["sample_rate_hz"] == rate
    both = read(sm, "in.bin", "--variable", "acc", "--fs", 64)
    assert both["names"] == ["run(1).acc", "run(2).acc"]
    sm.refuses("info", "in.bin", "--variable", "acc", saying="different rates")
    sm.refuses("info", "in.bin", "--variable", "y", saying='no variable "y"; it has')
    sm.refuses("info", "in.bin", "--variable", "h", saying="not a real vector or matrix")
    sm.refuses("info", "in.bin", "--variable", "x,acc", saying="not one record")


def nested(depth):
    return {"a": nested(depth - 1)} if depth else X


@pytest.mark.parametrize(
    "variables, message",
    [
        ({"x": VALUES}, "holds no sample rate"),
        ({"x": VALUES, "a": {"fs": 1}, "b": {"fs": 2}}, "holds no sample rate"),
        ({"acc": VALUES, "vel": VALUES}, "with --variable"),
        ({"fs": 64, "cube": np.zeros((3, 3, 3))}, "no real vector or matrix"),
        ({}, "no real vector or matrix"),
        (nested(40), "limit of 32 levels"),
    ],
)
def test_a_mat_with_no_clear_record_is_refused(sm, variables, message):
    sm.refuses("info", save(mat(variables)), saying=message)


def test_a_mat_that_matio_would_misread_is_refused(sm):
    plain, packed = (mat({"x": VALUES, "fs": 64}, do_compression=z) for z in (False, True))
    for content in (plain[:60], plain[:3000], plain[:-4], packed[:3000]):
        sm.refuses("info", save(content), "--fs", 64, saying="cut off")
    for rows in (201, 199, 2**31 - 1):
        claim = plain.replace(struct.pack("<2i", 200, 3), struct.pack("<2i", rows, 3))
        sm.refuses("info", save(claim), saying="sizes do not match")
    spoilt = packed[:2000] + bytes([packed[2000] ^ 1]) + packed[2001:]
    sm.refuses("info", save(spoilt), saying="damaged")


def test_a_mat_that_claims_too_much_is_refused(sm):
    for shape, message in [((3, 10**12), "past the limit of 2147483648"), ((5000, 5000), "4096")]:
        save_mat73("in.bin", {"fs": 64})
        with h5py.File("in.bin", "r+") as file:
            set_class(file.create_dataset("x", shape, "f8", chunks=(1, 100)), "double")
        sm.refuses("info", "in.bin", saying=message)


@pytest.mark.parametrize("kind", ["mat", "mat73", "wav"])
@pytest.mark.slow
def test_damage_gives_one_line_or_a_record_and_never_a_crash(sm, kind):
    variables = {"run": {"acc": VALUES[:20], "fs": 64}}
    save_mat73("in.bin", variables)
    whole = {"mat": mat(variables), "mat73": Path("in.bin").read_bytes(), "wav": wav(VALUES[:3])}
    random = np.random.default_rng(3)
    refused = 0
    for trial in range(20):
        content = np.frombuffer(whole[kind], "u1").copy()
        content[random.integers(12, len(content), 1 + len(content) // 100)] = random.integers(256)
        done = sm.run("info", save(content[: None if trial % 4 else len(content) // 3].tobytes()))
        lines = [line for line in done.stderr.splitlines() if not line.startswith("warning: ")]
        assert done.returncode in (0, 1) and len(lines) == done.returncode, done.stderr
        assert all(line.startswith("staymodal: ") for line in lines)
        refused += done.returncode
    assert refused >= 5


@pytest.mark.parametrize("kind, scale", [("i2", 2**15), ("i4", 2**31), ("f4", 1), ("f8", 1)])
def test_wav_is_read_as_a_share_of_full_scale(sm, kind, scale):
    array = (VALUES / 8 * scale).astype(kind)
    result = read(sm, save(wav(array, 25600)))
    assert np.array_equal(result["values"], array / scale) and result["sample_rate_hz"] == 25600
    assert ("--slope" in result["said"]) == (scale > 1)


def test_wav_of_24_bits_cut_off_or_lossy(sm):
    counts = (VALUES * 2**20).astype("<i4")
    with wave.open("in.wav", "wb") as file:
        file.setparams((3, 3, 64, 0, "NONE", ""))
        file.writeframes(counts.view("u1").reshape(-1, 4)[:, :3].tobytes())
    assert np.array_equal(read(sm, "in.wav")["values"], counts / 2**23)
    cut = read(sm, save(Path("in.wav").read_bytes()[: 44 + 9 * 50 + 4]))
    assert np.array_equal(cut["values"], counts[:50] / 2**23)
    assert "promises 200 samples but 50 follow" in cut["said"]
    sm.refuses("info", save(wav(VALUES)[:30]), saying="damaged or cut-off WAV")
    eight = wav(abs(30 * X).astype("u1"))
    sm.refuses("info", save(eight[:20] + b"\7" + eight[21:]), saying="compressed for listening")


def test_a_slow_channel_of_a_wav_is_not_taken_for_the_time(sm):
    slow = np.c_[np.sin(np.arange(200) / 1e3), X]
    assert np.array_equal(read(sm, save(wav(slow, 8000)))["values"], slow)


@pytest.mark.parametrize("order", [None, "<", ">"])
@pytest.mark.parametrize("double", [False, True])
@pytest.mark.parametrize("time", [None, TIME], ids=["even", "uneven"])
def test_uff_in_every_form(sm, order, double, time):
    form = {"order": order, "double": double, "time": time, "start": 5.0}
    result = read(sm, save(uff_function(X, "sway", **form) + uff_function(Y, "heave", **form)))
    np.testing.assert_allclose(result["values"], VALUES[:, :2], rtol=1e-15 if double else 1e-7)
    assert (result["sample_rate_hz"], result["time_s"][0]) == (64, 5)
    assert (result["names"], result["units"]) == (["sway", "heave"], ["g", "g"])


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("stray", ["", "\n", "\r\n\r\n"])
def test_binary_uff_with_stray_line_ends_and_values_that_look_like_them(sm, end, stray):
    values = np.frombuffer(b"\n\r\n\n\n    -1\n" + X.astype("<f4").tobytes() + b"\r\n\r\n", "<f4")
    one = uff_function(values, order="<", end=end, stray=stray)
    assert np.array_equal(read(sm, save(one + one))["values"], np.c_[values, values])


@pytest.mark.parametrize("rate", [65536, 51200, 64, 1000 / 3, 12.8, 1 / 0.0123])
def test_a_rounded_uff_step_gives_the_rate_that_was_meant(sm, rate):
    found = read(sm, save(uff_function(X, step=1 / rate)))["sample_rate_hz"]
    assert found == pytest.approx(rate, rel=1e-11)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: re.sub(r" ([ -]\d\.\d{5}E[+-])(\d\d)", r"\g<1>0\2", text).encode(),
        lambda text: text.replace("E-", "D-").replace("E+", "D+").encode(),
        lambda text: text.replace(".", ",").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: ("\n" + text + "\x1a").encode("utf-8-sig"),
        lambda text: text.replace("\n    -1\n", 4 * "  0.00000E+00" + "\n    -1\n").encode(),
    ],
    ids=["touching", "Fortran", "commas", "UTF-16", "marks", "padded"],
)
def test_ascii_uff_as_other_programs_save_it(sm, change):
    result = read(sm, save(change(uff_function(X).decode())))
    assert np.array_equal(result["values"][:, 0], X) and result["sample_rate_hz"] == 64


def test_uff_labels_in_a_code_page(sm):
    text = uff_function(X, "høyde", unit="m/s²").decode()
    result = read(sm, save(text.encode("cp1252")))
    assert (result["names"], result["units"]) == (["høyde"], ["m/s²"]) and "1252" in result["said"]
    assert read(sm, save(text.encode("cp949")), "--encoding", "cp949")["units"] == ["m/s²"]


def test_uff_among_other_datasets(sm):
    spectrum = uff_function(X + 1j * Y, "FRF", kind=4, axis=18, order="<")
    histories = [
        uff_function(X, "Response", node=7, direction=-3, unit="NONE"),
        uff_function(Y, "Response", node=8, direction=1, unit="NONE", type=11),
    ]
    result = read(sm, save(uff_units(1000) + spectrum + b"".join(histories)))
    assert (result["names"], result["units"]) == (["7:-Z", "8:+X"], ["mm/s^2", "mm/s"])
    assert "1 of the 3 functions" in result["said"]
    sm.refuses("info", save(spectrum), saying="no time history")
    save(b"".join(histories) + uff_function(Z[:50], "wind", step=1))
    sm.refuses("info", "in.bin", saying="choose with --variable among 1")
    assert read(sm, "in.bin", "--variable", "wind")["samples"] == 50
    assert np.array_equal(read(sm, "in.bin", "--variable", "1-2")["values"], VALUES[:, :2])


TEXT, BINARY = uff_function(X), uff_function(X, order="<")


@pytest.mark.parametrize(
    "content, message",
    [
        (TEXT[:200], "cut off"),
        (TEXT[:-12], "cut off"),
        (BINARY[:-99], "promises 800 bytes"),
        (BINARY[:-99] + b"\r" + BINARY[-99:], "copied as text"),
        (BINARY.replace(b"     1     2", b"     1     1", 1), "not in IEEE"),
        (TEXT.replace(b"       200", b"       201"), "promises 201 numbers but has 200"),
        (TEXT.replace(b"       200", b"       199"), "promises 199 numbers but has 200"),
        (TEXT.replace(b"       200", b" 999999999"), "far fewer follow"),
        (BINARY.replace(b"       200", b" 999999999"), "cut off"),
        (TEXT.replace(b"       200", b"      many"), "seventh line"),
        (TEXT.replace(b"E-01", b"x-01", 1), 'in.bin:14: function 1: "'),
        (uff_function(X, step=0), "holds no sample rate"),
        (uff_function(X, time=TIME) + uff_function(Y, time=TIME + 1), "different times"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_uff_is_refused(sm, content, message):
    sm.refuses("info", save(content), saying=message)


@pytest.mark.parametrize("text", ["    -1\n    58\n" + 20 * "     3\n", "PAR1,TDSm\n1,5\n3,2\n"])
def test_text_that_starts_like_another_format_is_text(sm, text):
    assert read(sm, save(text.encode()), "--fs", 1)["values"][1, 0] in (58, 3)


@pytest.mark.parametrize("kind", ["mat", "mat73", "wav", "uff"])
def test_binary_files_may_be_piped_and_compressed(sm, kind, monkeypatch):
    save_mat73("in.bin", {"x": X, "fs": 64})
    content = {"mat": mat({"x": X, "fs": 64}), "mat73": Path("in.bin").read_bytes(), "wav": wav(X)}
    content["uff"] = uff_function(X, double=True, order=">")
    Path("scratch").mkdir()
    monkeypatch.setenv("TMPDIR", "scratch")
    with open(save(content[kind]), "rb") as file:
        assert np.array_equal(read(sm, "-", stdin=file)["values"][:, 0], X)
    assert np.array_equal(read(sm, save(gzip.compress(content[kind])))["values"][:, 0], X)
    assert not list(Path("scratch").iterdir())


def zipped(*names):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in names:
            archive.writestr(name, "1")
    return file.getvalue()


@pytest.mark.parametrize(
    "content, message",
    [
        (b"TDSm\x0e\0\0\0", "TDMS; export it"),
        (b"MULTI_STREAM_FILE_VER0200\0", "Dewesoft file; export it"),
        (b"000001D STAT   HNZXX" + bytes(44), "miniSEED; export it"),
        (b"MS\3" + bytes(44), "miniSEED"),
        (zipped("[Content_Types].xml", "xl/workbook.xml"), "spreadsheet; save the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", "spreadsheet"),
        (zipped("arr_0.npy"), ".npz; unzip it"),
        (zipped("record.csv"), "zip archive"),
        (b"\x89HDF\r\n\x1a\n\0", "HDF5 but not MAT"),
        (b"\xfd7zXZ\0", "xz -dc"),
        (b"# Created by Octave 7.3.0\n# name: fs\n# type: scalar\n64\n# name: x\n", "save -v7"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_formats_that_are_not_read_are_named(sm, content, message):
    sm.refuses("info", save(content), saying=message)


def test_public_uff_files_give_their_published_figures(sm, data):
    for name in ("Sample_UFF58_ascii", "Sample_UFF58b_bin"):
        info = sm.json("info", data / "uff" / f"{name}.uff")
        (channel,) = info["channels"]
        assert (info["samples"], info["sample_rate_hz"], channel["unit"]) == (79292, 65536, "Pa")
        assert np.hypot(channel["mean"], channel["std"]) == pytest.approx(0.01434, abs=5e-6)
    sine = read(sm, data / "uff" / "binary8byte.uff")
    assert (sine["samples"], sine["sample_rate_hz"]) == (250, 100)
    expected = np.sin(2 * np.pi * 5 * np.array(sine["time_s"]))
    np.testing.assert_allclose(sine["values"][:, 0], expected, atol=1e-4)
    short = sm.json("info", data / "uff" / "time-history-not-all-columns-filled.uff")
    assert (short["samples"], short["sample_rate_hz"]) == (13, 20000)


def test_public_mat_and_npy_files_open_as_scipy_reads_them(sm, data):
    bridge = data / "simulated-bridge" / "BridgeData.mat"
    assert sm.json("info", bridge)["sample_rate_hz"] == 15
    sm("convert", bridge, "-o", "out.npy")
    assert np.array_equal(np.load("out.npy"), scipy.io.loadmat(bridge)["rz"].T)
    for number in (1, 2, 15):
        frame = data / "steel-frame" / f"measurement_{number}.npy"
        sm("convert", frame, "--fs", 256, "-o", "out.npy")
        assert np.array_equal(np.load("out.npy"), np.load(frame).reshape(61440, 6))
