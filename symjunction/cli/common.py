"""Options and output that the commands share."""

import json
import re
import sys
from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Protocol, TypeVar

import typer
from rich.console import Console
from rich.text import Text

from symjunction.cli.progress import above_the_bar
from symjunction.support.results import Result, verdict_words
from symjunction.support.wrapping import IN_MESSAGES, LAST_TAB, fitted, layout

Targets = Annotated[
    list[str] | None,
    typer.Argument(metavar="[ID|FILE]...", help="Ids, groups, places such as 'Lemma 3.5', or claim files."),
]
Upstream = Annotated[int | None, typer.Option("-m", metavar="M", help="Number of upstream links.")]
Downstream = Annotated[int | None, typer.Option("-n", metavar="N", help="Number of downstream links.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="Time limit for each claim.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Worker processes. [default: one per core]")]


def printable(text: str) -> str:
    """The text without control characters, which a terminal would obey."""
    return "".join(char if char.isprintable() or char == "\n" else repr(char)[1:-1] for char in text)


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


def verdict_text(result: Result, width: int = 0) -> Text:
    decided = result.verdict in ("proved", "refuted")
    expected = {"proved": "green", "refuted": "cyan"}.get(result.verdict, "dim")
    style = expected if result.as_expected else "bold red" if decided else "yellow"
    return Text(verdict_words(result).ljust(width), style)


def say_titled(lead: Text, title: Text, indent: int) -> None:
    """A row of a list. Where little room is left for the title, it goes below."""
    if len(lead) + 2 <= LAST_TAB:
        say(lead, "  ", title)
        return
    lead.rstrip()
    say(lead)
    if title:
        say(" " * indent, title)


class _Titled(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def source(self) -> str: ...


_Row = TypeVar("_Row", bound=_Titled)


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
