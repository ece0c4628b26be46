"""Jitter, dropouts, gaps and clock times. All records are synthetic sines, known at any time."""

import datetime
from pathlib import Path

import numpy as np
import pytest

TIME = np.arange(1000) / 64
START = datetime.datetime(2021, 6, 12, 7, 4, 55)
UNIX = START.replace(tzinfo=datetime.timezone.utc).timestamp()


def signal(time):
    return np.sin(2 * np.pi * 2.05 * time) + 0.5 * np.cos(2 * np.pi * 5.2 * time) + 9


def save(time, stamps=None, head="time,a\n", values=None):
    values = signal(time) if values is None else values
    stamps = time if stamps is None else stamps
    Path("in.csv").write_text(head + "".join(f"{t},{v:.9f}\n" for t, v in zip(stamps, values)))
    return "in.csv"


def dated(pattern, time=TIME, start=START):
    return [(start + datetime.timedelta(seconds=t)).strftime(pattern) for t in time]


def read(sm, *words):
    """The times and samples that any command would get, and the warnings."""
    info = sm.json("info", *words)
    sm("convert", *words, "-o", "out.npy")
    time = info["start_s"] + np.arange(info["samples"]) / info["sample_rate_hz"]
    return time, np.load("out.npy"), info["warnings"]


@pytest.mark.parametrize(
    "stamps",
    [
        np.round(TIME, 2),
        np.floor(TIME),
        np.floor(TIME * 200) / 200,
        np.floor(TIME * 18.2) / 18.2,
        [f"{t:.4g}" for t in TIME],
        (TIME + 20000.3).astype(np.float32).astype(float),
    ],
    ids=["decimals", "whole seconds", "5 ms ticks", "coarse ticks", "digits", "single precision"],
)
def test_rounded_stamps_leave_the_samples_untouched(sm, stamps):
    time, values, warnings = read(sm, save(TIME, stamps))
    np.testing.assert_array_equal(values[:, 0], np.round(signal(TIME), 9))
    assert (time[1] - time[0], warnings) == (pytest.approx(1 / 64, rel=1e-2), [])


@pytest.mark.parametrize("steps", [0.05, 0.3])
@pytest.mark.parametrize("words", [[], ["--fs", 64]])
def test_jitter_is_resampled_with_a_warning(sm, steps, words):
    taken = TIME + np.random.default_rng(1).uniform(-steps, steps, len(TIME)) / 64
    time, values, (warning,) = read(sm, save(taken), *words)
    assert "resampled to 64 Hz" in warning and len(time) == 1000
    # A cubic spline errs by 5/384 h⁴ max|f''''| at most, away from its ends (Hall and Meyer 1976).
    bound = 5 / 384 * np.diff(taken).max() ** 4 * (2 * np.pi) ** 4 * (2.05**4 + 0.5 * 5.2**4)
    np.testing.assert_allclose(values[8:-8, 0], signal(time)[8:-8], rtol=0, atol=bound)


@pytest.mark.parametrize("decimals", [6, 2])
@pytest.mark.parametrize("lost", [[2], [500], range(300, 330), [*range(20, 980, 23), 997]], ids=str)
def test_the_oscillation_runs_on_through_a_dropout(sm, lost, decimals):
    kept = np.delete(TIME, lost)
    time, values, (warning,) = read(sm, save(kept, np.round(kept, decimals)))
    assert warning.startswith(f"{len(lost)} lost sample")
    np.testing.assert_array_equal(time, TIME)
    np.testing.assert_array_equal(np.delete(values, lost), np.round(signal(kept), 9))
    np.testing.assert_allclose(values[:, 0], signal(TIME), rtol=0, atol=1e-3)


def test_a_dropout_in_noise_is_filled_to_within_the_noise(sm):
    noisy = signal(TIME) + 0.05 * np.random.default_rng(2).standard_normal(1000)
    lost = range(400, 424)
    values = read(sm, save(np.delete(TIME, lost), values=np.delete(noisy, lost)))[1]
    assert np.std(values[lost, 0] - signal(TIME)[lost]) < 0.05


def test_one_lost_sample_shows_where_the_stamps_have_no_spare_digit(sm):
    time = np.delete(np.arange(200) / 100, 50)
    assert read(sm, save(time))[2] == ["1 lost sample was filled in, after 0.49 s"]
    sm.refuses("info", "in.csv", "--max-fill", 0, saying="in.csv:52: a gap of 0.01 s")


def test_empty_cells_are_filled_without_a_time_column_too(sm):
    cells = [f"{v:.9f}" if i not in (0, 77) else "" for i, v in enumerate(signal(TIME))]
    Path("in.csv").write_text("a,b\n" + "".join(f"{c},{i % 3}\n" for i, c in enumerate(cells)))
    time, values, warnings = read(sm, "in.csv", "--fs", 64)
    np.testing.assert_allclose(values[:, 0], signal(TIME[1:]), rtol=0, atol=1e-3)
    assert "all channels cover, from 0.015625" in warnings[0] and '"a": 1 lost' in warnings[1]


def test_nan_in_a_binary_file_is_filled_on_request(sm):
    np.save("in.npy", np.where(TIME == 5, np.nan, signal(TIME)))
    sm.refuses("info", "in.npy", "--fs", 64, saying="give --gaps fill")
    values = read(sm, "in.npy", "--fs", 64, "--gaps", "fill")[1]
    np.testing.assert_allclose(values[:, 0], signal(TIME), rtol=0, atol=1e-3)


@pytest.mark.parametrize("gap", [0.6, 2, 5, 1e3, 1e7])
@pytest.mark.parametrize("stamp", [lambda t: t, lambda t: np.round(t, 2), np.floor], ids=range(3))
def test_no_long_gap_passes_for_rounding(sm, gap, stamp):
    time = TIME + (max(gap, 2) if stamp is np.floor else gap) * (TIME >= 4)
    for words in ([], ["--fs", 64], ["--fs", 50]):
        sm.refuses("info", save(time, stamp(time)), *words, saying="in.csv:258: a gap of")


def test_each_way_out_of_a_gap(sm):
    kept = np.delete(TIME, range(300, 400))
    time, values, (warning,) = read(sm, save(kept), "--gaps", "longest")
    np.testing.assert_array_equal(time, TIME[400:])
    assert "longest stretch without a gap, from 6.25 to 15.625 s" in warning
    time, values, (warning,) = read(sm, "in.csv", "--gaps", "join")
    np.testing.assert_array_equal(values[:, 0], np.round(signal(kept), 9))
    assert "1 gap was closed up, at 4.6875 s" in warning
    for words in (["--gaps", "fill"], ["--max-fill", 2]):
        time, values, (warning,) = read(sm, "in.csv", *words)
        np.testing.assert_allclose(values[:, 0], signal(TIME), rtol=0, atol=1e-2)
        assert "100 lost samples" in warning


def test_a_hole_past_any_prediction_gets_the_mean(sm):
    values = read(sm, save(np.delete(TIME, range(200, 800))), "--gaps", "fill")[1][:, 0]
    np.testing.assert_allclose(values[200:800], np.delete(signal(TIME), range(200, 800)).mean())


def test_a_record_is_not_mostly_made_up(sm):
    kept = TIME[np.arange(1000) % 10 < 6]
    sm.refuses("info", save(kept), saying="has only 600 of 996 samples")
    assert sm.json("info", "in.csv", "--gaps", "fill")["samples"] == 996
    sm.refuses("info", save(TIME + 1e9 * (TIME > 4)), "--gaps", "fill", saying="has only 1000 of")


def test_a_clock_that_restarts_is_refused_or_joined(sm):
    sm.refuses("info", save(TIME, TIME % 8), saying="in.csv:514: the time goes back")
    values = read(sm, "in.csv", "--gaps", "join")[1]
    np.testing.assert_array_equal(values[:, 0], np.round(signal(TIME), 9))


def test_only_rows_alike_in_all_are_repeats(sm):
    assert sm.json("info", save(np.repeat(TIME, 2)))["samples"] == 1000
    sm.refuses(
        "info", save(TIME, np.delete(np.insert(TIME, 9, TIME[8]), -1)), saying="stands still"
    )
    steps = np.round(signal(TIME / 9))
    assert sm.json("info", save(TIME, np.floor(TIME * 10) / 10, values=steps))["samples"] == 1000


def test_a_packet_that_comes_late_is_sorted_in(sm):
    values, (warning,) = read(sm, save(TIME[np.r_[:100, 108:116, 100:108, 116:1000]]))[1:]
    np.testing.assert_array_equal(values[:, 0], np.round(signal(TIME), 9))
    assert warning == "8 late rows were put in order of time, the first at line 110"


def test_stamps_that_slip_evenly_may_be_rounded_or_lossy(sm):
    info = sm.json("info", save(TIME, np.round(np.arange(1000) / 105, 2)))
    assert (info["samples"], info["sample_rate_hz"], info["warnings"]) == (1000, 105, [])
    info = sm.json("info", save(TIME, np.round(np.arange(1000) / 95, 2)))
    assert (info["samples"], info["sample_rate_hz"]) == (1000, 95)
    assert "give --fs 100" in info["warnings"][0]
    assert sm.json("info", "in.csv", "--fs", 100)["samples"] == round(999 / 0.95) + 1


def test_a_time_without_a_name_is_known_through_its_flaws(sm):
    info = sm.json("info", save(TIME[np.r_[:50, 52:100, 97:1000]], head=""))
    assert (info["samples"], len(info["channels"])) == (1000, 1)
    sm.refuses("info", save(TIME + 5 * (TIME > 1), head=""), "--fs", 64, saying="a gap of 5 s")


def test_stamps_of_arrival_are_not_resampled(sm):
    bunch = np.arange(1000) // 10
    delay = np.random.default_rng(3).uniform(0, 0.03, 100)[bunch]
    stamps = bunch * 10 / 64 + delay + np.arange(1000) % 10 * 1e-5
    sm.refuses("info", save(TIME, stamps), saying="uneven bunches")
    values = read(sm, "in.csv", "--fs", 64)[1]
    np.testing.assert_array_equal(values[:, 0], np.round(signal(TIME), 9))


def two_nodes(first, second):
    rows = [(t, f"{signal(t):.9f},") for t in first] + [(t, f",{signal(t):.9f}") for t in second]
    Path("in.csv").write_text("time,a,b\n" + "".join(f"{t},{c}\n" for t, c in sorted(rows)))
    return "in.csv"


@pytest.mark.parametrize("steps, warned", [(0, False), (0.002, False), (0.3, True), (0.5, True)])
def test_two_nodes_share_the_first_ones_times(sm, steps, warned):
    time, values, warnings = read(sm, two_nodes(TIME, np.delete(TIME, 70) + steps / 64))
    np.testing.assert_allclose(values[8:-8].T, [signal(time[8:-8])] * 2, rtol=0, atol=2e-3)
    assert any("other times" in text for text in warnings) == warned
    assert time[1] - time[0] == 1 / 64


def test_nodes_of_two_rates_are_read_one_at_a_time(sm):
    sm.refuses("info", two_nodes(TIME, TIME[::4] + 1e-4), saying='at 64 Hz and "b" at 16 Hz')
    assert sm.json("info", "in.csv", "--channels", "b")["sample_rate_hz"] == 16


CLOCKS = {
    "2021-06-12T07:04:55": dated("%Y-%m-%d %H:%M:%S.%f"),
    "2021-06-12T07:04:55 by name": dated("%d-%b-%Y %H:%M:%S.%f"),
    "2021-06-12T07:04:55 in two columns": dated("%d.%m.%Y,%I:%M:%S.%f %p"),
    "2021-06-12T07:04:55+02:00": dated("%Y-%m-%dT%H:%M:%S.%f+02:00"),
    "2021-06-12T07:04:55Z in s": UNIX + TIME,
    "2021-06-12T07:04:55Z in ms": 1e3 * (UNIX + TIME),
    "2021-06-12T07:04:55Z in µs": [int(1e6 * (UNIX + t)) for t in TIME],
    "07:04:55": dated("%H:%M:%S.%f"),
    "07:04:55 of a date in either order": dated("%d/%m/%y %H:%M:%S.%f"),
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_a_stretch_is_chosen_by_the_clock(sm, clock):
    save(TIME, CLOCKS[clock], "date,time,a\n" if "columns" in clock else "time,a\n")
    assert sm.json("info", "in.csv")["start_clock"] == clock.split()[0]
    info = sm.json("info", "in.csv", "--start", "07:05", "--end", "7:05:02.5")
    assert (info["start_s"], info["samples"], info["sample_rate_hz"]) == (5, 160, 64)
    assert info["start_clock"] == clock.split()[0].replace("04:55", "05:00")
    assert info["channels"][0]["mean"] == pytest.approx(signal(TIME[320:480]).mean())


def test_dates_and_zones_in_a_stretch(sm):
    save(TIME, CLOCKS["07:04:55 of a date in either order"])
    sm.refuses("info", "in.csv", "--start", "2021-06-12 07:05", saying="--date-order")
    assert sm.json("info", "in.csv", "--start=2021-06-12 07:05", "--date-order=dmy")["start_s"] == 5
    sm.refuses("info", "in.csv", "--start", "07:05Z", saying="names no time zone")
    sm.refuses("info", "in.csv", "--start", "08:00", saying="(07:04:55 to 07:05:10.609375)")
    info = sm.json("info", save(TIME, UNIX + TIME), "--start", "09:05+02:00")
    assert (info["start_s"], info["warnings"]) == (5, [])
    assert "UTC" in sm.json("info", "in.csv", "--start", "07:05")["warnings"][0]
    sm.refuses("info", save(TIME), "--end", "07:05", saying="holds no clock times")
    for text in ("25:00", "2021-02-30 07:05", "06/12/21 07:05", "soon"):
        sm.refuses("info", "in.csv", "--start", text, code=2, saying="--start: ")


def test_a_time_of_day_in_a_record_of_several_days(sm):
    time = np.arange(60) * 3600.0
    save(time, dated("%m/%d/%y %H:%M:%S", time, datetime.datetime(2021, 6, 6, 22)))
    sm.refuses("info", "in.csv", "--start", "23:00", saying="passes 23:00 more than once")
    info = sm.json("info", "in.csv", "--start", "2021-06-07 23:00", "--end", "02:00")
    assert (info["start_s"], info["samples"]) == (25 * 3600, 3)


def test_a_headers_clock_belongs_to_the_first_row(sm):
    save(TIME, TIME + 100, "Start time: 2021-06-12 07:04:55\ntime,a\n")
    assert sm.json("info", "in.csv", "--start", "07:05")["start_s"] == 105


@pytest.mark.parametrize(
    "line, unit, warning",
    [
        ("Sample rate: 128 Hz", 1, "the header says 128 Hz but the time column"),
        ("Number of samples: 1200", 1, "the header says 1200 rows, but the file has 1000"),
        ("Sample rate: 64 Hz", 1000, "is taken as ms, to match the header's rate"),
        ("Samples: 1000\nfs = 64", 1, None),
    ],
)
def test_a_header_is_checked_against_the_data(sm, line, unit, warning):
    info = sm.json("info", save(TIME, TIME * unit, line + "\ntime,a\n"))
    assert (info["samples"], info["sample_rate_hz"]) == (1000, 64)
    assert [warning in text for text in info["warnings"]] == [True] * bool(warning)


def test_row_numbers_show_lost_rows_where_there_is_no_time(sm):
    numbers = np.delete(np.arange(1000), [600, 601])
    save(numbers / 64, numbers, "sample,a\n")
    assert "jump from 599 to 602" in sm.json("info", "in.csv", "--fs", 64)["warnings"][0]
    values = read(sm, "in.csv", "--fs", 64, "--time-column", 1)[1]
    np.testing.assert_allclose(values[:, 0], signal(TIME), rtol=0, atol=1e-3)
