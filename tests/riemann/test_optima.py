"""`coclite` and `holden-risebro` at concrete junctions, against oracles that share no step with them."""

import json
from fractions import Fraction
from itertools import combinations, permutations, product

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction import InputError, solve


@st.composite
def junctions(draw):
    """Small whole numbers, so that ties, zero turns and empty links are common."""
    m, n = draw(st.integers(1, 4)), draw(st.integers(1, 3))
    C = [draw(st.sampled_from([1, 2, 3, 8])) for _ in range(m + n)]
    limits = [Fraction(draw(st.integers(0, 4)), 4) * capacity for capacity in C]
    counts = [draw(st.lists(st.integers(0, 2), min_size=n, max_size=n).filter(any)) for _ in range(m)]
    xi = [[Fraction(x, sum(row)) for x in row] for row in counts]
    return {"C": C, "d": limits[:m], "s": limits[m:], "xi": xi}


def optimal_ranges(d, s, xi, **_):
    """By z3's optimiser: the greatest throughput, and each link's range among the flows that reach it."""
    out = z3.RealVector("f", len(d))
    f = [
        *out,
        *(z3.Sum([x * z3.RealVal(row[b]) for x, row in zip(out, xi, strict=True)]) for b in range(len(s))),
    ]
    optimiser = z3.Optimize()
    optimiser.add(*(z3.And(x >= 0, x <= z3.RealVal(limit)) for x, limit in zip(f, d + s, strict=True)))

    def greatest(objective):
        optimiser.push()
        optimiser.maximize(objective)
        assert optimiser.check() == z3.sat
        value = optimiser.model().eval(objective, model_completion=True).as_fraction()
        optimiser.pop()
        return value

    throughput = greatest(z3.Sum(out))
    optimiser.add(z3.Sum(out) == z3.RealVal(throughput))
    return throughput, tuple((-greatest(-x), greatest(x)) for x in f)


@pytest.mark.slow
@settings(max_examples=40)
@given(junctions())
def test_coclite_is_optimal_and_knows_every_other_optimum(junction):
    solution, m = solve(junction, model="coclite"), len(junction["d"])
    throughput, ranges = optimal_ranges(**junction)
    assert solution.is_riemann_solution and solution.f == solution.local_flux
    assert sum(solution.f[:m]) == throughput
    assert all(least <= x <= greatest for x, (least, greatest) in zip(solution.f, ranges, strict=True))
    assert solution.f[0] == ranges[0][1]
    assert solution.unique == all(least == greatest for least, greatest in ranges)
    assert solution.f_range == (None if solution.unique else ranges)


@pytest.mark.slow
@settings(max_examples=100)
@given(junctions())
def test_no_small_change_raises_holden_and_risebros_entropy(junction):
    """The entropy is concave, and every feasible change is made of changes to two links."""
    solution, m, C = solve(junction, model="holden-risebro"), len(junction["d"]), junction["C"]
    f, limits = solution.f, junction["d"] + junction["s"]

    def fits(flows):
        return sum(flows[:m]) == sum(flows[m:]) and all(
            0 <= x <= y for x, y in zip(flows, limits, strict=True)
        )

    def entropy(flows):
        return sum(x / capacity * (2 - x / capacity) for x, capacity in zip(flows, C, strict=True))

    assert fits(f) and solution.unique and solution.is_riemann_solution and not solution.held_back
    step = Fraction(1, 10**12)
    for (i, j), (x, y) in product(combinations(range(len(f)), 2), product((step, -step), repeat=2)):
        rival = list(f)
        rival[i], rival[j] = f[i] + x, f[j] + y
        assert not fits(rival) or entropy(rival) < entropy(f)


def test_holden_risebro_can_stop_a_wide_link_whatever_the_order():
    for order in permutations(range(3)):
        C, d = [[1, 2, 10][a] for a in order], [["1/4", 2, 10][a] for a in order]
        f = solve(C=[*C, 1], d=d, s=[1], xi=[[1]] * 3, model="holden-risebro").f
        assert list(f[:3]) == [[0.25, 0.75, 0][a] for a in order]


def test_several_optima_are_reported_in_text_and_json():
    solution = solve(C=[1, 1, 1], d=[1, "1/2"], s=["3/4"], xi=[[1], [1]], model="coclite")
    assert "The flux is not unique" in str(solution) and "not unique" in solution._repr_html_()
    data = json.loads(json.dumps(solution.to_json()))
    assert data["unique"] is False and data["f"] == ["3/4", "0", "3/4"]
    assert data["f_range"] == [["1/4", "3/4"], ["0", "1/2"], ["3/4", "3/4"]]


def test_uniqueness_is_not_claimed_for_a_users_function():
    solution = solve(C=[1, 1], d=[1], s=[1], xi=[[1]], model=lambda d, s, C, xi: [min(d[0], s[0])])
    assert solution.unique is None and solution.f_range is None


@pytest.mark.parametrize("model", ["coclite", "holden-risebro"])
def test_a_godunov_run_reaches_the_solution(model):
    road = {"type": "greenshields", "free_speed": 1, "jam_density": 1}
    xi = [["1/3", "2/3"], ["1/3", "2/3"], ["9/10", "1/10"]]
    solution = solve(k=[0.6, 0.2, 0.7, 0.8, 0.9], diagram=road, xi=xi, model=model)
    assert solution.godunov(30).f == pytest.approx([float(x) for x in solution.f], abs=1e-3)


def test_coclite_refuses_a_junction_past_its_limit():
    with pytest.raises(InputError, match="limit for coclite is 30"):
        solve(C=[1] * 32, d=[1] * 31, s=[1], xi=[[1]] * 31, model="coclite")
