"""The normal form: every number a polynomial over atoms, every comparison `polynomial ⋈ 0`.

It preserves values under one convention that makes every term total: x/0 and an empty min or max
are 0, and a positive symbol is positive even at a link that does not exist. The kernel shows
separately that no claim depends on the convention.
"""

from collections.abc import Iterator
from functools import cache, reduce

from symjunction.kernel.polynomials import (
    UNIT,
    Polynomial,
    as_term,
    by_key,
    collect,
    invertible,
    is_integer,
    merged,
    monomial,
    over,
    plus,
    powers,
    scaled,
    times,
)
from symjunction.terms.binding import binder, bound, domain_of, instantiate, member, shift, within
from symjunction.terms.core import (
    BINDERS,
    FALSE,
    ONE,
    SIDES,
    SUBSETS,
    TRUE,
    ZERO,
    M,
    N,
    Number,
    Term,
    floor,
    implies,
    ite,
    make,
    not_,
    rebuild,
    signs,
    subterms,
    truth,
)

_SIGNS = {"lt": {-1}, "le": {-1, 0}, "eq": {0}}  # of x - y, where the comparison holds


@cache
def normal(term: Term) -> Term:
    op, args = term.op, term.args
    if op in ("bool", "bound", "witness"):
        return term
    if op in ("le", "lt", "eq"):
        return _comparison(op, *args)
    if op == "signs":
        return _related_signs(args[0], args[1], term.value)
    if op == "not":
        return not_(normal(args[0]))
    if op in ("and", "or"):
        return _connective(op, args)
    if op == "member":
        link, links = normal(args[0]), args[1]
        return normal(instantiate(links.args[0], (link,))) if links.op == "set" else member(link, links)
    if op == "all":
        body = normal(implies(*args))
        return binder("all", term.value, body) if body.loose & 1 else _outside(body)
    return as_term(polynomial(term))


def _connective(op: str, args: tuple[Term, ...]) -> Term:
    neutral, decisive = (TRUE, FALSE) if op == "and" else (FALSE, TRUE)
    parts: set[Term] = set()
    for arg in map(normal, args):
        if arg is decisive:
            return decisive
        if arg.op == op:
            parts.update(arg.args)
        elif arg is not neutral:
            parts.add(arg)
    for part in parts:
        if part.op == "not" and part.args[0] in parts:
            return decisive
    return make(op, by_key(parts)) if len(parts) > 1 else next(iter(parts), neutral)


def _outside(term: Term) -> Term:
    """A term that does not mention a binder's variable, moved out of the binder. No domain is empty."""
    return normal(shift(term, -1))


@cache
def _difference(x: Term, y: Term) -> tuple[Term, bool, frozenset[int]]:
    """A multiple of x - y, whether the factor is negative, and the signs that the form of x - y allows."""
    p = polynomial(x) if y is ZERO else plus(polynomial(x), scaled(polynomial(y), -1))
    allowed = {1 if c > 0 else -1 for c in p.values()}
    if len(allowed) > 1 or not all(positive(atom) or atom.op == "if" for mono in p for atom in mono.args):
        allowed = {-1, 0, 1}
    elif not any(map(positive, p)):
        allowed.add(0)
    lead = p[by_key(p)[0]] if p else 1
    return as_term(over(p, UNIT, lead)), lead < 0, frozenset(allowed)


def _comparison(op: str, x: Term, y: Term) -> Term:
    difference, flipped, allowed = _difference(x, y)
    wanted = _SIGNS[op]
    if allowed <= wanted or allowed.isdisjoint(wanted):
        return truth(allowed <= wanted)
    if flipped and op != "eq":
        return not_(make("lt" if op == "le" else "le", (difference, ZERO)))
    return make(op, (difference, ZERO))


def _related_signs(x: Term, y: Term, factor: int) -> Term:
    (p, p_flipped, p_allowed), (q, q_flipped, q_allowed) = _difference(x, ZERO), _difference(y, ZERO)
    if len(p_allowed) == len(q_allowed) == 1:
        return truth(min(p_allowed) == factor * min(q_allowed))
    if p_flipped != q_flipped:
        factor = -factor
    if p is q and factor == 1:
        return TRUE
    return signs(p, q, factor) if p.key < q.key else signs(q, p, factor)


@cache
def positive(term: Term) -> bool:
    """Whether an atom or monomial is positive by its form alone."""
    if term.op == "mono":
        return all(map(positive, term.args))
    if term.op != "sum" or term.value not in SIDES:
        return invertible(term)
    ((body, coefficient), *others), side = polynomial(term.args[1]).items(), term.value
    filters = [factor for factor in body.args if not positive(factor)]
    if others or coefficient < 0 or [factor.op for factor in filters] not in ([], ["if"]):
        return False
    # A sum of positive terms, if its filter surely keeps one.
    test = filters[0].args[0] if filters else TRUE
    if test.op == "member":
        return test.args[0] is bound(0, side) and domain_of(test.args[1]) == SUBSETS[side]
    links = [_outside(x) for x in subterms(test) if domain_of(x) == side and not x.loose & 1]
    simple = not any(part.op in BINDERS for part in subterms(test))
    return simple and any(
        normal(instantiate(test, (x,))) is TRUE for x in (*links, ONE if side == "A" else M + 1)
    )


@cache
def _atom(term: Term) -> Polynomial:
    return {monomial({term: 1}): 1}


@cache
def polynomial(term: Term) -> Polynomial:
    op, args = term.op, term.args
    match op:
        case "num":
            return {UNIT: term.value} if term.value else {}
        case "size" | "bound" | "witness":
            return _atom(term)
        case "symbol":
            return _atom(rebuild(term, tuple(map(normal, args))))
        case "link":
            return polynomial(args[0])
        case "add":
            return plus(*map(polynomial, args))
        case "mul":
            return reduce(times, map(polynomial, args))
        case "poly":
            pairs = zip(map(polynomial, args), term.value, strict=True)
            return collect([(mono, c * k) for p, k in pairs for mono, c in p.items()])
        case "mono":
            return _product(term)
        case "if":
            test = normal(args[0])
            return polynomial(ZERO + int(test.value)) if test.op == "bool" else _atom(make("if", (test,)))
        case "ite":
            if polynomial(args[1]) == polynomial(args[2]):
                return polynomial(args[1])
            return polynomial(make("if", args[:1]) * args[1] + make("if", (not_(args[0]),)) * args[2])
        case "div":
            return _quotient(polynomial(args[0]), polynomial(args[1]))
        case "floor":
            whole = floor(normal(args[0]))
            return _atom(whole) if whole.op == op else polynomial(whole)
        case "min" | "max":
            factor, parts = _factored(*map(polynomial, args))
            return times(factor, _extremum(op, by_key(set(map(as_term, parts)))))
        case "least" | "greatest":
            factor, (body,) = _factored(polynomial(args[1]), avoid=1)
            atom = binder(op, term.value, as_term(body), normal(args[0]))
            return times(polynomial(_outside(as_term(factor))), _atom(atom))
        case "sum":
            return _sum(term.value, polynomial(ite(args[0], args[1], ZERO)))
    raise TypeError(f"{op} is not a number")


def _product(mono: Term) -> Polynomial:
    """A monomial after substitution: its atoms may be atoms no longer, and two may be the same."""
    kept: dict[Term, int] = {}
    changed = []
    for atom, power in zip(mono.args, mono.value, strict=True):
        if power < 0 and not invertible(atom):
            raise TypeError("only a positive symbol has an inverse")
        factor = polynomial(atom)
        if factor == _atom(atom):
            kept[atom] = kept.get(atom, 0) + power
        else:
            changed += [factor if power > 0 else over({UNIT: 1}, next(iter(factor)), 1)] * abs(power)
    result: Polynomial = {monomial(kept): 1}
    return reduce(times, changed, result)


def _extremum(op: str, args: tuple[Term, ...]) -> Polynomial:
    if len(args) == 1 or all(arg.op == "num" for arg in args):
        return polynomial(rebuild(make(op), args))
    return _atom(make(op, args))


def _factored(*polynomials: Polynomial, avoid: int = 0) -> tuple[Polynomial, list[Polynomial]]:
    """A positive factor common to them all, free of the variables in `avoid`, and what it leaves."""
    monos = [powers(mono) for p in polynomials for mono in p]
    common = {}
    if monos:
        for atom in monos[0]:
            found = [mono.get(atom, 0) for mono in monos]
            if invertible(atom) and not atom.loose & avoid and min(found) * max(found) > 0:
                common[atom] = min(found, key=abs)
    mono = monomial(common)
    sizes: list[Number] = [max(c, -c) for p in polynomials for x, c in p.items() if x is not mono]
    size = max(sizes, default=1)
    return {mono: size}, [over(p, mono, size) for p in polynomials]


def _quotient(top: Polynomial, bottom: Polynomial) -> Polynomial:
    if not top or not bottom:
        return {}
    (above, (numerator,)), (below, (denominator,)) = _factored(top), _factored(bottom)
    ((mono, size),) = below.items()
    if set(denominator) == {UNIT}:
        # A sum over a product of weights stays one atom, like a sum over a sum of weights.
        if len(top) == 1 or mono is UNIT or set(mono.args) & set(next(iter(above)).args):
            return over(top, mono, size * denominator[UNIT])
        return _atom(make("div", (as_term(over(top, UNIT, size)), as_term(over(bottom, UNIT, size)))))
    return times(over(above, mono, size), _atom(make("div", (as_term(numerator), as_term(denominator)))))


def _sum(domain: str, body: Polynomial) -> Polynomial:
    """By linearity, a combination of sums of monomials in which every factor mentions the variable."""
    parts = []
    for mono, coefficient in body.items():
        inner = monomial({atom: power for atom, power in powers(mono).items() if atom.loose & 1})
        outer = polynomial(_outside(as_term({merged(mono, inner, -1): coefficient})))
        negated = next((atom for atom in inner.args if atom.op == "if" and atom.args[0].op == "not"), None)
        if negated:
            rest = merged(inner, monomial({negated: 1}), -1)
            total = _sum(domain, polynomial(rest - rest * make("if", negated.args[0].args)))
        elif found := next(_equations(inner, domain), None):
            # Count every link as if it were not the one named, then correct for that one.
            equation, link = found
            rest = _denied(inner, equation)
            correction = ite(within(domain, link), instantiate(inner - rest, (link,)), ZERO)
            total = plus(_sum(domain, polynomial(rest)), polynomial(correction))
        elif inner is UNIT and domain in SIDES:
            total = _atom(M if domain == "A" else N)
        else:
            total = _atom(binder("sum", domain, as_term({inner: 1})))
        parts.append(times(outer, total))
    return plus(*parts)


def _equations(term: Term, domain: str) -> Iterator[tuple[Term, Term]]:
    """The equations outside any binder that say which link variable 0 is, each with that link."""
    if term.op == "eq" and domain in SIDES:
        variable = bound(0, domain)
        if coefficient := polynomial(term.args[0]).get(monomial({variable: 1})):
            link = normal(variable - term.args[0] / coefficient)
            if is_integer(link) and not link.loose & 1:
                yield term, _outside(link)
    if term.op not in BINDERS and term.loose & 1:
        yield from (found for arg in term.args for found in _equations(arg, domain))


def _denied(term: Term, equation: Term) -> Term:
    if term.op in BINDERS or not term.loose & 1:
        return term
    return FALSE if term is equation else rebuild(term, tuple([_denied(x, equation) for x in term.args]))
