"""The kernel's rules are true: the arithmetic ones over real products, those on sums by induction."""

import random
import time
from functools import reduce
from operator import add, mul

import pytest
import z3
from meaning import meaning, on_the_grid

from symjunction.claims.claim import Claim, compile_claim, paper_term
from symjunction.claims.library import Library
from symjunction.prover import kernel, rules
from symjunction.prover.kernel import Goal, Obligation, prove
from symjunction.prover.normal import normal
from symjunction.terms.binding import bound
from symjunction.terms.core import FALSE, ONE, TRUE, ZERO, M, N, Symbol, le, max_, min_
from symjunction.terms.statement import Statement
from symjunction.verdicts.every_size import prove_for_every_size
from symjunction.verdicts.task import Options, Task

x, y, w = Symbol("x")(), Symbol("y")(), Symbol("w")()
weight = Symbol("weight", positive=True)()


def in_z3(term):
    parts = [in_z3(arg) for arg in term.args]
    return {
        "num": lambda: z3.RealVal(str(term.value)),
        "symbol": lambda: z3.Real(term.value.name),
        "size": lambda: z3.ToReal(z3.Int(term.value)),
        "add": lambda: reduce(add, parts),
        "mul": lambda: reduce(mul, parts),
        "div": lambda: z3.If(parts[1] == 0, 0, parts[0] / parts[1]),
        "min": lambda: reduce(lambda p, q: z3.If(p < q, p, q), parts),
        "max": lambda: reduce(lambda p, q: z3.If(p > q, p, q), parts),
        "le": lambda: parts[0] <= parts[1],
        "lt": lambda: parts[0] < parts[1],
        "eq": lambda: parts[0] == parts[1],
        "not": lambda: z3.Not(parts[0]),
        "and": lambda: z3.And(parts),
        "or": lambda: z3.Or(parts),
    }[term.op]()


def valid(formula, *given):
    solver = z3.Solver()
    solver.add(*given, z3.Not(formula))
    return solver.check() == z3.unsat


ARITHMETIC = [
    (rules.product, (w, x)),
    (rules.product, (weight, x)),
    (rules.quotient, (x / w, y)),
    (rules.quotient, (x / weight, y)),
    (rules.extremum, (min_(x, y, w),)),
    (rules.extremum, (max_(x, y, w),)),
    (rules.whole_number, (M,)),
]


@pytest.mark.parametrize(("rule", "arguments"), ARITHMETIC)
def test_an_arithmetic_rule_holds_of_real_products(rule, arguments):
    assert valid(in_z3(rule(*arguments)), z3.Real("weight") > 0)


# Finite sums and extrema. Each fact is a statement about the first k terms, for k ≥ 1.

Int, Real, Bool = z3.IntSort(), z3.RealSort(), z3.BoolSort()
p, q = z3.Function("p", Int, Real), z3.Function("q", Int, Real)
kept = z3.Function("kept", Int, Bool)
k, j, i, link = z3.Ints("k j i link")
c = z3.Real("c")


class Sum:
    """Σ over 1..k, by its two defining equations."""

    def __init__(self, name, term):
        self.upto = z3.Function(name, Int, Real)
        self.equations = [self.upto(1) == term(1), self.upto(k + 1) == self.upto(k) + term(k + 1)]


def among(index, count):
    return z3.And(index >= 1, index <= count)


def each(count, fact):
    return z3.ForAll([i], z3.Implies(among(i, count), fact(i)))


def by_induction(fact, *given):
    return valid(fact(z3.IntVal(1)), *given) and valid(fact(k + 1), k >= 1, fact(k), *given)


P, Q = Sum("P", p), Sum("Q", q)


def test_sums_are_linear():
    both = Sum("both", lambda t: c * p(t) + q(t))
    given = P.equations + Q.equations + both.equations
    assert by_induction(lambda t: both.upto(t) == c * P.upto(t) + Q.upto(t), *given)


def test_a_sum_of_ones_counts_the_links():
    ones = Sum("ones", lambda _: 1)
    assert by_induction(lambda t: ones.upto(t) == z3.ToReal(t), *ones.equations)


def test_sums_that_differ_at_one_link_differ_by_that_term():
    def fact(t):
        agree = each(t, lambda e: z3.Implies(e != link, p(e) == q(e)))
        return z3.Implies(agree, P.upto(t) == Q.upto(t) + z3.If(among(link, t), p(link) - q(link), 0))

    assert by_induction(fact, *P.equations, *Q.equations)


def test_a_sum_with_no_negative_term_is_at_least_each_term():
    """It follows that a sum of positive terms is positive, if its filter keeps one."""

    def fact(t):
        bounds = z3.And(P.upto(t) >= 0, z3.Implies(among(link, t), P.upto(t) >= p(link)))
        return z3.Implies(each(t, lambda e: p(e) >= 0), bounds)

    assert by_induction(fact, *P.equations)


def test_sums_commute():
    cell, row, column, by_rows, by_columns = (z3.Function(f"f{e}", Int, Int, Real) for e in range(5))
    equations = [  # row(i, j) sums row i up to column j, column(i, j) sums column j up to row i
        row(i, 1) == cell(i, 1),
        row(i, j + 1) == row(i, j) + cell(i, j + 1),
        column(1, j) == cell(1, j),
        column(i + 1, j) == column(i, j) + cell(i + 1, j),
        by_rows(1, j) == row(1, j),
        by_rows(i + 1, j) == by_rows(i, j) + row(i + 1, j),
        by_columns(i, 1) == column(i, 1),
        by_columns(i, j + 1) == by_columns(i, j) + column(i, j + 1),
    ]
    one, width = z3.IntVal(1), z3.Int("width")
    indices = [(e, f) for e in (one, k, k + 1, link) for f in (one, k, k + 1, width, width + 1)]
    given = [z3.substitute(z3.And(equations), (i, e), (j, f)) for e, f in indices]

    def one_more_column(t, wide=width):
        return by_rows(t, wide + 1) == by_rows(t, wide) + column(t, wide + 1)

    assert by_induction(lambda t: by_rows(t, 1) == column(t, 1), *given)
    assert by_induction(one_more_column, *given)
    lemmas = [by_rows(link, 1) == column(link, 1), one_more_column(link, k)]
    assert by_induction(lambda t: by_rows(link, t) == by_columns(link, t), *given, *lemmas)


def test_a_filtered_maximum_is_attained_if_the_filter_keeps_anything():
    best = z3.Function("best", Int, Int)
    better = z3.And(kept(k + 1), z3.Or(z3.Not(kept(best(k))), p(k + 1) > p(best(k))))

    def fact(t):
        beats = each(t, lambda e: z3.Implies(kept(e), z3.And(kept(best(t)), p(e) <= p(best(t)))))
        return z3.And(among(best(t), t), beats)

    assert by_induction(fact, best(1) == 1, best(k + 1) == z3.If(better, k + 1, best(k)))


def test_induction_can_fail():
    assert not by_induction(lambda t: P.upto(t) >= p(1), *P.equations)


def test_every_fact_added_in_real_proofs_is_true_at_random_junctions(monkeypatch):
    """The code of each rule, and the normal form of what it returns, against their meaning."""
    added, apply = [], Obligation.apply

    def recording(obligation, rule, *arguments):
        added.append((rule, apply(obligation, rule, *arguments)))
        return added[-1][1]

    monkeypatch.setattr(kernel.Obligation, "apply", recording)
    library, used, rng = Library(), set(), random.Random(0)
    commuting = Claim("conservation", "sum(f[a] for a in A) == sum(f[b] for b in B)")
    names = ["load/capped-set", "prefix/sums", "cor-3.7/first-fall", "lemma-3.5/remove", "thm-4.3/interior"]
    for claim in [commuting, *(library.claims[name] for name in names)]:
        added.clear()
        statement = compile_claim(claim).statement
        task = Task(claim, Options(), tuple(library.claims[name] for name in claim.lemmas))
        assert prove_for_every_size(task, statement, time.monotonic() + 300)
        for size in ((1, 1), (2, 2), (3, 1), (3, 2)):
            value = meaning(*size, on_the_grid(statement, *size, rng))
            assert [rule.__name__ for rule, fact in added if not value(fact)] == []
        used |= {rule for rule, _ in added}
    assert used == rules.RULES


@pytest.mark.parametrize(
    ("rule", "arguments"),
    [
        (lambda: FALSE, ()),
        (rules.quotient, (x * y, y)),
        (rules.extremum, (x + y,)),
        (rules.whole_number, (x,)),
        (rules.whole_number, (normal(M / 2),)),
        (rules.instance, (normal(paper_term("all(a == 1 or a >= 2 for a in A)")), normal(N / 2))),
        (rules.instance, (paper_term("sum(d[a] for a in A)"), ONE)),
        (rules.sum_bounds_term, ("A", bound(0, "B"), ONE)),
        (rules.product, (bound(0, "A"), x)),
        (rules.together, (paper_term("all(a <= m for a in A)"), paper_term("all(b <= m for b in B)"))),
    ],
)
def test_the_kernel_refuses_a_misapplied_rule(rule, arguments):
    with pytest.raises(TypeError):
        Obligation(Goal("true", (), (), TRUE), seed=0).apply(rule, *arguments)


def test_a_tactic_must_close_the_goal_that_it_was_given():
    def another(_):
        obligation = Obligation(Goal("true", (FALSE,), (), TRUE), seed=0)
        assert obligation.close(60)
        return obligation

    false = Statement((), le(x, ZERO))
    assert prove(false, 1, 1, (), another) is None
    assert prove(false, 1, 1, (), lambda goal: Obligation(goal, seed=0)) is None
