"""Expansion, the normal form and the condition for being defined, against exact evaluation."""

import random

import language
import oracle
import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st
from meaning import meaning

from symjunction.claims.claim import Claim, compile_claim, paper_term
from symjunction.kernel.normal import normal
from symjunction.kernel.smtlib import Script, numeral
from symjunction.terms.binding import instantiate
from symjunction.terms.core import ONE, M, signs, subterms
from symjunction.terms.evaluate import Evaluator, Undefined
from symjunction.terms.expand import expand
from symjunction.terms.statement import defined


def check(term, junction):
    m, n, point = len(junction[0]), len(junction[1]), oracle.point(*junction)
    value = meaning(m, n, point)
    try:
        expected = Evaluator(m, n, point)(term)
    except Undefined:
        expected = None
    for size in ((None, None), (m, None), (None, n), (m, n)):
        assert bool(value(normal(expand(defined(term), *size)))) == (expected is not None)
        if expected is not None:
            assert value(normal(expand(term, *size))) == expected


@pytest.mark.slow
@settings(max_examples=150)
@given(oracle.junctions(), st.integers(0, 2**32), st.integers(1, 2))
def test_random_claims_and_their_parts_keep_their_values(junction, seed, depth):
    text = language.Writer(random.Random(seed), len(junction[0]), len(junction[1])).truth({}, depth)
    conclusion = compile_claim(Claim("random", text, let=tuple(language.LET.items()))).statement.conclusion
    numbers = [x for x in subterms(conclusion) if x.op in ("sum", "least", "greatest", "div") and not x.loose]
    for term in (conclusion, *numbers[:4]):
        check(term, junction)


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "sum(d[a] for a in A if a == 2)",
        "sum(d[a] for a in A if 2 * a == 3)",
        "sum(d[a] for a in A if a == m + 1 or a != 1)",
        "sum(d[a] * C[l] for a in A for l in A if a == l + 1)",
        "sum(sum(d[l] for l in A if l == 1) for a in A if a == 1)",
        "sum(d[a] for a in A if a == d[1])",
        "sum(s[b] for b in B if b != m + n)",
        "sum(d[a] * d[1] for a in A if a == 1)",
        "sum(1 for S in subsets(A))",
        "sum(xi[a,b] * d[a] for a in A for b in B if not d[a] > s[b])",
        "all(sum(C[a] for a in A if a < l) > 0 for l in A)",
        "all(sum(C[a] for a in A if a <= l) > 0 for l in A)",
        "all(sum(C[a] for a in A - S) > 0 for S in subsets(A))",
        "all(sum(C[a] for a in A if l in S) > 0 for S in subsets(A) for l in A)",
        "sum(C[a] for a in A if d[a] > 0) > 0",
        "max(-2 * C[1] * d[a] / C[a] for a in A if d[a] > 0)",
        "min(3 * C[1] * d[1], -C[1] * C[1], C[1] / 2)",
        "(C[1] * d[1] + C[1]) / (2 * C[1] * C[m + 1])",
        "(d[1] - 1) / (-C[1] * s[m + 1])",
        "max(d[a + 1] for a in A if a < m)",
    ],
)
@settings(max_examples=12)
@given(oracle.junctions())
def test_each_simplification_keeps_the_value(text, junction):
    check(paper_term(text), junction)


@pytest.mark.parametrize(
    "text",
    [
        "sum(d[a] * d[1] / C[1] * C[a] for a in A)",
        "sum(min(d[a], d[1]) * max(C[a], C[m]) / (C[a] + C[1]) for a in A)",
        "max(d[a] * sum(d[l] * d[a] * d[1] for l in A if l != a) - d[1] * d[m] for a in A)",
        "max((C[a] - C[1] * d[a]) / C[1] for a in A)",
    ],
)
@settings(max_examples=15)
@given(oracle.junctions())
def test_a_normal_body_keeps_its_value_when_an_instance_makes_its_atoms_equal(text, junction):
    value = meaning(len(junction[0]), len(junction[1]), oracle.point(*junction))
    body = normal(paper_term(text).args[1])
    for link in (ONE, M):
        instance = normal(instantiate(body, (link,)))
        assert value(instance) == value(body, (value(link),))
        assert normal(instance) is instance


@settings(max_examples=80)
@given(oracle.junctions(), st.integers(0, 2**32))
def test_text_with_real_products_keeps_the_truth_of_a_comparison(junction, seed):
    rng, value = random.Random(seed), meaning(len(junction[0]), len(junction[1]), oracle.point(*junction))
    factors = ["* C[1]", "/ C[1]", "/ C[m + 1]", "* C[m + 1]", "* d[1]", "* (s[m + 1] - 1)", "* -2"]
    common, *terms = ("1" + "".join(rng.choices(factors, k=rng.randint(0, 3))) for _ in range(4))
    fact = normal(paper_term(f"{common} * ({' - '.join(terms)}) {rng.choice(['<', '<=', '==', '>'])} 0"))
    script, solver = Script(nonlinear=True), z3.Solver()
    script.add(fact)
    fixed = [f"(assert (= {name} {numeral(value(atom))}))" for atom, name in script.constants.items()]
    solver.from_string("".join(script.lines + fixed))
    assert solver.check() == (z3.sat if value(fact) else z3.unsat)


@settings(max_examples=150)
@given(oracle.junctions(), st.integers(0, 2**32), st.sampled_from([1, -1]), st.booleans())
def test_a_relation_between_signs_keeps_its_truth_in_normal_form_and_as_text(junction, seed, factor, exact):
    rng, size, point = random.Random(seed), (len(junction[0]), len(junction[1])), oracle.point(*junction)
    numbers = ["0", "1", "C[1]", "d[1]", "d[1] - s[m + 1]", "1 - d[1] / C[1]", "1 if d[1] > 0 else 0"]
    x, y = (paper_term(f"({rng.choice(numbers)}) * {rng.choice(['1', '-2', 'C[1]'])}") for _ in "xy")
    left, right = Evaluator(*size, point)(x), factor * Evaluator(*size, point)(y)
    expected = (left < 0, left > 0) == (right < 0, right > 0)
    fact, value = normal(signs(x, y, factor)), meaning(*size, point)
    assert bool(value(fact)) == expected
    assert normal(fact) is fact
    script, solver = Script(exact), z3.Solver()
    script.add(fact)
    fixed = [f"(assert (= {name} {numeral(value(atom))}))" for atom, name in script.constants.items()]
    solver.from_string("".join(script.lines + fixed))
    assert solver.check() == (z3.sat if expected else z3.unsat)


@settings(max_examples=60)
@given(oracle.junctions())
def test_the_definitions_agree_with_the_oracle(junction):
    m, n = len(junction[0]), len(junction[1])
    value = Evaluator(m, n, oracle.point(*junction))
    assert value(paper_term("Theta")) == oracle.big_theta(*junction)
    assert value(paper_term("theta")) == oracle.theta(*junction)
    assert [value(paper_term(f"f[{link + 1}]")) for link in range(m + n)] == oracle.flux(*junction)
    for b in range(n):
        assert value(paper_term(f"d_minus[{m + b + 1}]")) == oracle.effective_demand(*junction, b)
