"""Identities of polynomials, which Lean checks by multiplying out."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import lcm

from symjunction.export.lean.literal import term as build
from symjunction.export.lean.proofs.equalities import Equal
from symjunction.export.lean.proofs.nodes import Node, NotExported, constant, natural, notation, parts, rule
from symjunction.export.lean.proofs.translation import (
    Scope,
    folded,
    lean,
    numeral,
    positive_numeral,
    positivity,
    spelled_out,
)
from symjunction.terms.core import ONE, ZERO, Number, Term, num

_EXPRESSION = "Lean.Grind.CommRing.Expr"
OPERATIONS = ("add", "mul", "sub", "neg")

Polynomial = dict[tuple[Term, ...], Number]  # by its factors, in order


def identity(left: Term, right: Term, scope: Scope) -> Equal:
    """Besides the laws of a ring it knows fractions, inverses, and that an indicator is its own square."""
    if lean(left, scope) is lean(right, scope):
        return Equal(left, right, scope)
    multiples = _multiples(_multiplied_out(build("sub", left, right)), scope)
    factor = lcm(*(c.denominator for p in multiples.values() for c in p.values()))
    zero, is_zero = ZERO, Equal(ZERO, ZERO, scope).proof
    for known, p in multiples.items():
        multiple = build("add", ZERO, *(build("mul", num(c * factor), *atoms) for atoms, c in p.items()))
        before = (lean(zero, scope), lean(multiple, scope))
        is_zero = rule("zero_step", *before, *known.sides, is_zero, known.proof)
        zero = build("add", zero, build("mul", multiple, build("sub", known.left, known.right)))
    places: dict[Term, int] = {}
    reflected = [_reflected(x, places) for x in (left, right, zero)]
    values = _table([lean(atom, scope) for atom in places] or [numeral(0)], 0)
    proof = rule(
        "ring", values, *reflected, natural(factor), rule("computed"), positive_numeral(factor), is_zero
    )
    return Equal(left, right, scope, proof)


def work_in(root: Node) -> int:
    """How many operations Lean has to multiply out for a proof. It remembers the result of each."""
    sizes: dict[Node, int] = {}
    total = 0
    for node in (x for x in parts(root) if x.kind == "use"):
        size = sum(sizes.get(arg, 0) for arg in node.args)
        if node.args[0].text.startswith(_EXPRESSION):
            sizes[node] = size + 1
        elif node.args[0] is rule("ring"):
            total += size
    return total


def _in_order(*atoms: Term) -> tuple[Term, ...]:
    return tuple(sorted(atoms, key=lambda atom: (atom.key, id(atom))))


@cache
def _multiplied_out(term: Term) -> Polynomial:
    term = spelled_out(term)
    if term.op == "num" and term.value.denominator == 1:
        return {(): term.value}
    if term.op not in OPERATIONS:
        return {(term,): 1}
    operands = [_multiplied_out(arg) for arg in term.args]
    if term.op == "mul":
        return folded("mul", operands, _times)
    total: Polynomial = defaultdict(int)
    for place, part in enumerate(operands):
        sign = -1 if term.op == "neg" or (term.op == "sub" and place) else 1
        for atoms, c in part.items():
            total[atoms] += sign * c
    return {atoms: c for atoms, c in total.items() if c}


def _times(p: Polynomial, q: Polynomial) -> Polynomial:
    product: Polynomial = defaultdict(int)
    for x, a in p.items():
        for y, b in q.items():
            product[_in_order(*x, *y)] += a * b
    return product


def _multiples(difference: Polynomial, scope: Scope) -> dict[Equal, Polynomial]:
    """The difference as a sum of multiples of known equations."""
    multiples: dict[Equal, Polynomial] = defaultdict(lambda: defaultdict(int))
    left = defaultdict(int, difference)
    while left:
        atoms = max(left, key=len)
        if not (c := left.pop(atoms)):
            continue
        known = next(_equations(atoms, scope), None)
        if known is None:
            raise NotExported("the export could not follow a step of the normal form")
        ((taken, size),), ((given, times),) = (
            _multiplied_out(known.left).items(),
            _multiplied_out(known.right).items(),
        )
        rest = list(atoms)
        for atom in taken:
            rest.remove(atom)
        multiples[known][tuple(rest)] += Fraction(c, size)
        left[_in_order(*rest, *given)] += Fraction(c * times, size)
    return multiples


def _equations(atoms: tuple[Term, ...], scope: Scope) -> Iterator[Equal]:
    """Those that make the product of the atoms shorter."""
    for atom in atoms:
        if atom.op == "num":
            top, bottom = atom.value.as_integer_ratio()
            proof = rule("mul_div", numeral(top), numeral(bottom), positive_numeral(bottom))
            yield Equal(build("mul", num(bottom), atom), num(top), scope, proof)
        elif atom.op == "inv" and (x := atom.args[0]) in atoms:
            proof = rule("mul_inv", lean(x, scope), positive_symbol(x, scope))
            yield Equal(build("mul", x, atom), ONE, scope, proof)
        elif atom.op == "if" and atoms.count(atom) > 1:
            yield Equal(
                build("mul", atom, atom), atom, scope, rule("indicator_square", lean(atom.args[0], scope))
            )


def positive_symbol(atom: Term, scope: Scope) -> Node:
    return positivity(atom.value)(*(lean(link, scope) for link in atom.args))


def _expression(kind: str, *args: Node) -> Node:
    return constant(f"{_EXPRESSION}.{kind}")(*args)


def _reflected(term: Term, places: dict[Term, int]) -> Node:
    term = spelled_out(term)
    if term.op == "num" and term.value.denominator == 1:
        size = _expression("num", constant("Int.ofNat")(natural(abs(term.value))))
        return size if term.value >= 0 else _expression("neg", size)
    if term.op not in OPERATIONS:
        return _expression("var", natural(places.setdefault(term, len(places))))
    args = [_reflected(arg, places) for arg in term.args]
    if term.op in ("sub", "neg"):
        return _expression(term.op, *args)
    return folded(term.op, args, lambda x, y: _expression(term.op, x, y))


def _table(values: list[Node], first: int) -> Node:
    if len(values) == 1:
        return notation("leaf", values[0])
    half = len(values) // 2
    return notation(
        "branch", natural(first + half), _table(values[:half], first), _table(values[half:], first + half)
    )
