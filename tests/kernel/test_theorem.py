"""Only the kernel's rules make a theorem, and a log proves nothing that the rules would not."""

import pickle
import random
import time
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from meaning import on_the_grid

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.library import Library
from symjunction.kernel.log import BadLog, log_of, replay
from symjunction.kernel.theorem import (
    Lemma,
    Theorem,
    assume,
    by_cases,
    by_equations,
    cut,
    prove,
    size_as_premise,
)
from symjunction.prove.run import run
from symjunction.prove.task import Options
from symjunction.tactics.strategy import Strategy
from symjunction.terms.core import FALSE, ONE, ZERO, M, Symbol, eq, le, lt, not_
from symjunction.terms.evaluate import Evaluator
from symjunction.terms.statement import Statement, covers

x, y = Symbol("x")(), Symbol("y")()
EVERY = (None, None)
WRONG = Statement((), lt(x, ZERO))


def proved(statement, size=EVERY, *theorems, partial=False):
    return prove(statement, size, [Lemma(t) for t in theorems], Strategy(time.monotonic() + 60), partial)


def test_a_theorem_cannot_be_built_changed_or_imitated():
    with pytest.raises(TypeError):
        Theorem()
    with pytest.raises(TypeError):
        assume("wrong", WRONG).hypotheses = ()
    with pytest.raises(TypeError):
        proved(WRONG, EVERY, WRONG)


def test_a_lemma_that_is_not_proved_stays_an_open_hypothesis():
    theorem = proved(WRONG, EVERY, assume("itself", WRONG))
    assert [h.name for h in theorem.hypotheses] == ["itself"]
    assert cut(theorem, theorem).hypotheses == theorem.hypotheses
    assert cut(theorem, proved(Statement((), le(x, x)))).hypotheses == theorem.hypotheses
    assert theorem.without_log().hypotheses == theorem.hypotheses


def test_a_theorem_at_one_size_serves_at_no_other():
    one_link = compile_claim(Claim("c", "m == 1")).statement
    there = proved(one_link, (1, None))
    assert cut(assume("a", one_link), there).hypotheses
    assert not cut(assume("a", one_link, (1, 2)), there).hypotheses
    with pytest.raises(TypeError):
        proved(one_link, (2, None), there)
    assert size_as_premise(there).statement == one_link.assuming(eq(M, ONE))


def test_a_theorem_that_may_be_undefined_cannot_be_cited():
    statement = Statement((), le(ZERO, (ONE / x) * (ONE / x)))
    partial = proved(statement, partial=True)
    assert proved(statement) is None
    assert cut(assume("a", statement), partial).hypotheses
    with pytest.raises(TypeError):
        proved(statement, EVERY, partial)


def test_a_case_split_needs_both_cases_of_that_statement():
    statement, condition = Statement((eq(x * x, y),), le(ZERO, y)), le(x, ZERO)
    holds, fails = (proved(statement.assuming(case)) for case in (condition, not_(condition)))
    assert by_cases(statement, EVERY, condition, holds, fails).statement == statement
    for wrong in ((statement, EVERY, condition, holds, holds), (WRONG, EVERY, condition, holds, fails)):
        with pytest.raises(TypeError):
            by_cases(*wrong)


def test_a_case_may_not_skip_a_hypothesis_that_could_be_undefined():
    never, condition = lt(x, x), le(x, ZERO)
    holds, fails = (proved(Statement((case, never), FALSE)) for case in (condition, not_(condition)))
    assert by_cases(Statement((never, le(ONE / y, x)), FALSE), EVERY, condition, holds, fails)
    with pytest.raises(TypeError):
        by_cases(Statement((le(ONE / y, x), never), FALSE), EVERY, condition, holds, fails)


def test_rewriting_needs_the_equation_among_the_hypotheses():
    rewritten = proved(Statement((eq(x, ONE),), lt(ZERO, ONE)))
    assert by_equations(Statement((eq(x, ONE),), lt(ZERO, x)), rewritten)
    with pytest.raises(TypeError):
        by_equations(Statement((le(x, ONE),), lt(ZERO, x)), rewritten)


@cache
def whole_proof():
    """One that uses every rule."""
    claim = Claim("c", "f[m + 1] == min(sum(d[a] for a in A), s[m + 1])", sizes="n == 1")
    _, (outcome, *_) = run(Library([claim]), [claim], Options(timeout=600, keep_logs=True), jobs=1)
    return outcome.proof.theorem


@pytest.mark.slow
def test_a_log_is_plain_data_that_replays_with_no_tactic():
    theorem = whole_proof()
    stored = pickle.dumps(log_of(theorem))
    assert b"Theorem" not in stored
    rules = {"assume", "prove", "cut", "by_cases", "by_equations", "size_as_premise"}
    assert {step.rule for step in pickle.loads(stored)} == rules
    again = replay(pickle.loads(stored))
    assert (again.statement, again.size, again.hypotheses) == (theorem.statement, EVERY, ())
    with pytest.raises(BadLog):
        replay(log_of(theorem.without_log()))


def tampered(log, rng):
    log, place = list(log), rng.randrange(len(log))
    step, other = log[place], rng.randrange(len(log))
    match rng.choice(["drop", "swap", "negate", "hypothesis", "size", "rule", "premises", "leaf"]):
        case "drop":
            del log[place]
        case "swap":
            log[place], log[other] = log[other], step
        case "negate":
            log[place] = step._replace(statement=Statement(step.statement[0], not_(step.statement[1])))
        case "hypothesis":
            log[place] = step._replace(statement=Statement(step.statement[0][1:], step.statement[1]))
        case "size":
            log[place] = step._replace(size=(1, 1) if step.size == EVERY else EVERY)
        case "rule":
            log[place] = step._replace(rule=log[other].rule, arguments=log[other].arguments)
        case "premises":
            log[place] = step._replace(premises=(other,) * len(step.premises))
        case "leaf" if step.rule == "prove":
            uses, leaves = step.arguments
            log[place] = step._replace(arguments=(uses, [z._replace(steps=z.steps[::2]) for z in leaves]))
    return log[: rng.choice([place + 1, len(log)])]


@pytest.mark.slow
@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_a_tampered_log_is_refused_or_proves_only_what_is_true(rng):
    try:
        theorem = replay(tampered(log_of(whole_proof()), rng), seconds=5)
    except BadLog:
        return
    for size in ((1, 1), (2, 1), (1, 2), (2, 2)):
        if covers(theorem.size, size) and not theorem.hypotheses:
            points = (
                on_the_grid(
                    theorem.statement.assuming(whole_proof().statement.premise()), *size, random.Random(seed)
                )
                for seed in range(10)
            )
            assert not any(Evaluator(*size, point).breaks(theorem.statement.formula()) for point in points)
