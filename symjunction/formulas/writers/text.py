"""Readable text. Each expression is in the claim language."""

from collections.abc import Iterator

from symjunction.formulas.equations import shared_parts
from symjunction.formulas.verdict import Derivation
from symjunction.formulas.writers.layout import Breakable, filled, preamble, subject
from symjunction.support.wrapping import fitted
from symjunction.terms.core import Term
from symjunction.terms.statement import conjuncts
from symjunction.terms.text import NOT

_write = Breakable()


def write_text(formula: Derivation) -> str:
    return fitted("\n".join(_lines(formula))) + "\n"


def _equation(name: str, value: Term, indent: str = "") -> str:
    return filled(f"{indent}{name} = ", _write(value), " " * (len(indent) + 4))


def _lines(formula: Derivation) -> Iterator[str]:
    domain, count = formula.domain, len(formula.cases)
    heading = f"Proved equal to {subject(formula)} at {domain.m}×{domain.n} wherever"
    yield from preamble(formula, "", heading, "  ")
    if not count:
        yield ""
        yield from (_equation(_write(name), value) for name, value in formula.equations)
        return
    yield f"Every such point is in exactly one of these {count} cases." if count > 1 else "There is one case."
    for number, case in enumerate(formula.cases, 1):
        shared, (condition, *values) = shared_parts((case.condition, *case.values))
        yield f"\n{number}. {case.pattern}"
        yield from (_equation(_write(name), value, "   let ") for name, value in shared)
        for index, part in enumerate(conjuncts(condition)):
            yield filled("   and " if index else "   if  ", _write(part, NOT), " " * 11)
        yield from (_equation(f"f[{link}]", value, "   ") for link, value in enumerate(values, 1))
