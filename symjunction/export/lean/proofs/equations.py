"""Why a symbol may be replaced by the value that a hypothesis gives it."""

from collections.abc import Iterator, Mapping
from functools import partial

from symjunction.export.lean.literal import implication, instantiated
from symjunction.export.lean.literal import term as build
from symjunction.export.lean.proofs.deduction import Fact
from symjunction.export.lean.proofs.equalities import Equal, by_parts
from symjunction.export.lean.proofs.nodes import Node, constant, function, rule, variable
from symjunction.export.lean.proofs.normal_form import is_link, shown
from symjunction.export.lean.proofs.rewriting import expansion, size_equations, supposed, supposition
from symjunction.export.lean.proofs.translation import BEFORE, Scope, in_scope, lean
from symjunction.kernel.equations import rewritten, with_equations_used
from symjunction.terms.core import SIDES, TRUE, Symbol, Term
from symjunction.terms.statement import Size, Statement, defined


def replacements(statement: Statement, size: Size) -> Iterator[Fact]:
    """That where each such hypothesis holds, the parts of the statement keep their truth and their values."""
    equations, hypotheses = with_equations_used(statement, size[1])[1], statement.hypotheses
    parts = [*hypotheses, statement.conclusion]
    giving = (
        hypotheses[count]
        for count in range(len(hypotheses))
        if _equations_in(hypotheses[: count + 1], size) > _equations_in(hypotheses[:count], size)
    )
    for count, (values, hypothesis) in enumerate(zip(equations, giving, strict=True)):
        now = [rewritten(part, equations[:count]) for part in parts]
        yield from replacing(
            rewritten(hypothesis, equations[:count]), values, [*now, *map(defined, now)], size
        )


def _equations_in(hypotheses: tuple[Term, ...], size: Size) -> int:
    return len(with_equations_used(Statement(hypotheses, TRUE), size[1])[1])


def replacing(
    hypothesis: Term, values: Mapping[Symbol, Term], formulas: list[Term], size: Size
) -> Iterator[Fact]:
    """That where the hypothesis holds, each formula is the same with the values put in."""
    expanded, sizes = expansion(size), [*map(supposition, size_equations(size))]
    known = expanded(hypothesis, ()).right

    @in_scope
    def replaced(term: Term, scope: Scope) -> Equal:
        if term.op != "symbol" or term.value not in values:
            return by_parts(term, scope, replaced)
        value = expanded(instantiated(values[term.value], term.args), scope).right
        links = {side: [BEFORE[side] + 1] for side in SIDES}  # a link that the symbol lacks is the first one
        for side, link in zip(term.value.sides, term.args, strict=True):
            links[side].append(link)
        facts = [supposition(known), *sizes, *_instances(known, links, scope, sizes)]
        return Equal(term, value, scope, shown(build("eq", term, value), scope, facts))

    def proof(same: Equal) -> Node:
        return function([supposed(known)], rule("iff_of_same", *same.sides, same.proof))

    for formula in dict.fromkeys(formulas):
        same = replaced(expanded(formula, ()).right, ())
        yield Fact(implication(known, build("iff", same.left, same.right)), partial(proof, same))


def _instances(
    fact: Term, links: Mapping[str, list[Term]], scope: Scope, sizes: list[Fact]
) -> Iterator[Fact]:
    """What each `all` in the fact says of these links."""
    if fact.op in ("and", "or"):
        yield from (found for part in fact.args for found in _instances(part, links, scope, sizes))
    if fact.op != "all" or fact.args[0] is not TRUE:
        return

    def proof(link: Term) -> Node:
        every = variable("every", lean(fact, scope))
        inside = is_link(fact.value, link, scope, sizes)
        return function([every], every(lean(link, scope), inside, constant("True.intro")))

    for link in links.get(fact.value, ()):
        body = instantiated(fact.args[1], (link,))
        yield Fact(implication(fact, body), partial(proof, link))
        yield from _instances(body, links, scope, sizes)
