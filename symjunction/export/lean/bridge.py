"""Proofs of the statements that people read: from the kernel's theorem, or from the values at a junction."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial

from symjunction.claims.claim import Compiled
from symjunction.export.lean.literal import implication, substituted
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
    symbol_kind,
    value_for,
)
from symjunction.export.lean.statements.claims import FIELDS, Stated, everywhere_positive, known_size
from symjunction.export.lean.statements.definitions import unfolded
from symjunction.export.lean.statements.text import field_name
from symjunction.language.skolemize import Candidate
from symjunction.language.surface_terms import has, itself
from symjunction.terms.binding import bound, substitute
from symjunction.terms.core import ZERO, Symbol, Term, num, subterms
from symjunction.terms.evaluate import Point

JUNCTION = variable("J", constant("Symjunction.Junction"))
_PROJECTIONS = ("m", "n", "m_pos", "n_pos", *map(field_name, FIELDS))

Candidates = Mapping[
    Term, tuple[Candidate, ...]
]  # for each `exists`: what the proof tried, beyond the text's own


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

    choices = _Choices(compiled, tried)
    if compiled.quantified:
        choices.relate(compiled.original.formula(), lowered(body, ()).right, True)
    facts = [rewritten(x, plain) for x in known]
    facts += [rewritten(x, sized) for x in (*map(proved.fact, (False, True)), *choices.facts)]
    proof = choices.around(lean(body, ()), shown_after(plain, body, facts))
    signs = [shown(everywhere_positive(x), (), known) for x in marked.values()]
    proof = function([*map(supposed, given)], function([*map(positivity, marked.values())], proof)(*signs))
    variables = [*GENERAL, *(parameter(marked.get(x, x)) for x in FIELDS), *map(parameter, stated.variables)]
    return theorem(
        name, constant(statement), function([JUNCTION], _of_the_junction(generalised(variables, proof)))
    )


class _Choices:
    """Facts that tie each `exists` to what took its place in the kernel's statement."""

    def __init__(self, compiled: Compiled, tried: Candidates) -> None:
        self._compiled, self._tried = compiled, tried
        self.facts: list[Fact] = []
        self._supposed: dict[
            Symbol, tuple[Term, Term]
        ] = {}  # each new symbol: its ∃, and what is known of it

    def relate(self, original: Term, written: Term, to_show: bool) -> None:
        nodes, choices = (dict.fromkeys(_outermost(x, to_show)) for x in (original, written))
        if len(nodes) != len(choices):
            raise NotExported("the export could not follow its `exists`")
        # What is supposed comes first, since a witness may be made of it.
        for (node, is_shown), (choice, _) in sorted(zip(nodes, choices, strict=True), key=lambda x: x[0][1]):
            if is_shown:
                for candidate in (*self._compiled.given_candidates(node), *self._tried.get(node, ())):
                    self._relate_at(node, choice, candidate, self._witness, True)
            elif new := self._compiled.eliminate.supposed.get(node):
                self._relate_at(
                    node, choice, Candidate({x: itself(new[x]) for x in new}), self._suppose, False
                )

    def _relate_at(
        self,
        node: Term,
        choice: Term,
        candidate: Candidate,
        step: Callable[[Term, Term, Term], None],
        to_show: bool,
    ) -> None:
        if candidate.over:
            raise NotExported("the witness of an `exists` is one of several, which the export cannot follow")
        values = {symbol: candidate.values.get(symbol, ZERO) for symbol in node.value.symbols}
        for value in values.values():
            body = substituted(choice.args[0], {choice.value: value})
            step(choice, value, body)
            choice = body
        self.relate(substitute(node.args[0], values), choice, to_show)

    def _witness(self, choice: Term, value: Term, body: Term) -> None:
        proof = partial(rule, "chosen_intro", *_predicate(choice), value_for(choice.value, value, ()))
        self.facts.append(Fact(implication(body, choice), proof))

    def _suppose(self, choice: Term, value: Term, body: Term) -> None:
        self._supposed[value.value] = choice, implication(choice, body)
        self.facts.append(supposition(implication(choice, body)))

    def around(self, goal: Node, proof: Node) -> Node:
        for symbol, (choice, known) in reversed(self._supposed.items()):
            each = function([parameter(symbol), supposed(known)], proof)
            proof = rule("chosen_cases", *_predicate(choice), goal, value_for(symbol, ZERO, ()), each)
        return proof


def _predicate(choice: Term) -> tuple[Node, Node]:
    return symbol_kind(choice.value), function([parameter(choice.value)], lean(choice.args[0], ()))


def _outermost(term: Term, to_show: bool) -> Iterator[tuple[Term, bool]]:
    """Each `exists` that is in no other, and whether it has to be shown or may be supposed."""
    if term.op in ("exists", "chosen"):
        yield term, to_show
    elif term.op == "all" and has(term, "exists", "chosen"):
        raise NotExported("it has an `exists` or an optimum inside a `for`, which the export cannot follow")
    elif has(term, "exists", "chosen"):
        for arg in term.args:
            yield from _outermost(arg, to_show != (term.op == "not"))


def from_point(name: str, statement: str, stated: Stated, size: tuple[int, int], point: Point) -> Node:
    formula, variables = unfolded(stated.formula), [x._replace(positive=False) for x in stated.variables]
    if has(formula, "chosen"):
        raise NotExported("it has an `exists` or an optimum, and so needs more than arithmetic")
    tables = {x: _table(x, size, point) for x in (*FIELDS, *variables)}
    there, sizes = substituted(formula, tables), size_equations(size)
    signs = [
        Fact(x, partial(_positive_table, x, ()))
        for x in subterms(there)
        if x.op == "everywhere" and not x.loose
    ]
    proof = shown_after(lambda x, _: lowered(x, ()).then(expansion(size)), there, signs)
    counts = [natural(count) for count in size]
    filled = [rule("one_le", count, rule("computed")) for count in counts]
    proof = function([*GENERAL, *map(supposed, sizes)], proof)(
        *counts, *filled, *(rule("cast_num", x) for x in counts)
    )
    values = {x: value_for(x, table, ()) for x, table in tables.items()}
    junction = constant("Symjunction.Junction.mk")(*counts, *filled, *(values[x] for x in FIELDS))
    claims = [formula]  # with more and more of the variables under ∃
    for symbol in reversed(variables):
        claims.append(Term("chosen", (claims[-1],), symbol))
    general = [*GENERAL, *map(parameter, FIELDS)]
    for place, symbol in reversed(list(enumerate(variables))):
        earlier = variables[:place]
        kind, predicate = _predicate(claims[len(variables) - place])
        here = function([*general, *map(parameter, earlier)], predicate)
        arguments = (*counts, *filled, *(values[x] for x in (*FIELDS, *earlier)))
        proof = rule("chosen_intro", kind, here(*arguments), values[symbol], proof)
    predicate = function([JUNCTION], _of_the_junction(function(general, lean(claims[-1], ()))))
    return theorem(
        name, constant(statement), rule("chosen_intro", JUNCTION.args[0], predicate, junction, proof)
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
