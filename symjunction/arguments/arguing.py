"""From a claim's theorem to an argument for it."""

import logging
import time
from collections.abc import Iterator, Mapping, Sequence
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
from symjunction.render.arguments.prose import Line, Link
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
SIGN = "water-level/range"  # the lemma θ ≥ 0, which spares a reader the case that it is not
_LONGEST_NUMBER = 60  # characters; a longer one is given a name


def argue(
    claim: Claim, whole: Claim, theorem: Theorem, lemmas: Mapping[str, Claim], seconds: float
) -> Argument | None:
    """Steps that the kernel has proved, each from what it cites. `whole` is the claim at the sizes asked."""
    deadline = time.monotonic() + seconds
    try:
        compiled = compile_claim(claim)
        for proof, part in _proofs(compiled, theorem, lemmas, deadline):
            with suppress(GaveUp):
                if argument := _argument(compiled, whole, proof, lemmas, share(deadline, part)):
                    return argument
    except Exception as error:  # the verdict stands, whatever becomes of its explanation
        log.debug("found no argument for %s: %r", claim.id, error)
    return None


def _proofs(
    compiled: Compiled, theorem: Theorem, lemmas: Mapping[str, Claim], deadline: float
) -> Iterator[tuple[Theorem, float]]:
    """Proofs to tell, the plainest first, each with its part of the time that is left."""
    for other in (_with_sign, _plainer):
        if proof := other(compiled, theorem, tuple(lemmas.values()), share(deadline, 0.25)):
            yield proof, 0.8
    yield theorem, 1


def _with_sign(
    compiled: Compiled, theorem: Theorem, lemmas: tuple[Claim, ...], deadline: float
) -> Theorem | None:
    """Another proof, which knows that θ is not negative at any junction that the claim speaks of."""
    claim = compiled.claim
    if compiled.quantified or SIGN in claim.lemmas or all(x.id != SIGN for x in lemmas):
        return None
    task = Task(replace(claim, using=(*claim.using, SIGN)), Options(), lemmas)
    return Prover(task, with_sides_settled(compiled)).quickly(deadline)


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


def _shortest(materials: Sequence[Material], wording: Wording, deadline: float) -> list[Step]:
    """The first outline that is short enough for its size of step, or else the shortest."""
    found = []
    for easy, most, backwards in _GRAINS:
        for material in materials:  # time is left for longer steps, which are sooner found
            material.oracle.deadline = share(deadline, 0.6)
        outline = Outline(wording, easy, most + most // 2, backwards)
        with suppress(TooLong, GaveUp):
            last = [outline.add(material) for material in materials][-1]
            found.append(leading_to(last, outline.steps))
            if len(found[-1]) <= most:
                return found[-1]
    return min(found, key=len, default=[])


def _argument(
    compiled: Compiled, whole: Claim, theorem: Theorem, lemmas: Mapping[str, Claim], deadline: float
) -> Argument | None:
    parts = list(stages(theorem, lemmas))
    uses = [use for part in parts for use in part.uses]
    claims, others = [use.claim for use in uses], list(junctions(compiled, uses))

    def gathered(verbatim: bool) -> tuple[Vocabulary, list[Material]]:
        vocabulary = Vocabulary(compiled, claims, others, parts[-1].theorem.size, verbatim)
        return vocabulary, [Material(part, compiled, vocabulary, share(deadline, 0.6)) for part in parts]

    try:
        vocabulary, materials = gathered(verbatim=False)
    except GaveUp:  # the proof may turn on a condition that a reader is otherwise spared
        if not compiled.quantified:
            raise
        vocabulary, materials = gathered(verbatim=True)
    steps = hoisted(_shortest(materials, Wording(vocabulary, compiled.scope), share(deadline, 0.7)))
    if not steps:
        return None
    for material in materials:
        material.oracle.deadline = deadline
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


def in_one_step(whole: Claim, lemmas: Sequence[Claim]) -> Argument:
    """What there is to show where no argument is found: the claim, and the lemmas of its proof."""
    known = [
        Line(f"(L{number})", (Link(x.id.removesuffix(HIDDEN)), f": {x.title}." if x.title else "."))
        for number, x in enumerate(lemmas, 1)
    ]
    words = (
        "No argument in small steps was found. "
        f"The claim is machine-checked as a whole, from the definitions{' and these lemmas' * bool(known)}.",
    )
    return Argument((whole,), framed(whole, known, [Line("", words)]), is_stepwise=False)
