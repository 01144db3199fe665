"""Evaluating a proof's steps at junctions full of ties.

A second solver reads only the finished obligations. This looks at what went into them: the goal's normal
form has to mean what the claim means, and every added fact has to be true.
"""

import json
import random
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from symjunction.kernel.obligation import Obligation, Proof
from symjunction.search.points import MODEST, PLAIN, sample, to_json
from symjunction.terms.evaluate import Evaluator, Point, Undefined
from symjunction.terms.total_evaluator import TotalEvaluator

_ANY_NUMBER = (1, 2, 3)  # of links, on a side that the proof leaves open
_POINTS = 12


def objection(proof: Proof) -> str:
    """What is wrong with the proof, and where; nothing if every step checks."""
    symbols = proof.statement.symbols()
    for m, n, point in _junctions(proof):
        for problem in _problems(proof, m, n, point):
            return f"{problem} at the {m}×{n} junction {json.dumps(to_json(symbols, m, n, point))}"
    return ""


def _junctions(proof: Proof) -> Iterator[tuple[int, int, Point]]:
    rng = random.Random(0)
    sizes = list(product(*([count] if count else _ANY_NUMBER for count in (proof.m, proof.n))))
    for index in range(_POINTS):
        m, n = sizes[-1 - index % len(sizes)]
        yield m, n, sample(proof.statement.symbols(), m, n, rng, MODEST if index % 4 else PLAIN)


def _problems(proof: Proof, m: int, n: int, point: Point) -> Iterator[str]:
    statement, evaluate, total = proof.statement, Evaluator(m, n, point), TotalEvaluator(m, n, point)
    try:
        if not evaluate(statement.formula()) and not proof.lemmas:
            yield "the claim is false"
    except Undefined:
        if not proof.lemmas:
            yield "the claim is undefined"
    premise, denial = proof.obligations[-1].goal.facts
    with suppress(Undefined):
        if bool(total(premise)) != bool(evaluate(statement.premise())):
            yield "the normal form changes the hypotheses"
    with suppress(Undefined):
        if bool(total(denial)) == bool(evaluate(statement.conclusion)):
            yield "the normal form changes the conclusion"
    for obligation in proof.obligations:
        if total(obligation.goal.sizes):  # a step may be about one size only
            yield from _false_facts(obligation, total)


def _false_facts(obligation: Obligation, total: TotalEvaluator) -> Iterator[str]:
    goal = obligation.goal
    lemmas = {fact: name for name, fact in goal.lemmas}
    for fact in obligation.facts:
        supposed = fact in goal.facts or lemmas.get(fact) == ""
        if not supposed and not total(fact):
            yield f"a use of {lemmas[fact]} is false" if fact in lemmas else "an added fact is false"
