"""What the writers share: the places where a line may break, and the words around a formula."""

import re
from typing import ClassVar

from symjunction.formulas.verdict import Derivation
from symjunction.support.line_breaks import broken, mark
from symjunction.support.wrapping import COLUMNS, wrapped
from symjunction.terms.core import Term
from symjunction.terms.text import NOT, Printer

# Marks for the places where a line may break, the best first.
BRANCH, TEST, CLAUSE, RELATION, SUMMAND, FACTOR = map(mark, range(6))


class Breakable(Printer):
    """The claim language, with a mark wherever a line may break."""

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


def filled(head: str, text: str, indent: str) -> str:
    """Marked text in lines that fit the page: the first after `head`, the others after `indent`."""
    first, *rest = (line for _, line in broken(text, COLUMNS - max(len(head), len(indent))))
    return "\n".join((head + first, *(indent + line.lstrip() for line in rest)))


def subject(formula: Derivation) -> str:
    """Whose flux it is, in characters that are safe in any comment."""
    name = re.sub(r"[^A-Za-z0-9_.:/-]", "_", formula.model)
    if formula.remarks.is_global:
        return f"the global flux of {name}"
    if not formula.remarks.unique:
        return f"one optimum of the model {name}"
    return f"the model {name}" if name else "Jin's flux"


def commented(sign: str, words: str) -> list[str]:
    """Words in lines that each start with the sign of a comment."""
    start = f"{sign} " if sign else ""
    return [start + line for line in wrapped("", words, COLUMNS - len(start), hang=0, breaks=()) if line]


def preamble(formula: Derivation, sign: str, heading: str, indent: str) -> list[str]:
    """The heading, the domain that it leads into, and any note, as comments that start with the sign."""
    domain = f",{CLAUSE} ".join((*standing(formula), *assumptions(formula, Breakable())))
    return [*commented(sign, heading), filled(indent, domain, indent), *commented(sign, formula.remarks.note)]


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
