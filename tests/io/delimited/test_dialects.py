"""One small synthetic record, saved in many ways, must always read the same."""

import datetime
import gzip
from pathlib import Path

import numpy as np
import pytest

TIME = np.arange(200) / 64
VALUES = np.round(np.c_[0.02 * np.sin(13 * TIME), 0.05 * np.cos(19 * TIME)], 6)
MIDNIGHT = datetime.datetime(2021, 6, 12, 23, 59, 59)


def rows(pattern="{t:.6f},{a:.6f},{b:.6f}", time=TIME):
    lines = []
    for i, (t, (a, b)) in enumerate(zip(time, VALUES)):
        clock, ns = MIDNIGHT + datetime.timedelta(seconds=t), 1623542390 * 10**9 + i * 15625000
        lines.append(pattern.format(i=i, t=t, ms=1000 * t, a=a, b=b, clock=clock, ns=ns) + "\n")
    return "".join(lines)


def labview(delta, body):
    block = (
        "Channels\t2\t\t\nSamples\t9\t9\t\nY_Unit_Label\tg\tg\t\nX_Dimension\tTime\tTime\t\n"
        f"Delta_X\t{delta}\t{delta}\t\n***End_of_Header***\t\t\t\nX_Value\tsway\theave\tComment\n"
    )
    top = "LabVIEW Measurement\t\nWriter_Version\t2\nTime\t09:51:39,19\n***End_of_Header***\t\n\t\n"
    return top + block + body.replace("BLOCK", block)


def edited(text, line, new):
    lines = text.splitlines(keepends=True)
    return "".join(lines[: line - 1] + new + lines[line:])


CLEAN = "time,sway,heave\n" + rows()
DIALECTS = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r", 50).replace("\n", "\r\r\n", 50),
    "spaced date": "time sway heave\n" + rows("{clock} {a} {b}"),
    "spaced pm": "date time half sway heave\n" + rows("{clock:%m/%d/%Y %I:%M:%S.%f %p} {a} {b}"),
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in parts": gzip.compress(CLEAN[:99].encode())
    + gzip.compress(CLEAN[99:].encode())
    + b"\0",
    "no last newline": CLEAN.rstrip(),
    "trailing commas": "time,sway,heave\n" + rows().replace("\n", ",\n"),
    "title and blanks": "Test 3, east side\n\n" + CLEAN + "\n,,\n",
    "decimal commas": "Måling;;\nTid;sway;heave\ns;m/s²;m/s²\n".encode("cp1252")
    + rows().replace(",", ";").replace(".", ",").encode(),
    "quotes": '"Time (s)","sway (g)","heave (g)"\n' + rows('"{t}","{a}","{b}"'),
    "fortran": "# t sway heave\n" + rows("  {t:.8E}  {a:.8E} {b:.8E}").replace("E", "D"),
    "spaces and units": "time [s] sway [g] heave [g] \n" + rows("{t} {a} {b} "),
    "milliseconds": "time_ms,sway,heave\n" + rows("{ms},{a},{b}"),
    "minutes": "Time (minutes),sway,heave\n" + rows("{t},{a},{b}", TIME / 60),
    "full scale": "FS: 2\nSample rate: 64 S/s\nsway,heave\n" + rows("{a},{b}"),
    "empty column": "time,sway,spare,heave\n" + rows("{t},{a},,{b}"),
    "rounded stamps": "time,sway,heave\n" + rows("{t:.2f},{a},{b}"),
    "index": ",time,sway,heave\n" + rows("{i},{t},{a},{b}"),
    "remarks": "time,sway,note,heave\n" + rows("{t},{a},all well,{b}"),
    "time last": "sway,heave,time\n" + rows("{a},{b},{t}"),
    "rate in header": "# Sample rate: 64 Hz\nsway,heave\n" + rows("{a},{b}"),
    "iso": "stamp,sway,heave\n" + rows("{clock:%Y-%m-%dT%H:%M:%S.%f}Z,{a},{b}"),
    "month first": "Time,sway,heave\n" + rows("{clock:%m/%d/%y %H:%M:%S.%f},{a},{b}"),
    "day first": "Time,sway,heave\n" + rows("{clock:%d.%m.%Y %H:%M:%S.%f},{a},{b}"),
    "nanoseconds": "TimeZoneOffset,0\n\nDATA_START\nTime,sway,heave\n" + rows("{ns},{a},{b}"),
    "sensorconnect": "CHANNEL_INFO\nChannel,Type,SampleRate,Unit,UnitSymbol\nsway,,64Hz,G,g\n"
    "heave,,64Hz,,\n\nDATA_START\nsway,heave\n" + rows("{a},{b}"),
    "flags": "time,sway,status,heave\n" + rows("{t},{a},0,{b}"),
    "two times": "time,clock,sway,heave\n" + rows("{t},{clock:%H:%M:%S},{a},{b}"),
    "two files": edited(CLEAN, 101, [CLEAN.splitlines(True)[100], "time,sway,heave\n"]),
    "named rows": "".join(
        ",".join([name, *map(str, row)]) + "\n"
        for name, row in zip(["time", "sway", "heave"], [TIME, *VALUES.T])
    ),
    "labview": labview("0.016", rows("{t:.6f}\t{a}\t{b}")),
    "labview, no time": labview("1,5625E-2", rows("\t{a:.6f}\t{b:.6f}").replace(".", ",")),
    "labview, two blocks": labview(
        "0.015625", rows("\t{a}\t{b}").replace(f"\n\t{VALUES[99, 0]}", f"\nBLOCK\t{VALUES[99, 0]}")
    ),
}


def save(content):
    Path("in.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    return "in.txt"


def assert_holds(info, values):
    assert info["samples"] == len(values)
    for key in ("mean", "std", "min", "max"):
        ours = [channel[key] for channel in info["channels"]]
        np.testing.assert_allclose(ours, getattr(np, key)(values, axis=0), rtol=1e-11)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_same_record(sm, dialect):
    info = sm.json("info", save(DIALECTS[dialect]))
    assert_holds(info, VALUES)
    assert info["sample_rate_hz"] == 64
    assert [channel["name"] for channel in info["channels"]] == ["sway", "heave"]


@pytest.mark.parametrize(
    "content, values, warning",
    [
        (rows(), VALUES, "taken as the time"),
        (CLEAN + "3.125,0.0", VALUES, "unfinished last line"),
        (CLEAN + "3.125000,0.010000,0.04", VALUES, "unfinished last line"),
        (CLEAN + "End of data\n", VALUES, "footer"),
        ("12045,12047\n" + rows("{a:.6f},{b:.6f}"), VALUES, "columns' names"),
        ("time,Temps1,Time series 2\n" + rows(), VALUES, None),
        ("0,1\n" + rows("{a:.6f},{b:.6f}"), VALUES, "columns' names"),
        (rows("{b:.6f}").replace(".", ","), VALUES[:, 1:], None),
        ("\n".join(",".join(map(str, row)) for row in VALUES.T), VALUES, "rows are taken"),
        ("time,sway,heave\n" + rows("{ms},{a},{b}"), VALUES, "is ignored"),
    ],
    ids=range(10),
)
def test_what_was_assumed_is_said(sm, content, values, warning):
    info = sm.json("info", "-", "--fs", 64, input=content)
    assert_holds(info, values)
    assert [warning in text for text in info["warnings"]] == [True] * bool(warning)


BAD = {
    'in.txt:102: column "sway": "0.01x7" is not': edited(CLEAN, 102, ["1.5625,0.01x7,0\n"]),
    'in.txt:2: column "heave": "x" is not': edited(CLEAN, 2, ["0,0,x\n"]),
    'in.txt:2: column "time": "err" is not': edited(CLEAN, 2, ["err,0.1,0.2\n"]),
    'in.txt:102: channel "sway" is infinite': edited(CLEAN, 102, ["1.5625,-inf,0\n"]),
    "in.txt:102: the row ends after 2": edited(CLEAN, 102, ["1.5625,0\n"]),
    'in.txt:102: "3" follows': edited(CLEAN, 102, ["1.5625,1,2,3\n"]),
    "in.txt:102: the time goes back": edited(CLEAN, 102, ["0.5,0,0\n"]),
    "holds no sample rate; give it with --fs": "sway,heave\n" + rows("{a},{b}"),
    "its time column is neither": "time,sway,heave\n" + rows("{t} s,{a},{b}"),
    "numbers in a known unit": "Time [d],sway,heave\n" + rows(),
    'in.txt:190: column "sway": "ERR"': CLEAN[: CLEAN.index("2.937500")] + "2.9,ERR,0\n" * 13,
    'in.txt:2: column "a": "ERR"': "a,b\n" + "ERR,ERR\n" * 5 + rows("{a},{b}"),
    "commas seem to mark both": CLEAN.replace(".", ","),
    "in.txt:102: the line holds NUL": edited(CLEAN, 102, ["1.5625,0." + "0" * 2000 + "\0,0\n"]),
    "the time does not advance": "time,sway,heave\n" + rows(time=-TIME),
    "no rows of numbers": "time,sway,heave\n",
    "in.txt is empty": "",
    "gzip file that is cut off": gzip.compress(CLEAN.encode())[:-9],
    "binary format": bytes(range(256)),
}


@pytest.mark.parametrize("message", BAD)
def test_a_bad_file_is_refused_by_its_cause(sm, message):
    sm.refuses("info", save(BAD[message]), saying=message)


@pytest.mark.parametrize("line", ["Sample rate: 1,024 Hz", "Sample rate: 2 048 Hz", "dt = 1/256"])
def test_a_rate_is_never_read_in_part(sm, line):
    sm.refuses("info", save(f"{line}\nsway,heave\n" + rows("{a},{b}")), saying="no sample rate")


@pytest.mark.parametrize("header", ["", "time,x\n"])
def test_a_cosines_first_row_is_not_taken_for_pandas_column_numbers(sm, header):
    text = header + "".join(f"{t:g},{np.cos(9 * t):g}\n" for t in TIME)
    assert sm.json("info", save(text))["samples"] == 200


@pytest.mark.parametrize(
    "content, words, name",
    [
        ("time,sway,heave\n" + rows("{ms},{a},{b}"), "--time-unit ms", "sway"),
        ("sway,tick,heave\n" + rows("{a},{t},{b}"), "--time-column tick", "sway"),
        ("time,sway,heave\n" + rows(time=0 * TIME), "--time-column none --fs 64", "sway"),
        ("0.5,2,3\n7,7,7\n" + CLEAN, "--skip-lines 2", "sway"),
        ("time sway heave\n" + rows("{t} {a} {b} ok;1;2"), "--delimiter space", "sway"),
        (CLEAN.replace("sway", "ось").encode("cp1251"), "--encoding cp1251", "ось"),
        ("Time,sway,heave\n" + rows("{clock:%y/%m/%d %T.%f},{a},{b}"), "--date-order ymd", "sway"),
    ],
    ids=range(7),
)
def test_an_option_settles_what_the_file_leaves_open(sm, content, words, name):
    info = sm.json("info", save(content), *words.split())
    assert_holds(info, VALUES)
    assert (info["sample_rate_hz"], info["channels"][0]["name"]) == (64, name)
    assert info["warnings"] == []


def test_a_comma_between_whole_numbers_is_not_read_silently(sm):
    save("".join(f"{i % 7 + 1},{i % 5 + 1}\n" for i in range(35)))
    assert "--decimal comma" in sm.json("info", "in.txt", "--fs", 1)["warnings"][0]
    (channel,) = sm.json("info", "in.txt", "--fs", 1, "--decimal", "comma")["channels"]
    assert channel["mean"] == pytest.approx(4.3)


@pytest.mark.parametrize("marks", [",.", ".,", " ,", "'."])
def test_thousands_that_are_plainly_marked(sm, marks):
    values = 1e5 * VALUES[:, 1:]
    cells = [f"{v:,.1f}".translate(str.maketrans(",.", marks)) for v in values[:, 0]]
    save("time;a\n" + "".join(f"{i + 5}0;{cell}\n" for i, cell in enumerate(cells)))
    assert_holds(sm.json("info", "in.txt"), values)


def test_fortran_leaves_the_letter_out_of_a_long_exponent(sm):
    (channel,) = sm.json("info", save("0.1234-100\n0.5000D-99\n"), "--fs", 1)["channels"]
    assert (channel["min"], channel["max"]) == (0.1234e-100, 0.5e-99)


def test_a_sensor_that_starts_late_keeps_its_number(sm):
    text = "time,a,b\n" + "".join(
        f"{i / 100},{i % 7 if i >= 2100 else ''},1.5\n" for i in range(3000)
    )
    sm.refuses("info", save(text), saying='channel "a" is empty before 21 s')
    info = sm.json("info", save(text), "--start", 21, "--channels", 1)
    assert (info["channels"][0]["name"], info["samples"]) == ("a", 900)


def test_a_flaw_outside_the_choice_does_no_harm(sm):
    gap = save(edited(CLEAN, 102, []))
    assert_holds(sm.json("info", gap, "--start", 2, "--end", 3), VALUES[128:192])
    hole = save(edited(CLEAN, 2, ["0,,0.05\n"]))
    assert_holds(sm.json("info", hole, "--channels", "heave"), VALUES[:, 1:])


def test_channels_are_chosen_and_then_calibrated(sm):
    words = ["--channels", "HEAVE,1", "--slope", "2,-3", "--offset", 0.5, "--unit", "g,mm/s"]
    info = sm.json("info", save(CLEAN), *words)
    assert_holds(info, VALUES[:, ::-1] * [2, -3] + 0.5)
    assert [c["quantity"] for c in info["settings"]["channels"]] == ["acceleration", "velocity"]


@pytest.mark.parametrize("kind", ["f8", "f4", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"])
@pytest.mark.parametrize("ends", "<>")
def test_npy_of_any_type_order_and_orientation(sm, kind, ends):
    values = np.round(2000 * VALUES) + (100 if kind[0] == "u" else 0)
    for array in (values, values.T, np.asfortranarray(values), values.T.copy(), values[:, None]):
        np.save("in.npy", array.astype(ends + kind))
        assert_holds(sm.json("info", "in.npy", "--fs", 64), values)


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_npy_of_any_version_with_a_time_column(sm, version):
    with open("in.npy", "wb") as file:
        np.lib.format.write_array(file, np.c_[TIME, VALUES], version)
    info = sm.json("info", "in.npy", "--start", 1)
    assert_holds(info, VALUES[64:])
    assert info["sample_rate_hz"] == 64


@pytest.mark.parametrize(
    "array, keep, message",
    [
        (VALUES, 1000, "is cut off"),
        (VALUES, 40, "header is damaged"),
        (VALUES.astype(complex), None, "does not hold plain integers"),
        (VALUES.reshape(10, 20, 2), None, "one or two axes"),
        (VALUES[:0], None, "no samples"),
        (np.where(TIME == 1, np.nan, VALUES[:, 0]), None, 'sample 65: channel "ch1" is NaN at 1 s'),
    ],
)
def test_a_bad_npy_is_refused(sm, array, keep, message):
    np.save("in.npy", array)
    sm.refuses("info", save(Path("in.npy").read_bytes()[:keep]), "--fs", 64, saying=message)
