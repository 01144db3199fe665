"""A claim's verdict in each regime, as values and as lines of text."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from symjunction.support.wrapping import COLUMNS, wrapped

_ROOM = COLUMNS - 4  # leaves room for the indent under a result


@dataclass(frozen=True)
class CaseRow:
    """One regime of `formula --cases`. Every expression is claim text."""

    name: str
    condition: str
    verdict: str
    reduced: tuple[str, ...] = ()  # the statements that the claim comes to there, free of min and max
    let: tuple[str, ...] = ()  # parts that those share, each as `t1 = ...`
    reason: str = ""
    counterexample: Mapping[str, Any] | None = None


def case_lines(rows: Sequence[CaseRow], holds_if: str) -> Iterator[str]:
    for number, row in enumerate(rows, 1):
        yield f"{number}. {row.verdict}: {row.name}"
        clauses = [row.condition] if " or " in row.condition else row.condition.split(" and ")
        yield from _labelled("if", "and", clauses)
        yield from _labelled("let", "let", row.let)
        yield from _labelled("says", "and", row.reduced)
        yield from _labelled("note", "", [row.reason] if row.reason else [])
    numbers = [str(number) for number, row in enumerate(rows, 1) if row.verdict == "proved"]
    if holds_if:
        cases = f"case {numbers[0]}" if len(numbers) == 1 else f"cases {', '.join(numbers)}"
        yield f"It holds throughout {cases}, that is with"
        yield from wrapped("", f"--assume '{holds_if}'", _ROOM)  # a shell reads on to the closing quote
    elif not numbers and any(row.verdict == "refuted" for row in rows):
        yield "There is no case throughout which it is proved."


def _labelled(first: str, later: str, texts: Sequence[str]) -> Iterator[str]:
    for index, text in enumerate(texts):
        yield from wrapped(f"   {later if index else first:5}", text, _ROOM)
