"""mle on synthetic records that synth did not make: forces through frequency responses."""

import csv
import io

import numpy as np
import pytest

RATE, SAMPLES = 10, 24000
TIME = np.arange(SAMPLES) / RATE
LINES = np.fft.rfftfreq(4 * SAMPLES, 1 / RATE)
SWAY, HEAVE = np.array([1, 0.3]), np.array([-0.3, 1])


def force(rng):
    return np.fft.rfft(rng.standard_normal(4 * SAMPLES))


def response(load, frequency, damping, order=2):
    """A stretch of a much longer period, of unit variance on average. Order 2 is acceleration."""
    ratio = LINES / frequency
    gain = (1j * ratio) ** order / (1 - ratio**2 + 2j * damping * ratio)
    return np.fft.irfft(load * gain)[: SAMPLES + 100] / np.sqrt(np.mean(np.abs(gain) ** 2))


def motion(*arguments):
    return response(*arguments)[:SAMPLES]


def noise(rng, channels, level=0.05):
    return level * rng.standard_normal((SAMPLES, channels))


@pytest.fixture
def mle(sm):
    def run(values, *words):
        np.save("x.npy", values)
        return sm.json("mle", "x.npy", "--fs", RATE, "--threads", 1, *words)["modes"]

    return run


def check(modes, frequency, damping):
    """The median within three of its own deviations, for a scatter of 1.5 times the bound."""
    bound = 1 / np.sqrt(2 * np.pi * damping * frequency * SAMPLES / RATE)
    median = np.median([mode["damping_ratio"] for mode in modes])
    assert median == pytest.approx(damping, rel=3 * 1.25 * 1.5 * bound / np.sqrt(len(modes)))
    held = [low < damping < high for low, high in (mode["damping_interval"] for mode in modes)]
    assert np.mean(held) > 0.95 - 3 * np.sqrt(0.05 * 0.95 / len(modes))


@pytest.mark.parametrize("order", [0, 1, 2], ids=["displacement", "velocity", "acceleration"])
@pytest.mark.parametrize("damping", [5e-4, 0.02])
@pytest.mark.slow
def test_one_mode_comes_out_as_one_with_its_damping(mle, order, damping):
    rng = np.random.default_rng(order)
    found = []
    for _ in range(15):
        (mode,) = mle(np.outer(motion(force(rng), 2, damping, order), SWAY) + noise(rng, 2))
        assert mode["frequency_hz"] == pytest.approx(2, rel=damping)
        assert mode["shape"] == pytest.approx(SWAY, abs=0.01)
        found.append(mode)
    check(found, 2, damping)


def test_level_and_noise_are_those_put_in(mle):
    rng = np.random.default_rng(1)
    values = motion(force(rng), 2, 0.002, 0)
    (mode,) = mle(3 * values[:, None] + noise(rng, 1, 2))
    assert mode["rms"] == pytest.approx(3 * values.std(), rel=0.05)
    assert mode["noise_density"] == pytest.approx(2**2 / (RATE / 2), rel=0.15)


def test_units_offsets_and_trends_change_nothing(mle):
    rng = np.random.default_rng(1)
    values = np.outer(motion(force(rng), 2, 1e-3), [1, 0.3, 0.5]) + noise(rng, 3) * [1, 30, 5]
    (plain,) = mle(values, "--half-width", 0.3)
    changed = (values + np.outer(TIME, [0.01, 0, -1]) + [0, 1e4, 9.81]) * [1e-6, 1e5, 1]
    (mode,) = mle(changed, "--half-width", 0.3)
    assert mode["damping_ratio"] == pytest.approx(plain["damping_ratio"], rel=0.01)
    assert mode["shape"][2] == pytest.approx(plain["shape"][2] / plain["shape"][1] / 1e5, rel=0.01)


@pytest.mark.parametrize("shared", [0, 0.7, 1])
@pytest.mark.parametrize("shapes", [(SWAY, HEAVE), ([1], [1])], ids=["two directions", "one"])
@pytest.mark.slow
def test_twins_come_out_as_two_however_much_load_they_share(mle, shared, shapes):
    rng = np.random.default_rng(1)
    found = []
    for _ in range(8):
        load = force(rng)
        other = shared * load + np.sqrt(1 - shared**2) * force(rng)
        values = np.outer(motion(load, 3, 4e-4), shapes[0])
        values += np.outer(motion(other, 3.015, 4e-4), shapes[1])
        modes = mle(values + noise(rng, len(shapes[0])))
        assert [mode["frequency_hz"] for mode in modes] == pytest.approx([3, 3.015], abs=0.002)
        for mode, shape in zip(modes, shapes):
            assert "twin" in mode["flags"]
            assert mode["shape"] == pytest.approx(shape, abs=0.15)
        found += modes
    check(found, 3, 4e-4)
    assert len(mle(values + noise(rng, len(shapes[0])), "--modes", 1)) == 1


def test_twins_of_one_frequency_are_told_apart_by_direction(mle):
    rng = np.random.default_rng(1)
    values = sum(np.outer(motion(force(rng), 2, 1e-3), shape) for shape in (SWAY, HEAVE))
    assert len(mle(values + noise(rng, 2))) == 2
    assert len(mle(values + noise(rng, 2), "--no-twins")) == 1


def drifting(rng, frequency, damping, departure):
    """A steady mode whose clock runs fast and slow. Its baseband is smooth to interpolate."""
    steady = response(force(rng), frequency, damping, 0)
    time = np.arange(len(steady)) / RATE
    spectrum = np.fft.fft(steady) * (np.fft.fftfreq(len(steady)) > 0)
    slow = 2 * np.fft.ifft(spectrum) * np.exp(-2j * np.pi * frequency * time)
    clock = 5 + TIME + np.cumsum(departure) / RATE
    return (np.interp(clock, time, slow) * np.exp(2j * np.pi * frequency * clock)).real


@pytest.mark.parametrize("course", [np.linspace(-1, 1, SAMPLES), np.sin(TIME / 2400 * 2 * np.pi)])
@pytest.mark.slow
def test_a_drift_of_half_a_percent_is_measured_and_makes_no_twins(mle, course):
    rng = np.random.default_rng(1)
    found = []
    for _ in range(15):
        (mode,) = mle(np.outer(drifting(rng, 3, 4e-4, 0.0025 * course), SWAY) + noise(rng, 2))
        assert "drift" in mode["flags"]
        found.append(mode)
    check(found, 3, 4e-4)
    assert np.median([mode["drift_ratio"] for mode in found]) == pytest.approx(0.005, rel=0.15)


@pytest.mark.slow
def test_gusts_widen_the_interval_and_make_no_twins(mle):
    rng = np.random.default_rng(1)
    gusts = np.exp(0.8 * np.sin(np.arange(4 * SAMPLES) / SAMPLES * 6 * np.pi))
    found = []
    for _ in range(15):
        load = np.fft.rfft(gusts * rng.standard_normal(4 * SAMPLES))
        (mode,) = mle(np.outer(motion(load, 2, 1e-3), SWAY) + noise(rng, 2))
        assert "unsteady" in mode["flags"]
        found.append(mode)
    check(found, 2, 1e-3)
    worth = np.mean(gusts**2) ** 2 / np.mean(gusts**4)
    width = np.median([np.ptp(mode["damping_interval"]) for mode in found]) / 1e-3
    assert width == pytest.approx(2 * 1.96 / np.sqrt(worth * 2 * np.pi * 2e-3 * 2400), rel=0.2)


def test_a_tone_beside_a_mode_gets_no_damping(mle):
    rng = np.random.default_rng(1)
    values = motion(force(rng), 2, 2e-3) + np.sin(2 * np.pi * 2.0313 * TIME)
    mode, tone = mle(values[:, None] + noise(rng, 1))
    assert (tone["damping_ratio"], tone["flags"]) == (None, ["no-decay"])
    assert (tone["frequency_hz"], tone["rms"]) == pytest.approx((2.0313, 0.5**0.5), rel=0.15)
    assert mode["damping_ratio"] == pytest.approx(2e-3, rel=0.5) and mode["flags"] == []


def test_what_cannot_be_fitted_says_so(sm, mle):
    rng = np.random.default_rng(1)
    values = motion(force(rng), 2, 0.01)[:, None] + noise(rng, 1)
    nothing, _ = mle(values, "--freq", "1,2", "--spectra", "--plot", "fits.svg")
    assert (nothing["damping_ratio"], nothing["flags"]) == (None, ["no-peak"])
    (narrow,) = mle(values, "--freq", 2, "--half-width", 0.015)
    assert (narrow["damping_ratio"], narrow["flags"]) == (None, ["lost-in-noise"])
    sm.refuses("mle", "x.npy", "--fs", RATE, "--half-width", 0.001, saying="larger --half-width")
    np.save("x.npy", noise(rng, 3))
    sm.refuses("mle", "x.npy", "--fs", RATE, saying="no peak stands clear")


def test_the_spectrum_given_is_the_periodogram(sm):
    rng = np.random.default_rng(1)
    values = motion(force(rng), 2, 1e-3, 0) + noise(rng, 1)[:, 0]
    np.save("x.npy", values)
    rows = list(
        csv.DictReader(
            io.StringIO(sm("mle", "x.npy", "--fs", RATE, "--spectra", "--format", "csv"))
        )
    )
    top = max(rows, key=lambda row: float(row["measured"]))
    periodogram = 2 * np.abs(np.fft.rfft(values)) ** 2 / (RATE * SAMPLES)
    assert float(top["frequency_hz"]) == pytest.approx(periodogram.argmax() * RATE / SAMPLES)
    assert float(top["measured"]) == pytest.approx(periodogram.max(), rel=0.02)


@pytest.mark.slow
def test_threads_change_no_digit(sm, ambient):
    one, three = (sm.json("mle", ambient, "--threads", count)["modes"] for count in (1, 3))
    assert one == three and len(one) == 5
