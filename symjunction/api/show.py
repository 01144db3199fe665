"""Reading claims, with their proofs if those are asked for."""

from collections.abc import Sequence
from dataclasses import replace

from symjunction.claims.library import Target, load
from symjunction.render.statements.listing import Explained, Listed, look_up
from symjunction.support.errors import InputError
from symjunction.support.logs import heeds_verbose
from symjunction.support.runner import Progress


@heeds_verbose
def show(*targets: Target, proof: bool = False, verbose: bool = False) -> tuple[Listed | Explained, ...]:
    """The claims named by id, group or file: the whole library by default. A defined name is explained.

    With `proof` the claims are decided, and each that is proved has an argument as its `proof`.
    """
    names, claims = look_up(targets)
    groups = {claim.id.partition("/")[0] for claim in claims}
    return (*(x for x in names if x.name not in groups), *(with_proofs(targets, claims) if proof else claims))


def with_proofs(
    targets: Sequence[Target], listed: Sequence[Listed], progress: Progress | None = None
) -> list[Listed]:
    # These are late, since only a proof needs the prover.
    from symjunction.api.reporting import reported
    from symjunction.api.why import with_arguments
    from symjunction.claims.library import is_file
    from symjunction.prove.run import run
    from symjunction.prove.task import Options

    if not listed:
        raise InputError("a definition has no proof: name a claim, a group or a claim file")
    library, options = load([x for x in targets if is_file(x)])[0], Options(keep_logs=True)
    claims = [library.claims[x.id] for x in listed]
    results, outcomes = run(library, claims, options)
    decided = {claim: reported(claim, result) for claim, result in zip(claims, results, strict=True)}
    argued = with_arguments(library, decided, outcomes, options, None, progress)
    return [replace(x, result=argued[claim]) for x, claim in zip(listed, claims, strict=True)]
