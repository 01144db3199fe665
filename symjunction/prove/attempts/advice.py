"""What to tell the reader of an `unknown`: where the proof is stuck, what was tried, and what to do next."""

import json
from collections.abc import Iterator
from dataclasses import replace

from symjunction.claims.claim import Claim
from symjunction.claims.writing import as_table
from symjunction.prove.attempts.subgoals import Subgoals
from symjunction.support.results import Frozen
from symjunction.support.wrapping import wrapped

_WIDTH = 74


def advice(steps: Subgoals, lemmas: list[Claim], rounds: int) -> tuple[str, ...]:
    """`lemmas` are the closest ones, and `rounds` counts the rounds of attempts that were finished."""
    return tuple(_lines(steps, lemmas, rounds))


def open_goal(steps: Subgoals) -> Frozen:
    """The parts that are proved, and what is left as a table of a claim file."""
    claim = steps.task.claim
    left = [*filter(None, [steps.missing]), *steps.stuck[bool(steps.missing) :]] or [claim.show]
    show = left[0] if len(left) == 1 else " and ".join(f"({x})" for x in left)
    goal = as_table(replace(claim, id=f"{claim.id}.open", title="", show=show))
    return Frozen({"proved": [x for x in steps.parts if x in steps.proved], "goal": goal})


def _wrapped(text: str) -> list[str]:
    return wrapped("", text, _WIDTH, hang=2, breaks=())


def _lines(steps: Subgoals, lemmas: list[Claim], rounds: int) -> Iterator[str]:
    if len(steps.parts) > 1 and steps.stuck:
        for part in steps.parts:
            yield from _wrapped(f"{'stuck on' if part in steps.stuck else 'proved'}: {part}")
    finished = f"{rounds} round{'' if rounds == 1 else 's'} of" if rounds else "part of one round of"
    yield from _wrapped(
        f"tried: {finished} comparing sums term by term and multiplying out, with the lemmas that came "
        "closest and without; -v lists the attempts"
    )
    for lemma in lemmas:
        yield from _wrapped(f"close lemma: {lemma.id}{f' ({lemma.title})' if lemma.title else ''}")
    if steps.missing:
        yield from _wrapped(
            f"next: {'the first stuck part' if len(steps.parts) > 1 else 'the claim'} is proved from this "
            "statement, which has no counterexample in a quick search of small sizes. Prove it as a claim "
            "of its own, with the same assumptions, or assume it:"
        )
        yield from _show(steps.missing)
    elif len(steps.parts) > 1 and steps.stuck:
        yield from _wrapped(
            "next: prove this part as a claim of its own, with the same assumptions, or assume it:"
        )
        yield from _show(steps.stuck[0])
    else:
        yield from _wrapped(
            "next: state the step that you would take by hand as a claim before this one, or cite a lemma "
            "at the values that you need (see docs/proving.md)" + (", starting from:" if lemmas else "")
        )
        if lemmas:
            yield f"  using = [{', '.join(_quoted(lemma.id) for lemma in lemmas)}]"


def _show(text: str) -> list[str]:
    """Lines to paste into a claim file. A string that may be broken takes three quotes."""
    line = f"  show = {_quoted(text)}"
    return [line] if len(line) <= _WIDTH else wrapped("  show = ", f'""{_quoted(text)}""', _WIDTH)


def _quoted(text: str) -> str:
    """As a TOML string."""
    return json.dumps(text, ensure_ascii=False)
