"""Densities and waves against sympy and the conservation law, and the Godunov run against them."""

from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import oracle
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction import InputError, solve
from symjunction.riemann.exact import brief, square_root
from symjunction.terms.numbers import spelt

EXAMPLES = Path(__file__).parents[2] / "examples"


def flow(diagram, k):
    v, jam = diagram["free_speed"], diagram["jam_density"]
    if diagram["type"] == "greenshields":
        return v * k * (1 - k / jam)
    return min(v * k, diagram["wave_speed"] * (jam - k))


@st.composite
def roads(draw):
    *_, C, xi = draw(oracle.junctions())
    size = st.integers(1, 4)
    shared = {"free_speed": size, "jam_density": size}
    diagram = st.fixed_dictionaries({"type": st.just("greenshields"), **shared}) | st.fixed_dictionaries(
        {"type": st.just("triangular"), "wave_speed": size, **shared}
    )
    diagrams = [draw(diagram) for _ in C]
    k = [Fraction(draw(st.integers(0, 6)), 6) * one["jam_density"] for one in diagrams]
    return {"k": k, "xi": xi, "diagram": diagrams}


@pytest.mark.slow
@settings(max_examples=150)
@given(roads())
def test_stationary_densities_carry_the_flux_exactly_and_waves_leave_the_junction(junction):
    solution, m = solve(junction), len(junction["xi"])
    for i, (link, diagram) in enumerate(zip(solution.links, junction["diagram"], strict=True)):
        wave, initial = link.wave, junction["k"][i]
        assert flow(diagram, link.stationary.k) == solution.f[i]
        assert (wave.left, wave.right) == (initial, link.stationary.k)[:: 1 if i < m else -1]
        assert all(speed <= 0 if i < m else speed >= 0 for speed in wave.speeds)
        if wave.kind == "shock":
            jump = flow(diagram, wave.right) - flow(diagram, wave.left)
            assert wave.left < wave.right and wave.speeds[0] * (wave.right - wave.left) == jump != 0


@settings(max_examples=25)
@given(roads())
def test_each_profile_conserves_vehicles(junction):
    solution, m = solve(junction), len(junction["xi"])
    for i, link in enumerate(solution.links):
        # The profile is piecewise linear, so the midpoint rule is exact between the waves' edges.
        edges = [-5 if i < m else 0, *map(float, link.wave.speeds), 0 if i < m else 5]
        pieces = pairwise(edges)
        vehicles = sum((end - start) * link.wave.density((start + end) / 2, 1) for start, end in pieces)
        gained = flow(junction["diagram"][i], junction["k"][i]) - solution.f[i]
        assert vehicles == pytest.approx(5 * junction["k"][i] + (gained if i < m else -gained))


def test_an_irrational_density_is_exact():
    solution = solve(EXAMPLES / "densities.toml")
    text, k = solution.to_json()["links"][0]["stationary"]["k"], solution.links[0].stationary.k
    assert text == "80 + 80*sqrt(1357)/59" and sympy.sympify(text) == sympy.sympify(k)
    assert sympy.expand(80 * sympy.sympify(k) * (1 - sympy.sympify(k) / 160)) == solution.f[0]


@settings(max_examples=60)
@given(*[st.fractions(-9, 9, max_denominator=20)] * 3, st.fractions(0, 50, max_denominator=50))
def test_surds_agree_with_sympy(a, b, other, square):
    value, expected = a + b * square_root(square), a + b * sympy.sqrt(square)
    assert sympy.sympify(spelt(value)) == expected
    assert float(value) == pytest.approx(float(expected), rel=1e-12)
    assert (value < other, other < value) == (bool(expected < other), bool(other < expected))


def test_extreme_numbers_print():
    assert float(1 - square_root(1 - Fraction(1, 10**60))) == pytest.approx(5e-61, abs=0)
    huge = Fraction(10**5000 + 1, 3 * 10**5000)
    assert len(spelt(huge)) == 10_003 and brief(huge) == "≈ 0.333333"


@pytest.mark.parametrize("model", ["jin", "jin-zhang", "tampere"])
@pytest.mark.parametrize("name", ["densities.toml", "interior-state.toml"])
def test_godunov_converges_to_the_exact_solution(name, model):
    solution = solve(EXAMPLES / name, model=model)
    coarse, fine = solution.godunov(25), solution.godunov(200)
    assert sum(fine.error) < sum(coarse.error) / 3
    assert all(
        e < road.jam_density / 200 for e, road in zip(fine.error, solution.problem.diagrams, strict=True)
    )
    assert fine.f == pytest.approx(solution.f, rel=1e-3)


@pytest.mark.slow
@settings(max_examples=20)
@given(roads())
def test_godunov_comes_near_on_any_junction(junction):
    run = solve(junction).godunov(80)
    assert all(e < 0.04 * one["jam_density"] for e, one in zip(run.error, junction["diagram"], strict=True))


@pytest.mark.parametrize("cells", [50, 200])
def test_jin_zhang_shows_its_interior_state_in_one_cell_however_small(cells):
    solution = solve(EXAMPLES / "interior-state.toml", model="jin-zhang")
    link, run = solution.links[1], solution.godunov(cells)
    assert (link.stationary.k, spelt(link.interior.k)) == (Fraction(1, 10), "1/2 - sqrt(7)/8")
    assert run.next_to_junction[1] == pytest.approx(float(link.interior.k), rel=1e-4)
    assert run.k[1][:-1] == pytest.approx([0.1] * (cells - 1))
    assert solve(EXAMPLES / "interior-state.toml").godunov(cells).next_to_junction[1] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("name", "cells", "message"),
    [("merge", 10, "needs the densities"), ("densities", 0, "positive"), ("densities", 10**6, "limit")],
)
def test_godunov_refuses(name, cells, message):
    with pytest.raises(InputError, match=message):
        solve(EXAMPLES / f"{name}.toml").godunov(cells)
