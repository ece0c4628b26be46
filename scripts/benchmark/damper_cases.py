"""The sweep's cases, on the cable and the spring of Pinto (2022), and their exact solution."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

MODAL_MASS, MODAL_STIFFNESS, STIFFNESS, X0_M, DURATION_S = 1645.9, 640640.0, 1420.0, 0.01, 20
MASSES, DAMPINGS = "1:20:40", "0.02:0.2:25"
SIMULATE = (
    f"tmd simulate --modal-mass {MODAL_MASS} --modal-stiffness {MODAL_STIFFNESS} "
    f"--damper-stiffness {STIFFNESS} --x0 {X0_M} --duration {DURATION_S}"
).split()

# 21 samples or more in a cycle: one lies within 1.2 % of each peak, and Newton's method goes on.
TIME_S = np.linspace(0, DURATION_S, 128 * DURATION_S + 1)
NEAR_THE_TOP = 0.97


def largest(poles: Array, weights: Array, waves: Array) -> float:
    """Of |Σ weight × exp(pole × t)|."""
    size = np.pad(abs((waves @ weights).real), 1)
    here = size[1:-1]
    time_s = TIME_S[(here >= size[:-2]) & (here >= size[2:]) & (here > NEAR_THE_TOP * here.max())]
    for _ in range(4):
        terms = np.exp(np.outer(time_s, poles)) * weights
        time_s = np.clip(time_s - (terms @ poles).real / (terms @ poles**2).real, 0, DURATION_S)
    return float(max(here.max(), abs((np.exp(np.outer(time_s, poles)) @ weights).real).max()))


def solve(mass: float, damping: float) -> list[float]:
    link = np.array([[1.0, -1.0], [-1.0, 1.0]])
    springs = STIFFNESS * link + np.diag([MODAL_STIFFNESS, 0.0])
    dashpots = 2 * damping * np.sqrt(STIFFNESS * mass) * link
    lower = -np.hstack([springs, dashpots]) / np.array([[MODAL_MASS], [mass]])
    poles, vectors = np.linalg.eig(np.vstack([np.eye(2, 4, 2), lower]))
    cable, damper = (vectors * np.linalg.solve(vectors, [X0_M, 0.0, 0.0, 0.0]))[:2]
    waves = np.exp(np.outer(TIME_S, poles))
    peaks = [largest(poles, weights, waves) for weights in (cable, damper, damper - cable)]
    return [mass, damping, *peaks, (waves[-1] @ cable).real]


def grid(text: str) -> Array:
    low, high, count = text.split(":")
    return np.linspace(float(low), float(high), int(count))


def exact_solution(masses: str = MASSES, dampings: str = DAMPINGS) -> dict[str, Array]:
    names = "damper_mass damper_damping cable_max_m damper_max_m stroke_max_m cable_final_m"
    rows = [solve(mass, damping) for mass in grid(masses) for damping in grid(dampings)]
    return dict(zip(names.split(), np.array(rows).T))
