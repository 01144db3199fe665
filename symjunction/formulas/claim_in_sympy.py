"""A claim at one size as a sympy Boolean. This module imports sympy, which is slow: import it late."""

from typing import Any

import sympy

from symjunction.algebra.positivity import plainly
from symjunction.claims.claim import Claim, compile_claim
from symjunction.support.errors import InputError
from symjunction.terms.binding import rewrite
from symjunction.terms.core import Term, and_, make, not_, or_
from symjunction.terms.expand import expand
from symjunction.terms.statement import defined
from symjunction.terms.symbolic import to_sympy


def as_boolean(claim: Claim, m: int, n: int) -> Any:
    """sympy cancels x/x, so the conclusion says too that no denominator is zero."""
    compiled = compile_claim(claim)
    compiled.require_links(m, n)
    if not compiled.stated_for(m, n):
        conditions = " and ".join(compiled.size_conditions)
        raise InputError(f"{claim.id} is not stated for {m}×{n}, only for {conditions}")
    premise, conclusion = (
        rewrite(x, _total) for x in (compiled.original.premise(), compiled.original.conclusion)
    )
    has_premise, has_conclusion = defined(premise), defined(conclusion)
    if claim.possible:
        return _converted(and_(has_premise, premise, has_conclusion, not_(conclusion)), m, n)
    # An undefined hypothesis refutes a claim, so it must not excuse the conclusion.
    sides = or_(not_(has_premise), premise), and_(has_premise, has_conclusion, conclusion)
    return sympy.Implies(*(_converted(x, m, n) for x in sides), evaluate=False)


def _total(term: Term) -> Term:
    """Values at which a statement is undefined are no witness of it."""
    if term.op not in ("exists", "holds"):
        return term
    statement = and_(defined(term.args[0]), term.args[0])
    return make("exists", (statement,), term.value) if term.op == "exists" else statement


def _converted(term: Term, m: int, n: int) -> Any:
    """Without the conditions on denominators that are made of capacities and positive turns."""
    return to_sympy(plainly(expand(term, m, n)), m, n)
