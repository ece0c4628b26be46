"""Includes and calls run one way, as docs/development.md has it."""

import graphlib
import re
import subprocess
from collections import Counter

import pytest
from conftest import PROGRAM

BASE = {"core", "numeric", "signal"}
METHODS = {"oma", "damping", "cable", "tmd"}
LIBRARY = BASE | METHODS | {"io", "analysis"}
COMMAND = {"report", "monitor", "study", "cli"}
MAY_INCLUDE = {
    "src/include": set(),
    "src/core": set(),
    "src/numeric": {"core"},
    "src/signal": {"core", "numeric"},
    "oma": BASE,
    "damping": BASE | {"oma"},
    "cable": BASE,
    "tmd": BASE | {"cable"},
    "src/io": BASE,
    "src/analysis": BASE | METHODS,
    "src/report": BASE | METHODS | {"io"},
    "src/monitor": LIBRARY | {"report"},
    "src/study": LIBRARY | {"report"},
    "src/cli": LIBRARY | COMMAND,
}
MOST_IN_A_FOLDER = 25


def sources(root, folder):
    paths = sorted((root / folder).rglob("*.[ch]"))
    assert paths
    return paths


def test_every_folder_has_its_place(root):
    assert {f"src/{path.name}" for path in root.glob("src/*") if path.is_dir()} <= set(MAY_INCLUDE)


@pytest.mark.parametrize("folder", MAY_INCLUDE)
def test_a_folder_includes_only_those_below_it(root, folder):
    allowed = MAY_INCLUDE[folder] | {folder.removeprefix("src/")}
    for path in sources(root, folder):
        for other in re.findall(r'^#\s*include "([^"/]+)/', path.read_text(), re.MULTILINE):
            assert other in allowed, f"{path.relative_to(root)} includes from {other}"


@pytest.mark.parametrize("folder", MAY_INCLUDE)
def test_folders_are_small_and_each_file_or_its_header_opens_with_its_job(root, folder):
    paths = sources(root, folder)
    sizes = Counter(path.parent for path in paths if path.suffix == ".c")
    assert max(sizes.values(), default=0) <= MOST_IN_A_FOLDER
    for path in paths:
        files = {path, path.with_suffix(".h")} & set(paths)
        assert any(re.match(r"/\*(?! NOLINT)", file.read_text()) for file in files), path


def test_methods_open_no_file_and_print_nothing(root):
    calls = r"\b(fopen|open|printf|fprintf|puts|fputs|perror|exit|abort)\("
    for folder in METHODS | {"src/numeric", "src/signal", "src/analysis"}:
        for path in sources(root, folder):
            assert not re.findall(calls, path.read_text()), path.relative_to(root)


def symbols(path):
    """The names that an object or a library defines, and those that it needs."""
    lines = subprocess.check_output(["nm", "--extern-only", path], text=True).splitlines()
    rows = [line.split()[-2:] for line in lines if " " in line]
    return [{name for kind, name in rows if (kind == "U") == needed} for needed in (False, True)]


@pytest.fixture(scope="module")
def calls(root):
    """For each compiled file, those whose functions or data it uses; and what each defines."""
    tables = {}
    for path in (path for folder in MAY_INCLUDE for path in (root / folder).rglob("*.c")):
        plain = PROGRAM.parent / path.relative_to(root).with_suffix(".o")
        for built in plain, plain.parent / ".libs" / plain.name:
            if built.exists():
                tables[str(path.relative_to(root))] = symbols(built)
    if not tables:
        pytest.skip("the command under test is not in a build folder")
    home = {name: file for file, (defined, _) in tables.items() for name in defined}
    return {file: {home[n] for n in used if n in home} for file, (_, used) in tables.items()}, home


def test_no_files_call_each_other_in_a_circle(calls):
    """A study runs other commands, so the table of commands is the one way back up."""
    graph = {**calls[0], "src/cli/command_table.c": set()}
    assert "src/cli/job.c" in graph
    graphlib.TopologicalSorter(graph).prepare()


@pytest.mark.xdist_group("installed")
def test_the_library_holds_only_the_files_that_its_functions_need(calls, installed):
    graph, home = calls
    needed = {file for name, file in home.items() if name.startswith("sm_")}
    while more := set().union(*(graph[file] for file in needed)) - needed:
        needed |= more
    defined, used = symbols(next(installed.glob("lib*/**/libstaymodal.a")))
    assert {home[name] for name in defined} == needed
    assert not {file.split("/")[1] for file in needed} & COMMAND
    assert not [name for name in used if name.startswith("json_")]
