"""Counting links that are alike gives what visiting every link and subset gives."""

import random
from fractions import Fraction

import pytest
from language import LET, Writer

from symjunction.claims.claim import Claim, compile_claim
from symjunction.search.layouts import Layout, Reduction
from symjunction.search.points import MODEST, sample
from symjunction.support.errors import InputError
from symjunction.terms.evaluate import Evaluator, Undefined
from symjunction.terms.symmetry_reduction import TooManySubsets

LAYOUTS = [([5], [4]), ([1, 4], [3, 1]), ([2, 2], [2]), ([1, 3, 1], [1, 4])]
VARIABLES = ("w[a,l]",)
NUMBERS = [
    "Theta",
    "sum(len(S) for S in subsets(A))",
    "sum(a for S in subsets(A) for a in S)",
    "sum(1 for S in subsets(A) if 2 in S)",
    "sum(a * len(S) for a in A for S in subsets(A) if a in S)",
    "sum(l * len(S) for l in A for S in subsets(prefix(l)))",
    "sum(1 for S in subsets(A) for a in S if a < m and a + 1 in S)",
    "sum(1 for S in subsets(A) if 3 in {a for a in S if d[a] >= 0})",
    "sum(len(S & T) for S in subsets(A) for T in subsets(A) if S <= T)",
    "sum(w[a,l] for a in A for l in A if a != l)",
    "sum(w[1,a] * d[l] for a in A for l in A if a <= l)",
    "sum(gamma(b, S) for S in subsets({1, 2, 3}) for T in subsets(B) for b in T if b != m + 2)",
    "at(sum(gamma(m + 1, S) for S in subsets(A)), d=lambda a: d[a] if a == 2 else C[a] / 3)",
    "sum(Theta_without[b] for b in B)",
    "sum(1 / (len(S) - 3) for S in subsets(A))",
    "sum(d[a + 1] for a in A)",
]


class BruteForce(Evaluator):
    def counted(self, binder, variables):
        return [(element, 1) for element in self.elements(binder.value)]


def value(evaluator, term):
    try:
        return evaluator(term)
    except Undefined:
        return "undefined"


def compare(statement, term, layout, rng):
    symbols = statement.symbols()
    small = sample(symbols, *layout.small, rng, MODEST)
    point = layout.spread(symbols, small)
    expected = value(BruteForce(layout.m, layout.n, point), term)
    assert value(Evaluator(layout.m, layout.n, point), term) == expected
    if expected != "undefined":
        assert Evaluator(*layout.small, small)(Reduction(layout)(term)) == expected
    return expected


@pytest.mark.parametrize("text", NUMBERS)
def test_terms_that_tell_links_apart(text):
    statement = compile_claim(Claim("c", f"{text} < 0.123", vars=VARIABLES)).statement
    for seed, counts in enumerate(LAYOUTS):
        compare(statement, statement.conclusion.args[0], Layout(*counts), random.Random(seed))


def test_random_terms():
    rng, values = random.Random(0), []
    while len(values) < 80:
        layout = Layout(*rng.choice(LAYOUTS))
        writer = Writer(rng, layout.m, layout.n)
        text = f"sum({writer.generator(writer.number, {}, 2, most=1)}) < 0.123"
        try:
            statement = compile_claim(Claim("c", text, let=tuple(LET.items()))).statement
        except InputError:
            continue
        if statement.conclusion.op == "lt":
            values.append(compare(statement, statement.conclusion.args[0], layout, rng))
    assert len(set(values)) > 20


def test_a_junction_of_unlike_links_is_refused():
    statement = compile_claim(Claim("c", "Theta < 1")).statement
    point = dict(Layout([30], [1]).spread(statement.symbols(), {}))
    point |= {("d", (a,)): Fraction(a, 30) for a in range(1, 31)}
    with pytest.raises(TooManySubsets):
        Evaluator(30, 1, point)(statement.conclusion)
