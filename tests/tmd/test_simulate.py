"""Simulations against the exact solution, by NumPy's matrix exponential and closed forms."""

from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, linalg, signal

# Pinto (2022), section 3.4.
M, K, m, k = 1645.9, 640640, 3.65, 1420
THESIS = f"tmd simulate --modal-mass {M} --modal-stiffness {K} --damper-mass {m}".split()
THESIS += ["--damper-stiffness", k]


def state_matrix(mass, stiffness, dashpot):
    n = len(mass)
    per_mass = np.diag(1 / np.array(mass))
    return np.block([[np.zeros((n, n)), np.eye(n)], [-per_mass @ stiffness, -per_mass @ dashpot]])


def thesis_matrices(damping, cable=0.0):
    link, own = np.array([[1, -1], [-1, 1]]), np.diag([1, 0])
    dashpot = 2 * damping * np.sqrt(k * m) * link + 2 * cable * np.sqrt(K * M) * own
    return [M, m], k * link + K * own, dashpot


def history(sm, *words):
    result = sm.json(*words, "--history")
    columns = {channel["name"]: np.array(channel["values"]) for channel in result["channels"]}
    return result, np.array(result["time_s"]), columns


@pytest.mark.parametrize(
    "damping, ratio, equivalent", [(0, 21.223, None), (0.01, 15.798, 0.0068), (0.05, 7.530, 0.0122)]
)
def test_the_three_free_scenarios_match_the_exact_solution(sm, damping, ratio, equivalent):
    result = sm.json(*THESIS, "--damper-damping", damping, "--x0", 0.01, "--duration", 20)
    matrix = state_matrix(*thesis_matrices(damping))
    assert result["cable_final_m"] == pytest.approx(0.01 * linalg.expm(20 * matrix)[0, 0], abs=1e-7)
    assert result["damper_max_m"] / 0.01 == pytest.approx(ratio, abs=0.0005)
    if equivalent:
        assert result["equivalent_damping_ratio"] == pytest.approx(equivalent, rel=0.03)
    poles = sorted((pole for pole in np.linalg.eigvals(matrix) if pole.imag > 0), key=abs)
    for mode, pole in zip(result["modes"], poles, strict=True):
        assert mode["frequency_hz"] == pytest.approx(abs(pole) / 2 / np.pi, rel=1e-10)
        assert mode["damping_ratio"] == pytest.approx(-pole.real / abs(pole), abs=1e-10)


def test_undamped_energy_drifts_by_less_than_1e_4_over_1000_cycles(sm):
    result = sm.json(*THESIS, "--duration", 1000 / 3.14)
    assert result["energy_initial_j"] == pytest.approx(0.5 * (K + k) * 0.01**2)
    assert result["energy_final_j"] == pytest.approx(result["energy_initial_j"], rel=1e-4)
    assert 0 < result["energy_imbalance"] < 1e-4


def test_a_loose_tolerance_shows_in_the_energy_balance(sm):
    result = sm.json(*THESIS, "--duration", 100, "--solver", "cvode", "--tolerance", 1e-4)
    assert "energy balance is off" in result["warnings"][0]


@pytest.mark.parametrize("frequency", [0.4, 3.14, 9.0])
def test_a_harmonic_force_matches_the_closed_form(sm, frequency):
    words = ["--damper-damping", 0.05, "--cable-damping", 0.002, "--force", "harmonic"]
    result, time, ours = history(sm, *THESIS, *words, "--force-freq", frequency, "--fs", 1000)
    omega = 2 * np.pi * frequency

    def exact(matrix, push):
        steady = np.linalg.solve(1j * omega * np.eye(len(push)) - matrix, push)
        poles, vectors = np.linalg.eig(matrix)
        start = np.linalg.solve(vectors, -steady.imag)
        transient = vectors @ (start[:, None] * np.exp(np.outer(poles, time)))
        return np.outer(steady, np.exp(1j * omega * time)).imag + transient.real

    x = exact(state_matrix(*thesis_matrices(0.05, 0.002)), [0, 0, 100 / M, 0])
    bare = exact(state_matrix([M], [[K]], [[0.004 * np.sqrt(K * M)]]), [0, 100 / M])[0]
    for name, truth in {"cable": x[0], "damper": x[1], "stroke": x[1] - x[0]}.items():
        np.testing.assert_allclose(ours[name], truth, atol=1e-5 * np.abs(truth).max())
        assert result[f"{name}_max_m"] == pytest.approx(np.abs(truth).max(), rel=5e-4)
    np.testing.assert_allclose(ours["bare cable"], bare, atol=1e-5 * np.abs(bare).max())
    mean_square = integrate.simpson(x[0] ** 2, x=time) / 20
    assert result["cable_rms_m"] == pytest.approx(np.sqrt(mean_square), rel=1e-5)
    work = integrate.simpson(100 * np.sin(omega * time) * x[2], x=time)
    assert result["energy_input_j"] == pytest.approx(work, rel=1e-4)
    loss = 0.1 * np.sqrt(k * m) * integrate.simpson((x[3] - x[2]) ** 2, x=time)
    assert result["energy_damper_loss_j"] == pytest.approx(loss, rel=1e-4)


def test_a_force_from_a_file_matches_scipy_and_stops_at_its_end(sm):
    time = np.arange(501) / 50
    force = np.zeros(501)
    force[300], force[400:] = 2, np.random.default_rng(1).standard_normal(101)
    np.savetxt("force.csv", np.c_[time, force], delimiter=",", header="time,force_kN")
    words = ["--damper-damping", 0.05, "--force-file", "force.csv", "--duration", 15, "--fs", 50]
    ours = history(sm, *THESIS, *words)[2]["cable"]
    matrix = state_matrix(*thesis_matrices(0.05))
    system = (matrix, np.array([[0], [0], [1000 / M], [0]]), np.eye(4)[:1], [[0]])
    _, expected, states = signal.lsim(system, force, time)
    np.testing.assert_allclose(ours[:501], expected, atol=1e-5 * np.abs(expected).max())
    assert ours[-1] == pytest.approx((linalg.expm(5 * matrix) @ states[-1])[0], rel=1e-4)


def test_a_random_force_is_twenty_sines_of_100_n_below_50_rad_s(sm):
    words = [*THESIS, "--force", "random", "--duration", 400, "--fs", 32, "--tolerance", 1e-7]
    force = history(sm, *words)[2]["force"]
    assert force.var() == pytest.approx(20 * 100**2 / 2, rel=0.1)
    frequency, density = signal.periodogram(force, 32, "hann")
    assert density[frequency > 50 / 2 / np.pi + 0.02].sum() < 1e-6 * density.sum()


# Medians over 400 draws, computed with SciPy. Their scatter between sets of draws is about 0.015.
@pytest.mark.parametrize("damping, median", [(0, 1.01), (0.05, 0.81)])
def test_the_published_reduction_is_one_lucky_draw(sm, damping, median):
    words = [*THESIS, "--damper-damping", damping, "--force", "random", "--tolerance", 1e-7]
    result = sm.json(*words, "--draws", 400)
    ratios = np.array([draw["peak_ratio"] for draw in result["draws"]])
    assert np.median(ratios) == pytest.approx(median, abs=0.06)
    assert result["distribution"]["peak_ratio"]["p5"] == pytest.approx(np.quantile(ratios, 0.05))
    if damping == 0:
        assert np.mean(ratios <= 0.305) == pytest.approx(0.07, abs=0.05)
    assert sm.json(*words, "--seed", 17)["peak_ratio"] == ratios[16]
    assert sm.json(*words, "--draws", 5, "--threads", 1)["draws"] == result["draws"][:5]


def test_several_modes_and_dampers_match_the_exact_solution(sm):
    words = "--length 100 --mass 30 --tension 1200kN --mode 3,1,4 --cable-damping 0.1%,0,0.2%"
    words += " --damper-mass 4,9 --damper-freq 3,1.1 --damper-damping 0.08 --position 15,70"
    result = sm.json("tmd", "simulate", *words.split(), "--x0", "10mm,-4mm,2mm", "--observe-at", 8)
    order, mass = np.array([3, 1, 4]), np.array([1500, 1500, 1500, 4, 9])
    omega = 2 * np.pi * np.array([3, 1, 4, 3, 1.1])
    reach = np.eye(5)
    reach[3:, :3] = -np.sin(np.outer([0.15, 0.7], order) * np.pi)
    dashpot = 2 * np.array([0.001, 0, 0.002, 0.08, 0.08]) * mass * omega
    matrices = (reach.T @ np.diag(values) @ reach for values in (mass * omega**2, dashpot))
    final = linalg.expm(20 * state_matrix(mass, *matrices))[:, :3] @ [0.01, -0.004, 0.002]
    assert result["cable_final_m"] == pytest.approx(
        np.sin(0.08 * order * np.pi) @ final[:3], abs=1e-7
    )
    assert [d["final_m"] for d in result["dampers"]] == pytest.approx(final[3:5], abs=1e-7)
    assert len(result["modes"]) == 5 and result["equivalent_damping_ratio"] is None


def test_a_cable_description_gives_the_thesis_modal_values(sm, root):
    words = ["--cable", root / "datasets" / "bybrua" / "c1e.ini", "--mode", 3, "--freq", 3.14]
    settings = sm.json("tmd", "simulate", *words, "--damper-mass", m)["settings"]
    mode, damper = settings["modes"][0], settings["dampers"][0]
    assert (mode["mass_kg"], mode["stiffness_n_m"]) == pytest.approx((1645.905, 640652), rel=1e-5)
    assert mode["damping_ratio"] == pytest.approx(4.8e-4)
    assert damper["stiffness_n_m"] == pytest.approx(1420.8, rel=1e-4)
    assert damper["position_m"] == pytest.approx(98.263 / 6)


@pytest.mark.parametrize("against", ["stroke", "clamp"])
def test_damping_from_a_table_matches_scipy(sm, against):
    Path("law.csv").write_text("amplitude [mm];damping [%]\n0;2,0\n8;13,0\n30;6,5\n")
    result = sm.json(
        *THESIS, "--damping-table", "law.csv", "--table-amplitude", against, "--duration", 5
    )

    def rate(_, y):
        z, speed = y[1] - y[0], y[3] - y[2]
        x, v = (z, speed) if against == "stroke" else (y[0], y[2])
        ratio = np.interp(np.hypot(x, v * np.sqrt(m / k)), [0, 0.008, 0.03], [0.02, 0.13, 0.065])
        pull = k * z + 2 * ratio * np.sqrt(k * m) * speed
        return [y[2], y[3], (pull - K * y[0]) / M, -pull / m]

    exact = integrate.solve_ivp(rate, (0, 5), [0.01, 0, 0, 0], "DOP853", rtol=1e-10, atol=1e-13)
    assert result["cable_final_m"] == pytest.approx(exact.y[0, -1], abs=1e-7)
    assert any("past its damping table" in text for text in result["warnings"]) == (
        against == "stroke"
    )


def test_a_locked_damper_is_a_dead_weight(sm):
    result = sm.json(*THESIS, "--damper-damping", 900, "--duration", 5)
    exact = 0.01 * linalg.expm(5 * state_matrix(*thesis_matrices(900)))[0, 0]
    assert result["cable_final_m"] == pytest.approx(exact, abs=1e-7)
    (mode,) = result["modes"]
    assert mode["frequency_hz"] == pytest.approx(np.sqrt(K / (M + m)) / 2 / np.pi, rel=1e-6)


def test_a_history_is_a_record_that_decay_reads(sm):
    words = ["--damper-damping", 0.3, "--duration", 60, "--history", "--fs", 64, "-o", "run.csv"]
    sm(*THESIS, *words)
    expected = sm.json(*THESIS, "--damper-damping", 0.3)["modes"]
    found = sm.json("decay", "run.csv", "--channels", "cable")
    least = min(mode["damping_ratio"] for mode in expected)
    assert found["synthetic"]
    assert found["modes"][0]["damping_ratio"] == pytest.approx(least, rel=0.01)
