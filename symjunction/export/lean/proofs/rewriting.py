"""Proofs that a term equals its form without notation, and its expansion at a size."""

from collections.abc import Callable
from functools import cache, partial

from symjunction.export.lean.literal import conjunction, disjunction, instantiated
from symjunction.export.lean.literal import term as build
from symjunction.export.lean.proofs.deduction import Fact
from symjunction.export.lean.proofs.equalities import Change, Equal, by_parts
from symjunction.export.lean.proofs.nodes import (
    FIELD,
    FORGETTING,
    NATURAL,
    Node,
    list_of,
    natural,
    notation,
    rule,
    variable,
)
from symjunction.export.lean.proofs.normal_form import is_link, shown
from symjunction.export.lean.proofs.translation import (
    BEFORE,
    COUNT,
    SET,
    SIZES,
    Scope,
    element_kind,
    elements,
    in_scope,
    is_maximum,
    is_member,
    lean,
    over,
)
from symjunction.kernel.normal import normal
from symjunction.terms.binding import binder, bound
from symjunction.terms.core import (
    BINDERS,
    FALSE,
    MINUS_ONE,
    ONE,
    SIDE_OF,
    TRUE,
    ZERO,
    M,
    N,
    Term,
    make,
    num,
    subterms,
)
from symjunction.terms.expand import expand
from symjunction.terms.statement import Size


@in_scope
def lowered(term: Term, scope: Scope) -> Equal:
    """The term in the kernel's own kinds: see `literal.py`."""
    op, args = term.op, term.args
    if op == "everywhere":
        return Equal(term, term, scope)
    if op == "any" and args[0].args[1].op == "such_that":
        domain, (where, body) = args[0].value, args[0].args[1].args
        plain = build("not", binder("all", domain, build("not", body), where))
        return Equal(term, plain, scope, rule("lower_such_that", *over(domain, scope, where, body))).then(
            lowered
        )
    if op in ("every", "any"):
        domain, body = args[0].value, args[0].args[1]
        plain = args[0] if op == "every" else build("not", binder("all", domain, build("not", body)))
        return Equal(term, plain, scope, rule(f"lower_{op}", *over(domain, scope, body))).then(lowered)
    if op in _NOTATION:
        reason = rule(f"lower_{op}", *(lean(x, scope) for x in args))
        return Equal(term, _NOTATION[op](*args), scope, reason).then(lowered)
    if op == "member" and args[1].op == "clipped":
        link, side, plain = args[0], args[1].value, build("member", args[0], args[1].args[0])
        reason = rule(
            "and_dropped", is_member(side, lean(link, scope)), lean(plain, scope), is_link(side, link, scope)
        )
        return Equal(term, plain, scope, reason).then(lowered)
    return by_parts(term, scope, lowered)


_NOTATION: dict[str, Callable[..., Term]] = {
    "implies": lambda p, q: disjunction(build("not", p), q),
    "iff": lambda p, q: conjunction(disjunction(build("not", p), q), disjunction(build("not", q), p)),
    "sub": lambda x, y: build("add", x, build("mul", MINUS_ONE, y)),
    "neg": lambda x: build("mul", MINUS_ONE, x),
}


def size_equations(size: Size) -> list[Term]:
    return [build("eq", x, num(count)) for x, count in zip((M, N), size, strict=True) if count]


def supposed(formula: Term) -> Node:
    """The hypothesis that a closed formula holds."""
    return variable("supposed", lean(formula, ()))


def supposition(formula: Term) -> Fact:
    return Fact(formula, partial(supposed, formula))


@cache
def expansion(size: Size, binders: bool = True) -> Change:
    """Put in each number of links that is supposed, and write out the binders over that side."""
    known = {x.args[0]: x for x in size_equations(size)}

    @in_scope
    def expanded(term: Term, scope: Scope) -> Equal:
        op = term.op
        if not known or op == "everywhere":
            return Equal(term, term, scope)
        if term in known:
            return Equal(term, known[term].args[1], scope, supposed(known[term]))
        if binders and op in BINDERS - {"set"} and COUNT[SIDE_OF.get(term.value, term.value)] in known:
            return (_written_out if op in ("all", "sum") else _best_written_out)(term, scope, size).then(
                expanded
            )
        return by_parts(term, scope, expanded)

    return expanded


@cache
def _listed(domain: str, size: Size) -> tuple[list[Term], Node]:
    """The domain's elements in Lean's order, and the proof that they are."""
    if domain in SIDE_OF:
        side = SIDE_OF[domain]
        links, same = _listed(side, size)
        tests: list[tuple[Term, ...]] = []
        for test in (build("eq", bound(0, side), link) for link in reversed(links)):
            tests = [(test,), *((test, *rest) for rest in tests), *tests]
        lists = (elements(side), list_of(FIELD, [lean(x, ()) for x in links]))
        kinds = (notation("list", FIELD), notation("list", SET))
        same = rule("congr1", *kinds, rule("subsetsOf", FIELD), *lists, same)
        return [make("set", (disjunction(*x),), side) for x in tests], same
    count = size[domain == "B"] or 0
    before = num(size[0]) if domain == "B" and size[0] else BEFORE[domain]
    links = [before + (place + 1) for place in range(count)]
    nodes, facts = [lean(x, ()) for x in links], [*map(supposition, size_equations(size))]
    same = rule("refl", notation("list", FIELD), list_of(FIELD, []))
    for place, last in reversed(list(enumerate([BEFORE[domain], *links[:-1]]))):
        follows = shown(build("eq", build("add", last, ONE), links[place]), (), facts)
        rest = natural(count - place - 1), list_of(FIELD, nodes[place + 1 :])
        same = rule("links_cons", lean(last, ()), nodes[place], *rest, follows, same)
    sizes, is_size = (SIZES[COUNT[domain]], natural(count)), supposed(build("eq", COUNT[domain], num(count)))
    return links, rule("links_sized", lean(BEFORE[domain], ()), *sizes, list_of(FIELD, nodes), is_size, same)


FORGETTING.append(_listed.cache_clear)


def _written_out(term: Term, scope: Scope, size: Size) -> Equal:
    listed, same = _listed(term.value, size)
    cases = [[instantiated(arg, (x,)) for arg in term.args] for x in listed]
    value = conjunction(*(disjunction(build("not", where), body) for where, body in cases), TRUE)
    if term.op == "sum":
        value = ZERO
        for where, body in reversed(cases):
            value = build("add", build("ite", where, body, ZERO), value)
    reason = rule(
        f"{term.op}_listed", *over(term.value, scope, *term.args), _in_lean(term.value, listed), same
    )
    return Equal(term, value, scope, reason)


def _best_written_out(term: Term, scope: Scope, size: Size) -> Equal:
    """An element that the filter drops is replaced by the first one that it keeps, in the kernel's order."""
    domain, (listed, same) = term.value, _listed(term.value, size)
    cases = [[instantiated(arg, (x,)) for arg in term.args] for x in listed]
    places = sorted(range(len(listed)), key=lambda place: _rank(listed[place], size))
    kept = [place for place in places if normal(expand(cases[place][0], *size)) is not FALSE] or places
    dropped = [place for place in places if place not in kept]
    first = ZERO
    for place in reversed(kept):
        first = build("ite", *cases[place], first)
    value = build("min" if term.op == "least" else "max", *(build("ite", *cases[x], first) for x in kept))

    failing = expansion(size)(
        conjunction(*(build("not", cases[x][0]) for x in dropped), TRUE), scope
    ).reversed()
    fails = rule("of_same", *failing.sides, failing.proof, shown(failing.left, scope))
    kind, whole, *rest = (*over(domain, scope, *term.args), is_maximum(term))
    numbers = (list_of(NATURAL, [*map(natural, x)]) for x in (kept, dropped))
    fewer = _in_lean(domain, [listed[place] for place in kept])
    among = rule(
        "best_among", kind, whole, *rest, _in_lean(domain, listed), same, *numbers, rule("computed"), fails
    )
    sides = (lean(term, scope), rule("best", kind, fewer, *rest), lean(value, scope))
    return Equal(
        term, value, scope, rule("trans", FIELD, *sides, among, rule("best_listed", kind, fewer, *rest))
    )


def _rank(element: Term, size: Size) -> tuple[int, list[int]]:
    """The kernel lists small subsets first."""
    if element.op != "set":
        return 0, []
    links = _listed(element.value, size)[0]
    places = [links.index(x.args[1]) for x in subterms(element) if x.op == "eq"]
    return len(places), places


def _in_lean(domain: str, listed: list[Term]) -> Node:
    return list_of(element_kind(domain), [lean(x, ()) for x in listed])


def rewritten(fact: Fact, change: Change) -> Fact:
    same = change(fact.formula, ())
    if not same.reason:
        return Fact(same.right, fact.proof)
    return Fact(same.right, lambda: rule("of_same", *same.sides, same.proof, fact.proof()))


def shown_after(change: Change, goal: Term, facts: list[Fact]) -> Node:
    """A proof of a closed formula, by way of what the change makes of it."""
    back = change(goal, ()).reversed()
    proof = shown(back.left, (), facts)
    return rule("of_same", *back.sides, back.proof, proof) if back.reason else proof
