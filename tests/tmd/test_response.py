"""tmd response: a cable with dampers under a harmonic force."""

import numpy as np
import pytest

ARMS = {
    "arm-mass": (2.2, 1.45),
    "arm-inertia": (0.009, 0.004),
    "arm-offset": (0.05, -0.02),
    "arm-length": (0.33, 0.3),
    "arm-stiffness": (6.5, 5.0),
    "loss-factor": (0.15, 0.1),
}


def arm_words(step=1):
    return [w for name, pair in ARMS.items() for w in (f"--{name}", "%g,%g" % pair[::step])]


def arm_matrices():
    """Deflection and slope at the end of a cantilever that carries a rigid body."""
    for m, inertia, e, length, bending, loss in zip(*ARMS.values()):
        mass = np.array([[m, -m * e], [-m * e, inertia + m * e * e]])
        shape = np.array([[12, -6 * length], [-6 * length, 4 * length**2]])
        yield mass, bending / length**3 * shape, loss


def apparent_mass(frequency):
    squared = (2 * np.pi * frequency) ** 2
    total = 0
    for mass, stiffness, loss in arm_matrices():
        motion = np.linalg.solve(stiffness * (1 + 1j * loss) - squared * mass, squared * mass[:, 0])
        total += mass[0, 0] + mass[0] @ motion
    return total


def test_the_response_is_den_hartogs_formula_with_its_true_peak(sm):
    words = "--modal-mass 100 --freq 2 --cable-damping 0.03% --damper-mass 5 --damper-freq 1.9"
    result = sm.json("tmd", "response", *words.split(), "--damper-damping", 0.02, "--points", 40)
    stiffness = 100 * (4 * np.pi) ** 2

    def exact(frequency):
        g = np.asarray(frequency) / 2
        link = 0.95**2 + 2j * 0.02 * 0.95 * g
        cable = 1 / (1 - g**2 + 6e-4j * g - 0.05 * g**2 * link / (link - g**2)) / stiffness
        return cable, np.abs(cable * g**2 / (link - g**2))

    cable, stroke = exact(result["frequency_hz"])
    ours = np.array(result["cable_m_n"]) * np.exp(1j * np.array(result["phase_rad"]))
    np.testing.assert_allclose(ours, cable, rtol=1e-9)
    np.testing.assert_allclose(result["stroke_m_n"], stroke, rtol=1e-9)
    assert result["peak_m_n"] == pytest.approx(
        np.abs(exact(np.linspace(1, 3, 10**6))[0]).max(), rel=1e-6
    )
    assert result["bare_peak_m_n"] == pytest.approx(1 / (6e-4 * stiffness), rel=1e-6)


def test_an_undamped_peak_is_unknown_and_an_undamped_damper_stills_the_cable(sm):
    words = "tmd response --modal-mass 100 --freq 2 --damper-mass 5 --range 1:3 --points 3"
    result = sm.json(*words.split())
    assert result["peak_m_n"] is None and result["bare_peak_m_n"] is None
    assert "unbounded" in result["warnings"][0]
    assert result["cable_m_n"][result["frequency_hz"].index(2)] < 1e-15


def test_a_stockbridge_damper_matches_its_arms_matrices(sm):
    result = sm.json("tmd", "stockbridge", *arm_words())
    squares = [
        np.linalg.eigvals(np.linalg.solve(mass, spring)) for mass, spring, _ in arm_matrices()
    ]
    resonances = [mode["frequency_hz"] for mode in result["modes"]]
    np.testing.assert_allclose(resonances, np.sort(np.sqrt(squares), axis=None) / 2 / np.pi)
    assert sum(mode["effective_mass_kg"] for mode in result["modes"]) == pytest.approx(3.65)
    ours = np.array(result["impedance_real_ns_m"]) + 1j * np.array(result["impedance_imag_ns_m"])
    expected = [2j * np.pi * f * apparent_mass(f) for f in result["frequency_hz"]]
    np.testing.assert_allclose(ours, expected, rtol=1e-9)


def test_a_point_mass_on_a_cantilever_has_the_textbook_frequency(sm):
    words = "--arm-mass 2 --arm-inertia 1e-10 --arm-length 0.3 --arm-stiffness 9"
    mode = sm.json("tmd", "stockbridge", *words.split())["modes"][0]
    assert 2 * np.pi * mode["frequency_hz"] == pytest.approx(np.sqrt(3 * 9 / 0.3**3 / 2))
    assert mode["effective_mass_kg"] == pytest.approx(2)


CABLE = "--length 100 --mass 30 --tension 1200kN --mode 2,3,4 --cable-damping 0.1% --position 12"
CABLE += " --force-at 30 --observe-at 8"


@pytest.mark.parametrize("command", ["stockbridge", "response " + CABLE])
def test_swapping_the_arms_changes_nothing(sm, command):
    one, other = (sm.json("tmd", *command.split(), *arm_words(step)) for step in (1, -1))
    assert one["settings"].pop("arms") == other["settings"].pop("arms")[::-1]
    assert one == other


def test_a_stockbridge_damper_loads_the_cable_by_its_apparent_mass(sm):
    result = sm.json("tmd", "response", *CABLE.split(), *arm_words(), "--points", 50)
    order = np.array([2, 3, 4])
    clamp, force, seen = np.sin(np.outer([0.12, 0.3, 0.08], order) * np.pi)
    for f, ours in zip(result["frequency_hz"], result["cable_m_n"]):
        cable = 1500 * np.diag(order**2 - f**2 + 0.002j * order * f)
        matrix = (2 * np.pi) ** 2 * (cable - f**2 * apparent_mass(f) * np.outer(clamp, clamp))
        assert ours == pytest.approx(abs(seen @ np.linalg.solve(matrix, force)), rel=1e-8)
