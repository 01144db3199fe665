"""Proving a claim about a node model from one theorem about that model, at the claim's own flows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symjunction.claims.claim import Claim, Compiled, compile_claim
from symjunction.claims.guidance import Use, completed, matchings
from symjunction.claims.rivals import named_rivals
from symjunction.decide.questions import Attempt, Question, by_tactic, decide
from symjunction.kernel.theorem import Lemma, Theorem, assume
from symjunction.language.models import JIN
from symjunction.language.skolemize import Candidate, tried
from symjunction.language.surface_terms import free_symbols, symbols_in
from symjunction.prove.sizes import fixed_sides, stated_sizes
from symjunction.prove.task import Task
from symjunction.prove.verdict import Candidates, sufficient
from symjunction.tactics.guided.search import ModelGuidedSearch
from symjunction.terms.binding import substitute
from symjunction.terms.core import Term, subterms
from symjunction.terms.statement import Statement

_WORK = 300  # facts: a claim that is one theorem away needs few


class Citation(NamedTuple):
    theorem: Compiled
    lemma: Lemma


def by_model_theorem(task: Task, record: dict[Statement, Candidates], deadline: float) -> Theorem | None:
    """A proof for every size. The theorems are tried one at a time, as most would only be in the way.

    `record` gets the rivals behind the statement that is proved.
    """
    claim = compile_claim(task.claim)
    # A claim that names its rivals can be cited, so it must be proved with those and not a theorem's.
    if not task.unguided or task.claim.expect != "proved" or task.claim.rivals or not _models_in(claim):
        return None
    method = by_tactic(lambda question, until: ModelGuidedSearch(until, _WORK, question.seed))
    for citation in _citations(claim, task.lemmas):
        rivals = _rivals_of(citation, claim)
        statement = sufficient(claim, claim.original, rivals)
        question = Question(statement, *fixed_sides(claim), [citation.lemma], task.options.seed)
        decision = decide([Attempt(f"from {citation.lemma.name}", method)], deadline, question)
        if decision.proved:
            record[statement] = rivals
            return decision.theorems[0]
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
        lemma = Lemma(assume(theorem.claim.id, theorem.statement), completed(claim, theorem, values), over)
        if known.issuperset(symbols_in(lemma.formula())):
            yield Citation(theorem, lemma)


def _rivals_of(citation: Citation, claim: Compiled) -> Candidates:
    """For each optimum that the claim assumes, the rivals that the theorem compares its own with."""
    if not claim.quantified:
        return {}
    theorem, values = citation.theorem, citation.lemma.values
    optima = {x.value.rival_of: x.value for x in subterms(theorem.original.formula()) if x.op == "exists"}

    def moved(rival: Candidate) -> Candidate:
        return rival._replace(
            values={x: substitute(theorem.promoted(value), values) for x, value in rival.values.items()}
        )

    found: dict[Term, tuple[Candidate, ...]] = {}

    def note(node: Term) -> list[Term]:
        if node.value.rival_of and node.value.rival_of in optima:
            rivals = named_rivals(theorem.claim.rivals, theorem.scope, optima[node.value.rival_of])
            found[node] = tuple(map(moved, rivals))
        return [*claim.given_ways(node), *(tried(node, rival) for rival in found.get(node, ()))]

    claim.eliminate(claim.original, note)
    return found
