"""The Riemann solution under a node model.

Fluxes solve the problem if the model returns them at interior states that Corollary 3.2 allows. For the
paper's model that is Theorem 4.3. For any other it is checked here, exactly, at the junction in hand.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from symjunction.models.builtin import BUILT_IN, holden_risebro, jin
from symjunction.models.model import Model, ModelFailed
from symjunction.riemann.diagrams import State
from symjunction.riemann.levels import Levels
from symjunction.riemann.optima import check_size, flux_ranges
from symjunction.riemann.problem import Numbers, Problem, Table
from symjunction.riemann.solution import Link, Regime, SolutionValues
from symjunction.support.errors import InputError

# Looking for other interior states costs a call of the model for each link.
MAX_TURNS_TO_PROBE = 400
_ROUNDS = 2


class Fluxes(NamedTuple):
    f: Numbers
    turns: Table


def solve_problem(problem: Problem, model: Model, file: str) -> SolutionValues:
    check_size(problem, model)
    levels, m = Levels(problem), problem.m
    f = levels.fluxes()
    paper = Fluxes(f, tuple(tuple(f[a] * x for x in row) for a, row in enumerate(problem.xi)))
    if model.function is jin:
        local, fluxes, interior = paper, paper, _stationary(problem, paper.f)
    else:
        try:
            local = _local(model, problem)
        except ModelFailed as failure:
            raise InputError(f"{model.name} fails at this junction: {failure}") from None
        fluxes, interior = _search(model, problem, local, paper, levels.theta)
    f, as_paper = fluxes.f, fluxes == paper
    s_plus, d_minus = levels.effective_supply(), levels.effective_demand(paper.f[m:])
    full = [b for b, s in enumerate(problem.s) if f[m + b] >= s]
    held = [a + 1 for a in range(m) if f[a] < problem.d[a] and not any(problem.xi[a][b] for b in full)]
    ranges = flux_ranges(problem, model)

    def may_differ(i: int, stationary: State) -> bool | None:
        capacity, initial = problem.C[i], (problem.d + problem.s)[i]
        if f[i] < initial or initial == capacity:
            return False  # Corollary 3.2 fixes the state, or only the critical one carries this flux
        if model.function is jin and not problem.has_zero_turn:
            return initial == (s_plus[i] if i < m else d_minus[i - m])  # Corollaries 4.5 and 4.6
        if interior[i] != stationary:
            return True
        critical = [*interior[:i], State(capacity, capacity), *interior[i + 1 :]]
        return (m * problem.n <= MAX_TURNS_TO_PROBE and _at(model, problem, critical) == fluxes) or None

    states = enumerate(_stationary(problem, f) if interior else ())
    return SolutionValues(
        file=file,
        model=model.name,
        is_riemann_solution=bool(interior),
        f=f,
        local_flux=local.f,
        turn_flows=fluxes.turns,
        theta=levels.theta if as_paper else None,
        effective_supply=s_plus if as_paper else None,
        effective_demand=d_minus if as_paper else None,
        full_exits=tuple(m + b + 1 for b in full),
        held_back=tuple(held),
        links=tuple(_link(problem, i, state, interior[i], may_differ(i, state)) for i, state in states),
        notes=(*problem.notes, *_notes(problem, model, local, fluxes if interior else None, held)),
        problem=problem,
        _node_model=model,
        unique=ranges is None if model.function in BUILT_IN.values() else None,
        f_range=ranges,
        approaches=problem.names.approaches,
        exits=problem.names.exits,
    )


def _local(model: Model, problem: Problem) -> Fluxes:
    flows = model.flows(problem.d, problem.s, problem.C, problem.xi, problem.p)
    return Fluxes(flows.f, flows.turns)


def _at(model: Model, problem: Problem, interior: list[State]) -> Fluxes | None:
    """The entropy condition: the model's fluxes at these interior states, unless it fails there."""
    d, s = (x.d for x in interior[: problem.m]), (x.s for x in interior[problem.m :])
    try:
        return _local(model, replace(problem, d=tuple(d), s=tuple(s)))
    except ModelFailed:
        return None


def _stationary(problem: Problem, f: Numbers) -> list[State]:
    """The stationary states. By Corollary 3.2, a demand or supply that is not met rises to capacity."""
    states = []
    for i, (flux, capacity, bound) in enumerate(zip(f, problem.C, problem.d + problem.s, strict=True)):
        congested = (flux < bound) == (i < problem.m)
        states.append(State(capacity, flux) if congested else State(flux, capacity))
    return states


def _out_of_bounds(problem: Problem, f: Numbers) -> list[int]:
    bounds = enumerate(zip(f, problem.d + problem.s, strict=True), 1)
    return [link for link, (flux, bound) in bounds if not 0 <= flux <= bound]


def _search(
    model: Model, problem: Problem, local: Fluxes, paper: Fluxes, theta: Fraction
) -> tuple[Fluxes, list[State]]:
    """A solution's fluxes and interior states; failing that, the local flux and no states."""
    # An invariant model stops in the first round. Another may settle once its queues have formed.
    fluxes: Fluxes | None = local
    for _ in range(_ROUNDS):
        if fluxes is None or _out_of_bounds(problem, fluxes.f):
            break
        states = _stationary(problem, fluxes.f)
        before, fluxes = fluxes, _at(model, problem, states)
        if fluxes == before:
            return before, states
    # Section 5.2: under a demand-proportional rule, a link that is served in full raises its demand to d/θ.
    states = _stationary(problem, paper.f)
    if theta:
        for a in range(problem.m):
            states[a] = State(paper.f[a] / theta, states[a].s)
    return (paper, states) if _at(model, problem, states) == paper else (local, [])


def _link(problem: Problem, i: int, stationary: State, interior: State, may_differ: bool | None) -> Link:
    d, s = stationary.d, stationary.s
    regime: Regime = "SUC" if d < s else "SOC" if d > s else "C"
    link = Link(i + 1, regime, stationary, interior, may_differ, None, problem.names.of(i + 1))
    return link.with_densities(problem) if problem.diagrams else link


def _notes(
    problem: Problem, model: Model, local: Fluxes, solved: Fluxes | None, held: list[int]
) -> Iterator[str]:
    if model.function is jin and problem.has_zero_turn:
        yield (
            "A turning proportion is zero, which is outside the paper. "
            "Here θ is extended: it is the highest demand level that overfills no exit."
        )
    if model.function is holden_risebro and problem.n > 1:
        yield (
            f"{model.name} takes no account of the turning proportions. It fixes the flux on each link, "
            "and the turn flows are taken in proportion to those."
        )
    returned = model.flows(problem.d, problem.s, problem.C, problem.xi, problem.p)
    if returned.received and min(problem.m, problem.n) > 1:
        yield f"{model.name} returns link totals. The turn flows assume FIFO."
    if held:
        advice = " The model tampere holds no link back." if model.function is jin else ""
        links = problem.names.links(held)
        yield f"Held back, with a queue though no exit that it uses is full: {links}.{advice}"
    if faulty := _out_of_bounds(problem, local.f):
        yield f"The local flux is negative, or above the demand or supply, on {problem.names.links(faulty)}."
    if solved is None:
        yield (
            f"This is not a Riemann solution, only the flux of {model.name} at the initial data. "
            "It does not persist at the stationary states that it leads to, and no other was found."
        )
    elif solved != local:
        yield (
            f"{model.name} is not invariant. The flux f is the Riemann solution, which the model returns at "
            "the interior states. The local flux is what it returns at the initial data, for an instant."
        )
