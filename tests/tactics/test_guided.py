"""The guided search proves nothing false, and the steps around it keep a claim's meaning."""

import random
import time
from dataclasses import replace
from pathlib import Path

import pytest
from meaning import on_the_grid

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.files import read_claims
from symjunction.claims.library import Library
from symjunction.export.cross_check import scripts_of
from symjunction.export.spot_check import false_step
from symjunction.kernel.equations import with_equations_used
from symjunction.kernel.log import obligations
from symjunction.prove.attempts.rounds import Prover
from symjunction.prove.available_lemmas import available_lemmas
from symjunction.prove.task import Options, Task
from symjunction.search import find
from symjunction.terms.evaluate import Evaluator

LIBRARY = Library()
RESEARCH = {x.id: x for x in read_claims(Path(__file__).parents[2] / "benchmarks" / "conjectures.toml")}


def guided(claim, work=1000):
    task = Task(claim, Options(), available_lemmas(LIBRARY, claim))
    return Prover(task, compile_claim(claim).statement).quickly(time.monotonic() + 600, work)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("assorted/returns-to-supply", ">=", "<="),
        ("assorted/supply-lipschitz", "max(", "min("),
        ("statics/rival-demand", " if a != 1", ""),
        ("fairness/max-min", "<= f[a] / C[a]", "< f[a] / C[a]"),
        ("efficiency/alike-turns", "<= total", "== total"),
        ("lipschitz/merge-demand", "sum(abs", "max(abs"),
    ],
)
def test_a_false_variant_of_a_true_conjecture_is_not_proved(name, old, new):
    claim = replace(RESEARCH[name], show=RESEARCH[name].show.replace(old, new))
    compiled, deadline = compile_claim(claim), time.monotonic() + 600
    sizes = [size for size in ((2, 1), (2, 2)) if compiled.stated_for(*size)]
    assert any(find.counterexample(compiled.statement, *size, deadline, False) is not None for size in sizes)
    assert guided(claim, work=350) is None


@pytest.mark.parametrize("name", ["statics/rival-demand", "efficiency/merge-optimal"])
def test_every_fact_of_a_proof_is_true_at_random_junctions(name):
    assert {false_step(*pair) for pair in obligations(guided(RESEARCH[name]))} == {""}


def test_a_proof_does_not_depend_on_what_was_proved_before():
    first, _, again = (guided(RESEARCH[f"statics/{x}"]) for x in ("exit-inflow", "solidarity", "exit-inflow"))
    assert scripts_of(first) == scripts_of(again)


@pytest.mark.parametrize(
    ("assumed", "n", "used"),
    [
        ("all(C[a] == C[1] for a in A)", None, True),
        ("all(xi[a,b] == xi[l,b] for a in A for l in A for b in B)", None, True),
        ("all(w[l,b] == d[a] for a in A for b in B for l in A)", None, True),
        ("all(s[b] == C[b] for b in B) and all(d[a] == C[a] for a in A)", None, True),
        ("True", 1, True),
        ("True", None, False),
        ("all(d[a] == C[a] for a in A if a > 1)", None, False),
        ("any(d[a] == C[a] for a in A)", None, False),
        ("all(d[a] == C[a] or d[a] == 0 for a in A)", None, False),
        ("all(v[a,a] == 1 for a in A)", None, False),
        ("all(C[a] == d[a] + 1 for a in A)", None, False),
    ],
)
def test_an_equation_is_used_only_where_that_changes_no_value(assumed, n, used):
    show = "all(f[b] + w[a,b] + v[a,l] <= d[a] + s[b] for a in A for l in A for b in B)"
    claim = Claim("c", show, assume=(assumed,), vars=("w[a,b]", "v[a,l]"))
    statement, rng, met = compile_claim(claim).statement, random.Random(0), 0
    changed, equations = with_equations_used(statement, n)
    assert bool(equations) == used
    for m, exits in [(1, n or 2), (2, 1), (2, n or 2)] * 60 if used else ():
        evaluate = Evaluator(m, exits, on_the_grid(statement, m, exits, rng))
        assert evaluate(changed.premise()) == evaluate(statement.premise())
        assert evaluate(changed.formula()) == evaluate(statement.formula())
        met += bool(evaluate(statement.premise()))
    assert met or not used
