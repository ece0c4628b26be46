"""The pages for programmers name only what exists, and show only code that is tested."""

import re

import pytest
from example_pages import DOCS, blocks

PAGES = ["development.md", "extending.md", "library.md", "scripting.md"]


@pytest.mark.parametrize(
    "page, language, example",
    [
        ("library.md", "c", "c/stay.c"),
        ("extending.md", "c", "method/half_power.c"),
        ("scripting.md", "python", "python/stay.py"),
        ("scripting.md", "matlab", "octave/stay.m"),
    ],
)
def test_the_code_shown_is_the_examples(root, page, language, example):
    shown, text = blocks(page, language), (root / "examples" / example).read_text()
    assert shown and all(block in text for block in shown)


@pytest.mark.parametrize("page", PAGES)
def test_the_files_named_exist(root, page):
    text = (DOCS / page).read_text()
    links = [DOCS / name for name in re.findall(r"\]\(([^)#]+)", text)]
    paths = re.findall(r"`((?:src|oma|damping|cable|tmd|scripts|tests)/[\w./-]+)", text)
    assert links and not [each for each in links + [root / p for p in paths] if not each.exists()]


def test_the_table_of_headers_is_whole_and_true(root):
    headers = {path.name: path.read_text() for path in root.glob("src/include/staymodal/*.h")}
    page = (DOCS / "library.md").read_text()
    listed = {"staymodal.h"}
    for names, functions in re.findall(r"^\| (`\w+\.h`.*?) \|(.*?)\|", page, re.M):
        names = re.findall(r"\w+\.h", names)
        listed.update(names)
        for function in re.findall(r"sm_\w+\(", functions):
            assert any(function in headers[name] for name in names), function
    assert listed == set(headers)
    everything = "".join(headers.values())
    assert not [
        name for name in re.findall(r"`((?:sm|SM)_\w+)[`(]", page) if name not in everything
    ]
