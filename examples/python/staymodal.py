"""Runs the staymodal command and returns its JSON. Copy this file beside your script.

The environment's STAYMODAL names the program, unless it is on the path.
"""

import json
import os
import subprocess
import warnings
from pathlib import Path
from typing import Any, Iterable, Optional, Union

Result = dict[str, Any]
Word = Union[str, float, Path, Iterable[float]]


class Doubt(UserWarning):
    """One of the command's warnings."""


class Failure(Exception):
    """`code` is 1 for bad data and 2 for bad usage. `result` has a study's rows, if it gave any."""

    def __init__(self, message: str, code: int, result: Optional[Result]) -> None:
        super().__init__(message, code, result)
        self.message, self.code, self.result = message, code, result

    def __str__(self) -> str:
        return self.message


def text(word: Word) -> str:
    if isinstance(word, Path):
        return f"./{word}" if str(word).startswith("-") else str(word)
    if isinstance(word, Iterable) and not isinstance(word, str):
        return ",".join(map(str, word))
    return str(word)


def run(*words: Word) -> Result:
    """Each word is one argument, and no shell sees it. A Path is never taken for an option."""
    command = [os.environ.get("STAYMODAL", "staymodal"), *map(text, words), "--format", "json"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    messages = []
    for line in done.stderr.splitlines():
        if line.startswith("warning: "):
            warnings.warn(line.removeprefix("warning: "), Doubt, stacklevel=2)
        else:
            messages.append(line)
    # Nothing is printed after -o FILE. A program that was killed may have printed half.
    result: Result = json.loads(done.stdout) if done.stdout and done.returncode >= 0 else {}
    if done.returncode != 0:
        message = "\n".join(messages) or f"staymodal ended with the code {done.returncode}"
        raise Failure(message, done.returncode, result or None)
    return result
