"""Running a program as a whole process, for its output, its time or its memory."""

import os
import re
import resource
import shlex
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import IO, NamedTuple, Optional, Sequence

POLL_S = 0.0005


class Failure(Exception):
    """The benchmark cannot go on."""


class Program(NamedTuple):
    name: str
    words: Sequence[object]
    blas_threads: Optional[int] = None  # None leaves the choice to the program


class Timing(NamedTuple):
    wall_s: float
    cpu_s: float
    spread: float = 0.0  # of the wall time: its range over its median
    least_s: float = 0.0  # the wall time of the fastest run


def start(program: Program, out: IO[bytes], errors: IO[bytes]) -> "subprocess.Popen[bytes]":
    settings = ("OMP_", "GOMP_", "OPENBLAS_")
    env = {key: value for key, value in os.environ.items() if not key.startswith(settings)}
    if program.blas_threads:
        env["OPENBLAS_NUM_THREADS"] = str(program.blas_threads)
    words = [str(word) for word in program.words]
    return subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=out, stderr=errors, env=env)


def finish(program: Program, process: "subprocess.Popen[bytes]", errors: IO[bytes]) -> None:
    if process.wait() != 0:
        errors.seek(0)
        command = shlex.join(str(word) for word in program.words)
        said = errors.read().decode(errors="replace").strip()
        raise Failure(f"exit code {process.returncode} from {command}\n{said}")


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(program: Program) -> tuple[str, Timing]:
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        cpu_s, wall_s = children_cpu_s(), time.perf_counter()
        finish(program, start(program, out, errors), errors)
        timing = Timing(time.perf_counter() - wall_s, children_cpu_s() - cpu_s)
        out.seek(0)
        return out.read().decode(), timing


def output_of(program: Program) -> str:
    return timed(program)[0]


def race(programs: Sequence[Program], repeats: int) -> list[Timing]:
    """The medians of runs taken in turn, so that a change in the machine's load hits all alike."""
    rounds = [[timed(program)[1] for program in programs] for _ in range(repeats)]
    medians = []
    for runs in zip(*rounds):
        walls = [run.wall_s for run in runs]
        wall_s = statistics.median(walls)
        cpu_s = statistics.median(run.cpu_s for run in runs)
        medians.append(Timing(wall_s, cpu_s, (max(walls) - min(walls)) / wall_s, min(walls)))
    return medians


def output_and_peak_mb(program: Program) -> tuple[str, float]:
    """The peak is of the largest process. A child of Python itself would inherit Python's."""
    with tempfile.NamedTemporaryFile("r") as report:
        words = ["/usr/bin/time", "--format", "%M", "--output", report.name, *program.words]
        text = output_of(program._replace(words=words))
        return text, int(report.read()) * 1024 / 1e6


def peak_heap_mb(program: Program) -> float:
    """Resident memory that no file backs. Linux keeps no peak of it, so it is sampled."""
    peak_kb = 0
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        process = start(program, out, errors)
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text()
            sizes = re.findall(r"^(?:RssAnon|RssShmem|VmSwap):\s*(\d+)", status, re.MULTILINE)
            peak_kb = max(peak_kb, sum(int(size) for size in sizes))
            time.sleep(POLL_S)
        finish(program, process, errors)
    if peak_kb == 0:
        raise Failure(f"the heap of {program.name} could not be read from /proc")
    return peak_kb * 1024 / 1e6
