"""Seeded: random records, saved by Python in random dialects, read back bit for bit."""

import datetime
import gzip
import random
import resource
from pathlib import Path

import numpy as np
import pytest


def stamps_of(pick, time):
    start = datetime.datetime(2001, 1, 1) + datetime.timedelta(
        days=pick.randrange(20000), seconds=-1
    )
    patterns = ["%Y-%m-%dT%H:%M:%S.%f", "%d.%m.%Y %H:%M:%S.%f", "%m/%d/%Y %I:%M:%S.%f %p"]
    pattern = pick.choice(patterns)
    clocks = [(start + datetime.timedelta(seconds=t)).strftime(pattern) for t in time]
    return pick.choice(
        [
            ("Time [s]", list(time)),
            ("time_ms", list(1000 * time)),
            ("Time", [str(1623542390 * 10**9 + round(t * 1e9)) for t in time]),
            ("Timestamp", clocks),
        ]
    )


@pytest.mark.parametrize("seed", range(40))
def test_any_dialect_gives_the_samples_back(sm, seed):
    pick, rng = random.Random(seed), np.random.default_rng(seed)
    rate, count, width = pick.choice([10, 51.2, 64, 1000]), pick.randint(9, 300), pick.randint(1, 5)
    values = rng.standard_normal((count, width)) * 10.0 ** rng.integers(-9, 9, width)
    delimiter, decimal = pick.choice([",.", ";,", ";.", "\t.", "\t,", "|."])
    quote, trail = pick.choice(["", "", '"']), pick.choice(["", delimiter])
    heading, stamps = stamps_of(pick, np.arange(count) / rate)
    names = [f"målt {c} [g]" for c in range(width)]

    def cell(value):
        return (
            quote + (value if isinstance(value, str) else str(value).replace(".", decimal)) + quote
        )

    rows = [[heading, *names], *([t, *row] for t, row in zip(stamps, values))]
    lines = [delimiter.join(map(cell, row)) + trail for row in rows]
    at = pick.randrange(2, count)
    lines[at:at] = pick.choice([[], [""], ["# paused"], lines[max(at - 3, 1) : at], lines[:1]])
    lines[:0] = pick.choice([[], ["Bridge 7, east side", ""], ["# made on 14 June"]])
    end = pick.choice(["\n", "\r\n", "\r"])
    content = (end.join(lines) + pick.choice([end, ""])).encode(
        pick.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    )
    Path("in").write_bytes(pick.choice([content, gzip.compress(content)]))

    with open("in", "rb") as file:
        info = sm.json("info", "-", stdin=file)
    assert info["sample_rate_hz"] == rate
    assert [f"{c['name']} [{c['unit']}]" for c in info["channels"]] == names
    sm("convert", "in", "-o", "out.npy")
    np.testing.assert_array_equal(np.load("out.npy"), values)


def test_gzip_holds_any_format(sm):
    values = np.random.default_rng(1).standard_normal((100, 2))
    with gzip.open("in.gz", "wb") as file:
        np.save(file, values)
    sm("convert", "in.gz", "--fs", 10, "-o", "out.npy")
    np.testing.assert_array_equal(np.load("out.npy"), values)


@pytest.mark.parametrize(
    "make, message",
    [
        (lambda: gzip.compress(b"1,2\n" * 2**18) * 4000, "limit of 200 times its size"),
        (lambda: gzip.compress(b"1,2\n" * 99)[:-8] + bytes(8), "gzip file that is damaged"),
        (
            lambda: b"1,2\n" + b"1" * (2**26 + 1),
            "in:2: the line is longer than the limit of 64 MiB",
        ),
        (lambda: b"a," * 5000 + b"\n" + (b"1.5," * 5000 + b"\n") * 3, "past the limit of 4096"),
    ],
    ids=["bomb", "checksum", "line", "channels"],
)
@pytest.mark.slow
def test_past_a_limit_the_refusal_is_clear(sm, make, message):
    Path("in").write_bytes(make())
    sm.refuses("info", "in", "--fs", 10, saying=message)


def test_memory_running_out_is_said(sm):
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (2**28, 2**28))

    if sm.run("--version", preexec_fn=limit).returncode != 0:
        pytest.skip("this build, as one with sanitizers, does not start in 256 MiB")
    sm.refuses("info", "/dev/zero", preexec_fn=limit, saying="/dev/zero: out of memory")
