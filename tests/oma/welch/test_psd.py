"""Welch spectra against SciPy's, to 1e-9 of the peak."""

import numpy as np
import pytest
from scipy import signal

WINDOWS = ["hann", "hamming", "blackman", "blackmanharris", "flattop", "bartlett", "rectangular"]


def assert_close(ours, theirs):
    assert np.shape(ours) == np.shape(theirs)
    assert np.max(np.abs(np.asarray(ours) - theirs)) <= 1e-9 * np.max(np.abs(theirs))


def compare(sm, noise, words, **settings):
    result = sm.json("psd", "noise.npy", "--fs", 50, "--cross", *words)
    for ours, x in zip(result["channels"], noise.T, strict=True):
        frequency, density = signal.welch(x, 50, **settings)
        assert_close(result["frequency_hz"], frequency)
        assert_close(ours["psd"], density)
    for ours, (a, b) in zip(result["cross"], [(0, 1), (0, 2), (1, 2)], strict=True):
        assert ours["channels"] == [f"ch{a + 1}", f"ch{b + 1}"]
        x, y = noise[:, a], noise[:, b]
        cross = np.array(ours["real"]) + 1j * np.array(ours["imag"])
        assert_close(cross, signal.csd(x, y, 50, **settings)[1])
        if "rectangular" not in words:  # whose 0 Hz line is 0 / 0 once the mean is removed
            assert_close(ours["coherence"], signal.coherence(x, y, 50, **settings)[1])


@pytest.mark.parametrize("segment", [256, 255, 1009, 5003])
def test_the_defaults_are_scipys_for_even_and_odd_lengths(sm, noise, segment):
    compare(sm, noise, ["--segment", segment], nperseg=segment)


@pytest.mark.parametrize("segment", [200, 201])
@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("name", WINDOWS)
def test_every_window_is_scipys(sm, noise, name, symmetric, segment):
    words = ["--segment", segment, "--window", name] + ["--symmetric"] * symmetric
    window = signal.get_window(name.replace("rectangular", "boxcar"), segment, not symmetric)
    compare(sm, noise, words, window=window, nperseg=segment)


@pytest.mark.parametrize(
    "words, settings",
    [
        (["--overlap", 0], {"noverlap": 0}),
        (["--overlap", "75%"], {"noverlap": 187}),
        (["--detrend", "none"], {"detrend": False}),
        (["--detrend", "linear"], {"detrend": "linear"}),
        (["--fft-length", 512], {"nfft": 512}),
        (["--fft-length", 333], {"nfft": 333}),
    ],
)
def test_overlap_detrending_and_padding_are_scipys(sm, noise, words, settings):
    compare(sm, noise, ["--resolution", 0.2, *words], nperseg=250, **settings)


def test_a_record_of_many_batches_is_scipys_on_any_number_of_threads(sm):
    values = np.random.default_rng(2).standard_normal((400_000, 2))
    np.save("long.npy", values)
    words = ["psd", "long.npy", "--fs", 64, "--segment", 512, "--cross", "--threads"]
    results = [sm.json(*words, threads) for threads in (1, 2, 7)]
    assert results[0] == results[1] == results[2]
    assert_close(results[0]["channels"][1]["psd"], signal.welch(values[:, 1], 64, nperseg=512)[1])


def test_the_displacement_spectrum_is_in_si_and_divided_by_omega_to_the_fourth(sm, noise):
    words = ["--fs", 50, "--segment", 256, "--unit", "g", "--to", "displacement"]
    channel = sm.json("psd", "noise.npy", *words)["channels"][0]
    frequency, density = signal.welch(9.80665 * noise[:, 0], 50, nperseg=256)
    assert channel["unit"] == "(m)^2/Hz" and channel["psd"][0] is None
    np.testing.assert_allclose(channel["psd"][1:], density[1:] / (2 * np.pi * frequency[1:]) ** 4)


def test_a_range_keeps_its_lines_alone(sm, noise):
    words = ["psd", "noise.npy", "--fs", 50, "--resolution", 0.1]
    whole, part = sm.json(*words), sm.json(*words, "--range", "0.3:0.7")
    assert part["frequency_hz"] == whole["frequency_hz"][3:8]
    assert part["channels"][2]["psd"] == whole["channels"][2]["psd"][3:8]


def test_the_singular_values_are_numpys(sm, noise):
    words = ["--fs", 50, "--segment", 256, "--freq", 10, "--singular-values"]
    ours = sm.json("fdd", "noise.npy", *words)["singular_values"]
    matrix = signal.csd(noise.T[:, None], noise.T[None], 50, nperseg=256, noverlap=192, nfft=512)[1]
    assert_close(ours, np.linalg.svd(matrix.T, compute_uv=False).T)


@pytest.mark.parametrize("channels, segment", [(1, 64), (9, 64), (128, 8), (129, 8)])
@pytest.mark.slow
def test_so_they_are_for_one_channel_and_for_many_on_any_number_of_threads(sm, channels, segment):
    values = np.random.default_rng(3).standard_normal((34 * segment, channels))
    np.save("many.npy", values)
    words = ["fdd", "many.npy", "--fs", 50, "--segment", segment, "--freq", 10, "--singular-values"]
    ours = sm.json(*words, "--threads", 1)
    assert ours == sm.json(*words, "--threads", 5)
    settings = {"nperseg": segment, "noverlap": segment * 3 // 4, "nfft": 2 * segment}
    matrix = signal.csd(values.T[:, None], values.T[None], 50, **settings)[1]
    assert_close(ours["singular_values"], np.linalg.svd(matrix.T, compute_uv=False).T)


@pytest.mark.parametrize("dtype, order", [("<f8", "C"), ("<f8", "F"), (">f4", "C"), ("<i2", "C")])
def test_densities_alone_are_scipys_in_any_layout_and_on_any_number_of_threads(sm, dtype, order):
    values = (100 * np.random.default_rng(4).standard_normal((250_001, 5))).astype(dtype, order)
    np.save("long.npy", values)
    words = ["psd", "long.npy", "--fs", 64, "--segment", 1000, "--channels", "5,1,2", "--threads"]
    results = [sm.json(*words, threads) for threads in (1, 2, 7)]
    assert results[0] == results[1] == results[2]
    theirs = signal.welch(values.T[[4, 0, 1]].astype(float), 64, nperseg=1000)[1]
    assert_close([channel["psd"] for channel in results[0]["channels"]], theirs)


@pytest.mark.slow
def test_a_record_long_enough_to_be_cut_into_slices_is_scipys_on_any_number_of_threads(sm):
    values = np.random.default_rng(5).integers(-100, 100, (2_400_001, 3), np.int8)
    np.save("long.npy", values)
    words = ["psd", "long.npy", "--fs", 64, "--segment", 1000, "--overlap", 0.1, "--threads"]
    results = [sm.json(*words, threads) for threads in (1, 2, 7)]
    assert results[0] == results[1] == results[2]
    theirs = signal.welch(values.T.astype(float), 64, nperseg=1000, noverlap=100)[1]
    assert_close([channel["psd"] for channel in results[0]["channels"]], theirs)
