"""The heap of psd and fdd, on a synthetic record that would take more than the bound as doubles."""

import os
import re
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

pytestmark = pytest.mark.slow

BOUND_BYTES = 150e6
SHAPE = (2_200_000, 9)  # long enough for the default segment to have stopped growing


@pytest.fixture(scope="module")
def long_record(tmp_path_factory):
    values = np.random.default_rng(1).integers(-50, 50, SHAPE, np.int8)
    values += np.resize(np.int8([0, 20, 0, -20]), SHAPE[0])[:, None]
    assert values.size * 8 > BOUND_BYTES
    path = tmp_path_factory.mktemp("long") / "long.npy"
    np.save(path, values)
    return path


def peak_heap_bytes(command):
    """Resident memory that no file backs. Linux keeps no peak of it, so it is sampled."""
    peak_kb = 0
    with subprocess.Popen([*map(str, command)], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            found = re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
            peak_kb = max(peak_kb, int(found[1]) if found else 0)
            time.sleep(0.002)
    assert process.returncode == 0
    return 1024 * peak_kb


@pytest.mark.parametrize(
    "words",
    [
        "psd --format csv",
        "psd --cross --format csv",
        "fdd",
        "fdd --as-published",
        "fdd --segment 12800",
    ],
)
def test_the_heap_is_bounded_even_on_many_threads(sm, request, words):
    if "ASAN_OPTIONS" in os.environ or b"__asan_init" in sm.program.read_bytes():
        pytest.skip("ASan keeps freed memory and a shadow of the rest")
    if not Path("/proc/self/status").exists():
        pytest.skip("the heap is read from Linux's /proc")
    record = request.getfixturevalue("long_record")
    peak = peak_heap_bytes([sm.program, *words.split(), record, "--fs", 64, "--threads", 64])
    assert 4e6 < peak < BOUND_BYTES
