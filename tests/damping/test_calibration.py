"""A small run of the calibration study, on its synthetic records with their fixed seeds."""

import importlib.machinery
import importlib.util
import math
import statistics
import subprocess
import sys

import numpy as np
import pytest

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study(root):
    loader = importlib.machinery.SourceFileLoader("accuracy", str(root / "scripts" / "accuracy"))
    module = importlib.util.module_from_spec(importlib.util.spec_from_loader("accuracy", loader))
    loader.exec_module(module)
    return module


def estimates(trials):
    return [estimate for trial in trials for estimate in trial.estimates]


def test_every_method_of_the_command_is_found_in_the_table(sm, study):
    commands = [line.split()[0] for line in sm("--help").splitlines() if line.startswith("  ")]
    methods = commands[commands.index("fdd") : commands.index("amplitude")]
    assert set(methods) <= {*study.methods(True), *study.methods(False)}
    assert "mle" in study.methods(True) and "decay" not in study.methods(True)


def test_mle_meets_its_targets_on_the_thesis_modes(study):
    (trials,) = study.study(study.ambient_recipe(), ["mle"], 60)
    found = estimates(trials)
    assert statistics.median(each.ratio for each in found) == pytest.approx(1, abs=0.08)
    assert study.rms((each.ratio - 1) / each.bound for each in found) <= 1.25
    assert 0.90 <= statistics.fmean(each.covered for each in found) <= 0.98
    assert statistics.fmean(len(trial.modes) == 5 for trial in trials) >= 0.95


@pytest.mark.parametrize("ambient_mg", [0, 1])
def test_decays_intervals_are_as_wide_as_its_errors(study, ambient_mg):
    recipe = study.decay_recipe(270, ambient_mg)
    recipe["record"]["sample_rate"] = 32
    (trials,) = study.study(recipe, ["decay"], 20)
    errors = [
        (mode["damping_ratio"] - damping) / (np.ptp(mode["damping_interval"]) / 2 / 1.96)
        for trial in trials
        for mode, damping in zip(trial.modes, study.DAMPING, strict=True)
    ]
    assert 1 / 1.5 < study.rms(errors) < 1.5


def test_the_bound_of_a_decay_is_that_of_fishers_information(study):
    recipe = study.decay_recipe(270)
    omega, time = 2 * math.pi * study.FREQUENCY_HZ[2], np.arange(270 * 64) / 64
    rate = omega * study.DAMPING[2]
    signal = study.AMPLITUDE_M[2] * omega**2 * np.exp(-rate * time) * np.cos(omega * time)
    slopes = np.c_[signal, rate * time * signal] / recipe["record"]["noise"]
    deviation = math.sqrt(np.linalg.inv(slopes.T @ slopes)[1, 1])
    assert study.bound(recipe, 2) == pytest.approx(deviation, rel=0.01)


def test_the_script_prints_its_tables(root):
    words = "--records 2 --methods mle decay --tables thesis awkward amplitude".split()
    command = [sys.executable, root / "scripts" / "accuracy", *words]
    output = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert output.count("`mle`") == 6 and "| `mle` | 0 of 1 |" in output
