"""Hypotheses that give a symbol its value, such as `all(C[a] == C[1] for a in A)`.

Wherever such a hypothesis holds, the symbol and its value are equal, so one may stand for the other in
all that follows it. The hypothesis itself stays.
"""

from collections.abc import Iterator

from symjunction.kernel.normal import normal
from symjunction.terms.binding import bound, instantiate, substitute
from symjunction.terms.core import ONE, SIDES, TRUE, ZERO, M, Symbol, Term, lt, subterms
from symjunction.terms.statement import Statement

Equations = list[dict[Symbol, Term]]  # substitutions, to be made in order


def with_equations_used(statement: Statement, n: int | None) -> tuple[Statement, Equations]:
    """A statement that implies this one when there are n exits, and the substitutions that led to it."""
    hypotheses: dict[Term, None] = {}
    equations: Equations = []
    for given in statement.hypotheses:
        hypothesis = rewritten(given, equations)
        earlier = list(hypotheses)
        hypotheses[hypothesis] = None
        if values := dict(reversed(list(_values(hypothesis, (), n)))):
            equations.append(values)
            hypotheses |= dict.fromkeys(substitute(x, values) for x in earlier)
    return Statement(tuple(hypotheses), rewritten(statement.conclusion, equations)), equations


def rewritten(term: Term, equations: Equations) -> Term:
    for values in equations:
        term = substitute(term, values)
    return term


def _values(fact: Term, sides: tuple[str, ...], n: int | None) -> Iterator[tuple[Symbol, Term]]:
    """What a fact says that symbols are. Its variable i runs over all of sides[i]."""
    if fact.op == "and":
        for part in fact.args:
            yield from _values(part, sides, n)
    elif fact.op == "all" and fact.value in SIDES and fact.args[0] is TRUE:
        yield from _values(fact.args[1], (fact.value, *sides), n)
    elif fact.op == "eq":
        left, right = fact.args
        if n == 1 and (left.op, left.value, right.op) == ("sum", "B", "num") and left.args[0] is TRUE:
            left, sides = left.args[1], ("B", *sides)  # a sum over one exit is its only term
        found = _solved(left, right, sides) or _solved(right, left, sides)
        if found:
            yield found


def _solved(named: Term, value: Term, sides: tuple[str, ...]) -> tuple[Symbol, Term] | None:
    links = named.args
    if named.op != "symbol" or any(link.op != "bound" for link in links) or len(set(links)) < len(links):
        return None
    symbol, places = named.value, {link.value[0]: place for place, link in enumerate(links)}
    if symbol.sides != tuple(link.value[1] for link in links):
        return None
    # The equation holds for every value of the other variables, so also at the first link.
    first = {"A": ONE, "B": M + 1}
    variables = (bound(places[i], side) if i in places else first[side] for i, side in enumerate(sides))
    value = instantiate(value, tuple(variables))
    inner = [term for term in subterms(value) if term.op == "symbol" and term.value == symbol]
    circular = any(all(link.op == "bound" for link in term.args) for term in inner)
    if circular or (symbol.positive and normal(lt(ZERO, value)) is not TRUE):
        return None
    return symbol, value
