"""Evaluating a proof's steps at junctions full of ties.

A second solver reads only the finished obligations. This looks at what went into them: the goal's normal
form has to mean what the claim means, and every added fact has to be true.
"""

import json
import random
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, product

from symjunction.kernel.obligation import Obligation
from symjunction.kernel.theorem import Theorem
from symjunction.search.points import MODEST, PLAIN, sample, to_json
from symjunction.terms.evaluate import Evaluator, Undefined
from symjunction.terms.expand import MAX_EXPANDED_LINKS
from symjunction.terms.total_evaluator import TotalEvaluator

_ANY_NUMBER = (1, 2, 3)  # of links, on a side that the proof leaves open
_POINTS = 12


def false_step(step: Theorem, obligation: Obligation) -> str:
    """What is wrong with an obligation of a `prove` step, and where; nothing if it checks."""
    symbols, rng = step.statement.symbols(), random.Random(0)
    sizes = list(product(*([count] if count else _ANY_NUMBER for count in step.size)))
    for index in range(_POINTS if max(map(max, sizes)) <= MAX_EXPANDED_LINKS else 0):
        m, n = sizes[-1 - index % len(sizes)]
        point = sample(symbols, m, n, rng, MODEST if index % 4 else PLAIN)
        total = TotalEvaluator(m, n, point)
        problems = _changes(step, obligation, total) if obligation.goal.name == "true" else iter(())
        for problem in chain(problems, _false_facts(obligation, total)):
            return f"{problem} at the {m}×{n} junction {json.dumps(to_json(symbols, m, n, point))}"
    return ""


def _changes(step: Theorem, obligation: Obligation, total: TotalEvaluator) -> Iterator[str]:
    statement, evaluate = step.statement, Evaluator(total.m, total.n, total.point)
    if not step.hypotheses and evaluate.breaks(statement.formula()):
        yield "the claim is false or undefined"
    premise, denial = obligation.goal.facts
    with suppress(Undefined):
        if bool(total(premise)) != bool(evaluate(statement.premise())):
            yield "the normal form changes the hypotheses"
    with suppress(Undefined):
        if bool(total(denial)) == bool(evaluate(statement.conclusion)):
            yield "the normal form changes the conclusion"


def _false_facts(obligation: Obligation, total: TotalEvaluator) -> Iterator[str]:
    goal = obligation.goal
    lemmas = {fact: name for name, fact in goal.lemmas}
    for fact in obligation.facts:
        supposed = fact in goal.facts or lemmas.get(fact) == ""
        if not supposed and not total(fact):
            yield f"a use of {lemmas[fact]} is false" if fact in lemmas else "an added fact is false"
