"""Proofs that a number is whole, and that it is a link."""

from symjunction.export.lean.literal import term as build
from symjunction.export.lean.proofs.nodes import Node, NotExported, natural, rule
from symjunction.export.lean.proofs.translation import (
    BEFORE,
    COUNT,
    HEADS,
    SIZES,
    Scope,
    folded,
    lean,
    membership,
    spelled_out,
    witness_arguments,
)
from symjunction.terms.binding import domain_of
from symjunction.terms.core import ONE, SIDES, Term, num


def known_member(element: Term, scope: Scope) -> Node:
    """The proof that a variable or a witness is in its domain."""
    if element.op == "bound":
        return membership(scope[element.value[0]], element.value[1])
    return rule("witness_mem", *witness_arguments(element.value))


def about_side(name: str, side: str, link: Node | None, *more: Node) -> Node:
    """A lemma about the links of a side."""
    before = BEFORE[side]
    return rule(name, lean(before, ()), SIZES[COUNT[side]], *filter(None, [link]), whole(before, ()), *more)


def whole(number: Term, scope: Scope) -> Node:
    number = spelled_out(number)
    if number.op == "size":
        return rule("whole_cast", SIZES[number])
    if number.op == "num" and number.value.denominator == 1:
        size = rule("whole_num", natural(abs(number.value)))
        return size if number.value >= 0 else rule("whole_neg", lean(num(-number.value), ()), size)
    if number.op == "link":
        return whole(number.args[0], scope)
    if (side := domain_of(number)) in SIDES:
        return about_side("link_whole", str(side), lean(number, scope), known_member(number, scope))
    if number.op not in ("add", "mul"):
        raise NotExported("the export could not show that a link is a whole number")

    def joined(x: tuple[Node, Node], y: tuple[Node, Node]) -> tuple[Node, Node]:
        return HEADS[number.op](x[0], y[0]), rule(f"whole_{number.op}", x[0], y[0], x[1], y[1])

    return folded(number.op, [(lean(x, scope), whole(x, scope)) for x in number.args], joined)[1]


def link_bounds(side: str, link: Term, scope: Scope) -> tuple[Term, Node]:
    """The comparisons that say that a whole number is a link, and the proof that the two are the same."""
    first, last = (build("add", BEFORE[side], x) for x in (ONE, COUNT[side]))
    between = build("and", build("le", first, link), build("le", link, last))
    return between, about_side("link_bounds", side, lean(link, scope), whole(link, scope))
