"""From a claim with an `exists` or an optimum to its verdict."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from symjunction.claims.claim import compile_claim
from symjunction.decide import schedules
from symjunction.decide.questions import Attempt
from symjunction.kernel.obligation import Proof
from symjunction.language.flows import Flows
from symjunction.language.skolemize import RIVAL, given_values
from symjunction.language.surface_terms import free_symbols, has, written_name
from symjunction.prove.attempts.model_theorems import by_model_theorem
from symjunction.prove.every_size import METHOD, prove_for_every_size
from symjunction.prove.large_witness import has_witness_at, smaller_sizes
from symjunction.prove.one_size import NO_WITNESS, Outcome
from symjunction.prove.quantified.candidates import obvious
from symjunction.prove.quantified.cegis import QUICK_SEARCH, ExistsForallSolver, QuantifierEvaluator, Size
from symjunction.prove.sizes import describe, fixed_sides, stated_sizes
from symjunction.prove.task import Task
from symjunction.render.counterexamples.points import Chosen, counterexample, example
from symjunction.search import large
from symjunction.support.budget import share
from symjunction.support.results import Result
from symjunction.terms.core import BINDERS, FALSE, Symbol, subterms
from symjunction.terms.evaluate import Point
from symjunction.terms.expand import MAX_EXPANDED_LINKS

_EXPAND_FIRST = 3  # links a side
_SEARCH_FIRST = schedules.search_first(schedules.CLAIM)
_STUCK = "the witnesses and rivals that were tried are not enough: give one in `exists`, or name `rivals`"


def decide_quantified(task: Task, deadline: float) -> Outcome:
    """The verdict at the task's size, for which the claim is stated, or for every size."""
    options = task.options
    # A claim that names its rivals can be cited, so it must be proved with those and not a theorem's.
    borrow = not (options.direct or task.claim.rivals)
    decider = _Decider(task, by_model_theorem(task, share(deadline, 0.1)) if borrow else None)
    m, n = (options.m, options.n) if options.m else fixed_sides(decider.compiled)
    if not (m and n):
        return decider.for_every_size(deadline)
    outcome = decider.for_one_size((m, n), deadline)
    if options.m is None:
        return outcome._replace(result=replace(outcome.result, sizes=f"{m}×{n} only"))
    return outcome


def _better_flows(judge: QuantifierEvaluator, flows: Flows) -> Chosen:
    """A rival that the judge found to beat some flows, under a name of its own."""
    for node, values in judge.found.items():
        # The model's own flows are beaten only where the counterexample has no use for them.
        own = all(x.op == "symbol" and x.value in flows.by_symbol for x in given_values(node).values())
        if node.value.rival_of and values and not own:
            names = {
                x.name: RIVAL if written_name(x) == "f" else f"{RIVAL}_{written_name(x)}"
                for x in node.value.symbols
            }
            renamed = {(names[name], place): value for (name, place), value in values.items()}
            return {x._replace(name=names[x.name]): renamed for x in node.value.symbols}
    return {}


class _Decider:
    def __init__(self, task: Task, known: Proof | None) -> None:
        """`known` is a proof for every size, if one is at hand."""
        self.task, self.compiled, self.known = task, compile_claim(task.claim), known
        compiled, candidates = self.compiled, partial(obvious, self.compiled)
        self.claim = ExistsForallSolver(
            compiled.original, compiled.eliminate, compiled.given_ways, candidates
        )
        # A counterexample to "the hypotheses imply False" is a witness.
        denial = compiled.original._replace(conclusion=FALSE)
        self.denial = ExistsForallSolver(denial, compiled.eliminate, compiled.given_ways, candidates)
        up_to = task.options.up_to
        self.small = stated_sizes(compiled, up_to) or stated_sizes(compiled, MAX_EXPANDED_LINKS)[:1]
        self.trusted = bool(task.claim.using or task.claim.rivals or known) and task.claim.expect == "proved"

    def _result(self, size: Size | None, **fields: Any) -> Result:
        m, n = size or (None, None)
        sizes = f"{m}×{n}" if size else describe(self.compiled)
        return replace(Result(self.task.claim.id, "unknown", m=m, n=n, sizes=sizes), **fields)

    def _unknown(self, size: Size | None, *reasons: str) -> Outcome:
        return Outcome(
            self._result(size, reason="; ".join((*reasons, *([_STUCK] if self.claim.stuck else []))))
        )

    def for_every_size(self, deadline: float) -> Outcome:
        if self.trusted and (outcome := self._by_general_proof(None, share(deadline, 0.5))):
            return outcome
        sizeless = self.small and not has(self.compiled.original.conclusion, "size", "link", *BINDERS)
        if sizeless and (outcome := self._by_example(self.small[0], share(deadline, 0.3))):
            return Outcome(replace(outcome.result, m=None, n=None, sizes=describe(self.compiled)))
        if refuted := self._quick_refutation(self.small, share(deadline, 0.5)):
            return refuted
        return self._by_general_proof(None, share(deadline, 0.5)) or self._size_by_size(deadline)

    def for_one_size(self, size: Size, deadline: float) -> Outcome:
        can_expand, options = max(size) <= MAX_EXPANDED_LINKS, self.task.options
        if options.direct:
            return self._by_expansion(size, deadline)
        if max(size) <= _EXPAND_FIRST and not self.trusted:
            outcome = self._by_expansion(size, share(deadline, 0.6))
            if outcome.result.verdict == "unknown":
                return self._by_general_proof(size, deadline) or outcome
            return outcome
        point, false_at = None, None
        if not self.trusted:
            point, false_at = self._grown(self.claim, size, share(deadline, 0.3))
        if point is not None:
            return self._refuted(size, point, deadline)
        others = [x for x in self.small if x not in smaller_sizes(self.compiled, *size)]
        if not (self.trusted or false_at):
            self._quick_refutation(others, share(deadline, 0.2))  # for the witnesses that it chooses
        if not false_at and (general := self._by_general_proof(size, share(deadline, 0.5))):
            return general
        if can_expand:
            return self._by_expansion(size, deadline)
        why = f"it is false at {false_at[0]}×{false_at[1]}" if false_at else "found no proof for every size"
        return self._unknown(size, f"{why}, and expansion is limited to {MAX_EXPANDED_LINKS} links a side")

    def _grown(
        self, settler: ExistsForallSolver, size: Size, deadline: float
    ) -> tuple[Point | None, Size | None]:
        """A point of this size that breaks the settler's statement, and the least size found to have one."""
        symbols, least = free_symbols(settler.original.formula()), None

        def breaks(m: int, n: int, point: Point) -> bool:
            return QuantifierEvaluator(m, n, point, deadline).breaks(settler.original)

        for small in smaller_sizes(self.compiled, *size):
            point = settler.settle(small, QUICK_SEARCH, share(deadline, 0.5)).point
            if point is None:
                continue
            least = least or small
            if max(size) > large.MAX_POINT_LINKS:
                break
            point = large.grown(symbols, settler.completed(point, small), small, size, breaks, deadline)
            if point is not None:
                return point, least
        return None, least

    def _quick_refutation(self, sizes: list[Size], deadline: float) -> Outcome | None:
        """On the way, this chooses the witnesses and rivals for a proof."""
        for index, size in enumerate(sizes):
            until = share(deadline, 1 / min(len(sizes) - index, 2))
            if (point := self.claim.settle(size, QUICK_SEARCH, until).point) is not None:
                return self._refuted(size, point, deadline)
        return None

    def _refuted(self, size: Size, point: Point, deadline: float) -> Outcome:
        judge = QuantifierEvaluator(*size, point, deadline + 1)
        if not judge.breaks(self.compiled.original):
            return self._unknown(size, "found a point that could not be confirmed in the time allowed")
        return Outcome(
            counterexample(self.compiled, judge, deadline, _better_flows(judge, self.compiled.flows))
        )

    def _by_example(self, size: Size, deadline: float) -> Outcome | None:
        """A conclusion that binds all its symbols is simply evaluated, even if its witness is irrational."""
        conclusion = self.compiled.original.conclusion
        if self.compiled.citable or self.compiled.has_hypotheses or free_symbols(conclusion):
            return None
        if not QuantifierEvaluator(*size, {}, deadline).surely(conclusion):
            return None
        return self._witnessed(self._result(size, method="exact example"), None, [size], deadline)

    def _by_expansion(self, size: Size, deadline: float) -> Outcome:
        if outcome := self._by_example(size, share(deadline, 0.3)):
            return outcome
        decision = self.claim.settle(size, _SEARCH_FIRST, share(deadline, 0.8), self.task.options.seed)
        if decision.point is not None:
            return self._refuted(size, decision.point, deadline)
        if decision.undecided:
            return self._unknown(size, "found neither a proof nor a counterexample")
        base = self._result(size, method="expansion")
        if outcome := self._witnessed(base, decision.proofs[0], [size], share(deadline, 0.5)):
            return outcome
        if self.denial.settle(size, schedules.CLAIM, share(deadline, 0.6)).proved:
            return Outcome(replace(base, verdict="vacuous", reason="the hypotheses cannot hold"))
        outcome = self._witnessed(base, decision.proofs[0], [size], deadline, _SEARCH_FIRST)
        return outcome or Outcome(replace(base, reason=NO_WITNESS))

    def _by_general_proof(self, size: Size | None, deadline: float) -> Outcome | None:
        def proof_of(settler: ExistsForallSolver, part: float) -> tuple[Proof, Result] | None:
            known = self.known if settler is self.claim else None
            proof = known or prove_for_every_size(self.task, settler.sufficient(), share(deadline, part))
            if proof is None:
                return None
            using = tuple(dict.fromkeys((*self.task.claim.lemmas, *proof.lemmas)))
            return proof, self._result(size, method=METHOD, using=using)

        if self.claim.stuck or not (found := proof_of(self.claim, 0.8)):
            return None
        proof, base = found
        if size and max(size) > MAX_EXPANDED_LINKS and not self.compiled.has_hypotheses:
            return Outcome(replace(base, verdict="proved"), proof)
        # A witness that is grown comes with no example.
        most = MAX_EXPANDED_LINKS if self.compiled.original.conclusion.op == "exists" else _EXPAND_FIRST
        if size and max(size) > most and self._has_large_witness(size, share(deadline, 0.5)):
            return Outcome(replace(base, verdict="proved"), proof)
        sizes = [size] if size else stated_sizes(self.compiled, MAX_EXPANDED_LINKS)[:9]
        sizes = [x for x in sizes if max(x) <= MAX_EXPANDED_LINKS]
        if outcome := self._witnessed(base, proof, sizes, share(deadline, 0.6)):
            return outcome
        if found := proof_of(self.denial, 0.6):
            return Outcome(replace(found[1], verdict="vacuous", reason="the hypotheses cannot hold"))
        if size and sizes:
            return None
        outcome = self._witnessed(base, proof, sizes[:4], deadline, _SEARCH_FIRST)
        return outcome or Outcome(replace(base, reason=NO_WITNESS))

    def _has_large_witness(self, size: Size, deadline: float) -> bool:
        premise = self.compiled.original.premise()
        if not has(premise, "exists") and premise is self.compiled.statement.premise():
            return has_witness_at(self.compiled, *size, deadline, thorough=False)
        if max(size) > large.MAX_POINT_LINKS:
            return False
        empty = large.empty_road(free_symbols(self.compiled.original.formula()), *size)
        if QuantifierEvaluator(*size, empty, share(deadline, 0.3)).surely(premise):
            return True
        point, _ = self._grown(self.denial, size, deadline)
        return point is not None and QuantifierEvaluator(*size, point, deadline).surely(premise)

    def _witnessed(
        self,
        base: Result,
        proof: Proof | None,
        sizes: list[Size],
        deadline: float,
        schedule: Sequence[Attempt] = QUICK_SEARCH,
    ) -> Outcome | None:
        """The verdict `proved`, once the hypotheses are confirmed at a point, with an example there."""
        for size in sizes:
            point = self.denial.settle(size, schedule, share(deadline, 0.6), simplify=False).point
            if point is None:
                continue
            judge = QuantifierEvaluator(*size, self.claim.completed(point, size), deadline)
            if judge.surely(self.compiled.original.premise()):
                return Outcome(self._with_example(replace(base, verdict="proved"), judge), proof)
        return None

    def _with_example(self, result: Result, judge: QuantifierEvaluator) -> Result:
        """With the first values that the conclusion's `exists` take at the judge's point, if any."""
        conclusion = self.compiled.original.conclusion
        wanted = {x.value for x in subterms(conclusion) if x.op == "exists" and not x.value.rival_of}
        if not wanted or not judge.surely(conclusion):
            return result
        chosen: dict[Symbol, Point] = {}
        for node, values in judge.found.items():
            if node.value in wanted and values:
                chosen = dict.fromkeys(node.value.symbols, values) | chosen
        return example(result, self.compiled, judge, chosen) if chosen else result

    def _size_by_size(self, deadline: float) -> Outcome:
        found: dict[str, list[str]] = {"proved": [], "vacuous": [], "unknown": []}
        for index, size in enumerate(self.small):
            outcome = self._by_expansion(size, share(deadline, 1 / min(len(self.small) - index, 3)))
            if outcome.result.verdict == "refuted":
                return outcome
            found[outcome.result.verdict].append(outcome.result.sizes)
        words = {"proved": "proved at", "vacuous": "the hypotheses cannot hold at", "unknown": "undecided at"}
        established = [f"{words[verdict]} {', '.join(names)}" for verdict, names in found.items() if names]
        return self._unknown(None, "found no proof for every size", *established)
