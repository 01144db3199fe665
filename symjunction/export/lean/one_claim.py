"""One decided claim as Lean text. This runs where the claim was decided, since the proof's log is there."""

from collections.abc import Callable

from symjunction.claims.claim import Compiled
from symjunction.export.lean.bridge import Candidates, from_point, from_theorem
from symjunction.export.lean.exported import Example, Exported, proof_name, quoted
from symjunction.export.lean.literal import deep_recursion
from symjunction.export.lean.proofs.identities import work_in
from symjunction.export.lean.proofs.nodes import Node, NotExported, certificate, constant, forget_if_many
from symjunction.export.lean.proofs.theorems import Exporter, Proved
from symjunction.export.lean.proofs.translation import BUDGET
from symjunction.export.lean.statements.claims import example_of, theorem_of
from symjunction.kernel.polynomials import TooLarge
from symjunction.kernel.theorem import Hypothesis, Theorem
from symjunction.support.budget import Budget, OutOfBudget
from symjunction.terms.evaluate import Point
from symjunction.terms.expand import MAX_EXPANDED_LINKS

# Past these Lean may run out of memory, and then the whole project would fail to build.
_LONGEST = 1_500_000  # characters in a certificate
_MOST_WORK = 60_000
_TOO_LARGE = "its proof is too large to export"


def _attempt(make: Callable[[], Node], deadline: float) -> tuple[str, str]:
    """The certificate, or else why there is none."""
    BUDGET.set(Budget(deadline))
    forget_if_many()
    try:
        with deep_recursion():
            root = make()
    except NotExported as error:
        return "", str(error)
    except OutOfBudget:
        return "", "the export did not finish within the time limit"
    except (TooLarge, RecursionError):
        return "", _TOO_LARGE
    except (ValueError, LookupError, StopIteration):  # as when a normal form does not have the shape expected
        return "", "the export could not follow a step of the proof"
    text = certificate(root)
    return (text, "") if len(text) <= _LONGEST and work_in(root) <= _MOST_WORK else ("", _TOO_LARGE)


def with_theorem(compiled: Compiled, theorem: Theorem, candidates: Candidates, deadline: float) -> Exported:
    claim = compiled.claim
    lemmas: dict[str, None] = {}
    name = proof_name(claim.id, theorem.size)

    def cited(hypothesis: Hypothesis) -> Proved:
        lemmas[hypothesis.name] = None
        return Proved(constant(proof_name(hypothesis.name, (None, None))), hypothesis.statement, (None, None))

    def statement() -> Node:
        proved = Proved(constant(name), theorem.statement, theorem.size)
        names = quoted("Certified", claim.id), quoted("Statement", claim.id)
        return from_theorem(*names, theorem_of(compiled, theorem.size), proved, compiled, candidates)

    proof, reason = _attempt(lambda: Exporter(theorem, name, cited)(theorem).name, deadline)
    bridge, reason = _attempt(statement, deadline) if proof else ("", reason)
    return Exported(theorem.size, proof, tuple(lemmas), bridge, reason)


def example(
    compiled: Compiled, kind: str, size: tuple[int, int], point: Point | None, deadline: float
) -> Example:
    def make() -> Node:
        if point is None or max(size) > MAX_EXPANDED_LINKS:
            raise NotExported(f"the junction has more than {MAX_EXPANDED_LINKS} links a side")
        names = quoted("CertifiedExample", compiled.claim.id), quoted("Example", compiled.claim.id)
        return from_point(*names, example_of(compiled, size, kind), compiled, size, point)

    return Example(kind, size, *_attempt(make, deadline))
