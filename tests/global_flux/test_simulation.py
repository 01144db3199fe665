"""A cell transmission simulation with the local rule settles at the derived flux."""

import random

import numpy as np
import pytest
from cell_transmission import random_junction, settled_fluxes

pytestmark = pytest.mark.slow


def fluxes(result, xi):
    turns = np.array(result) if np.ndim(result) == 2 else np.array(result)[:, None] * np.array(xi)
    return np.concatenate([turns.sum(axis=1), turns.sum(axis=0)])


@pytest.mark.parametrize(
    ("name", "m", "n", "options"),
    [
        ("proportional_merge", 2, 1, {}),
        ("proportional_merge", 3, 1, {}),
        ("constant_merge", 2, 1, {}),
        ("priority_merge", 2, 1, {}),
        ("independent_diverge", 1, 2, {}),
        ("independent_diverge", 1, 2, {"free_turns": True}),
        ("evacuation_diverge", 1, 2, {}),
    ],
)
def test_a_simulation_settles_at_the_global_flux(global_flux, as_function, rules, name, m, n, options):
    found, rng = global_flux(name, m, n, **options), random.Random(1)
    flux, moved = as_function(found), False
    for _ in range(8):
        junction = random_junction(rng, m, n)
        settled, _ = settled_fluxes(rules[name], *junction, **options)
        assert settled == pytest.approx(fluxes(flux(*junction), junction[3]), abs=1e-3)
        moved |= settled != pytest.approx(fluxes(rules[name](*junction), junction[3]), abs=1e-2)
    # Otherwise the rule itself would pass for its global flux.
    assert moved == (found.results["invariant"].verdict == "refuted")
