#!/usr/bin/env python3
"""Simulates a month of monitoring of one stay: synthetic records, and a synthetic weather table.

The stay has the length, mass and tension of Bybrua's C1E; all else is assumed. Its tension follows
the air's temperature two hours late, and wanders a little for reasons that no table holds. Wind
raises both the load and the damping. A few records are lost, dead or cut off.
"""

import argparse
import math
import random
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from pathlib import Path

LENGTH_M = 98.263
MASS_KG_M = 33.5
TENSION_N = 1400e3  # at 12 °C
TENSION_PER_C = -0.002
THERMAL_LAG_H = 2.0
WANDER = 0.001  # of the tension, with a memory of six hours
STILL_DAMPING = 0.002
DAMPING_PER_M_S = 0.0002  # in the first mode; the air's share falls with the order
ORDERS = (1, 2, 3)
START = datetime(2025, 6, 1, tzinfo=timezone.utc)
LOCAL = timezone(timedelta(hours=2))
STEP_H = 1 / 6


@dataclass
class State:
    """The weather and the stay at one time."""

    time: datetime
    air_c: float
    wind_m_s: float
    tension_n: float


def wander(rng: random.Random, memory_h: float) -> Iterator[float]:
    """A stationary Gauss-Markov process of unit variance."""
    kept = math.exp(-STEP_H / memory_h)
    value = rng.gauss(0, 1)
    while True:
        value = kept * value + math.sqrt(1 - kept**2) * rng.gauss(0, 1)
        yield value


def simulate(rng: random.Random, days: int, loss: float, loss_day: float) -> Iterator[State]:
    """The state every ten minutes."""
    fronts, east, north, rest = (wander(rng, memory_h) for memory_h in (60, 12, 12, 6))
    steel_c = 0.0
    for step in range(round(24 * days / STEP_H)):
        hours = step * STEP_H
        air_c = 12 + 3 * next(fronts) + 4 * math.sin(2 * math.pi * (hours - 7) / 24)
        steel_c = air_c if step == 0 else steel_c + (air_c - steel_c) * STEP_H / THERMAL_LAG_H
        tension_n = TENSION_N * (1 + TENSION_PER_C * (steel_c - 12) + WANDER * next(rest))
        if hours >= 24 * loss_day:
            tension_n *= 1 - loss
        wind_m_s = 4.5 * math.hypot(next(east), next(north))
        yield State(START + timedelta(minutes=10 * step), air_c, wind_m_s, tension_n)


def recipe(state: State, seed: int, dead: bool) -> str:
    """Twenty minutes of one accelerometer. A dead one gives noise alone."""
    text = f"[record]\nsample_rate = 8\nduration = 20min\nnoise = 0.05mg\nseed = {seed}\n"
    for order in () if dead else ORDERS:
        frequency_hz = order / (2 * LENGTH_M) * math.sqrt(state.tension_n / MASS_KG_M)
        damping = STILL_DAMPING + DAMPING_PER_M_S * state.wind_m_s / order
        rms_mg = (0.3 + 0.02 * state.wind_m_s**2) * math.sqrt(STILL_DAMPING / damping)
        text += f"[mode {order}]\nfrequency = {frequency_hz}\ndamping = {damping}\n"
        text += f"ambient = {rms_mg}mg\n"
    return text


def write_weather(path: Path, states: list[State], rng: random.Random) -> None:
    """As a station would give it: local time, km/h, and five hours missing."""
    gap = rng.randrange(len(states) - 30)
    with path.open("w", encoding="utf-8") as table:
        table.write("Time,Air temperature (°C),Wind speed (km/h),synthetic\n")
        for state in states[:gap] + states[gap + 30 :]:
            time = state.time.astimezone(LOCAL).isoformat(timespec="minutes")
            table.write(f"{time},{state.air_c:.1f},{3.6 * state.wind_m_s:.1f},1\n")


def main() -> None:
    """Writes FOLDER/weather.csv and FOLDER/records/*.npy."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--every", type=int, default=1, help="hours from record to record (1)")
    parser.add_argument("--loss", type=float, default=0.03, help="share of the tension (0.03)")
    parser.add_argument("--loss-day", type=float, default=18.6, help="days from the start (18.6)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--staymodal", default="staymodal", help="the command's path")
    options = parser.parse_args()

    rng = random.Random(options.seed)
    states = list(simulate(rng, options.days, options.loss, options.loss_day))
    (options.folder / "records").mkdir(parents=True, exist_ok=True)
    write_weather(options.folder / "weather.csv", states, rng)
    steps = range(0, len(states), 6 * options.every)
    dead, cut, *lost = rng.sample(steps, 2 + len(steps) // 50)
    for step in sorted(set(steps) - set(lost)):
        state = states[step + 1]  # in the middle of the record
        path = options.folder / "records" / f"stay_{states[step].time:%Y%m%dT%H%M}Z.npy"
        done = subprocess.run(
            [options.staymodal, "synth", "-", "-o", str(path)],
            input=recipe(state, rng.getrandbits(32), step == dead),
            stderr=subprocess.PIPE,
            text=True,
            check=False,
        )
        if done.returncode != 0:
            raise SystemExit(done.stderr)
        if step == cut:
            path.write_bytes(path.read_bytes()[:1000])


if __name__ == "__main__":
    main()
