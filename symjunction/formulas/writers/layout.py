"""What the writers share: breaking long lines, naming repeated parts, and the words around a formula."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import ClassVar

from symjunction.formulas.closed import Equation, with_names
from symjunction.formulas.derivation import Derivation
from symjunction.formulas.ratios import always_defined
from symjunction.formulas.tidy import size
from symjunction.terms.core import Symbol, Term, subterms
from symjunction.terms.text import Printer

# Marks for the places where a line may break, the best first.
MARKS = CLAUSE, RELATION, SUMMAND, FACTOR = "\x1c\x1d\x1e\x1f"
_MIN_SHARED = 5


class Breakable(Printer):
    words: ClassVar[dict[str, str]] = {
        **Printer.words,
        **{op: RELATION + Printer.words[op] for op in ("le", "lt", "eq", "gt", "ge", "ne")},
        **{op: CLAUSE + Printer.words[op] for op in ("and", "or", "else")},
        **{op: SUMMAND + Printer.words[op] for op in "+-"},
        "if": RELATION + " if ",
        "*": FACTOR + "*",
        ",": "," + CLAUSE + " ",
    }


def unmarked(text: str) -> str:
    return re.sub(f"[{MARKS}]", "", text)


def broken(text: str, room: float, width: Callable[[str], float] = len) -> list[str]:
    """Lines that fit, broken at the marks that are least deep in brackets."""
    depth, places = 0, {}
    for found in re.finditer(f"[][(){{}}{MARKS}]", text) if width(unmarked(text)) > room else ():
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


def filled(head: str, text: str, indent: str, columns: int = 100) -> str:
    first, *rest = broken(text, columns - max(len(head), len(indent)))
    return "\n".join((head + first, *(indent + line.lstrip() for line in rest)))


def shared_parts(terms: Sequence[Term], eager: Sequence[Term] = ()) -> tuple[list[Equation], list[Term]]:
    """Names for long numbers that are used repeatedly, and the terms with those names.

    A part that might divide by zero is named only if `eager` terms evaluate it whatever their tests say.
    """
    uses = Counter([*terms, *(arg for part in subterms(*terms) for arg in part.args)])
    reached, stack = set(), list(eager)
    while stack:
        if (part := stack.pop()) not in reached:
            reached.add(part)
            stack += part.args[:1] if part.op in ("ite", "and", "or") else part.args
    numbers = (x for x in uses if x.op in ("add", "mul", "div", "min", "max", "ite") and uses[x] > 1)
    safe = [x for x in numbers if x in reached or always_defined(x)]
    names: dict[Term, Term] = {}
    equations = []
    for part in sorted(safe, key=lambda x: x.depth):
        value = with_names(part, names)
        if size(value) >= _MIN_SHARED and size(value) * uses[part] > 2 * _MIN_SHARED:
            names[part] = Symbol(f"t{len(names) + 1}")()
            equations.append(Equation(names[part], value))
    return equations, [with_names(term, names) for term in terms]


def subject(formula: Derivation) -> str:
    """Whose flux it is, in characters that are safe in any comment."""
    name = re.sub(r"[^A-Za-z0-9_.:/-]", "_", formula.model)
    return f"the model {name}" if name else "Jin's flux"


def standing(formula: Derivation) -> list[str]:
    """The standing hypotheses, in words."""
    priorities = ["p > 0"] * any(x.name == "p" for x in formula.domain.symbols)
    return ["C > 0", *priorities, "0 <= d <= C", "0 <= s <= C", "xi > 0", "each row of xi sums to 1"]
