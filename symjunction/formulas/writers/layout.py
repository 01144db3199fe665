"""What the writers share: breaking long lines, naming repeated parts, and the words around a formula."""

import re
from collections.abc import Callable
from itertools import pairwise
from textwrap import wrap
from typing import ClassVar

from symjunction.formulas.derivation import Derivation
from symjunction.support.wrapping import COLUMNS
from symjunction.terms.core import Term
from symjunction.terms.text import NOT, Printer

# Marks for the places where a line may break, the best first.
MARKS = BRANCH, TEST, CLAUSE, RELATION, SUMMAND, FACTOR = "\x01\x02\x03\x04\x05\x06"


class Breakable(Printer):
    words: ClassVar[dict[str, str]] = {
        **Printer.words,
        **{op: RELATION + Printer.words[op] for op in ("le", "lt", "eq", "gt", "ge", "ne")},
        **{op: CLAUSE + Printer.words[op] for op in ("and", "or")},
        **{op: SUMMAND + Printer.words[op] for op in "+-"},
        "if": TEST + " if ",
        "else": BRANCH + " else ",
        "*": FACTOR + "*",
        ",": "," + CLAUSE + " ",
    }


def unmarked(text: str) -> str:
    return re.sub(f"[{MARKS}]", "", text)


def broken(text: str, room: float, width: Callable[[str], float] = len) -> list[str]:
    """Lines that fit, broken at the marks that are least deep in brackets."""
    depth, places = 0, {}
    if width(unmarked(text)) > room:
        for found in re.finditer(f"[][(){{}}{MARKS}]", text):
            if found.group() in MARKS:
                places[found.start()] = depth, found.group()
            else:
                depth += 1 if found.group() in "([{" else -1
    if not places:
        return [unmarked(text)]
    best = min(places.values())
    cuts = [-1, *(index for index, place in places.items() if place == best), len(text)]
    lines: list[str] = []
    whole = False  # whether the last line ends a part that was not broken itself
    for start, end in pairwise(cuts):
        part = broken(text[start + 1 : end], room, width)
        if whole and len(part) == 1 and width(lines[-1] + part[0]) <= room:
            lines[-1] += part[0]
        else:
            lines += part
        whole = len(part) == 1
    return lines


def filled(head: str, text: str, indent: str, columns: int = COLUMNS) -> str:
    first, *rest = broken(text, columns - max(len(head), len(indent)))
    return "\n".join((head + first, *(indent + line.lstrip() for line in rest)))


def subject(formula: Derivation) -> str:
    """Whose flux it is, in characters that are safe in any comment."""
    name = re.sub(r"[^A-Za-z0-9_.:/-]", "_", formula.model)
    if not formula.remarks.unique:
        return f"one optimum of the model {name}"
    return f"the model {name}" if name else "Jin's flux"


def commented(mark: str, words: str) -> list[str]:
    """Words in lines that each start with the mark of a comment."""
    start = f"{mark} " if mark else ""
    return wrap(
        words,
        COLUMNS,
        initial_indent=start,
        subsequent_indent=start,
        break_long_words=False,
        break_on_hyphens=False,
    )


def standing(formula: Derivation) -> list[str]:
    """The standing hypotheses, in words."""
    priorities = ["p > 0"] if formula.domain.priorities else []
    return ["C > 0", *priorities, "0 <= d <= C", "0 <= s <= C", "xi > 0", "each row of xi sums to 1"]


def assumptions(formula: Derivation, write: Printer) -> list[str]:
    """The user's settings and assumptions, with equal parameters in one chain."""
    chains: dict[tuple[Term, str], list[Term]] = {}
    for x in formula.assumptions:
        setting = x.op == "eq" and x.args[0].op == "symbol"
        chains.setdefault((x.args[1], x.args[0].value.name) if setting else (x, ""), []).append(x)
    return [
        "".join(write(x.args[0]) + write.words["eq"] for x in chain[:-1]) + write(chain[-1], NOT)
        for chain in chains.values()
    ]
