"""Ranking lemmas by the notions that they share with a claim. A rare notion counts for more."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from symjunction.claims.claim import Claim, Compiled
from symjunction.definitions import DEFINITIONS, PARAMETERS, STATES

_NAME = re.compile(r"[^\W\d]\w*(?:=(?!=))?")  # with its = where it is a keyword of `at`
_PLAIN = {*(symbol.name for symbol in PARAMETERS), "sum", "abs", "len", "subsets"}  # these say little

_PLAIN_WORTH = 0.2
_INDIRECT = 0.7  # the worth of a notion that the claim has only inside a definition, for each step
_FOREIGN = 3  # how much a notion that the claim lacks counts against a lemma
_NEIGHBOUR = 0.5  # the bonus for a lemma in the claim's own file, or about its model


def by_relevance(compiled: Compiled, lemmas: Sequence[Claim]) -> list[Claim]:
    """The lemmas that share a notion with the claim, the closest first."""
    claim, models = compiled.claim, {model.name for model in compiled.models}
    lemmas = [lemma for lemma in lemmas if not lemma.model or lemma.model in models]
    uses = Counter(notion for lemma in lemmas for notion in _notions(lemma))
    direct = sorted(_notions(claim))
    wanted = {name: _INDIRECT**steps for name, steps in _reached(direct, _PAPER).items()}

    def worth(notion: str) -> float:
        rarity = math.log(1 + (1 + len(lemmas)) / (1 + uses[notion]))
        return rarity * (_PLAIN_WORTH if notion in _PLAIN or notion.endswith("=") else 1)

    def score(lemma: Claim) -> float:
        notions = sorted(_notions(lemma))
        shared = sum(worth(x) * wanted.get(x, 0) for x in notions)
        foreign = sum(worth(x) for x in notions if x not in wanted)
        missed = sum(worth(x) for x in direct if x not in notions)
        closeness = shared / (shared + _FOREIGN * foreign + missed) if shared else 0
        neighbour = lemma.file == claim.file or bool(lemma.model)
        return closeness + (_NEIGHBOUR if neighbour else 0)

    scores = {lemma.id: score(lemma) for lemma in lemmas}
    return sorted((lemma for lemma in lemmas if scores[lemma.id]), key=lambda lemma: -scores[lemma.id])


def _by_name(definitions: Iterable[tuple[str, str]]) -> dict[str, str]:
    bodies: dict[str, str] = defaultdict(str)
    for head, body in definitions:
        bodies[re.split(r"[\[(]", head)[0].strip()] += f" {body}"
    return dict(bodies)


_PAPER = _by_name(DEFINITIONS.items())
_VOCABULARY = {*_PAPER, *_PLAIN, *(symbol.name for symbol in STATES), "at"}


@cache
def _notions(claim: Claim) -> frozenset[str]:
    """The paper's names and the keywords of `at`, in a claim and in those of its definitions that it uses."""
    bodies = _by_name(claim.let)
    names = _reached(_NAME.findall(" ".join((claim.show, *claim.assume))), bodies).keys() - bodies.keys()
    return frozenset(name for name in names if name in _VOCABULARY or name.endswith("="))


def _reached(names: list[str], bodies: dict[str, str]) -> dict[str, int]:
    """The names, and those in their definitions, each with the number of definitions on the way."""
    steps = dict.fromkeys(names, 0)
    pending = list(steps)
    for name in pending:
        for inner in _NAME.findall(bodies.get(name, "")):
            if inner not in steps:
                steps[inner] = steps[name] + 1
                pending.append(inner)
    return steps
