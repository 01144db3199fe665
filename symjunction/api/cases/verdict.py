"""The one door to `proved` and `vacuous` for a row of `--cases`, and for a claim that its rows settle."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from symjunction.algebra.positivity import plainly
from symjunction.api.cases.case_text import quantities
from symjunction.claims.claim import Claim, compile_claim, paper_term
from symjunction.decide.questions import Decision
from symjunction.definitions import POSITIVE_TURNS
from symjunction.formulas.reduction import reducer
from symjunction.formulas.verdict import Partition, RegimeCase, require_theorem
from symjunction.kernel.theorem import Theorem
from symjunction.models.satisfiability import require_excluded, require_grounds
from symjunction.prove.verdict import Outcome, Proof, Witness
from symjunction.support.results import Result
from symjunction.terms.core import Term, and_, implies
from symjunction.terms.statement import conjuncts, defined


def within(claim: Claim, case: RegimeCase) -> Claim:
    """The claim about one regime alone. The regimes are those of positive turns."""
    turns = (paper_term(POSITIVE_TURNS),) if claim.zero_turns else ()
    return replace(claim, within=(*turns, case.condition), using=(), hints=())


class Reduction:
    """A claim with a regime's values in place of the mins and maxes that they are proved equal to.

    The kernel proves each of those equations, but does not see them put in.
    """

    def __init__(self, claim: Claim, case: RegimeCase) -> None:
        compiled = compile_claim(claim)
        self.id, self.statement, self.case = claim.id, compiled.statement, case
        self.domain = case.domain.with_symbols_of(self.statement.formula())
        self._whole = quantities(compiled, case.domain)
        self._assumed = and_(*self.statement.hypotheses)
        self.premise = and_(
            *(x for x in conjuncts(self._reduced(self._assumed)) if x not in self.domain.hypotheses)
        )

    @cached_property
    def claim(self) -> Term:
        conclusion = self.statement.conclusion
        # Expansion keeps a value only where there is one, so that has to be shown with it.
        has_value = plainly(self.domain.restrict(defined(implies(self._assumed, conclusion))))
        return and_(self._reduced(has_value), implies(self.premise, self._reduced(conclusion)))

    def _reduced(self, term: Term) -> Term:
        return reducer(self.case)(self.domain.restrict(term), self._whole)


def by_reduction(reduction: Reduction, theorem: Theorem, witness: Witness) -> Outcome:
    require_theorem(reduction.domain, implies(reduction.case.found, reduction.claim), theorem)
    return _row(reduction.id, Proof(theorem, witness))


def impossible_there(reduction: Reduction, decision: Decision) -> Outcome:
    require_excluded(reduction.domain, and_(reduction.case.found, reduction.premise), decision)
    return _row(reduction.id, Proof(decision.theorems[0], None))


def by_whole(whole: Outcome, witness: Witness | None) -> Outcome:
    """A vacuous claim is vacuous in each regime, and a proved one is proved where it has a witness."""
    require_grounds(whole.result.verdict == ("proved" if witness else "vacuous"))
    assert whole.proof
    return _row(whole.result.id, Proof(whole.proof.theorem, witness))


def _row(name: str, proof: Proof) -> Outcome:
    return Outcome(Result(name, "proved" if proof.witness else "vacuous"), proof.to_send(keep_log=False))


def by_rows(claim: Claim, result: Result, partition: Partition, rows: Sequence[Outcome]) -> Result:
    """The regimes cover every junction with positive turns, so proofs in all of them are one of the claim."""
    settled = [row for row in rows if row.proof and row.result.verdict in ("proved", "vacuous")]
    if claim.zero_turns or len(settled) != len(partition.cases):
        return result
    if not any(row.proof and row.proof.witness for row in settled):
        return result
    return replace(result, verdict="proved", method="by cases", reason="", using=())
