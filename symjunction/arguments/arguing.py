"""From a claim's theorem to an argument for it."""

import logging
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from symjunction.arguments.chains import chain_of
from symjunction.arguments.hoisting import hoisted
from symjunction.arguments.ledger import Step
from symjunction.arguments.material import Material, junctions, stages
from symjunction.arguments.narration import Narration
from symjunction.arguments.oracle import GaveUp
from symjunction.arguments.outline import Outline, TooLong
from symjunction.arguments.sides import with_sides_settled
from symjunction.arguments.steps import Checker, leading_to
from symjunction.arguments.vocabulary import Vocabulary
from symjunction.arguments.wording import Wording
from symjunction.claims.claim import Claim, Compiled, compile_claim
from symjunction.claims.library import HIDDEN
from symjunction.kernel.theorem import Theorem
from symjunction.prove.attempts.rounds import BASIC, Prover
from symjunction.prove.sizes import fixed_sides
from symjunction.prove.task import Options, Task
from symjunction.render.arguments.argument import Argument
from symjunction.render.arguments.prose import Line, Link, listed
from symjunction.render.arguments.setting import framed
from symjunction.support.budget import share

log = logging.getLogger(__name__)

# The effort that a step may take, the most steps to accept at that, and whether to take parts from the last.
_GRAINS = (
    (3.4, 10, False),
    (4.5, 40, False),
    (4.5, 40, True),
    (6.0, 40, False),
    (6.0, 40, True),
    (9.0, 60, False),
)
_LONGEST_NUMBER = 75  # characters; a longer one is given a name


def argue(
    claim: Claim, whole: Claim, theorem: Theorem, lemmas: Mapping[str, Claim], seconds: float
) -> Argument | None:
    """Steps that the kernel has proved, each from what it cites. `whole` is the claim at the sizes asked."""
    try:
        return _argument(claim, whole, theorem, lemmas, time.monotonic() + seconds)
    except Exception as error:  # the verdict stands, whatever becomes of its explanation
        log.debug("found no argument for %s: %r", claim.id, error)
        return None


def _plainer(
    compiled: Compiled, theorem: Theorem, lemmas: tuple[Claim, ...], deadline: float
) -> Theorem | None:
    """Another proof that will read better: with θ left closed, or each numbered link on its own side."""
    if compiled.quantified:
        return None
    task, statement = Task(compiled.claim, Options(), lemmas), with_sides_settled(compiled)
    if not all(theorem.size):
        is_new = statement != compiled.statement and not all(fixed_sides(compiled))
        return Prover(task, statement).rounds(1, deadline) if is_new else None
    if not any(x.group == BASIC for x in lemmas):
        return None
    general = Prover(task, statement).quickly(share(deadline, 0.5))
    return general or Prover(task, compiled.statement, size=theorem.size).quickly(deadline)


def _shortest(materials: Sequence[Material], wording: Wording) -> list[Step]:
    """The first outline that is short enough for its size of step, or else the shortest."""
    found = []
    for easy, most, backwards in _GRAINS:
        outline = Outline(wording, easy, most + most // 2, backwards)
        with suppress(TooLong, GaveUp):
            last = [outline.add(material) for material in materials][-1]
            found.append(leading_to(last, outline.steps))
            if len(found[-1]) <= most:
                return found[-1]
    return min(found, key=len, default=[])


def _argument(
    claim: Claim, whole: Claim, theorem: Theorem, lemmas: Mapping[str, Claim], deadline: float
) -> Argument | None:
    compiled = compile_claim(claim)
    theorem = _plainer(compiled, theorem, tuple(lemmas.values()), share(deadline, 0.2)) or theorem
    parts = list(stages(theorem, lemmas))
    uses = [use for part in parts for use in part.uses]
    vocabulary = Vocabulary(
        compiled, [use.claim for use in uses], junctions(compiled, uses), parts[-1].theorem.size
    )
    materials = [Material(part, compiled, vocabulary, share(deadline, 0.6)) for part in parts]
    if not (steps := hoisted(_shortest(materials, Wording(vocabulary, compiled.scope)))):
        return None
    for step in steps:
        with suppress(GaveUp):
            step.chain = chain_of(step)
    wording = Wording(vocabulary, compiled.scope, _LONGEST_NUMBER)
    checker = Checker(whole, compiled, wording, lemmas)
    if not checker.check(steps, deadline):
        return None
    narration = Narration(whole, steps, wording)
    cited, proof = list(narration.cited()), list(narration.proof())
    unfolded = narration.unfolded((*cited, *proof))
    named = replace(whole, let=(*whole.let, *wording.definitions.values()))
    argument = Argument(tuple(checker.claims.values()), framed(named, cited, proof, unfolded))
    return argument.remarking(narration.leaps())


def in_one_step(whole: Claim, using: Sequence[str]) -> Argument:
    """What there is to show where no argument is found: the claim, and the lemmas of its proof."""
    lemmas = listed([(Link(x.removesuffix(HIDDEN)),) for x in using])
    words = (
        "No argument in small steps was found. The kernel proves the claim in one step, from the definitions",
        *((" and from ", *lemmas) if lemmas else ()),
        ".",
    )
    return Argument((whole,), framed(whole, (), [Line("", words)]), is_stepwise=False)
