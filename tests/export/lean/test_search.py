"""The search behind the certificates agrees with z3, and its reasons are real ones."""

import math
from collections import Counter

import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction.export.lean.proofs.search import Nogood, Search
from symjunction.export.lean.proofs.simplex import Bound, Simplex
from symjunction.support.budget import Budget

COUNT = 8
FORMS = st.dictionaries(st.sampled_from("xyz"), st.sampled_from([-3, -2, -1, 1, 2]))
LITERALS = st.sampled_from([x for x in range(-COUNT, COUNT + 1) if x])


@settings(max_examples=120)
@given(
    st.lists(st.tuples(FORMS, st.booleans()), min_size=COUNT, max_size=COUNT),
    st.lists(st.lists(LITERALS, min_size=2, max_size=3), min_size=6, max_size=24),
)
def test_it_finds_a_contradiction_exactly_where_z3_does(atoms, nogoods):
    bounds, formulas = {}, {}
    for place, (form, strict) in enumerate(atoms):
        literal, total = place + 1, z3.Sum(z3.RealVal(0), *(c * z3.Real(x) for x, c in form.items()))
        bounds[literal] = Bound(place, -1, int(strict), literal)
        bounds[-literal] = Bound(place, 1, 1 - strict, -literal)
        formulas[literal] = total < 0 if strict else total <= 0
        formulas[-literal] = z3.Not(formulas[literal])
    solver = z3.Solver()
    solver.add(*(z3.Not(z3.And(*map(formulas.get, x))) for x in nogoods))
    search = Search(COUNT, bounds, Simplex([form for form, _ in atoms]), Budget(math.inf))
    last = search.refute([Nogood(tuple(x)) for x in nogoods])
    assert (last is not None) == (solver.check() == z3.unsat)

    conflicts = [last, *(x.last for x in search.events if isinstance(x, Nogood))]
    for multiples in (x.multiples for x in conflicts if x and x.multiples):
        total = Counter()
        for bound, multiple in multiples.items():
            total.update({x: bound.sign * multiple * c for x, c in atoms[bound.form][0].items()})
        assert min(multiples.values()) > 0 and any(x.least for x in multiples) and not any(total.values())
