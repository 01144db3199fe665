"""LaTeX to paste into a paper. It needs amsmath, and breaks its lines to fit the article class."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import ClassVar, NamedTuple

from symjunction.formulas.equations import shared_parts
from symjunction.formulas.verdict import Derivation
from symjunction.formulas.writers.layout import (
    BRANCH,
    CLAUSE,
    FACTOR,
    RELATION,
    TEST,
    Breakable,
    assumptions,
    preamble,
    standing,
    subject,
)
from symjunction.support.line_breaks import LATEX_ROOM, broken, latex_width, unmarked
from symjunction.support.wrapping import fitted
from symjunction.terms.core import Number, Term
from symjunction.terms.latex_names import latex_name
from symjunction.terms.statement import conjuncts
from symjunction.terms.text import ATOM, NOT, PRODUCT, SUM

_RELATIONS = {"le": r"\le", "lt": "<", "eq": "=", "gt": ">", "ge": r"\ge", "ne": r"\ne"}


class _Latex(Breakable):
    words: ClassVar[dict[str, str]] = {
        **Breakable.words,
        **{op: f"{RELATION} {sign} " for op, sign in _RELATIONS.items()},
        **{op: rf"{CLAUSE} \text{{ {op} }} " for op in ("and", "or")},
        **{word: rf"\text{{{word.lower()}}}" for word in ("True", "False")},
        "if": rf"{TEST} \text{{ if }} ",
        "else": rf"{BRANCH} \text{{ else }} ",
        "not": r"\text{not }",
        "*": FACTOR + " ",
    }

    def number(self, value: Number) -> tuple[str, int]:
        whole = value.denominator == 1
        return str(value) if whole else rf"\frac{{{value.numerator}}}{{{value.denominator}}}", ATOM

    def symbol(self, name: str, links: list[int]) -> str:
        return latex_name(name, *map(str, links))

    def product(self, args: tuple[Term, ...]) -> str:
        first, *rest = (self(arg, PRODUCT) for arg in args)
        # Side by side, two numbers would read as one, and a number and a fraction as their sum.
        numeric = r"\d|\\frac\{\d+\}\{\d+\}"
        return first + "".join(
            self.words["*"] + (r"\cdot " if re.match(numeric, x) else "") + x for x in rest
        )

    def quotient(self, top: Term, bottom: Term) -> tuple[str, int]:
        stacked = unmarked(rf"\frac{{{self(top)}}}{{{self(bottom)}}}")
        if latex_width(stacked) < LATEX_ROOM - 50:
            return stacked, PRODUCT
        return f"{self(top, PRODUCT)}{FACTOR} / {self(bottom, ATOM)}", SUM

    def extremum(self, op: str, args: tuple[Term, ...]) -> str:
        inside = self.words[","].join(map(self, args))
        left, right = (r"\Bigl", r"\Bigr") if r"\frac" in inside else ("", "")
        return rf"\{op}{left}\{{{inside}{right}\}}"


_write = _Latex()


def to_latex(term: Term) -> str:
    return unmarked(_write(term))


class _Block(NamedTuple):
    heading: str
    rows: list[str]


def _row(left: str, text: str, sign: str = "= ") -> str:
    lines = broken(text, LATEX_ROOM, latex_width)
    return f"{left} &{sign}" + " \\\\\n  &\\qquad ".join(line.strip() for _, line in lines)


def _conditions(label: str, texts: Iterable[str]) -> str:
    return _row(rf"\text{{{label}}}", rf",{CLAUSE}\quad ".join(texts), r"\quad ")


def _blocks(formula: Derivation) -> Iterator[_Block]:
    if formula.assumptions:
        yield _Block("", [_conditions("Given", assumptions(formula, _write))])
    if not formula.cases:
        rows = [_row(_write(name), _write(value)) for name, value in formula.equations]
        # TeX holds a whole alignment in memory, so a very long equation gets its own.
        for _, group in groupby(rows, key=lambda row: row.count("\n") > 100 and row):
            yield _Block("", list(group))
    for number, case in enumerate(formula.cases, 1):
        shared, (condition, *values) = shared_parts((case.condition, *case.values))
        rows = [_row(_write(name), _write(value)) for name, value in shared]
        if parts := conjuncts(condition):
            rows.append(_conditions("if", (_write(x, NOT) for x in parts)))
        rows += [_row(f"f_{{{link}}}", _write(value)) for link, value in enumerate(values, 1)]
        yield _Block(f"Case {number}: {case.pattern}.", rows)


def write_latex(formula: Derivation) -> str:
    m, n = formula.domain.m, formula.domain.n
    proved = f"Proved by symjunction equal to {subject(formula)} at {m}x{n} wherever"
    lines = preamble(formula, "%", proved, "% ")
    lines += [r"% Needs \usepackage{amsmath}.", r"\begingroup\allowdisplaybreaks"]
    for heading, rows in _blocks(formula):
        lines += [fitted(rf"\par\noindent {heading}")] if heading else []
        lines += [r"\begin{align*}", fitted(" \\\\\n".join(rows)), r"\end{align*}"]
    return "\n".join((*lines, r"\endgroup", ""))


def write_markdown(formula: Derivation) -> str:
    """The formula as Markdown, for Jupyter."""
    blocks = ((heading, " \\\\ ".join(rows).replace("\n", "")) for heading, rows in _blocks(formula))
    shown = [f"{heading}\n\n$$\\begin{{aligned}}{rows}\\end{{aligned}}$$" for heading, rows in blocks]
    size = f"{formula.domain.m}×{formula.domain.n}"
    conditions = ", ".join(standing(formula)).replace("<=", "≤").replace("xi", "ξ")
    name = subject(formula).replace("_", r"\_")
    domain = f"Proved equal to {name} at {size} wherever {conditions}{',' if formula.assumptions else '.'}"
    return "\n\n".join(filter(None, (domain, *shown, formula.remarks.note)))
