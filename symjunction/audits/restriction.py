"""The domain of an audit, from the user's `--var`, `--set` and `--assume`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from symjunction.audits.satisfiability import never
from symjunction.claims.settings import UNDEFINED, Parameters, Request
from symjunction.definitions import DEMAND, PARAMETERS, SUPPLY, XI
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import UNIT
from symjunction.language.scope import Scope
from symjunction.models.domain import Domain, entries, replacing, samples
from symjunction.support.errors import InputError
from symjunction.terms.core import FALSE, TRUE, ZERO, Symbol, Term, add, and_, lt, not_, num, subterms
from symjunction.terms.expand import expand
from symjunction.terms.statement import defined

MAX_VARIABLES = 50


class NoWitness(Exception):
    """The user's conditions were shown neither to hold somewhere nor to be impossible."""


def declared(texts: Sequence[str]) -> tuple[Symbol, ...]:
    """The symbols for texts such as "cycle" or "green[a]"."""
    if len(texts) > MAX_VARIABLES:
        raise InputError(f"there are more than the limit of {MAX_VARIABLES} variables")
    found: list[Symbol] = []
    for text in texts:
        try:
            ((name, meanings),) = Scope({}).declare(text).names.items()
        except InputError as error:
            raise InputError(f"var {text}: {error}") from None
        symbols = [x for x in meanings if isinstance(x, Symbol)]
        if name in ("p", *(x.name for x in (*PARAMETERS, *found))):
            raise InputError(f"var {text}: the model is already given {name}")
        if len(symbols) > 1 and len(symbols[0].sides) > 1:
            raise InputError(f"var {text}: a table is over a or b, as in w[a,b]")
        found += symbols
    return tuple(found)


def parameters_of(domain: Domain) -> Parameters:
    """What the user's text may speak of. It is read with the paper's xi, which `in_domain` then replaces."""
    symbols = domain.symbols._replace(xi=[[XI(a, b) for b in domain.B] for a in domain.A])
    return Parameters(domain.m, domain.n, entries(symbols))


def in_domain(term: Term, domain: Domain) -> Term:
    """A term from the user's text, over the free symbols of the domain."""
    given = zip(parameters_of(domain).each, entries(domain.inputs), strict=True)
    return replacing(dict(given))(expand(term, domain.m, domain.n))


def restricted(domain: Domain, requests: Sequence[Request], deadline: float) -> Domain:
    parameters = parameters_of(domain)
    for request in requests:
        condition = in_domain(request.condition(parameters), domain)
        meaningful = expand(defined(condition), domain.m, domain.n)
        if meaningful is not TRUE and not never(not_(meaningful), domain, deadline).proved:
            raise InputError(f"{request.label} {UNDEFINED}")
        domain = _solved(replace(domain, assumed=(*domain.assumed, *_conjuncts(and_(meaningful, condition)))))
        domain = _with_example(domain, request, deadline)
    return domain


def widened(domain: Domain) -> Domain:
    """The domain with nothing set or assumed of demands and supplies."""

    def free(*terms: Term) -> bool:
        return not any(x.op == "symbol" and x.value in (DEMAND, SUPPLY) for x in subterms(*terms))

    fixed = tuple(pair for pair in domain.fixed if free(*pair))
    return replace(domain, fixed=fixed, assumed=tuple(filter(free, domain.assumed)))


def _conjuncts(term: Term) -> tuple[Term, ...]:
    return term.args if term.op == "and" else (term,)


def _solved(domain: Domain) -> Domain:
    """Fix each symbol that an equation gives as a number or as another symbol."""
    for equation in domain.hypotheses:
        if equation.op == "eq" and (solution := _solution(equation)):
            symbol, value = solution
            change: Callable[[Term], Term] = replacing({symbol: value})
            fixed = (*((x, change(y)) for x, y in domain.fixed), solution)
            positive = [lt(ZERO, value)] if symbol.value.positive and value.op == "num" else []
            assumed = (*map(change, domain.assumed), *positive)
            kept = (x for x in assumed if normal(x) is not TRUE)
            return _solved(replace(domain, fixed=fixed, assumed=tuple(kept)))
    return domain


def _solution(equation: Term) -> tuple[Term, Term] | None:
    terms = dict(polynomial(add(equation.args[0], -equation.args[1])))
    constant = terms.pop(UNIT, 0)
    if not all(x.value == (1,) and x.args[0].op == "symbol" for x in terms):
        return None
    if len(terms) == 1:
        ((mono, coefficient),) = terms.items()
        return mono.args[0], num(-Fraction(constant) / coefficient)
    if len(terms) == 2 and not constant and not sum(terms.values()):
        first, second = sorted((x.args[0] for x in terms), key=lambda x: [i.value for i in x.args])
        # Only within a family, so that a turn stays a turn and a weight stays positive.
        return (second, first) if first.value.name == second.value.name else None
    return None


def _with_example(domain: Domain, request: Request, deadline: float) -> Domain:
    """The domain, once an input is known to be in it."""
    domain = replace(domain, examples=())
    if FALSE not in domain.hypotheses and samples(domain, 1):
        return domain
    decision = never(TRUE, domain, deadline, search_first=True)
    if decision.proved:
        turns = "xi > 0" if domain.positive_turns else "xi >= 0"
        ranges = ", and the ranges that go with a tolerance" if domain.everyday else ""
        raise InputError(
            f"{request.label} cannot hold, given any earlier settings and the standing hypotheses "
            f"(C > 0, 0 <= d <= C, 0 <= s <= C, {turns}, each row of xi sums to 1{ranges})"
        )
    if decision.point is None:
        raise NoWitness("found no input that meets the settings and assumptions")
    return replace(domain, examples=(tuple(entries(domain.values(decision.point))),))
