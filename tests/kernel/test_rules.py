"""The kernel's rules are true: the arithmetic ones over real products, those on sums by induction."""

import random
import time

import pytest
from induction import SOME, by_double_induction, by_induction, in_z3, keeps_nothing, valid
from meaning import meaning, on_the_grid

from symjunction.claims.claim import Claim, compile_claim, paper_term
from symjunction.claims.library import Library
from symjunction.kernel import obligation, rules
from symjunction.kernel.normal import normal
from symjunction.kernel.obligation import Goal, Obligation
from symjunction.kernel.theorem import prove
from symjunction.prove.attempts.rounds import Prover
from symjunction.prove.task import Options, Task
from symjunction.terms.binding import binder, bound, instantiate
from symjunction.terms.core import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    M,
    N,
    Symbol,
    and_,
    eq,
    iff,
    implies,
    ite,
    le,
    lt,
    max_,
    min_,
    not_,
)
from symjunction.terms.statement import Statement

x, y, w = Symbol("x")(), Symbol("y")(), Symbol("w")()
weight = Symbol("weight", positive=True)()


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
    assert valid(in_z3(rule(*arguments)))


# Binders. The bodies are arbitrary functions of the link, and N is an arbitrary whole number.

a = bound(0, "A")
p, q, kept = Symbol("p", ("A",))(a), Symbol("q", ("A",))(a), lt(ZERO, Symbol("kept", ("A",))(a))
heavy = Symbol("heavy", ("A",), positive=True)(a)


def total(body, where=TRUE):
    return binder("sum", "A", body, where)


@pytest.mark.parametrize(
    "term",
    [
        total(x * p + q),
        total(ONE),
        total(p, kept),
        total(ite(eq(a, N), p, q)),
        total(p, and_(kept, not_(eq(a, ONE)))),
    ],
)
def test_the_normal_form_of_a_sum_has_its_value(term):
    assert normal(term).op != "sum"
    assert by_induction(eq(term, normal(term)))


@pytest.mark.parametrize("term", [total(heavy), total(heavy, le(a, ONE + 1))])
def test_a_sum_that_the_normal_form_calls_positive_is(term):
    assert normal(lt(ZERO, term)) is TRUE
    assert by_induction(lt(ZERO, term))


def test_a_sum_with_no_negative_term_is_at_least_each_term():
    not_negative = implies(binder("all", "A", le(ZERO, p)), le(ZERO, total(p)))  # the induction needs it
    assert by_induction(and_(rules.sum_bounds_term("A", p, N), not_negative))


def test_sums_commute():
    cell = Symbol("cell", ("A", "B"))(bound(1, "A"), bound(0, "B"))
    assert by_double_induction(rules.sums_commute("A", "B", cell))


@pytest.mark.parametrize("op", ["all", "least", "greatest"])
def test_one_element_serves_every_rule_about_a_binder(op):
    term = binder(op, "A", le(p, q) if op == "all" else p, kept)
    facts = and_(rules.in_domain(term), rules.at_witness(term), rules.instance(term, N))
    if op != "all":  # the induction needs a stronger hypothesis
        facts = and_(facts, iff(keeps_nothing(term), not_(instantiate(kept, (rules.witness(term),)))))
    assert by_induction(facts)


def test_what_holds_jointly_holds_separately():
    assert by_induction(rules.together(binder("all", "A", le(p, q), kept), binder("all", "A", lt(x, p))))


def test_equal_links_have_equal_values():
    link = rules.witness(binder("all", "A", kept))
    fact = rules.equal_links(link, N, instantiate(p + q, (link,)), True)
    assert valid(in_z3(fact, {"A": SOME}))


def test_induction_can_fail():
    assert not by_induction(le(instantiate(p, (ONE,)), total(p)))
    assert not by_induction(le(M, ONE + 4))
    assert not by_double_induction(eq(total(ONE), binder("sum", "B", ONE)))


@pytest.mark.slow
def test_every_fact_added_in_real_proofs_is_true_at_random_junctions(monkeypatch):
    """The code of each rule, and the normal form of what it returns, against their meaning."""
    added, apply = [], Obligation.apply

    def recording(obligation, rule, *arguments):
        added.append((rule, apply(obligation, rule, *arguments)))
        return added[-1][1]

    monkeypatch.setattr(obligation.Obligation, "apply", recording)
    library, used, rng = Library(), set(), random.Random(0)
    commuting = Claim("conservation", "sum(f[a] for a in A) == sum(f[b] for b in B)")
    names = ["load/capped-set", "prefix/sums", "cor-3.7/first-fall", "lemma-3.5/remove", "thm-4.3/interior"]
    for claim in [commuting, *(library.claims[name] for name in names)]:
        added.clear()
        statement = compile_claim(claim).statement
        task = Task(claim, Options(), tuple(library.claims[name] for name in claim.lemmas))
        assert Prover(task, statement).rounds(2, time.monotonic() + 300)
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
    assert prove(false, (1, 1), (), another) is None
    assert prove(false, (1, 1), (), lambda goal: Obligation(goal, seed=0)) is None
