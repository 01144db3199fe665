"""Proofs of the statements that people read: from the kernel's theorem, or from the values at a junction."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from itertools import count

from symjunction.claims.claim import Compiled
from symjunction.export.lean.choices import Choices, predicate_of
from symjunction.export.lean.literal import substituted
from symjunction.export.lean.literal import term as build
from symjunction.export.lean.proofs.deduction import Fact
from symjunction.export.lean.proofs.equalities import Equal
from symjunction.export.lean.proofs.nodes import (
    Node,
    NotExported,
    constant,
    function,
    natural,
    rule,
    theorem,
    variable,
)
from symjunction.export.lean.proofs.normal_form import shown
from symjunction.export.lean.proofs.rewriting import (
    expansion,
    lowered,
    rewritten,
    shown_after,
    size_equations,
    supposed,
    supposition,
)
from symjunction.export.lean.proofs.theorems import GENERAL, Proved, generalised
from symjunction.export.lean.proofs.translation import (
    Scope,
    element,
    inside,
    lean,
    parameter,
    positive_numeral,
    positivity,
    value_for,
)
from symjunction.export.lean.statements.claims import FIELDS, Stated, everywhere_positive, known_size
from symjunction.export.lean.statements.definitions import unfolded
from symjunction.export.lean.statements.text import field_name
from symjunction.language.skolemize import Candidate
from symjunction.language.surface_terms import itself
from symjunction.terms.binding import bound
from symjunction.terms.core import ZERO, Symbol, Term, make, num, subterms
from symjunction.terms.evaluate import Point

JUNCTION = variable("J", constant("Symjunction.Junction"))
_PROJECTIONS = ("m", "n", "m_pos", "n_pos", *map(field_name, FIELDS))

# For each `exists`: what the proof tried, beyond the text's own witnesses.
Candidates = Mapping[Term, tuple[Candidate, ...]]


def _of_the_junction(general: Node) -> Node:
    return general(*(constant(f"Symjunction.Junction.{name}")(JUNCTION) for name in _PROJECTIONS))


def from_theorem(
    name: str, statement: str, stated: Stated, proved: Proved, compiled: Compiled, tried: Candidates
) -> Node:
    marked = {x._replace(positive=False): x for x in compiled.original.symbols() if x.positive}

    def meaning(term: Term) -> Term:
        return substituted(unfolded(term), {x: itself(own) for x, own in marked.items()})

    given, body = [*map(meaning, stated.given)], meaning(stated.body)
    known, sized = [*map(supposition, given)], expansion(known_size(compiled, proved.size), binders=False)

    def plain(term: Term, scope: Scope) -> Equal:
        return lowered(term, scope).then(sized)

    choices = Choices(
        lambda node: (*compiled.given_candidates(node), *tried.get(node, ())),
        lambda node: compiled.eliminate.supposed.get(node, {}),
    )
    choices.relate(compiled.original.formula(), lowered(body, ()).right)
    facts = [rewritten(x, plain) for x in known]
    facts += [rewritten(x, sized) for x in (*map(proved.fact, (False, True)), *choices.facts)]
    proof = choices.around(lean(body, ()), shown_after(plain, body, facts))
    signs = [shown(everywhere_positive(x), (), known) for x in marked.values()]
    proof = function([*map(supposed, given)], function([*map(positivity, marked.values())], proof)(*signs))
    variables = [*GENERAL, *(parameter(marked.get(x, x)) for x in FIELDS), *map(parameter, stated.variables)]
    return theorem(
        name, constant(statement), function([JUNCTION], _of_the_junction(generalised(variables, proof)))
    )


def from_point(
    name: str, statement: str, stated: Stated, compiled: Compiled, size: tuple[int, int], point: Point
) -> Node:
    formula, variables = unfolded(stated.formula), [x._replace(positive=False) for x in stated.variables]
    tables = {x: _table(x, size, point) for x in (*FIELDS, *variables)}
    there, sizes = substituted(formula, tables), size_equations(size)
    signs = [
        Fact(x, partial(_positive_table, x, ()))
        for x in subterms(there)
        if x.op == "everywhere" and not x.loose
    ]
    choices, change = _choices_at(compiled, size, point), expansion(size)
    choices.relate(stated.original, lowered(there, ()).right)
    facts = [*signs, *(rewritten(x, change) for x in choices.facts)]
    proof = shown_after(lambda x, _: lowered(x, ()).then(change), there, facts)
    proof = choices.around(lean(there, ()), proof)
    counts = [natural(x) for x in size]
    filled = [rule("one_le", x, rule("computed")) for x in counts]
    proof = function([*GENERAL, *map(supposed, sizes)], proof)(
        *counts, *filled, *(rule("cast_num", x) for x in counts)
    )
    values = {x: value_for(x, table, ()) for x, table in tables.items()}
    junction = constant("Symjunction.Junction.mk")(*counts, *filled, *(values[x] for x in FIELDS))
    claims = [formula]  # with more and more of the variables under ∃
    for symbol in reversed(variables):
        claims.append(make("chosen", (claims[-1],), symbol))
    general = [*GENERAL, *map(parameter, FIELDS)]
    for place, symbol in reversed(list(enumerate(variables))):
        earlier = variables[:place]
        kind, predicate = predicate_of(claims[len(variables) - place])
        here = function([*general, *map(parameter, earlier)], predicate)
        arguments = (*counts, *filled, *(values[x] for x in (*FIELDS, *earlier)))
        proof = rule("chosen_intro", kind, here(*arguments), values[symbol], proof)
    predicate = function([JUNCTION], _of_the_junction(function(general, lean(claims[-1], ()))))
    return theorem(
        name, constant(statement), rule("chosen_intro", JUNCTION.args[0], predicate, junction, proof)
    )


def _choices_at(compiled: Compiled, size: tuple[int, int], point: Point) -> Choices:
    """The point has values for what the claim supposes to exist. Anything else has to be ruled out."""
    numbers = count()

    def found(node: Term) -> list[Candidate]:
        symbols = compiled.eliminate.supposed.get(node, {})
        return [Candidate({x: _table(own, size, point) for x, own in symbols.items()})]

    return Choices(
        found, lambda node: {x: Symbol(f"any~{next(numbers)}", x.sides) for x in node.value.symbols}
    )


def _table(symbol: Symbol, size: tuple[int, int], point: Point, links: tuple[int, ...] = ()) -> Term:
    """The symbol's values as a function of its links."""
    place, (m, n) = len(links), size
    if place == len(symbol.sides):
        value = point.get((symbol.name, links), 1)
        if not isinstance(value, int | Fraction):
            raise NotExported("the junction has irrational values")
        return num(value)
    side = symbol.sides[place]
    *others, last = range(1, m + 1) if side == "A" else range(m + 1, m + n + 1)
    table = _table(symbol, size, point, (*links, last))
    for link in reversed(others):
        if (entry := _table(symbol, size, point, (*links, link))) is not table:
            table = build("ite", build("eq", bound(place, side), num(link)), entry, table)
    return table


def _positive_table(claim: Term, scope: Scope) -> Node:
    if claim.op == "everywhere":
        inner = inside(scope)
        return function([element(inner[0], "A")], _positive_table(claim.args[0].args[1], inner))
    table = claim.args[1]
    if table.op == "num":
        return positive_numeral(table.value)
    branches = (_positive_table(build("lt", ZERO, x), scope) for x in table.args[1:])
    return rule("choose_pos", *(lean(x, scope) for x in table.args), *branches)
