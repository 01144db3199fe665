"""Narrowing a domain by the user's `--set` and `--assume`, and reading `--var`."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from symjunction.algebra.positivity import always_defined, always_positive
from symjunction.algebra.simplify import EXTREMA, order, simplify
from symjunction.claims.claim import standing_hypotheses
from symjunction.claims.settings import UNDEFINED, Parameters, Request
from symjunction.decide.questions import Decision
from symjunction.definitions import DEMAND, PARAMETERS, SUPPLY, XI, XI_OR_ZERO
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import monomial
from symjunction.language.scope import Scope
from symjunction.models.domain import (
    Domain,
    entries,
    parameters_in,
    replacing,
    samples,
    says_something,
)
from symjunction.models.satisfiability import NotProved
from symjunction.search.points import rational
from symjunction.support.errors import InputError
from symjunction.terms.core import FALSE, TRUE, ZERO, Symbol, Term, and_, eq, lt, not_, subterms
from symjunction.terms.expand import expand
from symjunction.terms.statement import conjuncts, defined
from symjunction.terms.text import to_text

MAX_VARIABLES = 50

Check = Callable[[Domain, Term], Decision]  # `check_sat`, with a schedule and a time limit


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
    """What the user's text may speak of. It is read with the paper's xi, which `restrict` then replaces."""
    each = [XI(*x.args) if x.value == XI_OR_ZERO else x for x in domain.parameters]
    return Parameters(domain.m, domain.n, each)


def restricted(domain: Domain, requests: Sequence[Request], check: Check, traceable: bool = True) -> Domain:
    """The part of the domain that meets the requests, each of which must have a value and leave a point.

    If `traceable`, every input stays a number or a symbol of its own kind, as a model's code needs.
    """
    for request in requests:
        asked = request.condition(parameters_of(domain))
        condition, meaningful = expand(asked, domain.m, domain.n), domain.restrict(defined(asked))
        if meaningful is not TRUE and not (decision := check(domain, not_(meaningful))).proved:
            if decision.undecided:
                raise NotProved(f"could not prove that this is defined: {request.label}")
            raise InputError(f"{request.label} {UNDEFINED}")
        narrower = replace(domain, assumed=(*domain.assumed, *conjuncts(meaningful)), examples=())
        for part in conjuncts(condition):
            assumed = (*narrower.assumed, *conjuncts(narrower.restrict(part)))
            narrower = _solved(replace(narrower, assumed=assumed, given=(*narrower.given, part)), traceable)
        if FALSE in narrower.hypotheses:
            raise InputError(f"{request.label} {_conflict(condition, domain, narrower)}")
        domain = _with_example(narrower, request, check)
    return domain


def widened(domain: Domain) -> Domain:
    """The domain with nothing set or assumed of demands and supplies, nor of turns that are free."""
    loose = (DEMAND, SUPPLY, XI, XI_OR_ZERO) if domain.free_turns else (DEMAND, SUPPLY)

    def free(*terms: Term) -> bool:
        return not any(x.value in loose for x in parameters_in(*terms))

    fixed = tuple(pair for pair in domain.fixed if free(*pair))
    assumed = tuple(filter(free, domain.assumed))
    positive = domain.positive_turns and not domain.free_turns
    if (fixed, assumed, positive) == (domain.fixed, domain.assumed, domain.positive_turns):
        return domain
    return replace(domain, positive_turns=positive, fixed=fixed, assumed=assumed, given=())


def _solved(domain: Domain, traceable: bool) -> Domain:
    """Remove every parameter that an equation gives, and every assumption that has become plain."""
    for equation in () if FALSE in domain.hypotheses else domain.hypotheses:
        if solution := _solution(equation, traceable):
            change = replacing(dict([solution]))
            fixed = (*((x, change(value)) for x, value in domain.fixed), solution)
            assumed = tuple(filter(says_something, map(change, domain.assumed)))
            return _solved(replace(domain, fixed=fixed, assumed=assumed), traceable)
    return domain


def _solution(equation: Term, traceable: bool) -> tuple[Term, Term] | None:
    """A parameter and the value that the equation gives it. A weight needs one that is plainly positive."""
    if equation.op != "eq" or not always_defined(equation):
        return None
    difference = equation.args[0] - equation.args[1]
    for x in sorted(parameters_in(equation), key=lambda x: (x is equation.args[0], order(x)), reverse=True):
        if coefficient := polynomial(difference).get(monomial({x: 1})):
            value = simplify(x - difference / coefficient)
            plain = not any(part is x or part.op in (*EXTREMA, "ite") for part in subterms(value))
            if traceable:
                plain &= value.op == "num" or (value.op == "symbol" and value.value.name == x.value.name)
            allowed = not x.value.positive or always_positive(value)
            if plain and allowed and normal(eq(x, value)) is normal(equation):
                return x, value
    return None


def _with_example(domain: Domain, request: Request, check: Check) -> Domain:
    """The domain, once an input is known to be in it."""
    if samples(domain, 1):
        return domain
    decision = check(domain, TRUE)
    if decision.proved:
        raise InputError(f"{request.label} {_cannot_hold(domain)}")
    if (point := decision.point) is None:
        raise NotProved("found no input that meets the settings and assumptions")
    if rational(point, point) != point:
        return domain
    return replace(domain, examples=(tuple(entries(domain.values(point))),))


def _conflict(condition: Term, before: Domain, failed: Domain) -> str:
    """Which hypothesis the condition breaks, in words."""
    values = {x: failed.restrict(x) for x in parameters_of(failed).each}
    trial = {x: value for x, value in values.items() if to_text(x) != to_text(value)}
    for part in conjuncts(condition):
        if part.op == "eq" and part.args[0].op == "symbol":
            trial[part.args[0]] = failed.restrict(part.args[1])
    positive = [lt(ZERO, x) for x in before.parameters if x.value.positive]
    standing = conjuncts(expand(and_(*standing_hypotheses()), before.m, before.n))
    for rule in (*before.given, *positive, *standing):
        if normal(failed.restrict(replacing(trial)(rule))) is FALSE:
            others = [f"{to_text(x)} = {to_text(trial[x])}" for x in parameters_in(rule) if x in trial]
            return f"contradicts {to_text(rule)}, as it gives {', '.join(others)}, and so cannot hold"
    return _cannot_hold(failed)


def _cannot_hold(domain: Domain) -> str:
    turns = "xi > 0" if domain.positive_turns else "xi >= 0"
    ranges = ", and the ranges that go with a tolerance" if domain.bounded else ""
    return (
        "cannot hold, given any earlier settings and the standing hypotheses "
        f"(C > 0, 0 <= d <= C, 0 <= s <= C, {turns}, each row of xi sums to 1{ranges})"
    )
