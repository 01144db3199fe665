"""A link such as 2 is an approach or an exit, as m decides. The claim's sizes often leave only one."""

from functools import cache

from symjunction.claims.claim import Compiled
from symjunction.claims.restrictions import holds_at
from symjunction.language.surface_terms import has
from symjunction.prove.sizes import stated_sizes
from symjunction.terms.binding import rewrite
from symjunction.terms.core import BINDERS, Term, subterms, truth
from symjunction.terms.statement import Statement

_TRIED = 12  # links a side. This only chooses the wording: each step is proved as it is written.


@cache
def settled(term: Term, compiled: Compiled) -> Term:
    """The term without the choices that go the same way at every size that the claim is stated for."""

    def change(part: Term) -> Term:
        if part.op not in ("le", "lt") or part.loose or not has(part, "size"):
            return part
        if has(part, "symbol", "witness", "placeholder", "link", "div", *BINDERS):
            return part
        if any(x.op == "num" and abs(x.value) > _TRIED // 2 for x in subterms(part)):
            return part
        values = {holds_at(part, *size) for size in stated_sizes(compiled, _TRIED)}
        return truth(values.pop()) if len(values) == 1 else part

    return rewrite(term, change)


def with_sides_settled(compiled: Compiled) -> Statement:
    sizes, *others = compiled.statement.hypotheses
    hypotheses = (sizes, *(settled(x, compiled) for x in others))
    return Statement(hypotheses, settled(compiled.statement.conclusion, compiled))
