"""The facts that a proof may add. Each returns a formula that is true whatever its arguments."""

from collections.abc import Callable

from symjunction.kernel.normal import normal
from symjunction.kernel.polynomials import is_integer
from symjunction.terms.binding import binder, bound, bounds, domain_of, instantiate, rewrite, within
from symjunction.terms.core import (
    ONE,
    SIDE_OF,
    SIDES,
    TRUE,
    ZERO,
    Term,
    and_,
    eq,
    iff,
    implies,
    le,
    lt,
    make,
    not_,
    or_,
    signs,
)


def require(condition: bool) -> None:
    if not condition:
        raise TypeError("a rule was applied to the wrong kind of term")


def _scaled(w: Term, x: Term, product: Term) -> Term:
    """What the sign of w·x is, where w is not zero."""
    if normal(lt(ZERO, w)) is TRUE:
        return signs(x, product, 1)
    return and_(implies(lt(ZERO, w), signs(x, product, 1)), implies(lt(w, ZERO), signs(x, product, -1)))


# Arithmetic


def product(w: Term, x: Term) -> Term:
    return and_(_scaled(w, x, w * x), implies(eq(w, ZERO), eq(w * x, ZERO)))


def quotient(q: Term, t: Term) -> Term:
    """N/D compares with t as N does with D·t."""
    require(q.op == "div")
    top, bottom = q.args
    return _scaled(bottom, q - t, top - bottom * t)


def extremum(x: Term) -> Term:
    require(x.op in ("min", "max"))
    return and_(*(_beats(x, x, arg) for arg in x.args), or_(*(_beats(x, arg, x) for arg in x.args)))


def _beats(kind: Term, x: Term, y: Term) -> Term:
    return le(x, y) if kind.op in ("min", "least") else le(y, x)


def whole_number(x: Term) -> Term:
    require(is_integer(x))
    return or_(le(x, -ONE), eq(x, ZERO), le(ONE, x))


# Binders


def witness(term: Term) -> Term:
    """An element of the binder's domain: one where `all` fails, or the extremum is attained, if any is."""
    require(term.op in ("all", "least", "greatest") and not term.loose)
    return make("witness", (), term)


def _inside(domain: str, value: Term) -> Term:
    if domain in SIDES:
        require(is_integer(value))
    else:
        require(domain_of(value) == domain or (value.op, value.value) == ("set", SIDE_OF[domain]))
    return within(domain, value)


def in_domain(term: Term) -> Term:
    return bounds(term.value, witness(term))


def at_witness(term: Term) -> Term:
    where, body = (instantiate(arg, (witness(term),)) for arg in term.args)
    if term.op == "all":
        return or_(term, and_(where, not_(body)))
    return implies(where, eq(term, body))


def instance(term: Term, value: Term) -> Term:
    chosen = instantiate(term.args[0], (witness(term),))
    where, body = (instantiate(arg, (value,)) for arg in term.args)
    applies = and_(_inside(term.value, value), where)
    if term.op == "all":
        return implies(and_(term, applies), body)
    return implies(applies, and_(chosen, _beats(term, term, body)))


def together(*terms: Term) -> Term:
    """Several statements about every element, as one: a single witness then serves them all."""
    require(all((term.op, term.value) == ("all", terms[0].value) for term in terms))
    return implies(
        binder("all", terms[0].value, and_(*(implies(*term.args) for term in terms))), and_(*terms)
    )


def equal_links(x: Term, y: Term, term: Term, is_number: bool) -> Term:
    """Equal links give equal values. Only a witness is replaced, and only outside other witnesses."""
    require(domain_of(x) in SIDES and is_integer(y))
    other = rewrite(term, lambda part: y if part is x else part)
    return implies(eq(x, y), eq(term, other) if is_number else iff(term, other))


# Finite sums. The tests prove each by induction on the number of terms.


def sum_bounds_term(domain: str, body: Term, value: Term) -> Term:
    """A sum with no negative term is at least its term at `value`."""
    require(instantiate(body, (bound(0, domain),)) is body)
    premise = and_(_inside(domain, value), binder("all", domain, le(ZERO, body)))
    return implies(premise, le(instantiate(body, (value,)), binder("sum", domain, body)))


def sums_commute(outer: str, inner: str, body: Term) -> Term:
    """In the body, variable 0 runs over `inner` and variable 1 over `outer`."""
    require(instantiate(body, (bound(0, inner), bound(1, outer))) is body)
    swapped = instantiate(body, (bound(1, inner), bound(0, outer)))
    return eq(
        binder("sum", outer, binder("sum", inner, body)), binder("sum", inner, binder("sum", outer, swapped))
    )


RULES: frozenset[Callable[..., Term]] = frozenset(
    (
        product,
        quotient,
        extremum,
        whole_number,
        in_domain,
        at_witness,
        instance,
        together,
        equal_links,
        sum_bounds_term,
        sums_commute,
    )
)
