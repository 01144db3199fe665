"""Checked steps as prose: what is supposed where, what each step says, and why."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from string import ascii_lowercase

from symjunction.arguments.facts import Fact, Why, effort
from symjunction.arguments.ledger import Kind, Step, Supposition, witnesses
from symjunction.arguments.material import Material, Use
from symjunction.arguments.reasons import NOUNS, Reasons, article
from symjunction.arguments.steps import closure
from symjunction.arguments.wording import Unprintable, Wording
from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.library import HIDDEN
from symjunction.language.surface_terms import written_name
from symjunction.language.syntax import parse
from symjunction.prove.sizes import fixed_sides
from symjunction.render.arguments.prose import Line, Link, Math, Words, capitalised, listed, sentence
from symjunction.terms.core import FALSE, TRUE, Term

_LEAP = 7.0  # effort
_OPENINGS = {
    Kind.SUPPOSED: "Suppose that ",
    Kind.CONTRARY: "Suppose, for a contradiction, that ",
    Kind.FIRST_CASE: "Case 1: ",
    Kind.OTHER_CASE: "Case 2: ",
}


class Narration:
    def __init__(self, claim: Claim, steps: Sequence[Step], wording: Wording) -> None:
        self._claim, self._steps, self._wording = claim, steps, wording
        self._labels: dict[object, str] = {step: str(number) for number, step in enumerate(steps, 1)}
        self._labels |= {place: f"(H{place + 1})" for place in range(len(claim.assume))}
        self._names: dict[Term, str] = {}
        self._open: list[Supposition] = []
        self._goals: dict[Supposition, str] = {}  # the label of each block that is announced
        self._letters = (f"({x}{number or ''})" for number in count() for x in ascii_lowercase)
        self._kept = (f"(K{number})" for number in count(1))
        self._users: dict[Supposition, list[Step]] = {}
        for step in steps:
            for supposition in _suppositions_of(step):
                self._users.setdefault(supposition, []).append(step)
        chosen = [(users[0].material, x) for y, users in self._users.items() for x in y.grounds]
        self._facts = [*((step.material, x) for step in steps for x in step.grounds), *chosen]
        self._sizes = Counter(x for step in steps for x in step.place)

    def cited(self) -> Iterator[Line]:
        """The lemmas, and the lines of models' definitions, that the steps use: each as it applies here."""
        used: dict[tuple[Material, Use], list[Term]] = defaultdict(list)
        for material, fact in self._facts:
            if fact.reason.why is Why.LEMMA:
                used[material, fact.reason.about].append(
                    material.used_part(fact.source, [x for _, x in self._facts])
                )
        said: dict[Words, str] = {}
        for (material, use), parts in used.items():
            kept = [] if TRUE in parts else list(dict.fromkeys(parts))
            given = listed([(self._labels[place],) for place in material.assumptions_of(use)])
            words = (
                Link(use.claim.id.removesuffix(HIDDEN)),
                *((", with ", *given) if given else ()),
                *self._says(material.instance(use, kept), use.claim.title),
            )
            self._labels[use] = said.setdefault(words, f"(L{len(said) + 1})")
        yield from (Line(label, words) for words, label in said.items())
        lines = {x.reason.about: x.reason.occasion for _, x in self._facts if x.reason.why is Why.MODEL}
        for number, (line, occasion) in enumerate(lines.items(), 1):
            self._labels[line] = f"(M{number})"
            words = ("By the model's definition", *self._says(line, ""))
            if occasion and self._claim.rivals:  # written out, this would repeat the model at each rival
                rivals = listed([(Math(x),) for x in self._claim.rivals], " or ")
                words = ("An optimum is no worse than ", *rivals, ", if that meets the model's constraints.")
            elif occasion:
                words = ("By an assumption, or the optimality of the flows", *self._says(line, ""))
            yield Line(f"(M{number})", words)

    def _says(self, statement: Term, otherwise: str) -> Words:
        with suppress(Unprintable):
            return (": ", *sentence(self._wording(statement, {})), ".")
        return (f": {otherwise}." if otherwise else ".",)

    def _opening(self) -> Iterator[Line]:
        """What the proof takes for granted at every step."""
        material = self._steps[-1].material
        sides = zip("mn", material.size, fixed_sides(compile_claim(self._claim)), strict=True)
        if known := [(Math(f"{name} == {count}"),) for name, count, stated in sides if count and not stated]:
            yield Line("", ("There is nothing to show unless ", *listed(known), "."))
        equations = (x for step in self._steps for x in step.material.stage.equations)
        solved = dict.fromkeys(written_name(symbol) for values in equations for symbol in values)
        if "xi" in solved and material.size[1] == 1:
            del solved["xi"]
            yield Line("", ("With one exit, ", Math("xi == 1"), " throughout."))
        if solved:
            yield Line(
                "",
                (
                    "What is assumed of the value of ",
                    *listed([(Math(x),) for x in solved]),
                    " is used throughout.",
                ),
            )

    def proof(self) -> Iterator[Line]:
        yield from self._opening()
        for step in self._steps:
            blocks = [x for x in step.place if x.kind is not Kind.CHOSEN]
            closed = None
            while self._open != blocks[: len(self._open)]:
                self._close(closed := self._open.pop())
            if closed:
                yield from self._kept_from(closed, self._steps[self._steps.index(step) :])
            brief = len(blocks)  # a block of one step is told as that step
            while brief > len(self._open) and self._is_brief(blocks[brief - 1], step):
                brief -= 1
            for place, supposition in enumerate(step.place):
                if supposition in blocks[len(self._open) : brief]:
                    yield from self._supposing(supposition, step)
                    self._open.append(supposition)
                elif supposition.kind is Kind.CHOSEN and self._is_due(
                    supposition, step, step.place[place + 1 :]
                ):
                    yield from self._supposing(supposition, step)
            yield self._line(step, blocks[brief].aim if blocks[brief:] else step.statement)
            for supposition, users in self._users.items():
                if supposition.kind is Kind.CHOSEN and users[-1] is step:
                    self._names.pop(supposition.variable or TRUE, None)
        if self._open:
            yield Line("", ("That proves the claim.",))

    def _is_due(self, choice: Supposition, step: Step, inner: Sequence[Supposition]) -> bool:
        """An element is named just before the step, or the block, that first speaks of it."""
        if choice in self._labels or choice not in self._users:
            return False
        first = self._users[choice][0]
        return first is step or any(x.kind is not Kind.CHOSEN and x in first.place for x in inner)

    def leaps(self) -> Iterator[Line]:
        """A remark on the steps that could not be made easy."""
        hard = [
            (str(n),) for n, x in enumerate(self._steps, 1) if effort(x.grounds) > _LEAP and not _gathers(x)
        ]
        if hard:
            start = "Steps " if len(hard) > 1 else "Step "
            yield Line(
                "", (start, *listed(hard), " may be too long to check by eye: no smaller steps were found.")
            )

    def unfolded(self, lines: Iterable[Line]) -> list[str]:
        """For each number at another junction that the lines speak of, what it is made of."""
        texts = (x.text for line in lines for x in (*line.words, *line.reason) if isinstance(x, Math))
        spoken, found = {name for text in texts for name in parse(text).names}, []
        for name in list(self._wording.used.values()):
            is_number = name.pattern.op not in ("and", "or", "not", "all", "set", "le", "lt", "eq")
            if name.is_elsewhere and is_number and self._wording.bare_name(name) in spoken:
                with suppress(Unprintable, ValueError, KeyError):
                    found.append(self._wording.unfolded(name))
        return found

    def _is_brief(self, block: Supposition, step: Step) -> bool:
        inner = step.place[step.place.index(block) :]
        is_plain = not any(x.kind is Kind.CHOSEN and x in self._users for x in inner)
        return self._sizes[block] == 1 and block.aim is not None and block.last is step and is_plain

    def _close(self, block: Supposition) -> None:
        self._names.pop(block.variable or TRUE, None)
        if block in self._goals and block.last:
            self._labels[block.last] = self._goals[block]

    def _kept_from(self, block: Supposition, later: Sequence[Step]) -> Iterator[Line]:
        """The steps of a closed block that are needed again, as they hold outside it."""
        near = (x for x in later if set(self._open) <= set(x.place))
        facts = [y for x in near for y in (*x.grounds, *(z for s in x.place for z in s.grounds))]
        needed = {x.reason.about for x in facts}
        for step in (x for x in self._steps if block in x.place and x in needed and x is not block.last):
            outside = step.place[: step.place.index(block)]
            with suppress(Unprintable):
                words = capitalised(self._sentence(closure(step, outside)))
                reason = ("by ", self._labels[step], ", which used no other supposition of the block above")
                self._labels[step] = next(self._kept)
                yield Line(self._labels[step], (*words, "."), self._depth, reason)

    def _continues(self, outer: Supposition, inner: Supposition) -> bool:
        """Whether the inner block is all of the outer one."""
        return (
            inner.last is not None and outer.last is inner.last and self._sizes[outer] == self._sizes[inner]
        )

    @property
    def _depth(self) -> int:
        return sum(x in self._goals or x.aim is None for x in self._open)

    def _sentence(self, statement: Term) -> Words:
        return sentence(self._wording(statement, self._names))

    def _supposing(self, block: Supposition, step: Step) -> Iterator[Line]:
        kind, variable, depth, reason = block.kind, block.variable, self._depth, Words()
        continues = self._open and self._continues(self._open[-1], block)
        # An aim is stated only if the step that shows it was checked, and is not the claim itself.
        if block.aim is not None and not continues and block.last in self._steps[:-1]:
            self._goals[block] = f"(G{len(self._goals) + 1})"
            yield Line(self._goals[block], ("We show that ", *self._sentence(block.aim), "."), depth)
            depth += 1
        label = "" if kind is Kind.ANY else self._labels.setdefault(block, next(self._letters))
        if variable is None:
            words = (_OPENINGS[kind], *self._sentence(block.condition))
        else:
            noun = NOUNS[variable.value.value]
            if block.grounds:
                reason = ("there is one, ", *self._reasons(step)(TRUE, block.grounds))
            self._names[variable] = self._wording.letter(variable.value.value, self._names)
            which = (
                (f"any {noun}",)
                if kind is Kind.ANY
                else (f"{article(noun)} with ", *self._sentence(block.condition))
            )
            words = ("Let ", Math(self._names[variable]), " be ", *which)
        yield Line(label, (*words, "."), depth, reason)

    def _line(self, step: Step, statement: Term | None) -> Line:
        assert statement
        if statement is FALSE:
            words: Words = ("This is impossible",)
        elif step is self._steps[-1] and not self._open:
            words = ("So " * (len(self._steps) > 1), *sentence(self._claim.show))
        else:
            words = self._sentence(statement)
            closes = self._open and self._open[-1].last is step and self._open[-1].aim is not None
            if closes and _gathers(step) and not (step.by_cases or step.by_lemma):
                words = (
                    "together, these give ",
                    next((self._goals[x] for x in self._goals if x.last is step), "the claim"),
                )
        if step.fills and statement is step.statement:
            with suppress(Unprintable):
                words += (", so ", Math(self._wording(step.fills, self._names)), " is not empty")
        reason = self._reasons(step)(TRUE if _gathers(step) else statement, step.grounds)
        if step.chain and statement is step.statement:
            with suppress(Unprintable):
                reason = ("as ", *self._sentence(step.chain), ", " if reason[0] == "by " else "; ", *reason)
        if step.by_cases:
            reason = ("in either case, ", *reason)
        return Line(
            f"{self._labels[step]}.", (*capitalised(tuple(filter(None, words))), "."), self._depth, reason
        )

    def _reasons(self, step: Step) -> Reasons:
        return Reasons(step.material, self._wording, self._labels, self._names)


def _suppositions_of(step: Step) -> Iterator[Supposition]:
    """Those that the step, or the reason for it, speaks of."""
    elements = set(witnesses(step.statement, *_about(step.grounds)))
    cited = {x.reason.about for x in step.grounds}
    for supposition in reversed(step.place):
        if supposition.kind is not Kind.CHOSEN or supposition in cited or supposition.variable in elements:
            yield supposition
            elements.update(
                witnesses(supposition.condition, supposition.aim or TRUE, *_about(supposition.grounds))
            )
            cited.update(x.reason.about for x in supposition.grounds)


def _gathers(step: Step) -> bool:
    """Whether the step only puts together cases, the premises of a lemma, or the parts of a statement."""
    return (
        step.by_cases
        or step.by_lemma
        or (step.statement.op == "and" and all(x.reason.why is Why.STEP for x in step.grounds))
    )


def _about(facts: Sequence[Fact]) -> Iterator[Term]:
    return (x.formula for x in facts)
