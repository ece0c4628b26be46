"""Includes run one way, as docs/development.md has it."""

import re

import pytest

BASE = {"core", "signal"}
METHODS = {"oma", "damping", "cable", "tmd"}
MAY_INCLUDE = {
    "src/core": set(),
    "src/signal": {"core"},
    "oma": BASE,
    "damping": BASE | {"oma"},
    "cable": BASE,
    "tmd": BASE | {"cable"},
    "src/io": BASE,
    "src/plot": BASE,
    "src/study": BASE | METHODS | {"io", "plot"},
    "src/cli": BASE | METHODS | {"io", "plot", "study"},
    "src/describe": BASE | {"io", "cli"},
    "src/include": set(),
}


def test_every_folder_has_its_place(root):
    assert {f"src/{path.name}" for path in root.glob("src/*") if path.is_dir()} <= set(MAY_INCLUDE)


@pytest.mark.parametrize("folder", MAY_INCLUDE)
def test_a_folder_includes_only_those_below_it(root, folder):
    allowed = MAY_INCLUDE[folder] | {folder.removeprefix("src/")}
    paths = list((root / folder).rglob("*.[ch]"))
    assert paths
    for path in paths:
        for other in re.findall(r'^#\s*include "([^"/]+)/', path.read_text(), re.MULTILINE):
            assert other in allowed, f"{path.relative_to(root)} includes from {other}"


def test_methods_open_no_file_and_print_nothing(root):
    calls = r"\b(fopen|open|printf|fprintf|puts|fputs|perror|exit|abort)\("
    for folder in METHODS | {"src/signal"}:
        for path in (root / folder).glob("*.[ch]"):
            assert not re.findall(calls, path.read_text()), path.relative_to(root)
