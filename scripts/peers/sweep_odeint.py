#!/usr/bin/env python3
"""Free vibration of the thesis's cable with each of a grid of dampers, by SciPy's odeint, as CSV.

Usage: sweep_odeint.py MASSES DAMPINGS TOLERANCE PROCESSES each|stacked

The grids are FROM:TO:COUNT. `each` calls odeint for each case. `stacked` gives each process one
system that holds all its cases, so that NumPy evaluates their equations together.
"""

import sys
from multiprocessing import get_context
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint  # type: ignore

Array = NDArray[Any]

MODAL_MASS, MODAL_STIFFNESS, STIFFNESS, X0_M = 1645.9, 640640.0, 1420.0, 0.01
DURATION_S = 20
RATE_HZ = 160  # at 128 Hz the cubic misses the peaks of the lightest damper by over 1e-5
TIME_S = np.arange(DURATION_S * RATE_HZ + 1) / RATE_HZ
START = [X0_M, 0.0, 0.0, 0.0]  # cable, damper, and their velocities
SCALE = X0_M * np.array([1.0, 1.0, 20.0, 20.0])
COLUMNS = "damper_mass,damper_damping,cable_max_m,damper_max_m,stroke_max_m,cable_final_m"


def largest(x: Array, v: Array) -> Array:
    """Of |x[time, case]|, with each turn between two samples read from their cubic."""
    most: Array = np.maximum(abs(x[0]), abs(x[-1]))
    rising = v > 0.0
    t, case = np.nonzero(rising[1:] != rising[:-1])
    x0, x1, v0, v1 = x[t, case], x[t + 1, case], v[t, case], v[t + 1, case]
    s = v0 / (v0 - v1)
    turns = x0 + s * s * (3 - 2 * s) * (x1 - x0) + s * (1 - s) * ((1 - s) * v0 - s * v1) / RATE_HZ
    np.maximum.at(most, case, abs(turns))
    return most


def figures(motion: Array) -> Array:
    """From motion[time, case, variable]."""
    x, y, v, w = np.moveaxis(motion, 2, 0)
    return np.column_stack([largest(x, v), largest(y, w), largest(y - x, w - v), x[-1]])


def matrices(cases: Array) -> Array:
    mass, damping = cases.T
    dashpot = 2 * damping * np.sqrt(STIFFNESS * mass)
    stiffness = np.full_like(mass, STIFFNESS)
    pull = np.column_stack([-stiffness, stiffness, -dashpot, dashpot])
    matrix = np.zeros((len(cases), 4, 4))
    matrix[:, 0, 2] = matrix[:, 1, 3] = 1.0
    matrix[:, 2] = (pull - [MODAL_STIFFNESS, 0.0, 0.0, 0.0]) / MODAL_MASS
    matrix[:, 3] = -pull / mass[:, None]
    return matrix


def solve_each(cases: Array, tolerance: float) -> Array:
    def solve(matrix: Array) -> Any:
        product = matrix.dot
        return odeint(
            lambda z, _: product(z), START, TIME_S, rtol=tolerance, atol=tolerance * SCALE
        )

    return np.vstack([figures(solve(matrix)[:, None]) for matrix in matrices(cases)])


def solve_stacked(cases: Array, tolerance: float) -> Array:
    count = len(cases)
    mass, damping = cases.T.copy()
    dashpot = 2 * damping * np.sqrt(STIFFNESS * mass)
    out = np.empty((4, count))

    def rate(state: Array, _: float) -> Array:
        x, y, v, w = state.reshape(4, count)
        pull = STIFFNESS * (y - x) + dashpot * (w - v)
        out[0], out[1] = v, w
        out[2] = (pull - MODAL_STIFFNESS * x) / MODAL_MASS
        out[3] = -pull / mass
        return out.ravel()

    start, floor = np.repeat(START, count), np.repeat(tolerance * SCALE, count)
    # The equations are not stiff, so no Jacobian is made; a band keeps odeint from reserving one.
    motion = odeint(rate, start, TIME_S, rtol=tolerance, atol=floor, ml=0, mu=0)
    return figures(motion.reshape(-1, 4, count).transpose(0, 2, 1))


def grid(text: str) -> Array:
    low, high, count = text.split(":")
    return np.linspace(float(low), float(high), int(count))


def main(masses: str, dampings: str, tolerance: float, processes: int, manner: str) -> None:
    cases = np.array([(mass, damping) for mass in grid(masses) for damping in grid(dampings)])
    solve, parts = (solve_each, 20 * processes) if manner == "each" else (solve_stacked, processes)
    tasks = [(part, tolerance) for part in np.array_split(cases, min(parts, len(cases)))]
    with get_context("fork").Pool(processes) as pool:
        results = np.vstack(pool.starmap(solve, tasks, chunksize=1))
    np.savetxt(sys.stdout, np.hstack([cases, results]), "%.17g", ",", header=COLUMNS, comments="")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]), int(sys.argv[4]), sys.argv[5])
