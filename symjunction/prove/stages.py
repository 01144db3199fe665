"""The ways to decide a claim. Each has until its deadline, and returns None if it leaves the claim open."""

from dataclasses import replace

from symjunction.kernel.log import has_real_products
from symjunction.kernel.theorem import Theorem
from symjunction.prove.attempts.model_theorems import by_model_theorem
from symjunction.prove.attempts.rounds import Prover, proof_at_size
from symjunction.prove.attempts.sizing import generalized
from symjunction.prove.growing import grown
from symjunction.prove.open_claim import OpenClaim
from symjunction.prove.sizes import smaller_sizes, stated_sizes
from symjunction.prove.verdict import Outcome, Witness, by_evaluation, by_theorem, is_constant, witness_at
from symjunction.search import large
from symjunction.search.large import Size
from symjunction.support.budget import share
from symjunction.support.results import Cause, Method
from symjunction.terms.expand import MAX_EXPANDED_LINKS

_FIRST_SIZES = 3
_WITNESS_SIZES, _FIRST_WITNESS_SIZES = 24, 5
_NO_WITNESS = "true wherever the hypotheses hold, but found no point where they do"
_EXPANSIONS = (Method.LINEARISED, Method.REAL_PRODUCTS, Method.EXPANSION)

# Proofs with the binders kept


def easy_proof(claim: OpenClaim, deadline: float) -> Outcome | None:
    return _witnessed(claim, claim.prover.at_once(deadline))


def model_theorem(claim: OpenClaim, deadline: float) -> Outcome | None:
    return _witnessed(claim, by_model_theorem(claim.task, claim.candidates, deadline))


def first_round(claim: OpenClaim, deadline: float) -> Outcome | None:
    return _witnessed(claim, claim.prover.rounds(1, deadline))


def all_rounds(claim: OpenClaim, deadline: float) -> Outcome | None:
    return None if claim.stuck else _witnessed(claim, claim.prover.rounds(claim.rounds, deadline))


def subgoals(claim: OpenClaim, deadline: float) -> Outcome | None:
    return _witnessed(claim, claim.subgoals.prove(deadline))


def named_lemmas(claim: OpenClaim, deadline: float) -> Outcome | None:
    return _witnessed(claim, claim.prover.briefly(deadline), Method.FROM_LEMMAS)


def proof_of_this_size(claim: OpenClaim, deadline: float) -> Outcome | None:
    assert claim.size
    theorem = proof_at_size(claim.task, claim.to_prove(), claim.size, share(deadline, 0.7))
    return _witnessed(claim, theorem, Method.THIS_SIZE)


def evaluation(claim: OpenClaim, deadline: float, size: Size | None = None) -> Outcome | None:
    """A conclusion that binds all its symbols is simply evaluated, even if its witness is irrational."""
    compiled, covered = claim.compiled, size or (None, None)
    there = size or next(iter(claim.small_sizes), None)
    if not there or not compiled.quantified or compiled.citable or not is_constant(compiled, covered):
        return None
    evaluate = claim.evaluator(there, {}, deadline)
    if not evaluate.surely(compiled.original.conclusion) or not (
        witness := claim.witness(there, deadline, False)
    ):
        return None
    result = claim.with_example(claim.result(size).by(Method.EXAMPLE), witness, deadline)
    return by_evaluation(compiled, covered, result, evaluate, witness)


# Expansion


def expansion(claim: OpenClaim, deadline: float, size: Size | None = None) -> Outcome | None:
    size = size or claim.size
    assert size
    if outcome := evaluation(claim, share(deadline, 0.3), size):
        return outcome
    decision = claim.expanded(size, deadline)
    if decision.point is not None:
        return claim.refuted(size, claim.simplest(size, decision.point, deadline))
    if not decision.theorems:
        return None
    (theorem,) = decision.theorems
    method = Method.REAL_PRODUCTS if has_real_products(theorem) else Method.LINEARISED
    return _witnessed(
        claim, theorem, Method.EXPANSION if claim.compiled.quantified else method, size, deadline
    )


def size_by_size(claim: OpenClaim, deadline: float) -> Outcome | None:
    """A counterexample of the least size. What holds at the sizes before it is noted."""
    sizes = [size for size in claim.small_sizes if claim.by_size.get(size, "unknown") == "unknown"]
    for index, size in enumerate(sizes):
        outcome = expansion(claim, share(deadline, 1 / min(len(sizes) - index, 3)), size)
        if outcome and outcome.result.verdict == "refuted":
            if undecided := [f"{m}×{n}" for m, n in sizes[:index] if claim.by_size[m, n] == "unknown"]:
                note = f"smaller sizes left undecided: {', '.join(undecided)}"
                return outcome._replace(result=outcome.result.noting(note))
            return outcome
        claim.by_size[size] = outcome.result.verdict if outcome else "unknown"
    return None


# Searches


def search_smallest_sizes(claim: OpenClaim, deadline: float) -> Outcome | None:
    return _least_if_false(claim, claim.small_sizes[:_FIRST_SIZES], deadline)


def search_other_sizes(claim: OpenClaim, deadline: float) -> Outcome | None:
    return _least_if_false(claim, claim.small_sizes[_FIRST_SIZES:], deadline)


def _least_if_false(claim: OpenClaim, sizes: list[Size], deadline: float) -> Outcome | None:
    if all(claim.quick_counterexample(size, deadline) is None for size in sizes):
        return None
    return size_by_size(claim, claim.deadline)


def choose_candidates(claim: OpenClaim, deadline: float) -> Outcome | None:
    """Searching the small sizes shows which witnesses and rivals a proof needs, if not a counterexample."""
    searched = smaller_sizes(claim.compiled, *claim.size) if claim.size else []
    sizes = [size for size in claim.small_sizes if size not in searched]
    for index, size in enumerate(sizes):
        point = claim.quick_counterexample(size, share(deadline, 1 / min(len(sizes) - index, 2)))
        if point is not None:
            return None if claim.size else claim.refuted(size, point)
    return None


def grown_counterexample(claim: OpenClaim, deadline: float) -> Outcome | None:
    assert claim.size
    statement = claim.compiled.original
    point, claim.false_at = grown(claim, statement, claim.quick_counterexample, claim.size, deadline)
    return None if point is None else claim.refuted(claim.size, point)


def few_kinds(claim: OpenClaim, deadline: float, thorough: bool = False) -> Outcome | None:
    """Search the junctions of this size that are made of a few kinds of link."""
    assert claim.size
    point = large.counterexample(claim.compiled.statement, *claim.size, deadline, thorough)
    return None if point is None else claim.refuted(claim.size, point)


# From a theorem to a verdict


def _witnessed(
    claim: OpenClaim,
    theorem: Theorem | None,
    method: Method = Method.EVERY_SIZE,
    size: Size | None = None,
    deadline: float | None = None,
) -> Outcome | None:
    """A theorem makes the claim proved if its hypotheses can hold, and vacuous if they cannot."""
    if theorem is None:
        return None
    size = size or claim.size
    # Expansion can decide the hypotheses too, so it is left some time.
    may_expand = claim.task.options.can_expand and method not in _EXPANSIONS
    deadline = deadline or share(claim.deadline, 0.5 if may_expand else 1)
    sizes = [size] if size else stated_sizes(claim.compiled, MAX_EXPANDED_LINKS)[:_WITNESS_SIZES]
    first, others = sizes[:_FIRST_WITNESS_SIZES], sizes[_FIRST_WITNESS_SIZES:]

    def search(sizes: list[Size], thorough: bool) -> Witness | None:
        part = (1 if thorough else 0.4) if size else 0.2
        return next(filter(None, (claim.witness(x, share(deadline, part), thorough) for x in sizes)), None)

    witness, vacuity = search(first, thorough=False), None
    if witness is None and size and method in _EXPANSIONS:
        decision = claim.expanded(size, share(deadline, 0.9), vacuity=True)
        vacuity = next(iter(decision.theorems), None)
        if decision.point is not None:
            witness = witness_at(claim.compiled, claim.evaluator(size, decision.point, deadline))
    elif witness is None and size and method is not Method.FROM_LEMMAS:
        vacuity = proof_at_size(claim.task, claim.to_prove(vacuity=True), size, share(deadline, 0.3))
        method = Method.THIS_SIZE if vacuity else method
    elif witness is None:
        vacuity = Prover(claim.task, claim.to_prove(vacuity=True)).rounds(2, share(deadline, 0.3))
    if vacuity:
        return _outcome(claim, size, method, vacuity, None)
    if witness := witness or search(others, thorough=False) or search(first, thorough=True):
        return _outcome(claim, size, method, theorem, witness)
    if may_expand:
        return None
    return Outcome(claim.result(size, reason=_NO_WITNESS, cause=Cause.NO_WITNESS).by(method))


def _outcome(
    claim: OpenClaim, size: Size | None, method: Method, theorem: Theorem, witness: Witness | None
) -> Outcome | None:
    # A claim that is stated at one size holds at the others too, and may be cited there.
    covered = claim.task.options.size if size == claim.size else size
    assert covered
    general = generalized(theorem, covered, claim.deadline + 1)
    if general is None:
        return None
    named = () if method in _EXPANSIONS else claim.task.claim.lemmas
    using = tuple(dict.fromkeys((*named, *(x.name for x in theorem.hypotheses))))
    result = claim.result(size, using=using).by(method)
    if witness:
        result = claim.with_example(result, witness, claim.deadline)
    else:
        result = replace(result, reason="the hypotheses cannot hold")
    return by_theorem(
        claim.compiled, covered, result, general, witness, claim.candidates.get(theorem.statement, {})
    )
