"""Claims and names for reading: what each says, and what is under it. Nothing here decides anything."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, cast

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.library import Library, Target, load
from symjunction.claims.model_tables import library_models
from symjunction.language.models import spelling
from symjunction.language.scope import paper_scope
from symjunction.render.statements.glossary import EQUATIONS, GLOSSARY
from symjunction.render.statements.page import Page, Row, block_of, claim_page, heading, numbered, page_of
from symjunction.render.statements.parts import Definitions, name_of, parts, tidy
from symjunction.render.statements.typeset import as_latex, as_text, for_notebook, in_sequence
from symjunction.support.errors import InputError, did_you_mean
from symjunction.support.results import Result

if TYPE_CHECKING:
    from symjunction.render.arguments.argument import Argument


class _Shown:
    """What prints as a page."""

    _page: Page

    def to_json(self) -> dict[str, Any]:
        data = {x.name: getattr(self, x.name) for x in fields(self) if x.name not in ("_page", "result")}  # type: ignore[arg-type]
        tables = {key: dict(data[key]) for key in ("let", "means", "where") if key in data}
        models = {x.name: [row._asdict() for row in x.rows] for x in self._page.models}
        return data | tables | {"models": models, "latex": self.latex}

    def __str__(self) -> str:
        return as_text(self._page)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._page.key}>"

    @property
    def latex(self) -> str:
        """A paragraph for a document that loads amsmath and amssymb."""
        return as_latex(self._page)

    def _repr_latex_(self) -> str:
        return for_notebook(self._page)


@dataclass(frozen=True, repr=False)
class Listed(_Shown):
    """One claim as it is written, with only the definitions that it uses."""

    id: str
    source: str
    title: str
    expected: str
    sizes: str
    vars: tuple[str, ...]
    let: Definitions
    assume: tuple[str, ...]
    show: str
    using: tuple[str, ...]  # the ids of its lemmas
    tree: tuple[str, ...]  # all that it rests on, in lines
    where: Definitions  # the built-in definitions under it
    given: tuple[str, ...]  # the standing hypotheses that it needs
    equations: tuple[str, ...]  # the source's numbers
    model: str  # whose flux f is; empty for the paper's
    zero_turns: bool
    possible: str  # what it says can happen; `show` is then the denial
    _page: Page
    result: Result | None = None  # if a proof was asked for

    @property
    def proof(self) -> "Argument | None":
        return cast("Argument | None", self.result.proof if self.result is not None else None)

    def headed(self, argument: "Argument") -> str:
        return f"{heading(self.id, self._page.place, self.title)}\n{argument}"

    def headed_latex(self, argument: "Argument") -> str:
        return (
            f"{as_latex(Page(self.id, self._page.place, self.title, (), self._page.kinds))}\n{argument.latex}"
        )

    def to_json(self) -> dict[str, Any]:
        if self.result is None:
            return super().to_json()
        return super().to_json() | {
            "verdict": self.result.verdict,
            "proof": self.proof and self.proof.to_json(),
        }

    def __str__(self) -> str:
        return self.headed(self.proof) if self.proof else super().__str__()

    @property
    def latex(self) -> str:
        return self.headed_latex(self.proof) if self.proof else super().latex

    def _repr_html_(self) -> str | None:
        return self.proof._repr_html_() if self.proof else None


@dataclass(frozen=True, repr=False)
class Explained(_Shown):
    """A name of the claim language, or of a claim file."""

    name: str
    title: str  # what it means, in words
    means: Definitions  # one for each side that it is defined on; none for a parameter
    where: Definitions
    given: tuple[str, ...]
    _page: Page


def pages(shown: Iterable[_Shown]) -> Iterator[Page]:
    return in_sequence(x._page for x in shown)  # noqa: SLF001


def look_up(targets: Sequence[Target]) -> tuple[list[Explained], list[Listed]]:
    """The names and the claims that the targets ask for. A word such as `load` may be one of each."""
    words = {x: name for x in targets if isinstance(x, str) and (name := _as_name(x))}
    library, _ = load([x for x in targets if x not in words])
    groups = {claim.group for claim in library.claims.values()}
    names = [
        explained
        for word, name in words.items()
        for explained in _explanations(name, library, required=word not in groups)
    ]
    others = [x for x in targets if x not in words or x in groups]
    claims = load(others)[1] if others else [] if targets else library.shipped
    for claim in claims:
        if not library.ships(claim):
            compile_claim(claim)
    return names, [_listed(claim, library) for claim in claims]


def _as_name(target: str) -> str:
    """The name in a target such as theta, θ, f[a] or jin-zhang."""
    if os.path.isfile(target) or target.lower().endswith(".toml"):
        return ""
    try:
        return target if target.replace("-", "").isalpha() and target.isascii() else name_of(target)
    except InputError:
        return ""


def _explanations(name: str, library: Library, required: bool) -> list[Explained]:
    """A user's meanings of the name; or else the built-in one; or else those in the library's files."""
    shipped = set(library.shipped)
    users = [x for x in library.claims.values() if x not in shipped]
    own = _local_meanings(name, users) or _models_named(name, users)
    if own or name in GLOSSARY or name in paper_scope().names:
        return own or [_explained(name, Claim("", "True"))]
    if not required:
        return []
    if found := _local_meanings(name, library.shipped):
        return found
    known = dict.fromkeys([*(claim.group for claim in library.claims.values()), *GLOSSARY, *library_models()])
    hint = did_you_mean(name, known) or "; `symjunction show` lists them"
    raise InputError(f"no claim, group or file is named {name!r}, nor any definition{hint}")


def _models_named(name: str, own: Iterable[Claim]) -> list[Explained]:
    """The definition of the model of that name, if there is one. A user's model hides the library's."""
    files = [claim.models for claim in own]
    for models, known in (*((x, x) for x in files), ((), tuple(library_models().values()))):
        for model in (x for x in known if spelling(x.name) == spelling(name)):
            needed = parts(Claim("", "True", model=model.name, zero_turns=True, models=models), "f")
            page = page_of(name, model.source, model.title, block_of(needed.models[0]).rows, needed)
            page = page._replace(models=page.models[1:])
            return [Explained(name, model.title, model.let, needed.vocabulary, needed.standing, page)]
    return []


def _local_meanings(name: str, claims: Iterable[Claim]) -> list[Explained]:
    found: dict[Definitions, Explained] = {}
    for claim in claims:
        if any(name_of(head) == name for head, _ in claim.let):
            explained = _explained(name, claim)
            found.setdefault(explained.means + explained.where, explained)
    return list(found.values())


def _explained(name: str, claim: Claim) -> Explained:
    needed = parts(claim, name)
    every = (*reversed(needed.let), *needed.vocabulary)
    nearest = [x for x in needed.let if name_of(x[0]) == name]
    means = tuple(nearest or (x for x in needed.vocabulary if name_of(x[0]) == name))
    where = tuple(x for x in every if x not in means)
    title = "" if nearest else GLOSSARY.get(name, "")
    rows = [*(Row("means", body, head) for head, body in means), Row("vars", ", ".join(needed.variables))]
    place = f"in {os.path.basename(claim.file)}" if claim.file else numbered(EQUATIONS.get(name, ()))
    page = page_of(name, place, title, rows, needed, where)
    return Explained(name, title, means, where, needed.standing, page)


def _listed(claim: Claim, library: Library) -> Listed:
    needed, tree = parts(claim), tuple(_tree(claim, library))
    cited = tuple(_citation(library.claims[name]) for name in claim.lemmas)
    return Listed(
        id=claim.id,
        source=claim.source,
        title=claim.title,
        expected="proved" if claim.possible and not claim.as_denial else claim.expect,
        sizes=claim.sizes,
        vars=needed.variables,
        let=needed.let,
        assume=tuple(map(tidy, claim.assume)),
        show=tidy(claim.show),
        using=claim.lemmas,
        tree=tree,
        where=needed.vocabulary,
        given=needed.standing,
        equations=claim.equations,
        model=claim.model,
        zero_turns=claim.zero_turns,
        possible=tidy(claim.possible),
        _page=claim_page(claim, needed)._replace(cited=cited, tree=tree),
    )


def _citation(lemma: Claim) -> str:
    return heading(lemma.id, lemma.source, lemma.title)


def _tree(claim: Claim, library: Library) -> Iterator[str]:
    """The lemmas under a claim, depth first. Those under a lemma are given only the first time."""

    def branches(names: tuple[str, ...], indent: str) -> list[tuple[str, str, bool]]:
        return [(name, indent, name == names[-1]) for name in reversed(names)]

    seen, pending = set(), branches(claim.lemmas, "")
    while pending:
        name, indent, last = pending.pop()
        lemma = library.claims[name]
        note = " (as above)" if name in seen else (f": {lemma.title}" if lemma.title else "")
        yield f"{indent}{'└─' if last else '├─'} {name}{note}"
        if name not in seen:
            seen.add(name)
            pending += branches(lemma.lemmas, indent + ("   " if last else "│  "))
