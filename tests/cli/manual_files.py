"""Synthetic stand-ins for the user's own files that the manual and --help name."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import scipy.io
import scipy.io.wavfile

RATE_HZ, DURATION_S = 32, 720
MODES = "".join(
    f"[mode {n}]\nfrequency = {1.035 * n}\ndamping = 0.3%\nambient = 1mg\nshape = {shape}\n"
    for n, shape in enumerate(["0.2, 0.5, 0.8, 1, 0.9", "0.4, 0.9, 1, 0.3, -0.6", "1"], 1)
)
PULL = "[pull]\nrelease = 5\namplitude = 20mm\n"


def samples(sm, seed=1, duration_s=DURATION_S, more=""):
    record = f"[record]\nsample_rate = {RATE_HZ}\nduration = {duration_s}\nnoise = 0.1mg\n"
    Path("stand-in.ini").write_text(record + "channels = a, b, c, d, e\n" + MODES + more)
    sm("synth", "stand-in.ini", "--seed", seed, "-o", "stand-in.npy")
    return np.load("stand-in.npy")


def text(name, header, values, start_s=0, delimiter=","):
    rows = np.column_stack([start_s + np.arange(len(values)) / RATE_HZ, values])
    np.savetxt(name, rows, fmt="%.5f", delimiter=delimiter, header=header, comments="")


def piece(number):
    """Records that follow each other."""

    def make(sm, name):
        values = samples(sm, number + 1)[:, 2:4]
        text("piece.csv", "time [s],sway,heave", values, number * DURATION_S)
        sm("convert", "piece.csv", "-o", name)

    return make


def array(seed):
    return lambda sm, name: np.save(name, samples(sm, seed))


def lvm(sm, name):
    end = "***End_of_Header***\n"
    header = f"LabVIEW Measurement\t\nSeparator\tTab\n{end}\nChannels\t3\n{end}X_Value\ta\tb\tc"
    text(name, header, samples(sm)[:, :3], delimiter="\t")


def logger(sm, name):
    """A pull and then wind, by a clock that passes midnight."""
    values = samples(sm, duration_s=1560, more=PULL)[::2, 2]
    steps = np.arange(len(values)) * np.timedelta64(2_000_000 // RATE_HZ, "us")
    times = np.datetime_as_string(np.datetime64("2021-06-14T23:50") + steps)
    Path(name).write_text("Time,12045:ch3\n" + "".join(map("{},{:.5f}\n".format, times, values)))


def tilted(sm, name):
    text(name, "time [s],ch1,ch2,ch3", samples(sm)[:, :3] + [4.9, 1.8, 8.3])


def mat(sm, name):
    scipy.io.savemat(name, {"run2": {"acc": samples(sm), "fs": float(RATE_HZ)}})


def wav(sm, name):
    scipy.io.wavfile.write(name, RATE_HZ, samples(sm)[:, :2].astype(np.float32))


def pulls(sm, name):
    sm("synth", "datasets/bybrua/pulls-2021.ini", "-o", name)


def folder(sm, name):
    Path(name).mkdir()
    for number in range(2):
        piece(number)(sm, f"{name}/{number}.csv")


def study(sm, name):
    folder(sm, "studied")
    sm("batch", "studied", "--out", name, "--", "mle")


def campaign(sm, name):
    """Also makes weather.csv."""
    month = ["examples/month.py", "month", "--days", "12", "--every", "12"]
    subprocess.run([sys.executable, "-B", *month, "--staymodal", sm.program], check=True)
    sm.run("batch", "month/records", "--out", name, "--", "mle", "--fs", 8)
    Path("month/weather.csv").rename("weather.csv")


MAKERS = {
    **dict.fromkeys(["record.csv", "june.csv", "0700.csv", "hour1.uff"], piece(0)),
    **dict.fromkeys(["july.csv", "0800.csv", "hour2.uff"], piece(1)),
    **dict.fromkeys(["august.csv", "0900.csv"], piece(2)),
    **dict.fromkeys(["record.npy", "frame.npy", "setup1.npy"], array(1)),
    "setup2.npy": array(2),
    "setup3.npy": array(3),
    "record.lvm": lvm,
    "logger.lvm": lvm,
    "logger.csv": logger,
    "node.csv": tilted,
    "bridge.mat": mat,
    "recorder.wav": wav,
    "pulls.csv": pulls,
    "records": folder,
    "results": study,
    "june": campaign,
}


def provide(sm, commands):
    """Makes those that the commands name, unless they are there or the commands write them."""
    words = commands.split()
    written = {word for before, word in zip(words, words[1:]) if before in ("-o", "--out")}
    for word in words:
        if word in MAKERS and word not in written and not Path(word).exists():
            MAKERS[word](sm, word)
