"""Proving a claim about a node model from one theorem about that model, at the claim's own flows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symjunction.claims.claim import Claim, Compiled, compile_claim
from symjunction.claims.guidance import Use, completed, matchings
from symjunction.claims.rivals import named_rivals
from symjunction.decide.questions import Attempt, Question, by_tactic, decide
from symjunction.kernel.obligation import Lemma, Proof
from symjunction.language.models import JIN
from symjunction.language.skolemize import Candidate, tried
from symjunction.language.surface_terms import free_symbols, symbols_in
from symjunction.prove.sizes import fixed_sides, stated_sizes
from symjunction.prove.task import Task
from symjunction.tactics.guided.search import ModelGuidedSearch
from symjunction.terms.binding import substitute
from symjunction.terms.core import Term, subterms
from symjunction.terms.statement import Statement

_WORK = 300  # facts: a claim that is one theorem away needs few


class Citation(NamedTuple):
    theorem: Compiled
    lemma: Lemma


def by_model_theorem(task: Task, deadline: float) -> Proof | None:
    """A proof for every size. The theorems are tried one at a time, as most would only be in the way."""
    claim = compile_claim(task.claim)
    if not task.unguided or task.claim.expect != "proved" or not _models_in(claim):
        return None
    method = by_tactic(lambda question, until: ModelGuidedSearch(until, _WORK, question.seed))
    for citation in _citations(claim, task.lemmas):
        statement = _with_rivals_of(citation, claim)
        question = Question(statement, *fixed_sides(claim), [citation.lemma], task.options.seed)
        decision = decide([Attempt(f"from {citation.lemma.name}", method)], deadline, question)
        if decision.proved:
            return decision.proofs[0]
    return None


def _citations(claim: Compiled, at_hand: Sequence[Claim]) -> list[Citation]:
    """First those that speak of the most solutions: a theorem that compares two is seldom there by chance."""
    names = _models_in(claim)
    # What needed no lemma itself adds little to the model's definition.
    about = [x for x in at_hand if _model_of(x) in names and x.using and x.source != "Auxiliary"]
    found = [citation for x in about for citation in _at_the_claims_flows(compile_claim(x), claim)]
    return sorted(found, key=lambda citation: -_solution_count(citation.theorem, names))


def _models_in(claim: Compiled) -> set[str]:
    """Those that it names, and under zero turns the paper's own."""
    return {x.name for x in (*claim.models, *(solution.model for solution in claim.flows.solutions.values()))}


def _model_of(claim: Claim) -> str:
    return claim.model or (JIN if claim.zero_turns else "")


def _solution_count(theorem: Compiled, names: set[str]) -> int:
    models = [solution.model.name for solution in theorem.flows.solutions.values()]
    return max(map(models.count, names))


def _at_the_claims_flows(theorem: Compiled, claim: Compiled) -> Iterator[Citation]:
    if not theorem.citable or not all(theorem.stated_for(*size) for size in stated_sizes(claim, 3)):
        return
    known = {*claim.statement.symbols(), *free_symbols(claim.original.formula())}
    # A model that is given by a formula has no solutions to match.
    for values, over in matchings(claim, theorem) if theorem.flows.solutions else [Use(())]:
        lemma = Lemma(theorem.claim.id, theorem.statement, completed(claim, theorem, values), over)
        if known.issuperset(symbols_in(lemma.formula())):
            yield Citation(theorem, lemma)


def _with_rivals_of(citation: Citation, claim: Compiled) -> Statement:
    """The claim, with each optimum that it assumes also compared with the rivals that the theorem needs."""
    if not claim.quantified:
        return claim.statement
    theorem, values = citation.theorem, citation.lemma.values
    optima = {x.value.rival_of: x.value for x in subterms(theorem.original.formula()) if x.op == "exists"}

    def moved(rival: Candidate) -> Candidate:
        return rival._replace(
            values={x: substitute(theorem.promoted(value), values) for x, value in rival.values.items()}
        )

    def ways(node: Term) -> list[Term]:
        found = claim.given_ways(node)
        if node.value.rival_of and node.value.rival_of in optima:
            rivals = named_rivals(theorem.claim.rivals, theorem.scope, optima[node.value.rival_of])
            found += [tried(node, moved(rival)) for rival in rivals]
        return found

    return claim.eliminate(claim.original, ways)
