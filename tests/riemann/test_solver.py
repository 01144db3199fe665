"""The solver against the paper's formulas, which the oracle evaluates over all subsets."""

import math
import random
from dataclasses import FrozenInstanceError
from fractions import Fraction

import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction import InputError, solve
from symjunction.models import builtin

HALF = Fraction(1, 2)
MERGE = {"C": [4, 2, 4], "d": [3, 1], "s": [3], "xi": [[1], [1]]}


def solved(junction, **options):
    d, s, C, xi = junction
    return solve(d=d, s=s, C=C, xi=xi, **options)


@st.composite
def with_zero_turns(draw):
    d, s, C, _ = draw(oracle.junctions())
    row = st.lists(st.integers(0, 2), min_size=len(s), max_size=len(s)).filter(any)
    return d, s, C, [[Fraction(x, sum(r)) for x in r] for r in (draw(row) for _ in d)]


@pytest.mark.slow
@settings(max_examples=200)
@given(oracle.junctions() | oracle.junctions(m=5))
def test_agrees_with_the_paper(junction):
    d, s, C, xi = junction
    solution = solved(junction)
    assert solution.theta == oracle.theta(*junction)
    assert list(solution.f) == oracle.flux(*junction)
    assert list(solution.effective_supply) == [oracle.big_theta(*junction) * c for c in C[: len(d)]]
    assert list(solution.effective_demand) == [oracle.effective_demand(*junction, b) for b in range(len(s))]
    assert [list(row) for row in solution.turn_flows] == [
        [solution.f[a] * x for x in r] for a, r in enumerate(xi)
    ]
    assert solution.full_exits == tuple(b for b, x in enumerate(s, len(d) + 1) if solution.f[b - 1] == x)
    assert solution.held_back == solution.notes == ()


@pytest.mark.slow
@settings(max_examples=200)
@given(oracle.junctions())
def test_stationary_states_are_feasible_and_solve_to_themselves(junction):
    d, s, C, xi = junction
    solution, m = solved(junction), len(d)
    states = [link.stationary for link in solution.links]
    for i, state in enumerate(states):
        own, other = (state.d, state.s) if i < m else (state.s, state.d)
        assert (own, other) == ((d + s)[i], C[i]) or (own == C[i] and other < (d + s)[i])
        assert min(own, other) == solution.f[i]
        assert solution.links[i].regime == ("C" if own == other else "SUC" if state.d < state.s else "SOC")
    again = solved(([x.d for x in states[:m]], [x.s for x in states[m:]], C, xi))
    assert [link.stationary for link in again.links] == states


@pytest.mark.slow
@settings(max_examples=200)
@given(oracle.junctions())
def test_an_interior_state_may_differ_exactly_where_a_higher_demand_or_supply_changes_nothing(junction):
    d, _, C, xi = junction
    solution, m = solved(junction), len(d)
    bounds = [link.stationary.d if i < m else link.stationary.s for i, link in enumerate(solution.links)]
    for i, link in enumerate(solution.links):
        raised = [*bounds[:i], (bounds[i] + C[i]) / 2, *bounds[i + 1 :]]
        same = raised != bounds and oracle.flux(raised[:m], raised[m:], C, xi) == list(solution.f)
        assert link.interior_may_differ is same


@pytest.mark.slow
@settings(max_examples=200)
@given(with_zero_turns())
def test_zero_turns_extend_theta_as_a_water_level(junction):
    d, s, C, xi = junction
    solution, m = solved(junction), len(d)
    states = [link.interior for link in solution.links]
    at_interior = builtin.jin([x.d for x in states[:m]], [x.s for x in states[m:]], C, xi)
    assert list(solution.f[:m]) == builtin.jin(*junction) == at_interior
    assert solution.theta == max(x / c for x, c in zip(d, C, strict=False)) or solution.full_exits
    effective = solution.effective_supply + solution.effective_demand
    assert solution.f == tuple(map(min, d + s, effective))
    assert any("outside the paper" in note for note in solution.notes) == any(0 in row for row in xi)


def test_effective_supply_is_unbounded_if_every_exit_has_room_and_a_link_that_avoids_it():
    solution = solve(C=[1] * 4, d=[HALF] * 2, s=[1, 1], xi=[[1, 0], [0, 1]])
    assert solution.effective_supply == (math.inf, math.inf)
    assert solution.to_json()["effective_supply"] == ["inf", "inf"]


@pytest.mark.slow
@settings(max_examples=200)
@given(oracle.junctions() | with_zero_turns())
def test_jin_zhang_has_the_papers_solution_through_interior_states(junction):
    d, _, C, xi = junction
    solution, m = solved(junction, model="jin-zhang"), len(d)
    assert solution.is_riemann_solution and solution.f == solved(junction).f
    assert list(solution.local_flux[:m]) == builtin.jin_zhang(*junction)
    interior = [link.interior for link in solution.links]
    at_interior = builtin.jin_zhang([x.d for x in interior[:m]], [x.s for x in interior[m:]], C, xi)
    assert at_interior == list(solution.f[:m])
    for link, capacity, bound in zip(solution.links, C, d, strict=False):
        assert max(link.interior.d, link.interior.s) == capacity
        assert link.interior == link.stationary if link.regime == "SOC" else link.interior.s >= bound
    assert any("not invariant" in note for note in solution.notes) == (solution.f != solution.local_flux)


@pytest.mark.slow
@settings(max_examples=100)
@given(with_zero_turns())
def test_tampere_needs_no_interior_state_and_holds_no_link_back(junction):
    solution = solved(junction, model="tampere")
    assert solution.is_riemann_solution and solution.f == solution.local_flux and not solution.held_back
    assert all(link.interior == link.stationary for link in solution.links)


def test_the_papers_quantities_are_left_out_where_another_model_departs_from_it():
    solution = solve(MERGE, model="priority", p=[9, 1])
    assert solution.f == (Fraction(27, 10), Fraction(3, 10), 3)
    assert solution.theta is solution.effective_supply is solution.effective_demand is None
    with pytest.raises(InputError, match="needs the priorities p"):
        solve(MERGE, model="priority")


def test_another_model_is_probed_for_interior_states():
    solution = solve(MERGE, model="priority", p=[2, 1])
    assert [link.interior_may_differ for link in solution.links] == [False, True, None]


def test_a_model_may_settle_once_its_queues_have_formed():
    solution = solve(MERGE, model=lambda d, s, C, xi: [x / 4 for x in d])
    assert solution.f == (1, HALF, 3 * HALF) and solution.local_flux[2] == 1 and solution.held_back == (1, 2)


def test_a_flux_that_solves_nothing_is_not_called_a_solution():
    solution = solve(MERGE, model=lambda d, s, C, xi: d)
    assert not solution.is_riemann_solution and solution.links == () and solution.f == (3, 1, 4)
    assert "above the demand or supply, on link 3" in str(solution) and "not a Riemann" in str(solution)


def test_a_failing_model_is_bad_input():
    with pytest.raises(InputError, match="fails at this junction: ZeroDivisionError"):
        solve(MERGE, model=lambda d, s, C, xi: [1 / (d[1] - 1)] * 2)


def test_a_large_junction_is_exact():
    rng, size = random.Random(1), 60
    turns = [[rng.randint(1, 999) for _ in range(size)] for _ in range(size)]
    C = [rng.randint(60_000, 90_000) for _ in range(2 * size)]
    solution = solve(C=C, turns=turns, s=[rng.randint(20_000, 40_000) for _ in range(size)])
    problem = solution.problem
    assert list(solution.f[:size]) == builtin.jin(problem.d, problem.s, problem.C, problem.xi)
    assert solution.full_exits and sum(solution.f[:size]) == sum(solution.f[size:])
    assert tuple(map(Fraction, solution.to_json()["f"])) == solution.f
    assert max(map(len, str(solution).splitlines())) <= 80


def test_a_solution_is_immutable_and_its_html_is_escaped():
    def model(d, s, C, xi):
        return builtin.jin(d, s, C, xi)

    model.__name__ = "<b>"
    solution = solve(MERGE, model=model)
    assert "&lt;b&gt;" in solution._repr_html_() and "<b>" not in solution._repr_html_()
    with pytest.raises(FrozenInstanceError):
        solution.f = ()
