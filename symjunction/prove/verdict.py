"""The one door to the verdicts `proved` and `vacuous` on a claim.

Whatever finds a theorem or a witness is not trusted: both are checked against the claim here.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from symjunction.claims.claim import Claim, Compiled
from symjunction.export.lean.exported import Exported
from symjunction.kernel.theorem import Tactic, Theorem, cut, prove
from symjunction.language.skolemize import Candidate, tried
from symjunction.language.surface_terms import free_symbols, has
from symjunction.support.results import Cause, Method, Result
from symjunction.terms.binding import substitute
from symjunction.terms.core import BINDERS, FALSE, Symbol, Term
from symjunction.terms.evaluate import Evaluator, Point
from symjunction.terms.statement import Size, Statement, covers, size_is

Candidates = Mapping[Term, tuple[Candidate, ...]]  # for each `exists`: what is tried, beyond the text's own


class Witness(NamedTuple):
    """A junction at which some hypotheses are confirmed. One whose links are all alike needs no point."""

    premise: Term
    size: tuple[int, int]
    point: Point | None


@dataclass(frozen=True)
class Proof:
    """What `proved` rests on. With no witness, the theorem says that the hypotheses cannot hold."""

    theorem: Theorem | None  # None where the conclusion has no free symbol, and was evaluated
    witness: Witness | None
    candidates: Candidates = field(default_factory=dict)

    def to_send(self, keep_log: bool) -> "Proof":
        """Without the terms that speak of models, which cannot pass to another process."""
        witness = self.witness and self.witness._replace(premise=FALSE)
        return Proof(self.theorem if keep_log else self.theorem and self.theorem.without_log(), witness)


class Outcome(NamedTuple):
    """A claim's result, and its grounds. While a proof's lemmas are open, the verdict is `unknown`."""

    result: Result
    proof: Proof | None = None
    point: Point | None = None  # the counterexample
    scripts: tuple[tuple[str, str], ...] = ()  # for export: each obligation's name and SMT-LIB text
    lean: Exported | None = None
    dispute: str = ""  # what the second reading found instead; that counts once no lemma is open

    def withheld(self, reason: str, cause: Cause | None = None) -> "Outcome":
        return Outcome(
            replace(self.result, verdict="unknown", method="", way=None, reason=reason, cause=cause)
        )


def impossibility(compiled: Compiled) -> Statement:
    """That the claim's hypotheses cannot hold. A counterexample to it is a witness."""
    return compiled.original._replace(conclusion=FALSE)


def sufficient(compiled: Compiled, statement: Statement, candidates: Candidates) -> Statement:
    """A statement with no `exists` that implies this one."""
    if not compiled.quantified:
        return statement

    def ways(node: Term) -> list[Term]:
        return [*compiled.given_ways(node), *(tried(node, x) for x in candidates.get(node, ()))]

    return compiled.eliminate(statement, ways)


def witness_at(compiled: Compiled, evaluate: Evaluator) -> Witness | None:
    premise = impossibility(compiled).premise()
    return Witness(premise, (evaluate.m, evaluate.n), evaluate.point) if evaluate.surely(premise) else None


def uniform_witness(
    compiled: Compiled, size: tuple[int, int], values: Mapping[Symbol, Term], tactic: Tactic
) -> Witness | None:
    """At a size too large to evaluate, the kernel proves that the hypotheses hold of the values."""
    premise = impossibility(compiled).premise()
    holds = Statement((size_is(size),), substitute(premise, values))
    return Witness(premise, size, None) if prove(holds, (None, None), (), tactic) else None


def by_theorem(
    compiled: Compiled,
    size: Size,
    result: Result,
    theorem: Theorem,
    witness: Witness | None,
    candidates: Candidates,
) -> Outcome:
    """The claim holds at the size, or with no witness its hypotheses cannot, once the lemmas are proved."""
    statement = compiled.original if witness else impossibility(compiled)
    _require(theorem.statement == sufficient(compiled, statement, candidates))
    _require(covers(theorem.size, size) and not theorem.partial)
    _require(witness is None or _bears_out(witness, compiled, size))
    return concluded(Outcome(result, Proof(theorem, witness, candidates)))


def by_evaluation(
    compiled: Compiled, size: Size, result: Result, evaluate: Evaluator, witness: Witness
) -> Outcome:
    """The claim holds because its conclusion depends on no junction, and is true."""
    _require(is_constant(compiled, size) and evaluate.surely(compiled.original.conclusion))
    _require(covers(size, (evaluate.m, evaluate.n)) and _bears_out(witness, compiled, size))
    return concluded(Outcome(result, Proof(None, witness)))


def is_constant(compiled: Compiled, size: Size) -> bool:
    conclusion = compiled.original.conclusion
    varies_with_size = None in size and has(conclusion, "size", "link", *BINDERS)
    return not (compiled.has_hypotheses or free_symbols(conclusion) or varies_with_size)


def concluded(outcome: Outcome, *lemmas: Theorem) -> Outcome:
    """The outcome with the lemmas cut in, and with its verdict if no hypothesis is left open."""
    proof = outcome.proof
    if proof is None:
        return _disputed(outcome) if outcome.dispute else outcome
    if proof.theorem:
        theorem = cut(proof.theorem, *lemmas)
        outcome = outcome._replace(proof=replace(proof, theorem=theorem))
        if theorem.hypotheses:
            return outcome
    if outcome.dispute:
        return _disputed(outcome)
    return outcome._replace(result=replace(outcome.result, verdict="proved" if proof.witness else "vacuous"))


def _disputed(outcome: Outcome) -> Outcome:
    bare = replace(outcome.result, counterexample=None, example=None, explanation=())
    reason = f"internal error, please report it: by a second reading of its text, {outcome.dispute}"
    return Outcome(bare).withheld(reason, Cause.READINGS_DISAGREE)


def as_asked(claim: Claim, result: Result) -> Result:
    """The verdict on what a claim says is `possible`, from that on its denial."""
    if result.cause is Cause.UNDEFINED and result.verdict == "refuted":
        reason = f"found no example, but a junction where it has no value ({result.reason})"
        result = replace(result, verdict="unknown", method="", reason=reason, counterexample=None)
    if result.verdict == "refuted":
        result = replace(result, example=result.counterexample)
    if claim.as_denial:
        return result
    result = replace(result, expected="proved")
    if result.verdict == "refuted":
        return replace(result.by(Method.EXAMPLE), verdict="proved", counterexample=None, reason="")
    if result.verdict == "proved":
        return replace(result, verdict="refuted", reason="it is proved to be impossible")
    if result.verdict == "unknown" and result.cause is not Cause.UNDEFINED:
        return replace(result, reason=f"found no example; of its denial: {result.reason}")
    return result


def _bears_out(witness: Witness, compiled: Compiled, size: Size) -> bool:
    return witness.premise is impossibility(compiled).premise() and covers(size, witness.size)


def _require(condition: bool) -> None:
    if not condition:
        raise AssertionError("what was found is no proof of this claim")
