"""What a reader is told of one claim or name: its statement, and all that it takes to understand it."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from symjunction.claims.claim import Claim
from symjunction.claims.library import HIDDEN
from symjunction.claims.model_tables import is_function
from symjunction.language.models import JIN, ModelText, spelling
from symjunction.render.statements import latex
from symjunction.render.statements.glossary import NOTATION
from symjunction.render.statements.parts import Definitions, Parts, name_of, parts, tidy


class Row(NamedTuple):
    label: str
    text: str  # in the claim language
    head: str = ""  # what the text defines


class Note(NamedTuple):
    label: str
    words: str  # with any claim text between backquotes


class Block(NamedTuple):
    """A node model's definition."""

    name: str
    words: str
    rows: tuple[Row, ...]


def block_of(model: ModelText) -> Block:
    has_formula = any(name_of(head) == "f" for head, _ in model.let)
    unknowns = model.unknowns or (() if has_formula and not model.such_that else ("f[a]",))
    texts = {"so that": model.such_that, "most": [model.maximise], "least": [model.minimise]}
    rows = (
        Row("sizes", model.sizes),
        Row("inputs", ", ".join(model.vars)),
        *(Row("with", tidy(text)) for text in model.assume),
        Row("find", ", ".join(unknowns)),
        *(Row("let", tidy(body), head) for head, body in model.let),
        *(Row(label, tidy(text)) for label in texts for text in texts[label]),
    )
    title = "its flows are what that Python function returns" if is_function(model.name) else model.title
    return Block(model.name, heading(model.name, model.source, title), tuple(x for x in rows if x.text))


def heading(key: str, place: str, title: str) -> str:
    start = f"{key} ({place})" if place else key
    return f"{start}: {title}" if title else start


class Page(NamedTuple):
    key: str  # an id or a name
    place: str  # where it comes from, and in what role
    title: str
    rows: tuple[Row, ...]
    kinds: latex.Kinds
    notes: tuple[Note, ...] = ()
    cited: tuple[str, ...] = ()  # its lemmas, each with its place
    tree: tuple[str, ...] = ()
    models: tuple[Block, ...] = ()


def page_of(
    key: str, place: str, title: str, rows: Iterable[Row], needed: Parts, where: Definitions | None = None
) -> Page:
    """The rows that are not empty, with what is under them. `where` replaces the built-in definitions."""
    rows = (
        *(row for row in rows if row.text),
        *(Row("where", body, head) for head, body in (needed.vocabulary if where is None else where)),
        *(Row("given", text) for text in needed.standing),
    )
    models = tuple(map(block_of, needed.models))
    met = {name for row in chain(rows, *(x.rows for x in models)) for name in latex.parsed(row.text).names}
    notes = tuple(Note("note", words) for names, words in NOTATION.items() if met.intersection(names))
    return Page(key, place, title, rows, needed.kinds, notes, models=models)


def claim_page(claim: Claim, needed: Parts | None = None) -> Page:
    """A claim's page, without its lemmas."""
    needed = needed or parts(claim)
    rows = (
        Row("sizes", claim.sizes),
        Row("vars", ", ".join(needed.variables)),
        *(Row("let", body, head) for head, body in needed.let),
        *(Row("assume", tidy(text)) for text in claim.assume),
        Row("possible", tidy(claim.possible)) if claim.possible else Row("show", tidy(claim.show)),
    )
    page = page_of(claim.id, place_of(claim), claim.title, rows, needed)
    return page._replace(notes=(*_flux(claim, needed), *page.notes, *_status(claim)))


def _flux(claim: Claim, needed: Parts) -> list[Note]:
    name = claim.model or JIN
    if not any(spelling(model.name) == spelling(name) for model in needed.models):
        return []
    return [Note("flux", f"`f` is any flow of the model {name.replace('`', '')}")]


def place_of(claim: Claim) -> str:
    """Where the claim comes from. A false one is not its source: it may only show that a case can occur."""
    place = ", ".join(filter(None, (claim.source, numbered(claim.equations))))
    if claim.expect != "refuted" or not claim.source:
        return place
    role = "Erratum to" if claim.erratum else "Example for" if claim.possible else "False on purpose; see"
    return f"{role} {place}"


def numbered(equations: Sequence[str]) -> str:
    numbers = ", ".join(f"({number})" for number in equations)
    return f"equations {numbers}" if len(equations) > 1 else f"equation {numbers}" if equations else ""


def _status(claim: Claim) -> list[Note]:
    if claim.erratum:
        corrections = ", ".join(name.removesuffix(HIDDEN) for name in claim.erratum.corrections)
        return [Note("expect", f"refuted: false as printed, and corrected in {corrections}")]
    if claim.expect == "refuted" and not claim.possible:
        return [Note("expect", "refuted: this is stated for the sake of its counterexample")]
    return []
