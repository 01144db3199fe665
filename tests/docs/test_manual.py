"""The README and the tutorial work as printed, and the manual's links lead somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
DOCS = sorted((ROOT / "docs").glob("*.md"))

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# (\w+\.\w+)(?:, continued)?\n")
TIMING = re.compile(r"\bin\s+[\d.]+\s+s\b")
NOT_RUN = ("python3 -m venv ", ". .venv/", "pip install ", "pytest")


def transcripts(block):
    """Each symjunction command of a console block, with the output shown for it."""
    for entry in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        line, shown = entry.split("\n", 1)
        for command in line.split(" && "):
            if not command.startswith(NOT_RUN):
                yield command, shown


def matches(shown, printed):
    """A line `...` stands for any lines, or none, and a timing for any timing.

    Verdicts are printed as they arrive, so the pieces between two gaps may come in any order.
    """
    shown, printed = plain(shown), plain(printed)
    pieces = re.split(r"^\.\.\.\n", shown, flags=re.MULTILINE)
    if len(pieces) == 1:
        return shown == printed
    has_each = all(f"\n{piece}" in f"\n{printed}" for piece in pieces)
    return has_each and printed.startswith(pieces[0]) and printed.endswith(pieces[-1])


def plain(output):
    return "".join(line.rstrip() + "\n" for line in TIMING.sub("in T s", output).splitlines())


def run(command, folder):
    program, *arguments = shlex.split(command)
    assert program == "symjunction", command
    done = subprocess.run(
        [sys.executable, "-m", "symjunction", *arguments],
        cwd=folder,
        env={**os.environ, "COLUMNS": "80", "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )
    assert done.returncode in (0, 1), f"$ {command}\n{done.stdout}{done.stderr}"
    return done.stdout


def follow(page, folder):
    """Do as the page says, in order: save its files and run its commands. Returns the subcommands run."""
    used = set()
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if name := FILE_NAME.match(block):
            with (folder / name[1]).open("a", encoding="utf-8") as file:
                file.write(block)
        elif language == "console":
            for command, shown in transcripts(block):
                printed = run(command, folder)
                assert matches(shown, printed), f"$ {command}\n{printed}"
                used.add(command.split()[1])
    return used


@pytest.mark.slow
def test_the_readme_works_as_printed(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    assert follow(README, tmp_path) == {"verify", "check", "formula", "audit", "solve"}


@pytest.mark.slow
def test_the_tutorial_works_as_printed(tmp_path):
    assert follow(ROOT / "docs" / "tutorial.md", tmp_path) == {"audit", "formula", "verify", "check"}
    assert "No supply is wasted" in (tmp_path / "ramps.html").read_text("utf-8")


@pytest.mark.slow
def test_the_page_on_the_global_flux_works_as_printed(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    assert follow(ROOT / "docs" / "global-flux.md", tmp_path) == {"formula"}


@pytest.mark.slow
def test_the_page_on_arguments_works_as_printed(tmp_path):
    assert follow(ROOT / "docs" / "why.md", tmp_path) == {"show"}


def test_only_gaps_and_timings_may_differ():
    shown = "first\n...\n2 proved, in 1.5 s\n"
    assert matches(shown, "first\nsecond\n2 proved, in 12.0 s\n")
    assert not matches(shown, "first\n3 proved, in 1.5 s\n")
    assert not matches(shown, "first\n12 proved, in 1.5 s\n")
    assert not matches("...\nproved\n...\n", "refuted\n")
    assert not matches(shown, "before\nfirst\n2 proved, in 1.5 s\n")
    assert not matches(shown, "first\n2 proved, in 1.5 s\nafter\n")


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [README, *DOCS], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`]*`", "", prose(page))
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            assert anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    table = README.read_text("utf-8").split("## Manual")[1]
    assert set(re.findall(r"\(docs/([\w-]+\.md)\)", table)) == {page.name for page in DOCS}
