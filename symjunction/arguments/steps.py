"""An outline's steps as claims, each proved by the kernel from just what it cites."""

import logging
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from symjunction.arguments.facts import Fact, Why
from symjunction.arguments.ledger import Step, Supposition, witnesses
from symjunction.arguments.material import Use, assumed_terms
from symjunction.arguments.vocabulary import replaced
from symjunction.arguments.wording import Unprintable, Wording
from symjunction.claims.claim import Claim, Compiled, compile_claim, lemma_id, scope_of
from symjunction.claims.guidance import given_use
from symjunction.language.skolemize import RIVAL
from symjunction.language.surface_terms import has, itself, written_name
from symjunction.prove.attempts.rounds import Prover
from symjunction.prove.driver import decide_claim
from symjunction.prove.sizes import fixed_sides
from symjunction.prove.task import Options, Task
from symjunction.support.budget import share
from symjunction.support.errors import InputError
from symjunction.terms.binding import abstract, binder
from symjunction.terms.core import SIDES, TRUE, Symbol, Term, implies
from symjunction.terms.statement import defined

log = logging.getLogger(__name__)

_STEP_SECONDS = 10
_DOUBTFUL_SECONDS = 2  # for a step that may have no value without more than it cites


def follows(claim: Claim, lemmas: Mapping[str, Claim], deadline: float, is_last: bool = True) -> bool:
    """Whether the kernel proves a claim from the lemmas that it names, as `verify` would."""
    task = Task(claim, Options(), tuple(lemmas[name] for name in claim.lemmas))
    try:
        compiled = compile_claim(claim)
        if not is_last and not compiled.citable:
            return False
        if compiled.quantified or all(fixed_sides(compiled)):
            proof = decide_claim(task, deadline).proof
            return bool(proof and proof.witness)
        return Prover(task, compiled.statement).rounds(1, deadline) is not None
    except InputError as error:
        log.debug("a step is no claim: %s", error)
        return False


def pruned(claim: Claim) -> Claim:
    """The claim without the definitions and variables that it does not speak of."""

    def names(*texts: str) -> set[str]:
        return set(re.findall(r"[^\W\d]\w*", " ".join(texts)))

    def name(head: str) -> str:
        return re.split(r"\W", head.strip())[0]

    spoken = names(
        claim.show,
        claim.sizes,
        *claim.assume,
        *claim.hints,
        *claim.rivals,
        *(x.partition("(")[2] for x in claim.using),
    )
    for head, body in reversed(claim.let):
        if name(head) in spoken:
            spoken |= names(body)
    let = tuple((head, " ".join(body.split())) for head, body in claim.let if name(head) in spoken)
    return replace(claim, let=let, vars=tuple(x for x in claim.vars if name(x) in spoken))


def cited(step: Step) -> list[Step]:
    return list(
        dict.fromkeys(x.reason.about for x in (*step.grounds, *step.choices) if x.reason.why is Why.STEP)
    )


def leading_to(last: Step, steps: Sequence[Step]) -> list[Step]:
    """The steps that the last one rests on, and itself, in order."""
    live = {last}
    for step in reversed(steps):
        if step in live:
            live.update(cited(step))
    return [step for step in steps if step in live]


class Checker:
    """`whole` is the claim as its last step states it."""

    def __init__(
        self, whole: Claim, compiled: Compiled, wording: Wording, lemmas: Mapping[str, Claim]
    ) -> None:
        self._whole, self._compiled, self._wording, self._lemmas = whole, compiled, wording, dict(lemmas)
        # The arbitrary flows that an optimum in the conclusion is compared with are a variable of the steps.
        self._rival = (
            f"{RIVAL}[i]" if RIVAL in compiled.scope.names.keys() - scope_of(whole).names.keys() else ""
        )
        self.claims: dict[Step, Claim] = {}

    def check(self, steps: list[Step], deadline: float) -> bool:
        """Prove each step. One that the prover cannot find again is merged into those that cite it."""
        for step in list(steps):
            is_last = step is steps[-1]
            for claim, seconds in self._attempts(step, is_last):
                if follows(claim, self._lemmas, share(deadline, 0.5, seconds), is_last):
                    self.claims[step] = self._lemmas[claim.id] = claim
                    break
                log.debug("not proved from %s: %s", claim.using, claim.show)
            else:
                if is_last or time.monotonic() > deadline:
                    return False
                steps.remove(step)
                for other in (x for x in steps if step in cited(x)):
                    other.grounds = _merged(other.grounds, step)
                    other.choices = _merged(other.choices, step)
        return True

    def _attempts(self, step: Step, is_last: bool) -> Iterator[tuple[Claim, float]]:
        """The wordings to try, each with its time."""
        if _has_other_goals(step) and step.material.prepared(defined(closure(step))) is not TRUE:
            wordings = list(self._wordings(step, is_last))
            yield from ((x, _DOUBTFUL_SECONDS) for x in wordings[:1])
            yield from ((x, _STEP_SECONDS) for x in (*wordings[1:], *wordings[:1]))
        else:
            yield from ((x, _STEP_SECONDS) for x in self._wordings(step, is_last))

    def _wordings(self, step: Step, is_last: bool) -> Iterator[Claim]:
        """The step from what it cites; then also from all else that it might need to have a value."""
        facts, whole = (*step.grounds, *step.choices), self._whole
        uses = dict.fromkeys(x.reason.about for x in facts if x.reason.why is Why.LEMMA)
        earlier = [self.claims[x] for x in cited(step)]
        assumed = {whole.assume[x.reason.about] for x in facts if x.reason.why is Why.ASSUMPTION}
        assumed.update(whole.assume[x] for use in uses for x in step.material.assumptions_of(use))
        assumed.update(*(x.assume for x in earlier), self._silent(step))
        with suppress(Unprintable):
            claim = whole
            if not is_last:
                claim = replace(
                    whole, id=f"{whole.id}.{len(self.claims) + 1}", title="", sizes=self._sizes(step)
                )
                claim = replace(
                    claim,
                    show=self._wording(closure(step), {}),
                    assume=tuple(x for x in whole.assume if x in assumed),
                )
            first = self._citing(replace(claim, hints=self._hints(step)), earlier, list(uses))
            yield first
            for_values = step.material.stage.uses if _has_other_goals(step) else []
            hints = tuple(dict.fromkeys((*first.hints, *self._compiled.claim.hints)))
            second = self._citing(
                replace(claim, assume=whole.assume, hints=hints), earlier, [*uses, *for_values]
            )
            if second != first:
                yield second
            if is_last:  # after steps were merged, the lemmas may have to be as the claim gives them
                using = tuple(dict.fromkeys((*self._citing(whole, earlier, []).using, *whole.using)))
                yield replace(
                    second,
                    using=using,
                    hints=whole.hints,
                    let=(*whole.let, *self._wording.definitions.values()),
                    vars=whole.vars,
                )

    def _hints(self, step: Step) -> tuple[str, ...]:
        """The sets that the step thinks of."""
        found = []
        for value in (
            x.element for x in (*step.grounds, *step.choices) if x.element and x.element.op == "set"
        ):
            with suppress(Unprintable):
                written, names = step.material.book.number(value), dict[Term, str]()
                for link in witnesses(written):
                    names[link] = self._wording.letter(link.value.value, names)
                if len(names) <= 1 and all(x.value.value in SIDES for x in names):
                    clauses = "".join(f" for {name} in {link.value.value}" for link, name in names.items())
                    found.append(self._wording(written, names) + clauses)
        return tuple(dict.fromkeys(found))

    def _silent(self, step: Step) -> Iterator[str]:
        """The assumptions that the normal form builds in, such as that a variable is positive."""
        for text, term in zip(self._whole.assume, assumed_terms(self._compiled), strict=True):
            parts = term.args if term.op == "and" else (term,)
            if any(
                not has(x, "symbol") or has(x, "exists") or step.material.prepared(x) is TRUE for x in parts
            ):
                yield text

    def _sizes(self, step: Step) -> str:
        stated = fixed_sides(self._compiled)
        sides = zip("mn", step.material.size, stated, strict=True)
        more = (f"{name} == {count}" for name, count, known in sides if count and not known)
        conditions = [*self._compiled.size_conditions, *more]
        return " and ".join(
            f"({x})" if len(conditions) > 1 and re.search(r"\b(or|if)\b", x) else x for x in conditions
        )

    def _citing(self, claim: Claim, earlier: Sequence[Claim], uses: Sequence[Use]) -> Claim:
        entries = [entry for use in uses for entry in self._entries(use)]
        # A bare id is tried at every junction of the claim, and is matched with the flows of its models.
        plain = not self._compiled.substitutions and not self._wording.definitions and not claim.vars
        suffix = "" if plain or self._compiled.flows.solutions else "()"
        own = (f"{x.id}({RIVAL}={RIVAL})" if self._rival in x.vars else x.id + suffix for x in earlier)
        using = tuple(dict.fromkeys((*own, *entries)))
        if claim.id != self._whole.id and self._rival:
            claim = replace(claim, vars=(*claim.vars, self._rival))
        return pruned(replace(claim, using=using, let=(*claim.let, *self._wording.definitions.values())))

    def _entries(self, use: Use) -> list[str]:
        """How `using` says it: with its values, or failing that as the claim does."""
        (_, values, over), names, clauses = use.lemma, dict[Term, str](), ""
        with suppress(Unprintable, InputError):
            for placeholder, side in zip((over or ())[::2], (over or ())[1::2], strict=True):
                link, names = self._wording.with_new(side, names)
                values = {s: replaced(x, placeholder, link) for s, x in values.items()}
                clauses += f" for {names[link]} in {side}"
            given = {
                written_name(symbol): self._wording.value(symbol, value, names)
                for symbol, value in sorted(values.items(), key=lambda x: x[0].sides, reverse=True)
                if not _is_unchanged(symbol, value)
            }
            entry = f"{use.claim.id}({', '.join(f'{name}={given[name]}' for name in sorted(given))}){clauses}"
            scoped = replace(self._whole, let=(*self._whole.let, *self._wording.definitions.values()))
            given_use(compile_claim(scoped), entry, compile_claim(use.claim))
            if not any("@" in symbol.name for symbol in use.lemma.theorem.statement.symbols()):
                return [entry]
        return [x for x in self._compiled.claim.using if lemma_id(x) == use.claim.id] or [use.claim.id]


def _is_unchanged(symbol: Symbol, value: Term) -> bool:
    return value.op == "symbol" and value is itself(value.value) and value.value[:2] == symbol[:2]


def _has_other_goals(step: Step) -> bool:
    return len(step.material.stage.theorem.arguments[1]) > 1


def _merged(facts: list[Fact], step: Step) -> list[Fact]:
    kept = [x for x in facts if x.reason.about is not step]
    return kept if len(kept) == len(facts) else [*kept, *step.grounds, *step.choices]


def closure(step: Step, kept: Sequence[Supposition] = ()) -> Term:
    """The step's statement, for all elements and under all conditions that it depends on, but those kept."""
    statement = step.statement
    for supposition in (x for x in reversed(step.needs) if x not in kept):
        if element := supposition.variable:
            domain = element.value.value
            body, where = (abstract(x, element, domain) for x in (statement, supposition.condition))
            statement = binder("all", domain, body, where)
        else:
            statement = implies(supposition.condition, statement)
    return statement
