import re
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer
from rich.text import Text

from symjunction.cli import options
from symjunction.cli.output import print_json, say
from symjunction.cli.progress import progress
from symjunction.support.wrapping import fitted, printable

if TYPE_CHECKING:
    from symjunction.api.errata import Errata


class Format(StrEnum):
    text = "text"
    markdown = "markdown"


def errata(
    targets: options.Targets = None,
    format: Annotated[
        Format, typer.Option(metavar="text|markdown", help="How to print the errata.")
    ] = Format.text,
    timeout: options.Timeout = 60,
    jobs: options.Jobs = None,
    json: options.Json = False,
) -> None:
    """List what is false as printed.

    Each entry has a counterexample and a proved correction.
    """
    from symjunction.api.errata import errata as find_errata

    with progress("Deciding claims") as update:
        report = find_errata(*targets or (), timeout=timeout, jobs=jobs, progress=update)
    if json:
        print_json(report.to_json())
    elif format is Format.markdown:
        print(printable(markdown(report, preface="" if targets else PREFACE)))
    else:
        if not targets:
            say(NOTE)
        _print_text(report)
    raise typer.Exit(report.exit_code)


def _print_text(report: "Errata") -> None:
    from symjunction.api.errata import place, slips

    for slip in slips(report):
        results = [*slip, *(report[name] for entry in slip for name in entry.corrections)]
        style = "bold" if all(result.as_expected for result in results) else "bold red"
        say(Text(printable(place(slip[0])), style), f" ({slip[0].kind_words})")
        for entry in slip:
            for line in report.details(entry):
                say("  ", line)
        say()
    say(report.summary())


NOTE = """\
These errata are against the preprint arXiv:1204.6727, and no later version.
For two harmless gaps in its arguments, run
  symjunction verify proof-4.3/cases-leave-a-gap interior-states
"""

PREFACE = """\
What is false as printed in Sections 3 to 5 of Wen-Long Jin's *A Riemann solver for a system of hyperbolic
conservation laws at a general road junction*. These errata are against the preprint arXiv:1204.6727, and no
later version. Theorem 4.3, the main result, stands.

A **typo** is a slip whose intended form the surrounding text shows; one that is made twice in a statement
counts once. An **error of substance** says what was meant, and is false. The kinds are model-labelled; the
verdicts are the prover's. Each counterexample is exact, and has the least size that the statement is made
for and fails at. Its initial demands and supplies lie strictly between 0 and capacity. The [coverage
table](coverage.md) lists the slips of notation, which no claim can state.

This page is the output of `symjunction errata --format markdown`. `symjunction show ID` prints a statement in
full.

## Two gaps

Neither is a false statement, and neither changes a result.

- **The proof of Theorem 4.3** passes from A\\*⁰ to A\\* in two cases, both with γ = γ\\*. An exit with room
  to spare can have γ < γ\\*, and is in neither (`proof-4.3/cases-leave-a-gap`). The inequality θ⁰ ≤ γ ≤
  γ\\* covers every exit, and is all that the step needs (`proof-4.3/gap-closed`).
- **Corollaries 4.5 and 4.6** are offered in Section 5 as the way to find interior states. Every solution
  meets them (`interior-states/necessary`), but they take each link alone, so states that meet them need not
  be a solution (`interior-states/not-sufficient`). The paper notes this for the linear junction. It is
  enough to ask θ⁰ = θ as well (`interior-states/sufficient`).

## Names in the counterexamples

An entry defines its own helpers after "where". The other names are these.

| name | in the paper |
|---|---|
| `C`, `d`, `s`, `xi`, `m`, `A`, `B` | capacity, initial demand and supply, ξ, and m, A and B |
| `d_star`, `s_star`, `d0`, `s0` | the stationary state U\\* and the interior state U⁰ |
| `f`, `q` | the global flux, and the flux of the stationary state |
| `UC`, `SOC` | the stationary state is under-critical, or strictly over-critical |
| `delta`, `delta_star`, `delta0`, `delta_tilde` | the demand levels δ (or μ), δ\\*, δ⁰ and δ̃ |
| `sigma`, `sigma_star`, `sigma0`, `sigma_tilde` | the supply levels σ, σ\\*, σ⁰ and σ̃ |
| `theta`, `theta0`, `Theta`, `Theta_without` | θ, θ⁰, Θ, and Θ without exit b |
| `gamma`, `prefix` | γ, and the set of links 1 to l |
| `s_plus`, `d_minus` | the effective supply s⁺ and the effective demand d⁻ |
| `d2`, `s2` | other initial demands and supplies at the same junction |
| `d_initial` | the initial demand of an exit |
| `v`, `kj`, `k`, `k2` | a Greenshields diagram's free speed and jam density; the densities of U\\* and U⁰ |

## False as printed
"""


def markdown(report: "Errata", preface: str) -> str:
    from symjunction.api.errata import place, slips

    lines = ["# Errata", "", *([preface] if preface else []), f"{_literal(report.summary())}.", ""]
    lines += ["| | place | kind | fix |", "|---|---|---|---|"]
    sections = []
    for number, slip in enumerate(slips(report), 1):
        heading = _literal(place(slip[0]))
        lines.append(f"| {number} | {heading} | {slip[0].kind_words} | {_literal(slip[0].fix)} |")
        body = fitted("\n\n".join("\n".join(report.details(entry)) for entry in slip))
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", body))])
        sections += ["", f"## {number}. {heading}", "", f"{fence}text", body, fence]
    return "\n".join(lines + sections)


def _literal(text: str) -> str:
    """The text on one line, with nothing that Markdown would read as markup."""
    return re.sub(r"[\\`*_\[\]<>|&#$~]", r"\\\g<0>", " ".join(text.split()))
