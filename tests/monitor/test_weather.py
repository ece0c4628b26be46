"""Weather tables as stations write them, joined to synthetic records. The weather is made up."""

from datetime import datetime, timedelta, timezone
from pathlib import Path

import pytest
from conftest import Command

START = datetime(2021, 6, 12, 22, tzinfo=timezone.utc)
RECORDS = [START + timedelta(hours=hours) for hours in (1, 3)]


@pytest.fixture(scope="module")
def study(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("weather")
    names = [f"c_{time:%Y%m%dT%H%M}Z.npy" for time in RECORDS]
    for name in names:
        recipe = root / "datasets" / "bybrua" / "ambient-2021.ini"
        Command()("synth", recipe, "--duration", "10min", "-o", name, cwd=folder)
    Command()("batch", *names, "--out", "study", "--", "fdd", "--fs", 64, cwd=folder)
    return folder / "study"


def truth(time):
    """Wind and temperature rise steadily, so their means are their values in the middle."""
    hours = (time - START) / timedelta(hours=1)
    return 3 + hours, -2 + 2 * hours


def write(heading, row, minutes=30, encoding="utf-8", keep=lambda lines: lines):
    times = [START + timedelta(minutes=step) for step in range(0, 301, minutes)]
    lines = keep([row(time, *truth(time)) for time in times])
    Path("w.csv").write_text("\n".join([heading, *lines]) + "\n", encoding=encoding)


def joined(sm, study, *words):
    result = sm.json("track", study, "--weather", "w.csv", *words)
    rows = [row for row in result["rows"] if row["mode"] == 1]
    return [value for row in rows for value in (row["wind_m_s"], row["temperature_c"])]


EXPECTED = pytest.approx([v for t in RECORDS for v in truth(t + timedelta(minutes=5))], abs=1e-3)
LOCAL = timezone(timedelta(hours=2))
PLAIN = "time,wind [m/s],temperature [°C]", lambda t, w, c: f"{t.isoformat()},{w},{c}"

TABLES = {
    "plain": PLAIN,
    "zoned": (
        "Time,Air temperature (°C),Wind direction (deg),Wind gust (km/h),Wind speed (km/h)",
        lambda t, w, c: f"{t.astimezone(LOCAL).isoformat()},{c},270,99,{3.6 * w}",
    ),
    "norwegian": (
        "Navn;Stasjon;Tid (UTC);Lufttemperatur;Middelvind",
        lambda t, w, c: f"Sola;SN44560;{t:%d.%m.%Y %H:%M};" + f"{c};{w}".replace(".", ","),
    ),
    "american": (
        "Date,Time,Dew point (°F),Temp (°F),Wind (mph)",
        lambda t, w, c: f"{t:%m/%d/%Y,%I:%M %p},5,{32 + 1.8 * c},{w / 0.44704}",
    ),
    "logger": (
        '"TOA5","mast","CR1000"\n"TIMESTAMP","RECORD","WS_Avg","AirTC"\n'
        '"TS","RN","knots","Deg C"\n"","","Avg","Smp"',
        lambda t, w, c: f'"{t:%Y-%m-%d %H:%M:%S}",7,{w * 3600 / 1852},{c}',
    ),
    "titled": (
        "latitude,longitude\n58.9,5.7\n\ntime,temperature_2m (°C),wind_speed_10m (km/h)",
        lambda t, w, c: f"{t:%Y-%m-%dT%H:%M},{c},{3.6 * w}",
    ),
    "unix": ("dt,temp_k,wind_kmh", lambda t, w, c: f"{t.timestamp():.0f},{c + 273.15},{3.6 * w}"),
    "parts": (
        "year\tmonth\tday\thour\tminute\twind\ttemp",
        lambda t, w, c: f"{t.year}\t{t.month}\t{t.day}\t{t.hour}\t{t.minute}\t{w}\t{c}",
    ),
    "compact": (
        "STATIONS_ID;MESS_DATUM;FF;TT",
        lambda t, w, c: f"1048;{t:%Y%m%d%H%M};{w};{c}",
    ),
    "spreadsheet": (
        "date,wind,temp",
        lambda t, w, c: f"{25569 + t.timestamp() / 86400},{w},{c}",
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_each_table_gives_the_same_weather(sm, study, name):
    write(*TABLES[name])
    assert joined(sm, study) == EXPECTED


@pytest.mark.parametrize("minutes, encoding", [(1, "utf-16"), (60, "cp1252"), (150, "utf-8-sig")])
def test_any_interval_encoding_and_order_will_do(sm, study, minutes, encoding):
    write(*PLAIN, minutes, encoding, keep=lambda lines: lines[::-1] + lines[:2])
    assert joined(sm, study) == EXPECTED


def test_local_times_need_their_zone(sm, study):
    write(PLAIN[0], lambda t, w, c: f"{t.astimezone(LOCAL):%Y-%m-%d %H:%M},{w},{c}")
    assert joined(sm, study, "--zone", "+02:00") == EXPECTED
    assert "--zone states otherwise" in sm.run("track", study, "--weather", "w.csv").stderr


def test_columns_and_units_can_be_named(sm, study):
    write("when,Anemo 1,b", lambda t, w, c: f"{t.isoformat()},{3.6 * w},{c}")
    sm.refuses("track", study, "--weather", "w.csv", saying="name them with --wind-column")
    words = ["--wind-column", "Anemo 1", "--wind-unit", "km/h", "--temperature-column", 3]
    assert joined(sm, study, *words) == EXPECTED


@pytest.mark.parametrize("missing", ["", "NaN", "-999", "9999", "-", "#DIV/0!"])
def test_short_gaps_are_bridged_and_long_ones_left_open(sm, study, missing):
    def row(time, wind, air):
        lost = time == RECORDS[0] or abs(time - RECORDS[1]) < timedelta(hours=1)
        return f"{time.isoformat()},{missing if lost else wind},{air}"

    write(PLAIN[0], row, minutes=10)
    assert joined(sm, study) == pytest.approx([4 + 1 / 12, 1 / 6, None, 4 + 1 / 6])


@pytest.mark.parametrize(
    "text, message",
    [
        ("time,wind\n2021-06-12 23:00,4\n2021-06-12 2x:00,4", 'w.csv:3: column "time"'),
        ("time,wind\n2021-06-12 23:00,4\n2021-06-13 01:00,4x", 'w.csv:3: column "wind"'),
        ("time,wind\n06/12/2021 22:00,4\n06/12/2021 23:00,4", "say which with --date-order"),
        ("time,wind [Bft]\n2021-06-12 23:00,4", "state it with --wind-unit"),
        ("time,wind\n2022-06-12 23:00,4", "no value for any record"),
        ("time,wind\n0,4\n600,5", "has only seconds"),
        ("time,wind\n23:00,4", "no column of dates"),
        ("time,wind\n", "has no rows"),
    ],
)
def test_bad_tables_are_refused(sm, study, text, message):
    Path("w.csv").write_text(text)
    sm.refuses("track", study, "--weather", "w.csv", saying=message)
