"""Junctions at which a user's model has no flows. A proved claim says nothing of them, and warns of that."""

import random
import time

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.model_tables import library_models
from symjunction.language.models import spelling
from symjunction.language.surface_terms import free_symbols
from symjunction.prove.quantified.cegis import QuantifierEvaluator
from symjunction.search.points import MODEST, sample, to_json
from symjunction.support.budget import share
from symjunction.support.results import Result

_SIZES = ((1, 1), (2, 1), (1, 2), (2, 2), (3, 2))
_MOST_LINKS = 4  # a side
_SAMPLES = 12  # in all
_SECONDS = 3.0


def with_gaps(claim: Claim, result: Result, deadline: float) -> Result:
    """A few junctions are looked at, so no warning is no proof of existence."""
    if claim.possible:
        return result
    compiled = compile_claim(claim)
    own = {x.name for x in claim.models if x.such_that and library_models().get(x.name) != x}
    names = dict.fromkeys(x.model.name for x in compiled.flows.copies.values() if x.model.name in own)
    sizes = [(result.m, result.n)] if result.m and result.n else list(_SIZES)
    sizes = [size for size in sizes if compiled.stated_for(*size) and max(size) <= _MOST_LINKS]
    deadline = share(deadline, 1, _SECONDS)
    notes = [_gap(claim, name, sizes, deadline) for name in names]
    return result.noting("; ".join(filter(None, notes)))


def _gap(claim: Claim, name: str, sizes: list[tuple[int, int]], deadline: float) -> str:
    show = f"solves({spelling(name)})"
    existence = compile_claim(Claim(name, show, zero_turns=claim.zero_turns, models=claim.models)).original
    symbols, rng = free_symbols(existence.formula()), random.Random(0)
    for m, n in sizes:
        for _ in range(_SAMPLES // len(sizes)):
            point = sample(symbols, m, n, rng, MODEST)
            if time.monotonic() < deadline and QuantifierEvaluator(m, n, point, deadline).breaks(
                existence.formula()
            ):
                values = ", ".join(f"{key} = {x}" for key, x in to_json(symbols, m, n, point).items())
                where = f"as at {m}×{n} with {values}".replace("'", "")
                return f"{name} has no flows at some junctions, {where}, and the claim says nothing of those"
    return ""
