"""The README, the manual and --help: their commands run, print what is shown, and links resolve."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from manual_files import provide

ROOT = Path(__file__).resolve().parents[2]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.S | re.M)

# The shell blocks that are not run here: the page, how the block starts, why, and what runs it.
NOT_RUN = [
    ("README.md", "scripts/reproduce", "installs, and runs these tests", "scripts/try-install"),
    ("install.md", "sudo make", "installs", "tests/install/test_install.py"),
    ("install.md", "tar -xf", "builds and installs", "scripts/try-install"),
    ("install.md", "scripts/package", "builds and installs", "scripts/try-install"),
    ("install.md", "scripts/try-install", "needs root", "scripts/try-install"),
    ("reproduce.md", "scripts/reproduce", "installs and builds", "tests/repro/test_reproduce.py"),
    ("speed.md", "scripts/bench", "takes minutes", "scripts/bench"),
    ("track.md", "python3 examples/month.py", "720 records", "tests/monitor/test_track.py"),
    ("studies.md", "staymodal sweep datasets/studies/length", "500 records", "STAYMODAL_LONG"),
    ("library.md", "cc examples", "needs an installation", "tests/examples/test_library.py"),
    ("scripting.md", "staymodal synth", "has its own test", "tests/examples/test_scripting.py"),
    ("extending.md", "cp examples", "changes the source", "tests/examples/test_new_method.py"),
    ("extending.md", "build/staymodal", "needs that change", "tests/examples/test_new_method.py"),
    ("extending.md", "scripts/accuracy", "needs that change", "tests/examples/test_new_method.py"),
]


def transcripts(page):
    """Each shell block, with the plain block that follows it at once, or ""."""
    text = PAGES[page].read_text()
    for block in FENCE.finditer(text):
        if block[1] == "sh":
            after = FENCE.match(text, block.end() + 2)
            yield block[2], after[2] if after and not after[1] else ""


def runs_here(page, commands):
    """A block that names a variable of the environment as its runner runs here if that is set."""
    runners = [row[3] for row in NOT_RUN if row[0] == page and commands.startswith(row[1])]
    return all(runner in os.environ for runner in runners)


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def command_names(sm):
    names = re.findall(r"^  (\w+(?: \w+)?)  ", sm("--help"), re.M)
    assert {"analyze", "tmd design", "track"} < set(names)
    return names


@pytest.fixture
def shell(sm):
    """Runs commands in a folder that looks like the top of a built source tree."""
    for name in "datasets", "examples":
        Path(name).symlink_to(ROOT / name)
    Path("build").mkdir()
    Path("build/staymodal").symlink_to(sm.program)
    path = f"{Path('build').resolve()}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "PYTHONDONTWRITEBYTECODE": "1"}

    def run(commands, shown=""):
        provide(sm, commands)
        bash = ["bash", "-eo", "pipefail", "-c", commands]
        done = subprocess.run(
            bash, env=environment, input="", capture_output=True, encoding="utf-8", timeout=600
        )
        assert done.returncode == 0, commands + done.stderr
        printed, warned = iter(lines(done.stdout)), lines(done.stderr)
        for line in lines(shown):  # in their order, though some may be left out
            assert line in warned or line in printed, commands + done.stdout + done.stderr

    return run


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(runs_here(page, each[0]) for each in transcripts(page))]
)
@pytest.mark.slow
def test_a_pages_commands_run_and_print_what_it_shows(shell, page, request):
    if page == "accuracy.md":
        for name in "steel-frame", "footbridge":
            Path(name).symlink_to(request.getfixturevalue("data") / name)
    for commands, shown in transcripts(page):
        if runs_here(page, commands):
            shell(commands, shown)


@pytest.mark.slow
def test_each_example_of_the_help_runs(sm, shell):
    for name in ["", *command_names(sm)]:
        example = re.search(r"^Examples?:\n((?: .*\n)+)", sm(*name.split(), "--help"), re.M)[1]
        assert f"staymodal {name}" in example
        shell(example)


@pytest.mark.parametrize("page, start, reason, runner", NOT_RUN)
def test_a_block_that_is_not_run_exists_and_so_does_its_runner(page, start, reason, runner):
    assert any(commands.startswith(start) for commands, _ in transcripts(page))
    assert runner.isupper() or (ROOT / runner).is_file()


def test_no_command_hides_in_a_block_that_is_not_marked_sh():
    command = re.compile(r"(\$ |(build/)?staymodal [a-z]|scripts/|python3 |make |sudo )")
    for page in PAGES.values():
        for language, block in FENCE.findall(page.read_text()):
            assert language == "sh" or not command.match(block), f"{page.name}: {block}"


def prose(page):
    return FENCE.sub("", page.read_text())


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for target in re.findall(r'(?:\]\(|src=")([^)"\s]+)[)"]', re.sub(r"`.*?`", "", prose(page))):
        if "://" not in target:
            name, _, anchor = target.partition("#")
            yield (page.parent / name).resolve() if name else page, anchor


def test_every_link_and_anchor_resolves():
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page in PAGES.values()
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_readme_leads_to_every_page_and_some_page_shows_each_figure():
    readme = PAGES["README.md"]
    assert set(PAGES.values()) - {target for target, _ in links(readme)} <= {readme}
    linked = {target for page in PAGES.values() for target, _ in links(page)}
    assert set(ROOT.glob("docs/figures/*")) - linked == set()


def test_every_option_that_the_manual_gives_with_a_value_exists(sm):
    helps = "".join(sm(*name.split(), "--help") for name in command_names(sm))
    scripts = [ROOT / "scripts/reproduce", ROOT / "scripts/accuracy", ROOT / "examples/month.py"]
    known = set(re.findall(r"--[\w-]+", helps + "".join(map(Path.read_text, scripts))))
    for page in PAGES.values():
        assert set(re.findall(r"`(--[\w-]+) ", prose(page))) - known == set(), page.name
