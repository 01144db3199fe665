"""Writing what a run has decided as a Lean project."""

from collections.abc import Sequence

from symjunction.claims.claim import Claim
from symjunction.export.lean import project
from symjunction.prove.verdict import Outcome
from symjunction.support.results import Result

prepare = project.prepare


def written(
    folder: project.Folder, results: dict[Claim, Result], outcomes: Sequence[Outcome]
) -> dict[Claim, Result]:
    """The results, with their names in Lean. The outcomes are theirs in order, and then the lemmas'."""
    decided = [x.lean if x.result.verdict in ("proved", "refuted") else None for x in outcomes]
    lemmas = {
        x.result.id: lean for x, lean in zip(outcomes, decided, strict=True) if lean and lean.is_general
    }
    asked = list(zip(results, results.values(), decided, strict=False))
    return dict(zip(results, project.write(folder, asked, lemmas), strict=True))
