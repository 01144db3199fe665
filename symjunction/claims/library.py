"""The library's claims together with a user's, selected by id, group or file."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from symjunction.claims.claim import Claim, lemma_id
from symjunction.claims.files import read_claims
from symjunction.claims.tables import proofs_folder
from symjunction.language.models import JIN
from symjunction.support.errors import InputError, did_you_mean

Target = str | os.PathLike[str]


HIDDEN = "@library"  # ends the id of a library claim that a user's hides; no id in a file can have it
_IN_FULL = {"thm": "theorem", "lem": "lemma", "cor": "corollary", "sec": "section"}


def _claims_in(pattern: str) -> tuple[Claim, ...]:
    return tuple(claim for path in sorted(proofs_folder().glob(pattern)) for claim in read_claims(path))


@cache
def paper_claims() -> tuple[Claim, ...]:
    """What a bare `verify` decides: the files at the top of proofs/."""
    return _claims_in("*.toml")


@cache
def library_claims() -> tuple[Claim, ...]:
    """The paper's claims, then those in the subfolders of proofs/."""
    return paper_claims() + _claims_in("*/**/*.toml")


def _out_of_the_way(claim: Claim, taken: set[str]) -> Claim:
    """A library claim with a mark on each id that a user has taken, so that it cites what it always did."""

    def marked(entry: str) -> str:
        name = lemma_id(entry)
        return entry.replace(name, name + HIDDEN, 1) if name in taken else entry

    erratum = claim.erratum
    if erratum:
        erratum = replace(erratum, corrections=tuple(map(marked, erratum.corrections)))
    return replace(claim, id=marked(claim.id), using=tuple(map(marked, claim.using)), erratum=erratum)


def _stated_in(place: str, claims: Iterable[Claim]) -> list[Claim]:
    """The claims of a place as people write it: "Theorem 4.3", "cor. 3.7 (2)", "Section 5.1"."""
    words = _words(place)
    if len(words) < 2:
        return []
    return [x for x in claims if words in (_words(x.group), _words(x.source)[: len(words)])]


def _words(place: str) -> list[str]:
    return [_IN_FULL.get(word, word) for word in re.findall(r"[^\W\d]+|\d+(?:\.\d+)*", place.lower())]


class Library:
    """Claims by id. Every lemma that one uses exists, and no claim rests on itself."""

    def __init__(self, own: Iterable[Claim] = ()) -> None:
        own = list(own)
        self.shipped = library_claims()
        if taken := {claim.id for claim in own} & {claim.id for claim in self.shipped}:
            self.shipped = tuple(_out_of_the_way(claim, taken) for claim in self.shipped)
        self._shipped = set(self.shipped)
        self.claims: dict[str, Claim] = {}
        for claim in (*self.shipped, *own):
            first = self.claims.setdefault(claim.id, claim)
            if first is not claim:
                with claim.blame("id"):
                    raise InputError(f"already used in {Path(first.file).name}")
        for claim in self.claims.values():
            corrections = claim.erratum.corrections if claim.erratum else ()
            for name in (*claim.lemmas, *corrections):
                with claim.blame("using" if name in claim.lemmas else "erratum"):
                    if name not in self.claims:
                        raise InputError(f"no claim has the id {name!r}{did_you_mean(name, self.claims)}")
        try:
            order = TopologicalSorter({name: claim.lemmas for name, claim in self.claims.items()})
            self._rank = {name: rank for rank, name in enumerate(order.static_order())}
        except CycleError as error:
            cycle = error.args[1]
            with self.claims[cycle[0]].blame("using"):
                raise InputError(f"the lemmas form a cycle: {' → '.join(reversed(cycle))}") from None

    def ships(self, claim: Claim) -> bool:
        return claim in self._shipped

    def select(self, name: str) -> list[Claim]:
        """The claim with this id, and the parts of the group with this name."""
        visible = {key: claim for key, claim in self.claims.items() if not key.endswith(HIDDEN)}
        found = [claim for key, claim in visible.items() if f"{key}/".startswith(f"{name.rstrip('/')}/")]
        found = found or _stated_in(name, visible.values())
        if not found:
            known = dict.fromkeys([*(claim.group for claim in visible.values()), *visible])
            hint = did_you_mean(name, known) or "; `symjunction show` lists them"
            raise InputError(f"no claim, group or file is named {name!r}{hint}")
        return found

    def with_lemmas(self, claims: Iterable[Claim]) -> list[Claim]:
        """The claims and all that they rest on, each lemma before its users."""
        found = {claim.id: claim for claim in claims}
        pending = list(found.values())
        while pending:
            new = {name: self.claims[name] for name in pending.pop().lemmas if name not in found}
            found |= new
            pending += new.values()
        return sorted(found.values(), key=lambda claim: self._rank.get(claim.id, len(self._rank)))


def load(
    targets: Sequence[Target], model: str = "", adapt: Callable[[Claim], Claim] = lambda claim: claim
) -> tuple[Library, list[Claim]]:
    """The library with the files among the targets, and the claims named: the paper's if none is.

    Those claims, and all in the files, are read as being about `model`, and then adapted.
    """
    paths = {target: os.path.realpath(target) for target in targets if is_file(target)}
    shipped = {os.path.realpath(file): file for file in {claim.file for claim in library_claims()}}
    files = {
        path: [adapt(claim) for claim in read_claims(target, model)]
        for target, path in paths.items()
        if path not in shipped
    }
    own = [claim for claims in files.values() for claim in claims]
    library = Library(own)
    for path in shipped.keys() & paths.values():
        files[path] = [claim for claim in library.shipped if claim.file == shipped[path]]
    for target in (target for target, path in paths.items() if not files[path]):
        raise InputError(f"{target}: no claims found; start each with a line [[claim]]")
    found = [files[paths[target]] if target in paths else library.select(str(target)) for target in targets]
    chosen = list(dict.fromkeys(claim for claims in found or [list(paper_claims())] for claim in claims))
    if restated := _restated([claim for claim in chosen if claim.file in shipped.values()], model, adapt):
        library = Library([*own, *restated])
        chosen = [library.claims[claim.id] for claim in chosen]
    return library, chosen


def _restated(claims: list[Claim], model: str, adapt: Callable[[Claim], Claim]) -> list[Claim]:
    """The library's claims that a run changes. They hide the originals, and go on citing those."""
    reread = {x.id: x for file in {claim.file for claim in claims} if model for x in read_claims(file, model)}
    changed = []
    for claim in claims:
        restated = adapt(replace(claim, model=reread.get(claim.id, claim).model))
        if restated != claim and (restated.model, claim.model, restated.zero_turns) != (JIN, "", False):
            changed.append(restated)
    taken = {claim.id for claim in changed}
    return [replace(_out_of_the_way(claim, taken), id=claim.id, erratum=None) for claim in changed]


def is_file(target: Target) -> bool:
    return not isinstance(target, str) or target.lower().endswith(".toml") or os.path.isfile(target)
