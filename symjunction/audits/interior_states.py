"""Interior states, the user's or guessed from given flows, each with what a proof of them must rule out."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from symjunction.audits.riemann_problem import feasible, solved, stationary
from symjunction.audits.violations import Subject, cases, ever, fails
from symjunction.language.compiler import Compiler
from symjunction.language.context import Notes
from symjunction.language.syntax import parse
from symjunction.models.domain import Domain
from symjunction.models.model import Flows, Inputs
from symjunction.models.restriction import parameters_of
from symjunction.support.errors import InputError, naming
from symjunction.symexec.paths.tracing import Path
from symjunction.terms.core import ONE, ZERO, Symbol, Term, and_, eq, ite, le, lt, max_, not_, or_
from symjunction.terms.expand import expand
from symjunction.terms.statement import defined

_SHARE = Symbol("common share")()  # no variable of the user's has a space in its name


class Guess(NamedTuple):
    words: str
    interior: Callable[[Inputs, Flows], Inputs]
    # If none of these formulas can hold, every problem has a solution.
    objections: Callable[[Subject, Sequence[Path]], list[Term]]


def _equation(x: Term, value: Term) -> Term:
    """x == value, case by case and with a guarded quotient multiplied out."""
    if value.op == "ite":
        test, then, otherwise = value.args
        return or_(and_(test, _equation(x, then)), and_(not_(test), _equation(x, otherwise)))
    return eq(x * value.args[1], value.args[0]) if value.op == "div" else eq(x, value)


def _named(interior: Inputs, values: Inputs) -> Term:
    return and_(*map(_equation, interior.limits, values.limits))


def given_states(texts: Sequence[str], domain: Domain) -> Inputs | None:
    """The interior states from texts such as "d0[a] = d[a]". A side with none keeps its initial states."""
    if not texts:
        return None
    parameters, bodies = parameters_of(domain), {}
    for text in texts:
        if (
            not (found := re.fullmatch(r"\s*(d0\[a\]|s0\[b\])\s*=(?!=)(.*)", text, re.DOTALL))
            or found[1] in bodies
        ):
            raise InputError(f"interior {text!r}: give d0[a] = EXPR, s0[b] = EXPR, or one of each")
        bodies[found[1]] = found[2].strip()
    limits = []
    for head, initial, links in (("d0[a]", "d[a]", domain.A), ("s0[b]", "s[b]", domain.B)):
        with naming(f"interior {head}"):
            scope = parameters.scope.define(f"interior_state{head[2:]}", bodies.get(head, initial))
            for link in links:
                source, notes = parse(f"interior_state[{link}]"), Notes()
                state = Compiler(source, scope, notes).real(source.tree).term
                parameters.require(state, notes)
                limits.append(domain.restrict(state))
    return domain.inputs.with_limits(limits)


def given_objections(subject: Subject, states: Inputs) -> list[Term]:
    """If none of these can hold, the states solve every problem. The first is that they have no value."""
    (interior,) = subject.interiors
    meaningful = expand(and_(*map(defined, states.limits)), len(states.d), len(states.s))
    return [not_(meaningful), and_(meaningful, _named(interior, states), not_(solved(subject, interior)))]


def _stationary_objections(subject: Subject, source: Sequence[Path]) -> list[Term]:
    (interior,) = subject.interiors
    chosen = ever(cases(source), lambda flows: _named(interior, stationary(subject.inputs, flows)))
    return [fails(source), and_(chosen, not_(solved(subject, interior)))]


def _share(inputs: Inputs, flows: Flows) -> Term:
    """The highest flux level if there is a queue, and otherwise 1."""
    return ite(or_(*map(lt, flows.out, inputs.d)), max_(*map(Term.__truediv__, flows.out, inputs.C)), ONE)


def _proportional(inputs: Inputs, flows: Flows, share: Term | None = None) -> Inputs:
    """Interior demands of which every link sends the same share, as sharing by demand needs."""
    share = share or _share(inputs, flows)
    links = zip(flows.out, inputs.d, inputs.C, strict=False)
    demands = [ite(lt(f, d), C, ite(lt(ZERO, share), d / share, d)) for f, d, C in links]
    return stationary(inputs, flows)._replace(d=demands)


def _proportional_objections(subject: Subject, source: Sequence[Path]) -> list[Term]:
    """Two steps, each far easier than the whole: the guess has a certain form, and that form solves."""
    inputs, (interior,) = subject.inputs, subject.interiors

    def fits(flows: Flows) -> Term:
        limited = or_(eq(_SHARE, ONE), *map(eq, flows.into, interior.s))
        bounds = le(ZERO, _SHARE), le(_SHARE, ONE), *map(le, flows.into, interior.s)
        return and_(feasible(subject, interior, flows), *bounds, limited)

    def misfits(flows: Flows) -> Term:
        chosen = (
            _equation(_SHARE, _share(inputs, flows)),
            _named(interior, _proportional(inputs, flows, _SHARE)),
        )
        links = zip(flows.out, interior.d, inputs.C, strict=False)
        shares = (or_(eq(f, _SHARE * d), and_(eq(d, C), eq(f, _SHARE * C))) for f, d, C in links)
        return and_(*chosen, not_(and_(fits(Flows.fifo(flows.out, inputs.xi)), *shares)))

    shared = Flows.fifo([_SHARE * d for d in interior.d], inputs.xi)
    return [fails(source), and_(fits(shared), not_(solved(subject, interior))), ever(cases(source), misfits)]


STATIONARY = Guess("the stationary states serve as interior states", stationary, _stationary_objections)
PROPORTIONAL = Guess("interior demands in proportion to the flows", _proportional, _proportional_objections)
