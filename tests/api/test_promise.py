"""Whatever is public stays: the lists in promised/ only grow.

With STAYMODAL_EXTEND_PROMISE=1 these tests add what is new to the lists. Nothing removes a line.
"""

import os
import re
import struct
import subprocess
from pathlib import Path

import header_parts
import json_runs
import pytest

PROMISED = Path(__file__).resolve().parent / "promised"
uses_installation = pytest.mark.xdist_group("installed")


def hold(path, found, scope="", extend=bool(os.environ.get("STAYMODAL_EXTEND_PROMISE"))):
    """The list's lines that start with `scope` must be just those found."""
    listed, found = set(path.read_text().splitlines()), set(found)
    gone = sorted(line for line in listed - found if line.startswith(scope))
    assert not gone, f"{path.name} promises these, which are gone or changed:\n" + "\n".join(gone)
    new = sorted(found - listed)
    if new and extend:
        path.write_text("".join(line + "\n" for line in sorted(listed | found)))
    else:
        way_out = "if they are to stay for good, run this with STAYMODAL_EXTEND_PROMISE=1"
        assert not new, f"{path.name} lacks these; {way_out}:\n" + "\n".join(new)


def test_a_list_only_grows(tmp_path):
    path = tmp_path / "list.txt"
    path.write_text("a\nc\n")
    with pytest.raises(AssertionError, match="lacks these.*\n *b"):
        hold(path, "abc", extend=False)
    with pytest.raises(AssertionError, match="gone or changed:\n *c"):
        hold(path, "ab", extend=True)
    assert path.read_text() == "a\nc\n"
    hold(path, "cba", extend=True)
    assert path.read_text() == "a\nb\nc\n"


def library_says(installed, *tool):
    library = next(installed.glob("lib*/**/libstaymodal.so"))
    return subprocess.check_output([*tool, library], text=True)


@uses_installation
def test_the_exported_symbols_stay(installed):
    table = library_says(installed, "nm", "--dynamic", "--defined-only")
    hold(PROMISED / "symbols.txt", (line.split()[-1] for line in table.splitlines()))


def test_the_headers_declarations_stay(root):
    hold(PROMISED / "declarations.txt", header_parts.declarations(root / "src" / "include"))


@uses_installation
@pytest.mark.skipif(struct.calcsize("P") != 8, reason="the sizes are those of 64-bit machines")
def test_sizes_and_values_change_only_with_the_soname(sm, installed):
    soname = re.search(r"SONAME +(\S+)", library_says(installed, "objdump", "-p"))[1]
    lines = (f"{soname} {line}" for line in header_parts.layout(installed / "include"))
    hold(PROMISED / "layout.txt", lines, scope=f"{soname} ")


def commands(sm):
    return re.findall(r"^  (\w+(?: [\w-]+)?)  ", sm("--help"), re.MULTILINE)


@uses_installation
def test_the_options_and_their_choices_stay(sm, installed):
    """The completion is written from the tables by which the command line is parsed."""
    script = """. "$1"; shift
        for command; do for option in $(_staymodal_options "$command"); do
            echo "$command: $option"
            for choice in $(_staymodal_choices "$command" "$option"); do
                echo "$command: $option $choice"
            done
        done; done"""
    completion = installed / "share/bash-completion/completions/staymodal"
    words = ["bash", "-c", script, "bash", completion, *commands(sm)]
    hold(PROMISED / "options.txt", subprocess.check_output(words, text=True).splitlines())


def test_the_json_fields_stay(sm, root):
    assert {command for command, _ in json_runs.RUNS} == set(commands(sm))
    hold(PROMISED / "fields.txt", json_runs.fields(sm, root))
