"""The obvious witnesses of an `exists`, and the obvious rivals of an optimum, simplest first."""

from collections.abc import Iterator
from itertools import combinations, islice, product

from symjunction.claims.claim import Compiled, paper_term
from symjunction.definitions import C_DOWN, C_UP, DEMAND, SUPPLY, XI
from symjunction.language.built_in import per_link
from symjunction.language.compiler import Compiler
from symjunction.language.denotations import Real
from symjunction.language.scope import kinds_of, paper_scope
from symjunction.language.skolemize import Candidate, given_values
from symjunction.language.surface_terms import has, itself, opened, symbols_in, variable, written_name
from symjunction.language.syntax import parse
from symjunction.terms.binding import abstract, binder, bound, rewrite, substitute
from symjunction.terms.core import BINDERS, ONE, SIDES, ZERO, Symbol, Term, eq, ite, max_, min_, subterms

_MOST = 150
_MOST_BOUNDS = 6
_EXTREMES = ("least", "greatest")

Vector = dict[tuple[str, ...], Term]  # a value for each kind of links that one name takes

# The most that one link can gain while the others keep their flows q.
_ROOM = """min(d[a] - q[a], min((s[b] - sum(q[l] * xi[l,b] for l in A)) / xi[a,b] if xi[a,b] > 0 else d[a]
                                for b in B))"""


def obvious(compiled: Compiled, node: Term) -> list[Candidate]:
    found = _rivals(compiled, node) if node.value.rival_of else _witnesses(compiled, node)
    return list(islice(found, _MOST))


def _by_name(symbols: list[Symbol] | tuple[Symbol, ...]) -> dict[str, list[Symbol]]:
    groups: dict[str, list[Symbol]] = {}
    for symbol in symbols:
        groups.setdefault(symbol.name.partition("~")[0], []).append(symbol)
    return groups


def _vectors(compiled: Compiled) -> Iterator[Vector]:
    """The values that the claim speaks of: flows, variables, and then the junction's own."""
    for solution in compiled.flows.solutions.values():
        unknowns = [x.symbol for x in solution.model.unknowns if not solution.indices]
        for group in _by_name(unknowns).values():
            yield {x.sides: compiled.promoted(solution.values[x]) for x in group}
    symbols = [x for x in compiled.statement.symbols() if x.name not in ("C", "d", "s", "xi")]
    yield from ({x.sides: itself(x) for x in group} for group in _by_name(symbols).values())
    source = parse("f")
    for scope in (*(paper_scope().with_names(model.names) for model in compiled.models), compiled.scope):
        if sorted(map(kinds_of, scope.names["f"])) == [("A",), ("B",)]:
            compiler = Compiler(source, scope)
            yield {(side,): compiled.promoted(per_link(compiler, source.tree, (side,))) for side in SIDES}
    yield {("A",): itself(DEMAND), ("B",): itself(SUPPLY), ("A", "B"): compiled.promoted(itself(XI))}
    yield {("A",): itself(C_UP), ("B",): itself(C_DOWN)}
    if not compiled.claim.zero_turns:
        yield {(side,): per_link(Compiler(source, paper_scope()), source.tree, (side,)) for side in SIDES}
        yield {(): paper_term("theta")}


def _fitting(compiled: Compiled, group: list[Symbol]) -> Iterator[dict[Symbol, Term]]:
    known = set(compiled.statement.symbols())
    for vector in _vectors(compiled):
        if all(x.sides in vector for x in group) and known.issuperset(symbols_in(*vector.values())):
            yield {x: vector[x.sides] for x in group}


def _rivals(compiled: Compiled, node: Term) -> Iterator[Candidate]:
    own = given_values(node)
    others = [
        {x: compiled.promoted(found.values[u.symbol]) for x, u in zip(own, found.model.unknowns, strict=True)}
        for found in compiled.flows.solutions.values()
        if found.model is node.value.rival_of and not found.indices
    ]
    if len(_by_name(list(own))) == 1:
        others += _fitting(compiled, list(own))
    others = [x for index, x in enumerate(others) if x != own and x not in others[:index]]
    yield from map(Candidate, others)
    yield Candidate(dict.fromkeys(own, ZERO))
    yield from (Candidate({x: (own[x] + other[x]) / 2 for x in own}) for other in others)
    if [(written_name(x), x.sides) for x in own] == [("f", ("A",))]:
        ((symbol, flows),) = own.items()
        link, present = variable("raised", "A"), Symbol("q", ("A",))
        source = parse(_ROOM)
        compiler = Compiler(source, paper_scope().with_names({"q": (present,)}))
        room = compiler.binding("a", Real(link, True, "A")).real(source.tree).term
        gain = substitute(compiled.promoted(room), {present: flows})
        yield Candidate({symbol: flows + ite(eq(bound(0, "A"), link), gain, ZERO)}, (link,))


def _witnesses(compiled: Compiled, node: Term) -> Iterator[Candidate]:
    given = given_values(node)
    free = _by_name([x for x in node.value.symbols if x not in given])
    body = substitute(node.args[0], given)
    options = [list(_options(compiled, body, group)) for group in free.values()]
    # Each name's first few options with each other, before any name's later ones.
    width = max(2, int(_MOST ** (1 / len(options))))
    for chosen in product(*(some[:width] for some in options)):
        yield Candidate(given | {x: value for values in chosen for x, value in values.items()})


def _options(compiled: Compiled, body: Term, group: list[Symbol]) -> Iterator[dict[Symbol, Term]]:
    """Values at which a comparison turns; values that the claim speaks of; then values between and beyond."""
    turning = [_bounds(body, x) or [ZERO] for x in group]

    def combined(choices: list[list[Term]]) -> Iterator[dict[Symbol, Term]]:
        return (dict(zip(group, values, strict=True)) for values in islice(product(*choices), _MOST // 3))

    yield from combined(turning)
    yield from combined([[(x + y) / 2 for x, y in combinations(some, 2)] for some in turning])
    yield from _fitting(compiled, group)
    yield from (dict.fromkeys(group, constant) for constant in (ZERO, ONE))
    yield from combined([[min_(*some), max_(*some), min_(*some) - 1, max_(*some) + 1] for some in turning])


def _bounds(body: Term, symbol: Symbol) -> list[Term]:
    """The values of the symbol at which the two sides of a comparison meet, if it is linear."""
    found: dict[Term, None] = {}
    outer = {part for part in subterms(body) if part.op == "placeholder"}
    for comparison in _comparisons(body):
        places = [x for x in subterms(comparison) if x.op == "symbol" and x.value == symbol]
        if len(places) != 1 or not all(x.op == "placeholder" and x not in outer for x in places[0].args):
            continue
        root = _root(comparison, places[0])
        if any("~" in x.name for x in symbols_in(root)):
            continue
        roots = [root]
        for link in subterms(root):
            if link.op == "placeholder" and link not in (*outer, *places[0].args):
                domain = link.value[1]
                roots = [binder(op, domain, abstract(x, link, domain)) for x in roots for op in _EXTREMES]
        for value in roots:
            for link in reversed(places[0].args):
                value = abstract(value, link, link.value[1])
            found[value] = None
    return list(found)[:_MOST_BOUNDS]


def _root(comparison: Term, place: Term) -> Term:
    left, right = comparison.args
    if place in (left, right):
        return right if place is left else left

    def gap(value: Term) -> Term:
        return rewrite(left - right, lambda part: value if part is place else part)

    return gap(ZERO) / (gap(ZERO) - gap(ONE))


def _comparisons(body: Term) -> list[Term]:
    """The comparisons outside any number, with a closed term for each variable of an enclosing `all`."""
    found = []

    def visit(term: Term, depth: int) -> Term:
        if term.op in ("le", "lt", "eq"):
            found.append(term)
        elif term.op in ("not", "and", "or", "all") and has(term, "symbol"):
            opened(term, depth, lambda _, arg: visit(arg, depth - (term.op in BINDERS)))
        return term

    visit(body, -1)  # the variables around the body count upward
    return found
