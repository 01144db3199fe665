"""A confirmed counterexample, made ready for a person to check."""

from symjunction.claims.claim import Compiled
from symjunction.results import Frozen, Result
from symjunction.search.points import to_json
from symjunction.terms.evaluate import Evaluator, Point, Undefined


def refutation(compiled: Compiled, m: int, n: int, point: Point, deadline: float) -> Result:
    """The verdict for a point that breaks the claim. It may spend until the deadline simplifying it."""
    try:
        Evaluator(m, n, point)(compiled.statement.formula())
        reason = ""
    except Undefined as cause:
        reason = f"undefined at the counterexample: {cause}"
    data = to_json(compiled.statement.symbols(), m, n, point)
    lines = tuple(f"{key} = {value}" for key, value in data.items())
    return Result(
        compiled.claim.id,
        "refuted",
        m=m,
        n=n,
        sizes=f"{m}×{n}",
        method="exact counterexample",
        reason=reason,
        counterexample=Frozen(data),
        explanation=lines,
    )
