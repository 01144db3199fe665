"""The order of attempts for each kind of question, and the part of the remaining time that each gets."""

from symjunction.decide.methods import (
    along_paths,
    if_tiny,
    linearised,
    nonlinear,
    rational_search,
    real_paths,
    refinement,
    search,
)
from symjunction.decide.questions import Attempt

Schedule = tuple[Attempt, ...]

QUICK_SEARCH = Attempt("quick search", search(thorough=False), 0.2)

# A claim at one size. Proof and search take turns, with more and more effort.
CLAIM = (
    Attempt("first products", linearised(thorough=False), 0.9),
    QUICK_SEARCH,
    # With very few symbols the complete procedure answers at once, or not for a long time.
    Attempt("real products, briefly", if_tiny(nonlinear), 0.01),
    Attempt("more products", linearised(thorough=True), 0.3),
    Attempt("thorough search", search(thorough=True), 0.5),
    Attempt("real products", nonlinear),
)

# A fault on the paths of a traced model. Most products matter on few paths, so refinement goes first.
PATHS = (
    Attempt("refinement", along_paths(effort=1), 0.85),
    Attempt("quick search", rational_search(thorough=False), 0.2),
    # Where the fault is real, wider refinement goes on for as long as it may.
    Attempt("thorough search, briefly", rational_search(thorough=True), 0.04),
    Attempt("wider refinement", along_paths(effort=4), 0.6),
    Attempt("thorough search", rational_search(thorough=True), 0.4),
    Attempt("more products", linearised(thorough=True), 0.3),
    Attempt("real products", nonlinear),
)

# A single path, at a small junction. The answer mostly comes at once, or else not for a long time.
ONE_PATH = (Attempt("real products, briefly", real_paths(seconds=0.5), 0.5),)
# The signs of a few polynomials. What z3 cannot settle at once, it often can when it starts another way.
SIGNS = tuple(Attempt("real products, briefly", real_paths(0.15, seed)) for seed in (0, 1, 4))
HARD_SIGNS = tuple(
    Attempt("real products", real_paths(seconds, seed)) for seconds in (0.6, 3.0) for seed in range(6)
)
# Its points are whatever z3 chose, and a search finds ones that are easier to read.
SIMPLE_POINT = (Attempt("quick search", rational_search(thorough=False)),)

# A formula's obligation brings tactics of its own. The general ones can spend all their time on a false
# claim, so a search comes between, and CLAIM comes last.
FORMULA_TACTIC_PART = 0.7
FORMULA_SEARCH = Attempt("quick search", search(thorough=False), 0.1)
FORMULA_BRANCHES = Attempt("refinement", refinement(effort=3), 0.5)

# Whether a path meets a relation. Where it does not, wider refinement would take all the time.
RELATION = (
    Attempt("refinement", along_paths(effort=1)),
    Attempt("quick search", search(thorough=False), 0.02),
    Attempt("wider refinement", along_paths(effort=4)),
)


def pruning(effort: int) -> Schedule:
    """Whether the tracer may drop a branch. Keeping one is always safe, so no point is sought."""
    return (Attempt("pruning", along_paths(effort)),)


def search_first(schedule: Schedule) -> Schedule:
    """For a question that is probably false."""
    proof, quick_search, *rest = schedule
    return (quick_search, proof, *rest)
