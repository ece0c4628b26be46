"""Reading the manual's pages, and running what they show."""

import os
import re
import subprocess
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", (DOCS / page).read_text(), re.S | re.M)


def transcripts(page):
    """The shell blocks that are followed by what they print, with that."""
    pattern = r"^```sh\n((?:(?!```).)*)```\n\n```\n(.*?)^```$"
    found = re.findall(pattern, (DOCS / page).read_text(), re.S | re.M)
    assert found
    return found


def run(*words, **more):
    words = list(map(str, words))
    return subprocess.run(words, capture_output=True, encoding="utf-8", timeout=600, **more)


def output(*words, **more):
    done = run(*words, **more)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def check_transcript(commands, shown, program):
    """The lines shown are among those printed, in their order."""
    path = f"{program.parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "PYTHONDONTWRITEBYTECODE": "1"}
    environment.pop("STAYMODAL", None)
    printed = output("bash", "-ec", commands, env=environment)
    rest = iter(printed.splitlines())
    assert all(line in rest for line in shown.splitlines()), printed


def link_examples():
    """Makes the present folder look like the top of the source tree."""
    for name in "datasets", "examples":
        Path(name).symlink_to(DOCS.parent / name)
