"""The matrix exponential against SciPy's, and against CVODE."""

from pathlib import Path

import numpy as np
import pytest
from scipy import linalg
from test_simulate import K, M, THESIS, history, k, state_matrix, thesis_matrices

CABLE = "tmd simulate --length 100 --mass 30 --tension 1200kN --mode 3,1,4 --cable-damping 0.2%"
CABLE += " --damper-mass 4,9 --damper-freq 3,1.1 --damper-damping 0.08,3 --position 15,70"
CABLE += " --observe-at 8 --force-at 41 --duration 3.3"


def write_force(rate_hz):
    force = 100 * np.random.default_rng(1).standard_normal(61)
    table = np.c_[np.arange(61) / rate_hz, force]
    np.savetxt("force.csv", table, delimiter=",", header="time,force_N")


# At 128 Hz a stretch of samples lasts 1 s: these end before, on and after one, and between samples.
@pytest.mark.parametrize("duration", [1e-4, 0.5, 1, 1.001, 1 + 1 / 128, 2, 2.001, 2.7, 300])
@pytest.mark.parametrize("damping", [0.001, 500])
def test_free_motion_and_its_losses_are_exact_at_any_duration(sm, duration, damping):
    words = ["--damper-damping", damping, "--cable-damping", 1e-4, "--duration", duration]
    result = sm.json(*THESIS, *words)
    matrices = thesis_matrices(damping, 1e-4)
    matrix = state_matrix(*matrices)
    start = np.array([0.01, 0, 0, 0])
    end = linalg.expm(duration * matrix) @ start
    assert result["settings"]["solver"] == "exact"
    assert result["cable_final_m"] == pytest.approx(end[0], abs=1e-11)
    assert result["dampers"][0]["final_m"] == pytest.approx(end[1], abs=1e-11)
    assert result["energy_imbalance"] < 1e-9

    # By Lyapunov's equation, z P z is all that the cable will yet lose from the state z.
    power = np.diag([0, 0, 2e-4 * np.sqrt(K * M), 0])
    ahead = linalg.solve_continuous_lyapunov(matrix.T, -power)
    loss = start @ ahead @ start - end @ ahead @ end
    assert result["energy_cable_loss_j"] == pytest.approx(loss, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(
    "force",
    [
        "--x0 10mm,-4mm,2mm",
        "--force harmonic --x0 1mm",
        "--force random --sines 7",
        "--force-file force.csv",
        "--force-file force.csv --fs 64",
    ],
)
def test_both_solvers_give_the_same_figures_and_history(sm, force):
    write_force(25)
    words = [*CABLE.split(), *force.split(), "--tolerance", 1e-11]
    exact, _, ours = history(sm, *words)
    cvode, _, theirs = history(sm, *words, "--solver", "cvode")
    assert (exact["settings"]["solver"], cvode["settings"]["solver"]) == ("exact", "cvode")
    figures = [key for key in exact if key.endswith(("_m", "_j"))]
    assert len(figures) == 12
    for key in figures:
        assert exact[key] == pytest.approx(cvode[key], rel=1e-5), key
    for name, values in theirs.items():
        np.testing.assert_allclose(ours[name], values, atol=1e-6 * abs(values).max())


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9, 1e-12])
def test_the_tolerance_bounds_the_error_under_a_sine(sm, tolerance):
    words = ["--force", "harmonic", "--force-freq", 4, "--tolerance", tolerance, "--duration", 5]
    _, time, ours = history(sm, *THESIS, *words)
    omega, own = 8 * np.pi, np.sqrt(K / M)
    bare = 100 / (K - M * omega**2) * (np.sin(omega * time) - omega / own * np.sin(own * time))
    assert abs(ours["bare cable"] - bare).max() < tolerance * abs(bare).max()


def test_cvode_takes_what_is_not_linear_or_has_corners_between_the_steps(sm):
    Path("law.csv").write_text("amplitude [mm],damping [%]\n0,2\n300,13\n")
    write_force(25)
    for words in ["--damping-table law.csv", "--force-file force.csv --fs 31.41592"]:
        assert sm.json(*THESIS, *words.split(), "--duration", 1)["settings"]["solver"] == "cvode"


def test_a_long_decay_ends_at_rest_with_all_its_energy_lost(sm):
    result = sm.json(*THESIS, "--cable-damping", 0.1, "--damper-damping", 0.1, "--duration", 2000)
    assert result["cable_final_m"] == 0
    lost = result["energy_cable_loss_j"] + result["energy_damper_loss_j"]
    assert lost == pytest.approx(0.5 * (K + k) * 0.01**2, rel=1e-12)
    assert result["equivalent_damping_ratio"] == pytest.approx(0.1, rel=0.05)
