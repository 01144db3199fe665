"""The fact that each of the kernel's rules adds, as an instance of a lemma in `Rules.lean`."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from symjunction.export.lean.literal import (
    conjunction,
    disjunction,
    implication,
    instantiated,
    quantified,
    replaced,
)
from symjunction.export.lean.literal import term as build
from symjunction.export.lean.proofs.deduction import Fact
from symjunction.export.lean.proofs.links import known_member, link_bounds, whole
from symjunction.export.lean.proofs.nodes import FIELD, PROP, Node, function, list_of, rule, variable
from symjunction.export.lean.proofs.normal_form import beats, shown
from symjunction.export.lean.proofs.rewriting import lowered, rewritten
from symjunction.export.lean.proofs.translation import (
    element,
    filled,
    for_each,
    is_maximum,
    is_member,
    lean,
    over,
)
from symjunction.kernel.rules import witness
from symjunction.terms.binding import binder, bound, domain_of
from symjunction.terms.core import FALSE, MINUS_ONE, ONE, SIDE_OF, SIDES, TRUE, ZERO, Term, make


def facts_of(name: str, arguments: tuple[Any, ...]) -> Iterator[Fact]:
    return _RULES[name](*arguments)


def _fact(formula: Term, name: str, *arguments: Node | Term) -> Fact:
    return Fact(formula, lambda: rule(name, *(lean(x, ()) if isinstance(x, Term) else x for x in arguments)))


def _signs(w: Term, x: Term, y: Term) -> list[Term]:
    """That y has the sign of w·x, where w is not zero."""
    same = (build("iff", build(op, x, ZERO), build(op, y, ZERO)) for op in ("lt", "le"))
    opposite = (build("iff", build(op, x, ZERO), build(op, ZERO, y)) for op in ("lt", "le"))
    return [
        implication(build("lt", ZERO, w), conjunction(*same)),
        implication(build("lt", w, ZERO), conjunction(*opposite)),
    ]


def _product(w: Term, x: Term) -> Iterator[Fact]:
    y = build("mul", w, x)
    yield _fact(
        conjunction(*_signs(w, x, y), implication(build("eq", w, ZERO), build("eq", y, ZERO))),
        "product",
        w,
        x,
    )


def _less(x: Term, y: Term) -> Term:
    return build("add", x, build("mul", MINUS_ONE, y))


def _quotient(q: Term, t: Term) -> Iterator[Fact]:
    top, bottom = q.args
    signs = _signs(bottom, _less(q, t), _less(top, build("mul", bottom, t)))
    yield _fact(conjunction(*signs), "quotient", t, top, bottom)


def _extremum(x: Term) -> Iterator[Fact]:
    bounds = conjunction(*(beats(x, x, arg) for arg in x.args), TRUE)
    attained = disjunction(*(beats(x, arg, x) for arg in x.args), FALSE)
    listed = list_of(FIELD, [lean(arg, ()) for arg in x.args])
    yield _fact(conjunction(bounds, attained), "extremum", is_maximum(x), listed, rule("computed_not"))


def _whole_number(x: Term) -> Iterator[Fact]:
    cases = disjunction(build("le", x, MINUS_ONE), build("eq", x, ZERO), build("le", ONE, x))
    yield _fact(cases, "whole_number", x, whole(x, ()))


def _has_a_member(side: str, links: Term) -> Term:
    return quantified("any", side, build("member", bound(0, side), links))


def _in_domain(term: Term) -> Iterator[Fact]:
    domain, chosen = term.value, witness(term)
    if domain in SIDES:
        between, same = link_bounds(domain, chosen, ())
        yield _fact(
            between, "of_same", is_member(domain, lean(chosen, ())), between, same, known_member(chosen, ())
        )
    else:
        side = SIDE_OF[domain]
        fact = _fact(
            _has_a_member(side, chosen), "subset_filled", *over(side, ()), chosen, known_member(chosen, ())
        )
        yield rewritten(fact, lowered)


def _at_witness(term: Term) -> Iterator[Fact]:
    where, body = (instantiated(arg, (witness(term),)) for arg in term.args)
    functions, some = over(term.value, (), *term.args), filled(term.value)
    if term.op == "all":
        yield _fact(
            disjunction(term, conjunction(where, build("not", body))), "all_witness", *functions, some
        )
    else:
        yield _fact(
            implication(where, build("eq", term, body)), "best_witness", *functions, is_maximum(term), some
        )


def _element(domain: str, value: Term) -> tuple[Term, Term, Node]:
    """The value as an element of the domain, a condition, and the proof that it is one if that holds."""
    if domain_of(value) == domain:
        return value, TRUE, function([variable("true", lean(TRUE, ()))], known_member(value, ()))
    if domain in SIDES:
        between, same = link_bounds(domain, value, ())
        sides = (lean(between, ()), is_member(domain, lean(value, ())))
        return value, between, rule("of_same", *sides, rule("symm", PROP, *sides[::-1], same))
    side = SIDE_OF[domain]
    return (
        make("clipped", (value,), side),
        _has_a_member(side, value),
        rule("mem_subsets", *over(side, ()), lean(value, ())),
    )


def _plain(fact: Fact, value: Term) -> Fact:
    return rewritten(fact, lowered) if value.op == "clipped" else fact


def _instance(term: Term, value: Term) -> Iterator[Fact]:
    value, condition, inside = _element(term.value, value)
    where, body = (instantiated(arg, (value,)) for arg in term.args)
    functions = over(term.value, (), *term.args)
    if term.op == "all":
        fact = _fact(
            implication(term, condition, where, body), "all_instance", *functions, value, condition, inside
        )
    else:
        follows = conjunction(instantiated(term.args[0], (witness(term),)), beats(term, term, body))
        arguments: list[Node | Term] = [
            *functions,
            is_maximum(term),
            value,
            filled(term.value),
            condition,
            inside,
        ]
        fact = _fact(implication(condition, where, follows), "best_instance", *arguments)
    yield _plain(fact, value)


def weakened(strong: Term, weak: Term) -> Fact:
    """That one `all` implies another, because it does so element by element."""
    each = implication(implication(*strong.args), *weak.args)

    def proof() -> Node:
        functions = over(weak.value, (), *strong.args, *weak.args)
        return rule("all_weaken", *functions, for_each(weak.value, (), partial(shown, each)))

    return Fact(implication(strong, weak), proof)


def _together(*terms: Term) -> Iterator[Fact]:
    each = conjunction(*(disjunction(build("not", term.args[0]), term.args[1]) for term in terms))
    return (weakened(binder("all", terms[0].value, each), term) for term in terms)


def _equal_links(x: Term, y: Term, term: Term, is_number: bool) -> Iterator[Fact]:
    body = replaced(term, {x: bound(0, "A")})
    follows = implication(
        build("eq", x, y), build("eq" if is_number else "iff", term, instantiated(body, (y,)))
    )
    head = over("A", (), body)[2]
    yield (
        _fact(follows, "congr1", FIELD, FIELD, head, x, y)
        if is_number
        else _fact(follows, "congr_iff", FIELD, head, x, y)
    )


def _sum_bounds_term(domain: str, body: Term, value: Term) -> Iterator[Fact]:
    value, condition, inside = _element(domain, value)
    none_negative = binder("all", domain, build("le", ZERO, body))
    follows = implication(
        condition, none_negative, build("le", instantiated(body, (value,)), binder("sum", domain, body))
    )
    yield _plain(_fact(follows, "sum_bounds_term", *over(domain, (), body), value, condition, inside), value)


def _sums_commute(outer: str, inner: str, body: Term) -> Iterator[Fact]:
    swapped = instantiated(body, (bound(1, inner), bound(0, outer)))
    sums = (
        binder("sum", outer, binder("sum", inner, body)),
        binder("sum", inner, binder("sum", outer, swapped)),
    )
    table = function([element(0, outer), element(1, inner)], lean(body, (1, 0)))
    yield _fact(build("eq", *sums), "sums_commute", *over(outer, ()), *over(inner, ()), table)


_RULES: dict[str, Callable[..., Iterator[Fact]]] = {
    "product": _product,
    "quotient": _quotient,
    "extremum": _extremum,
    "whole_number": _whole_number,
    "in_domain": _in_domain,
    "at_witness": _at_witness,
    "instance": _instance,
    "together": _together,
    "equal_links": _equal_links,
    "sum_bounds_term": _sum_bounds_term,
    "sums_commute": _sums_commute,
}
