"""Random sympy relations, and their comparison with `subs`. benchmarks/relations.py makes a long run."""

import random
from collections import Counter
from fractions import Fraction

import oracle
import sympy

from symjunction import InputError, Junction
from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.from_sympy import translate
from symjunction.terms.evaluate import Evaluator, Undefined

J = Junction(2, 2)
T, U = sympy.Symbol("t", real=True), sympy.Dummy("u", positive=True)
SYMBOLS = [*J.d, *J.s, J.C[1], J.xi[1, 3], T, U]
QUANTITIES = [J.f[1], J.f[3], J.theta, J.pi[4]]
CONSTANTS = [*map(sympy.S, (-2, -1, 0, 1, 3)), sympy.Rational(-2, 3), sympy.Rational(1, 2)]
FLOATS = [sympy.Float(0.5), sympy.Float(-0.25), sympy.Float("1.5", 30)]
COMPARISONS = [sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge, sympy.Eq, sympy.Ne]
CONNECTIVES = [sympy.And, sympy.Or, sympy.Xor, sympy.Equivalent, sympy.Nand, sympy.Nor]


def number(rng, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice(rng.choices([SYMBOLS, CONSTANTS, QUANTITIES, FLOATS], [10, 8, 1, 1])[0])
    evaluate, kind = rng.random() < 0.4, rng.randrange(10)
    if kind < 6:
        function = [sympy.Add, sympy.Add, sympy.Mul, sympy.Mul, sympy.Min, sympy.Max][kind]
        return function(
            *(number(rng, depth - 1) for _ in range(rng.randint(2, 3))), evaluate=evaluate and kind < 4
        )
    x = number(rng, depth - 1)
    if kind < 8:
        return sympy.Pow(x, rng.choice([-2, -1, -1, 0, 1, 2, 3, 9]), evaluate=evaluate)
    if kind == 8:
        return rng.choice([sympy.Abs, sympy.sign, sympy.Heaviside])(x, evaluate=False)
    last = rng.choice([True, True, statement(rng, 1)])
    return sympy.Piecewise((x, statement(rng, 1)), (number(rng, depth - 1), last), evaluate=False)


def statement(rng, depth):
    if depth < 2 or rng.random() < 0.4:
        return rng.choice(COMPARISONS)(number(rng, depth), number(rng, depth - 1), evaluate=False)
    p, q, r = (statement(rng, depth - 1) for _ in range(3))
    match rng.randrange(8):
        case 0:
            return rng.choice([sympy.Eq, sympy.Ne])(p, q, evaluate=False)
        case 1:
            return sympy.ITE(p, q, r)
        case 2:
            return sympy.Implies(p, sympy.Not(q, evaluate=False))
        case 3:
            return sympy.Piecewise((p, q), (r, True), evaluate=False)
    return rng.choice(CONNECTIVES)(*(p, q, r)[: rng.randint(2, 3)])


def point(rng):
    """Few values, so that ties and zeros are common."""
    d, s = ([Fraction(rng.randint(0, 2), 2) for _ in range(2)] for _ in "ds")
    rows = [[share, 1 - share] for share in (Fraction(rng.randint(1, 3), 4) for _ in d)]
    variables = {T: Fraction(rng.randint(-2, 2), 2), U: Fraction(rng.randint(1, 2))}
    return (d, s, [Fraction(rng.randint(1, 2)) for _ in range(4)], rows), variables


def by_subs(relation, junction, variables):
    """sympy's own answer, with floats made exact, or None where it has none."""
    values = J.point(*junction) | {x: sympy.Rational(value) for x, value in variables.items()}
    exact = {x: sympy.Rational(x) for x in relation.atoms(sympy.Float)}
    try:
        value = relation.xreplace(exact).subs(values).doit()
    except (TypeError, ValueError, NotImplementedError):
        return None
    return bool(value) if value in (sympy.true, sympy.false) else None


def by_text(conclusion, junction, variables):
    values = oracle.point(*junction) | {(x.name, ()): value for x, value in variables.items()}
    try:
        return Evaluator(2, 2, values)(conclusion)
    except Undefined:
        return None


def compare(seed, points=3):
    """Counts of what happened to one random relation. A point where sympy disagrees raises."""
    rng = random.Random(seed)
    try:
        relation = statement(rng, rng.randint(1, 3))
    except (TypeError, ValueError, RecursionError, NotImplementedError):
        return Counter(["sympy could not build it"])
    try:
        (text,), _, declared, _ = translate([relation])
        conclusion = compile_claim(Claim("random", text, vars=declared)).statement.conclusion
    except InputError:
        return Counter(["refused"])
    counts = Counter(["translated"])
    for junction, variables in (point(rng) for _ in range(points)):
        ours = by_text(conclusion, junction, variables)
        if ours is None:
            assert "/" in text, (seed, text)
            counts["points that divide by zero"] += 1
        elif (theirs := by_subs(relation, junction, variables)) is None:
            counts["points where sympy has no answer"] += 1
        elif ours == theirs:
            counts["points that agree"] += 1
        else:
            # `subs` can go wrong on unevaluated constants, such as a factor of 0.
            assert ours == by_subs(relation.doit(), junction, variables), (seed, text, junction, variables)
            counts["points that agree only once sympy has evaluated the relation"] += 1
    return counts
