"""The paper's claims together with a user's, selected by id, group or file."""

import os
from collections.abc import Iterable, Sequence
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from symjunction.claims.claim import Claim
from symjunction.claims.files import read_claims
from symjunction.errors import InputError, did_you_mean

Target = str | os.PathLike[str]


@cache
def paper_claims() -> tuple[Claim, ...]:
    package = Path(__file__).parent.parent
    # A wheel carries the folder inside the package; a checkout has it at the top.
    folder = package / "proofs" if (package / "proofs").is_dir() else package.parent / "proofs"
    return tuple(claim for path in sorted(folder.glob("*.toml")) for claim in read_claims(path))


class Library:
    """Claims by id. Every lemma that one uses exists, and no claim rests on itself."""

    def __init__(self, own: Iterable[Claim] = ()) -> None:
        self.claims: dict[str, Claim] = {}
        for claim in (*paper_claims(), *own):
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

    def select(self, name: str) -> list[Claim]:
        """The claim with this id, and the parts of the group with this name."""
        found = [claim for key, claim in self.claims.items() if f"{key}/".startswith(f"{name.rstrip('/')}/")]
        if not found:
            known = dict.fromkeys([*(claim.group for claim in self.claims.values()), *self.claims])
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


def load(targets: Sequence[Target]) -> tuple[Library, list[Claim]]:
    """The library with the files among the targets, and the claims named: the paper's if none is."""
    paths = {target: os.path.realpath(target) for target in targets if _is_file(target)}
    shipped = {os.path.realpath(file): file for file in {claim.file for claim in paper_claims()}}
    files = {path: read_claims(target) for target, path in paths.items() if path not in shipped}
    library = Library(claim for claims in files.values() for claim in claims)
    files |= {path: [c for c in paper_claims() if c.file == shipped[path]] for path in shipped}
    chosen = [files[paths[target]] if target in paths else library.select(str(target)) for target in targets]
    return library, list(
        dict.fromkeys(claim for claims in chosen or [list(paper_claims())] for claim in claims)
    )


def _is_file(target: Target) -> bool:
    return not isinstance(target, str) or target.lower().endswith(".toml") or os.path.isfile(target)
