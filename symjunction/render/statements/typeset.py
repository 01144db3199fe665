"""A claim's parts as LaTeX mathematics."""

from typing import NamedTuple

from symjunction.claims.claim import Claim
from symjunction.render.statements import latex
from symjunction.render.statements.page import Block, block_of, labelled
from symjunction.render.statements.parts import parts


class Typeset(NamedTuple):
    """Each is mathematics in plain amsmath, without delimiters. A long one is an array of lines."""

    sizes: str
    variables: tuple[str, ...]
    definitions: tuple[str, ...]  # the claim's own
    vocabulary: tuple[str, ...]  # the built-in definitions under it
    standing: tuple[str, ...]
    hypotheses: tuple[str, ...]
    conclusion: str
    possible: bool  # whether the conclusion is only said to hold at some junction
    models: tuple[
        tuple[str, tuple[tuple[str, str], ...]], ...
    ]  # each in words, then its rows with their labels


def typeset(claim: Claim) -> Typeset:
    needed = parts(claim)
    kinds = needed.kinds
    return Typeset(
        sizes=latex.formula(claim.sizes) if claim.sizes else "",
        variables=tuple(map(latex.formula, needed.variables)),
        definitions=tuple(latex.formula(body, kinds, head) for head, body in needed.let),
        vocabulary=tuple(latex.formula(body, kinds, head) for head, body in needed.vocabulary),
        standing=tuple(map(latex.formula, needed.standing)),
        hypotheses=tuple(latex.formula(text, kinds) for text in claim.assume),
        conclusion=latex.formula(claim.possible or claim.show, kinds),
        possible=bool(claim.possible),
        models=tuple((x.words, _rows(x, kinds)) for x in map(block_of, needed.models)),
    )


def _rows(model: Block, kinds: latex.Kinds) -> tuple[tuple[str, str], ...]:
    return tuple((label, latex.formula(row.text, kinds, row.head)) for label, row in labelled(model.rows))
