"""Checking a verdict against the reference interpreter, which reads the claim's text for itself.

A fault of the compiler's then shows as a disagreement, and not as a verdict.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import cycle, islice, product
from random import Random

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.model_tables import library_models
from symjunction.language.models import ModelText, spelling
from symjunction.prove.sizes import FEW
from symjunction.prove.task import Task
from symjunction.prove.verdict import Outcome, Witness, concluded
from symjunction.reference.points import RandomPoint
from symjunction.reference.reading import BROKEN, Finding, Reading
from symjunction.reference.scopes import PAPER_NAMES, Models
from symjunction.search.large import MAX_POINT_LINKS, Size
from symjunction.search.points import links
from symjunction.support.results import Method
from symjunction.terms.evaluate import Evaluator, Point

# The interpreter's work is counted in steps, so that it does not depend on the machine. These keep it below a
# fifth of a run. A claim that names its lemmas is proved quickly, and so gets fewer.
_STEPS_TO_CONFIRM = 100_000  # a small point, or a counterexample to a claim that was not known to be false
_STEPS_GUIDED = 1_150
_STEPS_UNGUIDED = 10_000
_MOST_POINTS = 40
_SIZES = sorted(product(range(1, 5), range(1, 5)), key=lambda size: (sum(size), size[1]))
_SIZES_TRIED = 6

_WORDS = {
    Finding.TRUE: "the claim is true",
    Finding.FALSE: "the claim is false",
    Finding.UNDEFINED: "the claim has no value",
    Finding.OUTSIDE: "the hypotheses do not hold",
    Finding.NO_FLOWS: "a model has no flows",
}


class _Disagreement(Exception):
    def __init__(self, finding: Finding, place: str, size: Size, point: RandomPoint) -> None:
        super().__init__(f"{_WORDS[finding]} at {place}, {size[0]}×{size[1]} with {point}")


def read_again(task: Task, outcome: Outcome) -> Outcome:
    """The outcome with what the interpreter makes of it, or `unknown` if that differs."""
    if outcome.point is None and outcome.proof is None:
        return outcome
    try:
        second = _SecondReading(task)
        note = second.of_proof(outcome) if outcome.proof else second.of_counterexample(outcome)
    except _Disagreement as disagreement:
        return concluded(outcome._replace(dispute=str(disagreement)))
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
    ) as error:  # as when it sees another meaning in a name
        return concluded(outcome._replace(dispute=f"it makes no sense ({error!r})"))
    return outcome._replace(result=replace(outcome.result, second_reading=note))


def reading_of(claim: Claim) -> Reading:
    return Reading(vars(claim), _models(claim.models, claim.zero_turns))


@lru_cache(maxsize=64)
def _models(own: tuple[ModelText, ...], zero_turns: bool) -> Models:
    if not own:
        return Models({name: vars(x) for name, x in library_models().items()}, zero_turns)
    library = _models((), zero_turns)
    if all(library_models().get(x.name) == x for x in own):
        return library
    return Models({x.name: vars(x) for x in own}, zero_turns, library)


class _SecondReading:
    def __init__(self, task: Task) -> None:
        self.task, self.compiled, self.reading = task, compile_claim(task.claim), reading_of(task.claim)
        self.rng = Random(task.options.seed)
        self.at_large_size = max(task.options.m or 0, task.options.n or 0) > FEW
        self.allowance = _STEPS_UNGUIDED if task.unguided else _STEPS_GUIDED

    def of_counterexample(self, outcome: Outcome) -> str:
        m, n = outcome.result.m, outcome.result.n
        assert m and n and outcome.point is not None
        thorough = not self.at_large_size or self.task.claim.expect != "refuted"
        self.reading.steps = _STEPS_TO_CONFIRM if thorough else self.allowance
        confirmed = self._confirms((m, n), outcome.point, "the counterexample", hypotheses_only=False)
        return "confirms the counterexample" if confirmed else "cannot decide the counterexample"

    def of_proof(self, outcome: Outcome) -> str:
        assert outcome.proof
        witness, result = outcome.proof.witness, outcome.result
        notes = []
        if witness:
            point = witness.point
            self.reading.steps = self.allowance // 2 if self.at_large_size else _STEPS_TO_CONFIRM
            confirmed = point is not None and self._confirms(witness.size, point, "the witness", True)
            notes.append("confirms the witness" if confirmed else "cannot decide the witness")
        sizes = [(result.m, result.n)] if result.m and result.n else []
        if not sizes or (self.at_large_size and result.way is Method.EVERY_SIZE):
            sizes = self._covered_sizes(witness)
        self.reading.steps = self.allowance
        agreed = 0
        for size, point, valid in islice(self._points(sizes, witness), _MOST_POINTS):
            if not all(map(Evaluator(*size, point).surely, self.task.claim.within)):  # these have no text
                continue
            finding = self.reading.at(*size, point, valid)
            not_vacuous = (
                not witness and finding is Finding.TRUE and self.reading.has_content(*size, point, valid)
            )
            if finding in BROKEN or not_vacuous:
                raise _Disagreement(finding, "a point that meets its hypotheses", size, point)
            agreed += finding is (Finding.TRUE if witness else Finding.OUTSIDE)
            if self.reading.steps < 0:
                break
        return "; ".join((*notes, f"agrees at {agreed} point{'s' * (agreed != 1)}"))

    def _confirms(self, size: Size, found: Point, place: str, hypotheses_only: bool) -> bool:
        """Whether the point is what it is said to be. False means that the interpreter cannot tell."""
        point, findings = self._point(size, found), []
        for finding in self.reading.with_flows(*size, point, self._flows(size, found), hypotheses_only):
            if finding in ({Finding.TRUE} if hypotheses_only else BROKEN):
                return True
            findings.append(finding)
        if Finding.UNDECIDED in findings:
            return False
        raise _Disagreement(findings[0], place, size, point)

    def _covered_sizes(self, witness: Witness | None) -> list[Size]:
        """Some that meet the conditions which the verdict is printed with."""
        printed = reading_of(Claim("", "True", sizes=" and ".join(self.compiled.size_conditions)))
        sizes = list(islice((size for size in _SIZES if printed.stated_for(*size)), _SIZES_TRIED))
        return sizes or ([witness.size] if witness else [])

    def _points(self, sizes: list[Size], witness: Witness | None) -> Iterator[tuple[Size, RandomPoint, bool]]:
        """Random points, which are valid; and as few may meet the hypotheses, some near the witness."""
        for turn, size in enumerate(cycle(x for x in sizes if max(x) <= MAX_POINT_LINKS)):
            yield size, self._point(size, {}), True
            if witness and witness.point and witness.size in sizes and self.reading.assumed and turn % 2:
                redrawn = self.rng.choice(sorted({name for name, _ in witness.point})) if turn > 1 else ""
                kept = {slot: x for slot, x in witness.point.items() if slot[0] != redrawn}
                yield witness.size, self._point(witness.size, kept), False

    def _point(self, size: Size, found: Point) -> RandomPoint:
        """The point in the interpreter's names, which have a prime only to hide one of the paper's."""
        values = {slot: x for slot, x in found.items() if not {".", "@", "~"} & set(slot[0])}
        for (name, place), x in found.items():
            if name.endswith("'") and name[:-1] not in PAPER_NAMES:
                values[name[:-1], place] = values.pop((name, place), x)
        return RandomPoint(*size, self.rng, self.task.claim.zero_turns, values)

    def _flows(self, size: Size, point: Point) -> dict[str, list[Point]]:
        """The flows that come with the point, by model. The interpreter checks each before it uses them."""
        supplied: dict[str, list[Point]] = defaultdict(list)
        for copy in self.compiled.flows.copies.values():
            for indices in product(*(links(x.value[1], *size) for x in copy.indices)):
                flows = {
                    (x.name, place): point.get((copy.symbols[x.symbol].name, place + indices))
                    for x in copy.model.unknowns
                    for place in product(*(links(side, *size) for side in x.sides))
                }
                known = supplied[spelling(copy.model.name)]
                if None not in flows.values() and flows not in known:
                    known.append(flows)
        return supplied
