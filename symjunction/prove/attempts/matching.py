"""Values for a lemma's symbols that turn one of its terms into one of the goal's."""

from functools import cache
from itertools import permutations

from symjunction.terms.binding import abstract, bound, instantiate
from symjunction.terms.core import BINDERS, ZERO, Symbol, Term, make, subterms

Match = dict[Symbol, Term]

_COMPOUND = ("min", "max", "least", "greatest", "sum", "div")


def hole(kind: str, index: int, domain: str) -> Term:
    """A closed stand-in for a bound variable."""
    return make("placeholder", (), (kind, index, domain))


def generic(symbol: Symbol) -> Term:
    """The value that leaves a symbol as it is."""
    return symbol(*(bound(index, side) for index, side in enumerate(symbol.sides)))


@cache
def holes_in(term: Term) -> frozenset[Term]:
    return frozenset([term]) if term.op == "placeholder" else frozenset().union(*map(holes_in, term.args))


@cache
def symbols_in(term: Term) -> frozenset[Symbol]:
    own = [term.value] if term.op == "symbol" else []
    return frozenset(own).union(*map(symbols_in, term.args))


@cache
def _free(term: Term) -> frozenset[tuple[int, str]]:
    """The term's free variables: each index, with its domain."""
    if not term.loose:
        return frozenset()
    if term.op == "bound":
        return frozenset([term.value])
    inner = frozenset().union(*map(_free, term.args))
    return frozenset((i - 1, domain) for i, domain in inner if i) if term.op in BINDERS else inner


def _closed(term: Term, holes: dict[int, Term]) -> Term:
    return instantiate(term, tuple(holes.get(index, ZERO) for index in range(term.loose.bit_length())))


def compound_terms(*roots: Term) -> list[Term]:
    """The subterms that are distinctive enough to match on."""
    return [term for term in subterms(*roots) if term.op in _COMPOUND]


@cache
def matches(pattern: Term, target: Term) -> tuple[Match, ...]:
    """The ways to make the pattern the target. A value may hold a hole for a free variable of the target."""
    if (pattern.op, pattern.value) != (target.op, target.value):
        return ()
    holes = {index: hole("free", index, domain) for index, domain in sorted(_free(target))}
    free, found = sorted(_free(pattern)), []
    for chosen in permutations(holes.values(), len(free)):
        if all(domain == x.value[2] for (_, domain), x in zip(free, chosen, strict=True)):
            match: Match = {}
            renamed = _closed(pattern, {index: x for (index, _), x in zip(free, chosen, strict=True)})
            if _unify(renamed, _closed(target, holes), match, 0):
                found.append(match)
    return tuple(found)


def _unify(pattern: Term, target: Term, match: Match, depth: int) -> bool:
    if pattern.op == "symbol":
        if any(link.op != "placeholder" for link in pattern.args):
            return True  # a value at one link says too little, and a wrong guess costs only time
        value = target
        for link, side in reversed(list(zip(pattern.args, pattern.value.sides, strict=True))):
            value = abstract(value, link, side)
        escapes = any(x.value[0] == "bound" for x in holes_in(value))
        return not escapes and match.setdefault(pattern.value, value) is value
    if (pattern.op, pattern.value, len(pattern.args)) != (target.op, target.value, len(target.args)):
        return False
    pairs = list(zip(pattern.args, target.args, strict=True))
    if pattern.op in BINDERS:
        inside = (hole("bound", depth, pattern.value),)
        pairs = [(instantiate(x, inside), instantiate(y, inside)) for x, y in pairs]
    return all(_unify(x, y, match, depth + 1) for x, y in pairs)


def patterns(*parts: Term) -> list[list[Term]]:
    """A lemma's terms to match on, grouped by their symbols, those with the most first.

    Of a group, the closed terms say what the lemma is about. Failing those, the smallest matches most often.
    """
    groups: dict[frozenset[Symbol], list[Term]] = {}
    for term in compound_terms(*parts):
        groups.setdefault(symbols_in(term), []).append(term)
    return [
        [term for term in terms if not term.loose] or [min(terms, key=lambda term: term.depth)]
        for symbols, terms in sorted(groups.items(), key=lambda group: -len(group[0]))
        if symbols
    ]


def extensions(partial: Match, group: list[Term], targets: list[Term]) -> list[Match]:
    """The partial match, completed in each way that turns one of the group into a target."""
    found: list[Match] = []
    for match in (match for pattern in group for target in targets for match in matches(pattern, target)):
        agrees = all(partial.get(symbol, value) is value for symbol, value in match.items())
        if agrees and partial | match not in found:
            found.append(partial | match)
    return found
