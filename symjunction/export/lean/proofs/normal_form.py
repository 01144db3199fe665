"""Proofs that terms equal their normal forms. The kernel says what the form is; this says why."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial

from symjunction.export.lean.literal import (
    conjunction,
    disjunction,
    implication,
    instantiated,
    shifted,
)
from symjunction.export.lean.literal import term as build
from symjunction.export.lean.proofs.deduction import Fact, Theory, deduce, terms_of
from symjunction.export.lean.proofs.equalities import Change, Equal, by_parts
from symjunction.export.lean.proofs.identities import OPERATIONS, identity, positive_symbol
from symjunction.export.lean.proofs.links import about_side, known_member, link_bounds
from symjunction.export.lean.proofs.nodes import (
    FIELD,
    NATURAL,
    PROP,
    Node,
    NotExported,
    function,
    list_of,
    natural,
    rule,
    variable,
)
from symjunction.export.lean.proofs.translation import (
    BEFORE,
    COUNT,
    HEADS,
    NOT_EMPTY,
    SIZES,
    Scope,
    filled,
    folded,
    for_each,
    in_scope,
    inside,
    is_maximum,
    is_member,
    lean,
    numeral,
    over,
    positive_numeral,
    spelled_out,
)
from symjunction.kernel.normal import normal, polynomial, positive
from symjunction.kernel.polynomials import (
    UNIT,
    as_term,
    by_key,
    invertible,
    is_integer,
    merged,
    monomial,
    times,
)
from symjunction.kernel.polynomials import over as divided
from symjunction.terms.binding import binder, bound, domain_of
from symjunction.terms.core import BINDERS, FALSE, ONE, SIDES, TRUE, ZERO, Term, make, num, subterms

_COMPARISONS = ("le", "lt", "eq")
_ARITHMETIC = (*OPERATIONS, "poly", "mono", "inv", "link")
_LOST = "the export could not follow a step of the normal form"


def shown(goal: Term, scope: Scope, facts: Iterable[Fact] = ()) -> Node:
    """A proof of the goal, by logic, the normal form and linear arithmetic."""
    return deduce(Theory(_same_as, _about), goal, scope, facts)


_evident = in_scope(shown)


@in_scope
def normalised(term: Term, scope: Scope) -> Equal:
    target = normal(term)
    if target is term:
        return Equal(term, term, scope)
    if term.op in _ARITHMETIC:
        return _atoms_normalised(term, scope).then(lambda x, _: identity(x, target, scope))
    if term.op in ("not", "and", "or", *_COMPARISONS):
        same = _evident(build("iff", term, target), scope)
        return Equal(term, target, scope, rule("same_of_iff", lean(term, scope), lean(target, scope), same))
    step = _STEPS[term.op](term, scope)
    if step.right is term or (step.right is not target and normal(step.right) is not target):
        raise NotExported(_LOST)
    return step if step.right is target else step.then(normalised)


@in_scope
def _atoms_normalised(term: Term, scope: Scope) -> Equal:
    if term.op == "link":
        return Equal(term, term.args[0], scope).then(_atoms_normalised)
    if term.op in _ARITHMETIC and spelled_out(term).op not in _ARITHMETIC:
        return Equal(term, spelled_out(term), scope).then(_atoms_normalised)
    return by_parts(term, scope, _atoms_normalised) if term.op in _ARITHMETIC else normalised(term, scope)


def equal(left: Term, right: Term, scope: Scope) -> Equal:
    """Two numbers that have the same normal form."""
    first, second = _atoms_normalised(left, scope), _atoms_normalised(right, scope)
    return first.followed_by(identity(first.right, second.right, scope)).followed_by(second.reversed())


def _by(name: str, left: Term, right: Term, scope: Scope, *arguments: Node | Term) -> Equal:
    nodes = [lean(x, scope) if isinstance(x, Term) else x for x in arguments]
    return Equal(left, right, scope, rule(name, *nodes))


def _after_its_parts(step: Change, term: Term, scope: Scope) -> Equal:
    found = by_parts(term, scope, normalised)
    return found if found.right is normal(term) else found.then(step)


# What linear arithmetic is told


def _same_as(formula: Term, scope: Scope) -> Fact | None:
    if formula.op in ("all", "member") and normal(formula) is not formula:
        return Fact(normal(formula), lambda: normalised(formula, scope).proof)
    if formula.op not in _COMPARISONS:
        return None
    x, y = formula.args
    p = polynomial(x - y)
    lead = Fraction(p[by_key(p)[0]] if p else 1)
    z = as_term(divided(p, UNIT, lead))
    at_most, below = build("le", z, ZERO), build("lt", z, ZERO)
    kept = {"le": at_most, "lt": below, "eq": build("and", at_most, build("not", below))}
    flipped = {**kept, "le": build("not", below), "lt": build("not", at_most)}

    def proof() -> Node:
        difference = build("sub", x, y) if lead > 0 else build("sub", y, x)
        multiple = equal(difference, build("mul", num(abs(lead)), z), scope).proof
        nodes = (
            lean(x, scope),
            lean(y, scope),
            numeral(abs(lead)),
            lean(z, scope),
            positive_numeral(abs(lead)),
        )
        return rule(f"{formula.op}_{'kept' if lead > 0 else 'flipped'}", *nodes, multiple)

    same = (kept if lead > 0 else flipped)[formula.op]
    return None if same is formula else Fact(same, proof)


def _about(mono: Term, scope: Scope) -> Iterator[Fact]:
    number = as_term({mono: 1})
    if number.op == "size":
        yield Fact(build("le", ONE, number), lambda: rule("size_pos", SIZES[number], NOT_EMPTY[number]))
    elif mono.args and positive(mono):
        yield Fact(build("lt", ZERO, number), partial(_positive, number, scope))
    elif test := next((atom for atom in mono.args if atom.op == "if"), None):
        holds, rest = test.args[0], as_term({merged(mono, monomial({test: 1}), -1): 1})
        cases = (
            implication(holds, build("eq", number, rest)),
            implication(build("not", holds), build("eq", number, ZERO)),
        )

        def proof() -> Node:
            product = identity(number, build("mul", test, rest), scope).proof
            return rule("indicator_cases", *(lean(x, scope) for x in (holds, number, rest)), product)

        yield Fact(conjunction(*cases), proof)


@in_scope
def _positive(number: Term, scope: Scope) -> Node:
    """The proof that a monomial is positive, where its form shows that."""
    number = spelled_out(number)
    if number.op == "num":
        return positive_numeral(number.value)
    if number.op == "symbol":
        return positive_symbol(number, scope)
    if number.op == "inv":
        return rule("inv_pos", lean(number.args[0], scope), _positive(number.args[0], scope))
    if number.op == "sum":
        return _positive_sum(number, scope)

    def joined(x: tuple[Node, Node], y: tuple[Node, Node]) -> tuple[Node, Node]:
        return HEADS["mul"](x[0], y[0]), rule("mul_pos", x[0], y[0], x[1], y[1])

    return folded("mul", [(lean(x, scope), _positive(x, scope)) for x in number.args], joined)[1]


def _positive_sum(total: Term, scope: Scope) -> Node:
    side, body = total.value, total.args[1]
    (mono,) = terms_of(body)
    test = next((atom.args[0] for atom in mono.args if atom.op == "if"), TRUE)
    signs = conjunction(build("le", ZERO, body), implication(test, build("lt", ZERO, body)))
    if test is TRUE:
        some = rule("any_true", *over(side, scope), filled(side))
    elif test.op == "member":
        subset = shifted(test.args[1], -1)
        some = rule("subset_filled", *over(side, scope), lean(subset, scope), known_member(subset, scope))
    else:
        named = [shifted(x, -1) for x in subterms(test) if domain_of(x) == side and not x.loose & 1]
        link = next(x for x in (*named, BEFORE[side] + 1) if normal(instantiated(test, (x,))) is TRUE)
        passes = _evident(instantiated(test, (link,)), scope)
        some = rule(
            "any_intro", *over(side, scope, test), lean(link, scope), is_link(side, link, scope), passes
        )
    return rule(
        "sum_pos", *over(side, scope, test, body), for_each(side, scope, partial(_evident, signs)), some
    )


def is_link(side: str, link: Term, scope: Scope, facts: Iterable[Fact] = ()) -> Node:
    if domain_of(link) == side:
        return known_member(link, scope)
    between, same = link_bounds(side, link, scope)
    sides = (lean(between, scope), is_member(side, lean(link, scope)))
    return rule("of_same", *sides, rule("symm", PROP, *sides[::-1], same), shown(between, scope, facts))


# One step for each kind of atom


def _member(term: Term, scope: Scope) -> Equal:
    link, links = term.args
    if links.op == "set":
        return Equal(term, instantiated(links.args[0], (link,)), scope)
    return by_parts(term, scope, lambda x, _: normalised(x, scope) if x is link else Equal(x, x, scope))


def _all(term: Term, scope: Scope) -> Equal:
    domain, each = term.value, disjunction(build("not", term.args[0]), term.args[1])
    body = normal(each)
    same = for_each(domain, scope, partial(_evident, build("iff", implication(*term.args), body)))
    if body.loose & 1:
        return _by(
            "all_merge",
            term,
            binder("all", domain, body),
            scope,
            *over(domain, scope, *term.args, body),
            same,
        )
    outside = shifted(body, -1)
    return _by(
        "all_constant", term, outside, scope, *over(domain, scope, *term.args), outside, filled(domain), same
    )


def _indicator(term: Term, scope: Scope) -> Equal:
    holds = term.args[0] is TRUE
    return _by("indicator_true" if holds else "indicator_false", term, num(int(holds)), scope)


def _choice(term: Term, scope: Scope) -> Equal:
    test, then, otherwise = term.args
    if normal(test) is TRUE:
        return _by("choose_true", term, then, scope, *term.args, _evident(test, scope))
    if normal(test) is FALSE:
        return _by("choose_false", term, otherwise, scope, *term.args, _evident(build("not", test), scope))
    if normal(then) is normal(otherwise):
        return _by("choose_same", term, then, scope, *term.args, equal(then, otherwise, scope).proof)
    cases = build("mul", build("if", test), then), build("mul", build("if", build("not", test)), otherwise)
    return _by("choose_split", term, build("add", *cases), scope, *term.args)


def _factor_and_atom(number: Term) -> tuple[Term, Term]:
    """A number that is one atom, but for a positive or negative factor."""
    ((mono, c),) = terms_of(number).items()
    (atom,) = (x for x in mono.args if not invertible(x))
    return as_term({merged(mono, monomial({atom: 1}), -1): c}), atom


def _over(number: Term, factor: Term) -> Term:
    ((mono, c),) = terms_of(factor).items()
    return as_term(divided(polynomial(number), mono, c))


def _quotient(term: Term, scope: Scope) -> Equal:
    (top, bottom), target = term.args, normal(term)
    if top is ZERO or bottom is ZERO:
        return _by(
            "zero_div" if top is ZERO else "div_zero", term, ZERO, scope, bottom if top is ZERO else top
        )

    def not_zero(number: Term) -> Node:
        return _evident(build("not", build("eq", number, ZERO)), scope)

    if times(terms_of(target), terms_of(bottom)) == terms_of(top):
        product = identity(top, build("mul", target, bottom), scope).proof
        return _by("div_exact", term, target, scope, top, bottom, target, not_zero(bottom), product)
    factor, atom = _factor_and_atom(target)
    u, v = atom.args
    (first, c), *_ = terms_of(v).items()
    ratios = ({merged(mono, first, -1): Fraction(k) / c} for mono, k in terms_of(bottom).items())
    plain = (x for x in ratios if all(map(invertible, next(iter(x)).args)))
    w = as_term(next(times(x, {UNIT: 1}) for x in plain if times(x, terms_of(v)) == terms_of(bottom)))
    products = (
        identity(bottom, build("mul", w, v), scope).proof,
        identity(top, build("mul", factor, w, u), scope).proof,
    )
    scaled = build("mul", factor, atom)
    return _by("div_scale", term, scaled, scope, factor, w, top, bottom, u, v, not_zero(w), *products)


def beats(kind: Term, x: Term, y: Term) -> Term:
    return build("le", x, y) if kind.op in ("min", "least") else build("le", y, x)


def _extremum(term: Term, scope: Scope) -> Equal:
    target, up = normal(term), is_maximum(term)

    def listed(numbers: Iterable[Term]) -> Node:
        return list_of(FIELD, [lean(x, scope) for x in numbers])

    if target in term.args:
        best = conjunction(*(beats(term, target, x) for x in term.args), TRUE)
        among = disjunction(*(build("eq", target, x) for x in term.args), FALSE)
        return _by(
            "picked",
            term,
            target,
            scope,
            up,
            listed(term.args),
            target,
            _evident(build("and", best, among), scope),
        )
    w, atom = _factor_and_atom(target)
    parts = [_over(x, w) for x in term.args]
    places = list_of(NATURAL, [natural(atom.args.index(x)) for x in parts])
    unordered = make(term.op, tuple(parts))
    ordered = _by("reordered", unordered, atom, scope, up, listed(atom.args), places, rule("computed"))
    if w is ONE:
        return ordered

    def joined(x: Equal, y: Equal) -> Equal:
        u, v = x.right.args[1], y.right.args[1]
        scaled = build("mul", w, build(term.op, u, v))
        arguments: list[Node | Term] = [up, w, x.left, y.left, u, v, _positive(w, scope), x.proof, y.proof]
        return _by("pick_scale", build(term.op, x.left, y.left), scaled, scope, *arguments)

    each = [identity(x, build("mul", w, part), scope) for x, part in zip(term.args, parts, strict=True)]
    scaled = folded(term.op, each, joined)._replace(left=term, right=build("mul", w, unordered))
    return scaled.then(
        partial(by_parts, change=lambda x, _: ordered if x is unordered else Equal(x, x, scope))
    )


def _best(term: Term, scope: Scope) -> Equal:
    (w, atom), (where, body) = _factor_and_atom(normal(term)), term.args
    each = for_each(
        term.value, scope, lambda inner: equal(body, build("mul", shifted(w, 1), atom.args[1]), inner).proof
    )
    arguments: list[Node | Term] = [
        *over(term.value, scope, where, body, atom.args[1]),
        is_maximum(term),
        w,
        _positive(w, scope),
        each,
    ]
    return _by("best_scale", term, build("mul", w, atom), scope, *arguments)


def _sum(term: Term, scope: Scope) -> Equal:
    """By linearity, a combination of sums of monomials in which every factor mentions the variable."""
    domain, (where, body) = term.value, term.args
    each = build("ite", where, body, ZERO)
    rest, total = ZERO, _by("sum_zero", binder("sum", domain, ZERO), ZERO, scope, *over(domain, scope))
    for mono, c in polynomial(each).items():
        varying = monomial(
            {atom: power for atom, power in zip(mono.args, mono.value, strict=True) if atom.loose & 1}
        )
        inner, outer = as_term({varying: 1}), as_term({merged(mono, varying, -1): c})
        one, w = _sum_of_monomial(binder("sum", domain, inner), scope), shifted(outer, -1)
        arguments: list[Node | Term] = [
            *over(domain, scope, inner, rest),
            w,
            one.right,
            total.right,
            one.proof,
            total.proof,
        ]
        rest = build("add", build("mul", outer, inner), rest)
        value = build("add", build("mul", w, one.right), total.right)
        total = _by("sum_linear", binder("sum", domain, rest), value, scope, *arguments)
    same = for_each(domain, scope, lambda inner: equal(each, rest, inner).proof)
    return _by(
        "sum_merge", term, total.left, scope, *over(domain, scope, where, body, rest), same
    ).followed_by(total)


@in_scope
def _sum_of_monomial(term: Term, scope: Scope) -> Equal:
    domain, body = term.value, term.args[1]
    (mono,) = terms_of(body)
    if negated := next((x for x in mono.args if x.op == "if" and x.args[0].op == "not"), None):
        test = negated.args[0].args[0]
        complement = build("add", ONE, build("mul", num(-1), build("if", test)))

        def change(part: Term, inner: Scope) -> Equal:
            if part is negated:
                return _by("indicator_not", part, complement, inner, test)
            if spelled_out(part) is negated:
                return change(negated, inner)._replace(left=part)
            return by_parts(part, inner, change) if part is body else Equal(part, part, inner)

        return by_parts(term, scope, change).then(normalised)
    if found := next(_equations(body, domain), None):
        return _sum_but_one(term, *found, scope).then(normalised)
    if body is ONE and domain in SIDES:
        return _by("sum_count", term, COUNT[domain], scope, BEFORE[domain], SIZES[COUNT[domain]])
    return Equal(term, term, scope)


def _equations(term: Term, domain: str) -> Iterator[tuple[Term, Term]]:
    """The equations outside any binder that say which link the variable is, each with that link."""
    if term.op == "eq" and domain in SIDES:
        variable = bound(0, domain)
        if c := polynomial(term.args[0]).get(monomial({variable: 1})):
            link = normal(variable - term.args[0] / c)
            if is_integer(link) and not link.loose & 1:
                yield term, link
    if term.op not in BINDERS and term.loose & 1:
        yield from (found for arg in term.args for found in _equations(arg, domain))


def _sum_but_one(term: Term, equation: Term, link: Term, scope: Scope) -> Equal:
    """Count every link as if it were not the one named, then correct for that one."""
    side, body, inner = term.value, term.args[1], inside(scope)
    other = build("not", build("eq", bound(0, side), link))
    supposed = variable("other", lean(other, inner))

    def denied(part: Term, _: Scope) -> Equal:
        if part is equation:
            never = shown(build("iff", part, FALSE), inner, [Fact(other, lambda: supposed)])
            return _by("same_of_iff", part, FALSE, inner, part, FALSE, never)
        if part.op in BINDERS or equation not in subterms(part):
            return Equal(part, part, inner)
        return (
            Equal(part, spelled_out(part), inner).then(denied)
            if part.op in ("poly", "mono")
            else by_parts(part, inner, denied)
        )

    elsewhere, link = denied(body, inner), shifted(link, -1)
    if domain_of(link) == side:
        exists = TRUE
        same = rule("is_true", is_member(side, lean(link, scope)), known_member(link, scope))
    else:
        exists, same = link_bounds(side, link, scope)
    correction = instantiated(build("add", body, build("mul", num(-1), elsewhere.right)), (link,))
    value = build("add", binder("sum", side, elsewhere.right), build("ite", exists, correction, ZERO))
    agree = for_each(side, scope, lambda _: function([supposed], elsewhere.proof))
    functions, distinct = over(side, scope, body, elsewhere.right), about_side("links_nodup", side, None)
    return _by("sum_except", term, value, scope, *functions, link, exists, same, distinct, agree)


_STEPS: dict[str, Change] = {
    "symbol": partial(by_parts, change=normalised),
    "member": _member,
    "all": _all,
    "ite": _choice,
    "sum": _sum,
    "if": partial(_after_its_parts, _indicator),
    "div": partial(_after_its_parts, _quotient),
    **dict.fromkeys(("min", "max"), partial(_after_its_parts, _extremum)),
    **dict.fromkeys(("least", "greatest"), partial(_after_its_parts, _best)),
}
