"""What the commands print: results to stdout, and messages to stderr."""

import json
import re
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from rich.console import Console
from rich.text import Text

from symjunction.cli.progress import above_the_bar
from symjunction.support.results import Report, Result, verdict_words
from symjunction.support.wrapping import IN_MESSAGES, fitted, layout, printable

if TYPE_CHECKING:
    from symjunction.claims.claim import Claim

_Row = TypeVar("_Row", "Claim", Result)


def say(*parts: str | Text) -> None:
    """Print to stdout, in 80 columns. Strings stay text: nothing in them is read as markup."""
    text = Text.assemble(*(printable(part) if isinstance(part, str) else part for part in parts))
    with above_the_bar():
        if not sys.stdout.isatty():
            print(fitted(text.plain.rstrip(" ")))
            return
        console = Console(soft_wrap=True)
        for line in text.split(allow_blank=True):
            for indent, span in layout(line.plain):
                console.print(Text(" " * indent) + line[span])


def tell(message: str) -> None:
    """Print to stderr, in 80 columns."""
    with above_the_bar():
        print(fitted(printable(message), IN_MESSAGES), file=sys.stderr)


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=2))


def verdict_style(result: Result) -> str:
    if result.as_expected:
        return {"proved": "green", "refuted": "cyan"}.get(result.verdict, "dim")
    return "bold red" if result.verdict in ("proved", "refuted") else "yellow"


def verdict_text(result: Result, width: int = 0) -> Text:
    return Text(verdict_words(result).ljust(width), verdict_style(result))


def by_statement(claims: Iterable[_Row]) -> Iterator[tuple[Text, list[tuple[str, _Row]]]]:
    """Each group's heading, and its claims, each after its part of the id padded to one width."""
    groups: dict[str, list[_Row]] = {}
    for claim in claims:
        groups.setdefault(claim.id.partition("/")[0], []).append(claim)
    for group, members in groups.items():
        place = re.split(r" \(|,", members[0].source)[0]
        parts = [claim.id.partition("/")[2] for claim in members]
        heading = Text.assemble((printable(place or group), "bold"), ((f"  {group}" if place else ""), "dim"))
        yield heading, [(part.ljust(max(map(len, parts))), x) for part, x in zip(parts, members, strict=True)]


def say_exported(report: Report, folder: str) -> None:
    for result in (x for x in report if x.lean_reason):
        say(f"{result.id}: {'exported ' if result.lean else 'not exported: '}{result.lean_reason}")
    count = sum(x.lean is not None for x in report)
    advice = " Lean has not run: `lake build` there checks it." if count else ""
    say(f"Wrote {count} of {len(report)} to {folder}.{advice}")
