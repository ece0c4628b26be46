"""What make install gives, used from outside the checkout."""

import os
import re
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.xdist_group("installed")


def output(*words, **more):
    done = subprocess.run(list(map(str, words)), capture_output=True, encoding="utf-8", **more)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_library_exports_just_what_the_headers_declare(installed):
    library = next(installed.glob("lib*/**/libstaymodal.so"))
    table = output("nm", "--dynamic", "--defined-only", library)
    exported = {line.split()[-1] for line in table.splitlines()}
    text = "".join(path.read_text() for path in installed.glob("include/staymodal/*.h"))
    declared = re.findall(r"\b(sm_\w+)\((?!\*)", re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL))
    assert exported == set(declared)


@pytest.mark.parametrize("compiler", [["cc", "-xc", "-std=c99"], ["c++", "-xc++", "-std=c++11"]])
def test_each_header_compiles_alone(installed, compiler):
    headers = sorted(installed.glob("include/staymodal/*.h"))
    strict = ["-fsyntax-only", "-Wall", "-Wextra", "-pedantic", "-Werror"]
    output(*compiler, *strict, "-I", installed / "include", *headers)
    everything = (installed / "include/staymodal/staymodal.h").read_text()
    for header in headers:
        assert header.name == "staymodal.h" or f"<staymodal/{header.name}>" in everything
        text = header.read_text()
        assert 'extern "C"' in text or not re.search(r"sm_\w+\(", text)


def test_cxx_links_by_pkg_config(sm, installed, library_flags):
    Path("a.cpp").write_text(
        "#include <staymodal/staymodal.h>\n#include <cstdio>\n"
        "int main() { std::puts(sm_version()); }\n"
    )
    output("c++", "a.cpp", *library_flags)
    assert output("./a.out").strip() == sm("--version").split()[1]


def commands(sm):
    return re.findall(r"^  (\w+(?: \w+)?)  ", sm("--help"), re.MULTILINE)


def options(sm, command):
    return re.findall(r"^  (?:-o, )?(--[a-z0-9-]+)", sm(*command.split(), "--help"), re.MULTILINE)


def test_each_command_has_a_clean_man_page_with_its_options(sm, installed):
    pages = {}
    for page in installed.glob("share/man/man?/*"):
        groff = ["groff", "-man", "-ww", "-Tutf8", "-P-cbou", page]
        done = subprocess.run(groff, capture_output=True, encoding="utf-8")
        assert (done.returncode, done.stderr) == (0, ""), page
        pages[page.stem] = done.stdout.replace("\N{MINUS SIGN}", "-")
    assert {"libstaymodal", "staymodal-reproduce"} < set(pages)
    for command in commands(sm):
        name = "staymodal-" + command.replace(" ", "-")
        assert name + "(1)" in pages["staymodal"]
        assert all(option in pages[name] for option in options(sm, command))


def completed(installed, *words):
    script = """. "$1"; shift; COMP_WORDS=(staymodal "$@"); COMP_CWORD=$#
        _staymodal; echo "${COMPREPLY[@]}" """
    completion = installed / "share/bash-completion/completions/staymodal"
    return set(output("bash", "-c", script, "bash", completion, *words).split())


def test_completion_knows_commands_options_and_choices(sm, installed):
    assert completed(installed, "") == {command.split()[0] for command in commands(sm)}
    assert completed(installed, "tmd", "s") == {"simulate", "stockbridge"}
    assert completed(installed, "cable", "sag", "--") == {*options(sm, "cable sag"), "--help"}
    assert completed(installed, "psd", "a.csv", "--window", "ha") == {"hann", "hamming"}
    assert completed(installed, "psd", "--detrend", "=", "l") == {"linear"}
    assert completed(installed, "batch", "r", "--", "ml") == {"mle"}
    assert completed(installed, "sweep", "--", "tmd", "design", "--pl") == {"--plot"}
    assert completed(installed, "analyze", "") == set()


def test_it_regenerates_a_figure_into_the_users_folder(sm, installed):
    before = sorted(installed.rglob("*"))
    output(installed / "bin/staymodal-reproduce", "--out", "my figures", "bybrua", "fig-51")
    assert "<svg" in Path("my figures/bybrua/fig-51.svg").read_text()
    assert sorted(installed.rglob("*")) == before


def test_every_file_of_the_data_and_the_manual_is_installed(installed, root):
    places = {"datasets": "", "paper-repro": "", "docs": "doc/", "examples": "doc/"}
    for folder, place in places.items():
        for path in (root / folder).rglob("*"):
            if path.is_file() and path.suffix not in (".mk", ".pyc"):
                copy = installed / f"share/{place}staymodal" / path.relative_to(root)
                assert os.path.isfile(copy), f"{path} is not in a local.mk"
