import re
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer
from rich.text import Text

from symjunction.cli.common import Jobs, Json, Timeout, print_json, printable, progress, say

if TYPE_CHECKING:
    from symjunction.verdicts.errata import Errata


class Format(StrEnum):
    text = "text"
    markdown = "markdown"


def errata(
    targets: Annotated[list[str] | None, typer.Argument(metavar="[ID|FILE]...", show_default=False)] = None,
    format: Annotated[Format, typer.Option(help="How to print the errata.")] = Format.text,
    timeout: Timeout = 60,
    jobs: Jobs = None,
    json: Json = False,
) -> None:
    """List what is false as printed, with counterexamples and proved corrections."""
    from symjunction.verdicts.errata import errata as find_errata

    with progress("Deciding claims") as update:
        report = find_errata(*targets or (), timeout=timeout, jobs=jobs, progress=update)
    if json:
        print_json(report.to_json())
    elif format is Format.markdown:
        say(markdown(report, preface="" if targets else PREFACE))
    else:
        _print_text(report)
    raise typer.Exit(report.exit_code)


def _print_text(report: "Errata") -> None:
    for entry in report.entries:
        settled = entry.as_expected and all(report[name].as_expected for name in entry.corrections)
        place = Text(printable(entry.source or entry.id), "bold" if settled else "bold red")
        say(place, f" ({entry.kind_words})")
        for line in report.details(entry):
            say("  ", line)
        say()
    say(report.summary())


PREFACE = """\
What is false as printed in Sections 3 to 5 of Wen-Long Jin's *A Riemann solver for a system of hyperbolic
conservation laws at a general road junction*. Theorem 4.3, the main result, stands.

A **typo** is a slip whose intended form the surrounding text shows. An **error of substance** says what
was meant, and is false. The kinds are model-labelled; the verdicts are the prover's. Each counterexample is
exact, and has the least size that the statement is made for and fails at. In it, `d_star` and `s_star` are
the stationary states, `d0` and `s0` the interior ones, and `q` their fluxes. `symjunction show ID` prints a
statement in full. The [coverage table](coverage.md) lists the slips of notation, which no claim can state.

This page is the output of `symjunction errata --format markdown`.
"""


def markdown(report: "Errata", preface: str) -> str:
    lines = ["# Errata", "", *([preface] if preface else []), f"{_literal(report.summary())}.", ""]
    lines += ["| | place | kind | fix |", "|---|---|---|---|"]
    sections = []
    for number, entry in enumerate(report.entries, 1):
        place = _literal(entry.source or entry.id)
        lines.append(f"| {number} | {place} | {entry.kind_words} | {_literal(entry.fix)} |")
        body = "\n".join(report.details(entry))
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", body))])
        sections += ["", f"## {number}. {place}", "", f"{fence}text", body, fence]
    return "\n".join(lines + sections)


def _literal(text: str) -> str:
    """The text on one line, with nothing that Markdown would read as markup."""
    return re.sub(r"[\\`*_\[\]<>|&#$~]", r"\\\g<0>", " ".join(text.split()))
