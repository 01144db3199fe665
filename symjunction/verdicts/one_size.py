"""Deciding a claim at one size, by expansion."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from symjunction.claims.claim import Compiled
from symjunction.prover.kernel import Proof, prove
from symjunction.prover.polynomials import TooLarge
from symjunction.results import Result
from symjunction.search import find
from symjunction.tactics.strategy import Nonlinear, Strategy
from symjunction.terms.core import FALSE, Term
from symjunction.terms.evaluate import Point
from symjunction.terms.statement import Statement
from symjunction.verdicts.refutation import refutation

NO_WITNESS = "true wherever the hypotheses hold, but found no point where they do"


class Outcome(NamedTuple):
    result: Result
    proof: Proof | None = None


def share(deadline: float, part: float) -> float:
    """An earlier deadline, which leaves the rest of the time to later steps."""
    now = time.monotonic()
    return now + (deadline - now) * part


def settle(
    statement: Statement, m: int, n: int, deadline: float, seed: int = 0, search_first: bool = False
) -> Proof | Point | None:
    """A proof or a confirmed counterexample, trying for each in turn with more and more effort."""

    def attempt(strategy: Strategy) -> Proof | None:
        try:
            return prove(statement, m, n, (), strategy)
        except TooLarge:
            return None

    steps: list[Callable[[], Proof | Point | None]] = [
        lambda: attempt(Strategy(share(deadline, 0.9), False, seed)),
        lambda: find.counterexample(statement, m, n, share(deadline, 0.2), thorough=False),
        lambda: attempt(Nonlinear(share(deadline, 0.01), True, seed)) if m * n < 3 else None,
        lambda: attempt(Strategy(share(deadline, 0.3), True, seed)),
        lambda: find.counterexample(statement, m, n, share(deadline, 0.5), thorough=True),
        lambda: attempt(Nonlinear(deadline, True, seed)),
    ]
    for step in [steps[1], steps[0], *steps[2:]] if search_first else steps:
        if time.monotonic() < deadline and (found := step()) is not None:
            return found
    return None


_WITNESSED: set[tuple[Term, int, int]] = set()  # claims often share their hypotheses


def has_witness(statement: Statement, m: int, n: int, deadline: float, thorough: bool = False) -> bool:
    key = (statement.premise(), m, n)
    if key not in _WITNESSED and find.witness(statement, m, n, deadline, thorough) is not None:
        _WITNESSED.add(key)
    return key in _WITNESSED


def decide_at(
    compiled: Compiled, m: int, n: int, deadline: float, seed: int, search_first: bool = False
) -> Outcome:
    statement = compiled.statement
    base = Result(compiled.claim.id, "unknown", m=m, n=n, sizes=f"{m}×{n}")
    found = settle(statement, m, n, deadline, seed, search_first or compiled.claim.expect == "refuted")
    if found is None:
        return Outcome(replace(base, reason="found neither a proof nor a counterexample in the time allowed"))
    if not isinstance(found, Proof):
        return Outcome(refutation(compiled, m, n, found, deadline))
    exact = any(obligation.script.exact for obligation in found.obligations)
    base = replace(base, method="expansion, real products" if exact else "expansion, products linearised")
    if has_witness(statement, m, n, share(deadline, 0.3)):
        return Outcome(replace(base, verdict="proved"), found)
    # A counterexample to "the hypotheses imply False" is a witness.
    denial = statement._replace(conclusion=FALSE)
    impossible = settle(denial, m, n, deadline, seed)
    if isinstance(impossible, Proof):
        return Outcome(replace(base, verdict="vacuous", reason="the hypotheses cannot hold"))
    if impossible is not None and find.satisfies(denial, m, n, impossible):
        return Outcome(replace(base, verdict="proved"), found)
    return Outcome(replace(base, reason=NO_WITNESS))
