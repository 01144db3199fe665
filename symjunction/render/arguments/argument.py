"""An argument as a value: its steps as claims, and the same in prose."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

from symjunction.claims.claim import Claim
from symjunction.claims.writing import as_table, as_toml
from symjunction.render.arguments.prose import Line, Prose
from symjunction.render.arguments.typeset import as_html, as_latex, as_text


@dataclass(frozen=True, repr=False)
class Argument:
    """It prints as text, and is typeset in Jupyter. `latex` and `toml` are the other forms."""

    steps: tuple[Claim, ...]  # in order; the last is the claim itself
    prose: Prose
    is_stepwise: bool = True  # false where no argument in small steps was found
    lemmas: tuple[Claim, ...] = ()  # the user's own that it rests on; a claim file needs them too

    def __str__(self) -> str:
        return as_text(self.prose)

    def __repr__(self) -> str:
        return f"<Argument {self.steps[-1].id}: {len(self.steps)} step{'s' * (len(self.steps) > 1)}>"

    def _repr_html_(self) -> str:
        return as_html(self.prose)

    @property
    def latex(self) -> str:
        """For a document that loads amsmath, amssymb and amsthm."""
        return as_latex(self.prose)

    @property
    def toml(self) -> str:
        """The steps as a claim file."""
        return as_toml((*self.lemmas, *self.steps))

    def to_json(self) -> list[dict[str, Any]]:
        return list(map(as_table, (*self.lemmas, *self.steps)))

    def cites(self, label: str) -> bool:
        """Whether the proof names an assumption, or may have used it without a word."""
        lines = (*self.prose.cited, *self.prose.proof)
        return not self.is_stepwise or any(label in (*x.words, *x.reason) for x in lines)

    def remarking(self, remarks: Iterable[Line]) -> Self:
        return replace(self, prose=self.prose._replace(remarks=(*self.prose.remarks, *remarks)))


def in_one_file(arguments: Iterable[Argument]) -> str:
    """All their steps as a claim file. A lemma that has an argument of its own is stated once."""
    arguments = list(arguments)
    argued = {x.steps[-1].id for x in arguments}
    claims = (y for x in arguments for y in (*(z for z in x.lemmas if z.id not in argued), *x.steps))
    return as_toml(list(dict.fromkeys(claims)))


def in_sequence(arguments: Iterable[Argument]) -> list[Argument]:
    """The arguments, with each piece of notation explained only once while it keeps its meaning."""
    meant: dict[object, Line] = {}
    found = []
    for argument in arguments:
        new = tuple(x for x in argument.prose.notation if meant.get(x.defines or x) != x)
        meant |= {x.defines or x: x for x in new}
        found.append(replace(argument, prose=argument.prose._replace(notation=new)))
    return found
