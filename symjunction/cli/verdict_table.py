"""The verdicts of `verify`, printed a statement at a time as they are settled."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from rich.text import Text

from symjunction.claims.tables import proofs_folder
from symjunction.cli.output import by_statement, say, verdict_text
from symjunction.support.case_table import case_lines
from symjunction.support.results import Result, verdict_words
from symjunction.support.wrapping import LAST_TAB, printable

if TYPE_CHECKING:
    from symjunction.claims.claim import Claim

_PATIENCE = 1.5  # seconds that a settled statement waits for earlier ones, which keeps the paper's order


class VerdictTable:
    def __init__(self, claims: Sequence["Claim"], asked: str) -> None:
        self._asked = asked
        # The library's titles say what its claims assume.
        self._own = {x.id for x in claims if proofs_folder().resolve() not in Path(x.file).resolve().parents}
        self._groups: dict[str, list[str]] = {}  # the ids that are not printed yet
        for claim in claims:
            self._groups.setdefault(claim.group, []).append(claim.id)
        self._settled: dict[str, tuple[Result, float]] = {}

    def add(self, result: Result) -> None:
        self._settled[result.id] = result, time.monotonic()

    def print_settled(self) -> None:
        in_turn = True
        for group, ids in list(self._groups.items()):
            times = [self._settled[x][1] for x in ids if x in self._settled]
            if len(times) == len(ids) and (in_turn or time.monotonic() - max(times) > _PATIENCE):
                self._print(group)
            else:
                in_turn = False

    def close(self) -> None:
        """Print all that is decided, also of a statement that Ctrl-C left unfinished."""
        for group in list(self._groups):
            self._print(group)

    def _print(self, group: str) -> None:
        ids = self._groups.pop(group)
        _print_table([self._settled[x][0] for x in ids if x in self._settled], self._asked, self._own)


def _print_table(results: Sequence[Result], asked: str, own: set[str]) -> None:
    for heading, rows in by_statement(results):
        say(heading)
        width = max(len(verdict_words(result)) for _, result in rows)
        for part, result in rows:
            lead = Text.assemble("  ", verdict_text(result, width), "  ", printable(part))
            _say_titled(lead, Text(printable(result.title)) + _scope(result, asked), width + 4)
            if result.assuming and result.id in own:
                say(" " * (width + 4), result.assuming)
            if result.reason and result.verdict != "skipped":
                say(" " * (width + 4), result.reason)
            explanation = result.explanation if result.example or not result.as_expected else ()
            for line in (*explanation, *case_lines(result.cases, result.holds_if)):
                say("    ", line)
        say()


def _say_titled(lead: Text, title: Text, indent: int) -> None:
    """Print a row of the list. Where little room is left for the title, it goes below."""
    if len(lead) + 2 <= LAST_TAB:
        say(lead, "  ", title)
        return
    lead.rstrip()
    say(lead)
    if title:
        say(" " * indent, title)


def _scope(result: Result, asked: str) -> Text:
    """The sizes and the domain that the verdict is about, where they are not simply those asked for."""
    note = result.reason if result.verdict == "skipped" else result.sizes
    if note == asked:
        note = ""
    elif result.verdict == "refuted":
        note = f"at {note}"
    note = "; ".join(filter(None, (note, result.domain)))
    return Text(printable(f"  [{note}]"), "dim") if note else Text()
