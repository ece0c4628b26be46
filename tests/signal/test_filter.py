"""The band filter and integration, on synthetic records."""

import numpy as np
import pytest


def filtered(sm, *words):
    sm("filter", *words, "-o", "out.npy")
    return np.load("out.npy")


@pytest.mark.parametrize("count", [5000, 5003])
@pytest.mark.parametrize("band", [(2.0, 3.0), (0.0, 5.0), (10.0, 25.0)])
def test_sharp_edges_equal_a_mask_on_numpys_transform(sm, noise, count, band):
    np.save("in.npy", noise[:count])
    frequency = np.arange(count // 2 + 1) * 50 / count
    mask = (frequency >= band[0]) & (frequency <= band[1])
    expected = np.fft.irfft(np.fft.rfft(noise[:count], axis=0) * mask[:, None], count, axis=0)
    ours = filtered(sm, "in.npy", "--fs", 50, "--band", "%g:%g" % band)
    np.testing.assert_allclose(ours, expected, atol=1e-12)


@pytest.mark.parametrize("to, order", [("displacement", 0), ("velocity", 1), ("acceleration", 2)])
@pytest.mark.parametrize("unit, size, held", [("g", 9.80665, 2), ("mm/s", 1e-3, 1), ("m", 1, 0)])
def test_each_motion_turns_into_each_other_in_si(sm, unit, size, held, to, order):
    def motion(k):
        return (0.01 * (4j * np.pi) ** k * np.exp(4j * np.pi * np.arange(640) / 64)).real

    np.save("in.npy", motion(held) / size + 7)
    ours = filtered(sm, "in.npy", "--fs", 64, "--unit", unit, "--freq", 2, "--to", to)
    np.testing.assert_allclose(ours[:, 0], motion(order), atol=1e-10)


def test_a_taper_confines_the_ringing_to_the_ends(sm):
    time = np.arange(6400) / 64
    wanted = np.exp(-0.02 * time) * np.cos(2 * np.pi * 2.013 * time)
    np.save("in.npy", wanted + np.cos(2 * np.pi * 5.1 * time))
    words = ["in.npy", "--fs", 64, "--band", "1.5:2.5"]
    sharp, smooth = (
        np.max(np.abs(filtered(sm, *words, *more)[:, 0] - wanted)[640:-640])
        for more in ([], ["--taper", 1])
    )
    assert smooth < 1e-4 < 1e-3 < sharp


def test_a_filtered_record_keeps_its_names_times_and_label(sm, pulls):
    text = sm("filter", pulls, "--start", 1170, "--end", 1180, "--freq", 2, "--to", "velocity")
    info = sm.json("info", "-", input=text)
    assert (info["start_s"], info["samples"], info["sample_rate_hz"]) == (1170, 640, 64)
    assert (info["channels"][0]["name"], info["channels"][0]["unit"]) == ("C1E heave", "m/s")
    assert info["synthetic"]
