"""Closed forms: each quantity simplified by general rules, and proved equal to its definition."""

from collections.abc import Iterator, Sequence
from itertools import islice

from symjunction.algebra.positivity import always_defined
from symjunction.algebra.simplify import EXTREMA, extremum, gathered, simplify, size
from symjunction.formulas.cases import around, shared_level
from symjunction.formulas.pieces import Piece
from symjunction.formulas.proving import SECONDS, decide_goal, example, samples
from symjunction.formulas.sources import Quantity
from symjunction.kernel.theorem import Theorem
from symjunction.models.domain import Domain, replaced
from symjunction.models.satisfiability import NotProved
from symjunction.tactics.extrema import Spreading, Tactic
from symjunction.terms.core import TRUE, Term, eq, not_, subterms
from symjunction.terms.evaluate import Evaluator, Point, Undefined
from symjunction.terms.text import to_text

_POINTS = 48
_MAX_ARGUMENTS = 32  # of a min or max that is searched for arguments to drop
_MAX_PIECES = 10
_MAX_INLINED = 80


def closed_forms(
    domain: Domain, quantities: Sequence[Quantity], witness: Point
) -> list[tuple[Term, Theorem]]:
    """For each quantity a form, which may use the names of earlier ones, and its theorem."""
    return list(map(_Simplifier(domain, witness).simplest, quantities))


class _Simplifier:
    """Sample points suggest what may be dropped. Only the kernel accepts a form."""

    def __init__(self, domain: Domain, witness: Point) -> None:
        self.domain = domain
        inside = (
            x for x in islice(samples(domain), 4 * _POINTS) if not domain.given or domain.holds(TRUE, x)
        )
        self.points = [Evaluator(domain.m, domain.n, x) for x in (*islice(inside, _POINTS), witness)]
        self.meanings: dict[Term, Term] = {}  # a name: its definition
        self.inlined: dict[Term, Term] = {}  # a name: its closed form over the parameters alone

    def simplest(self, quantity: Quantity) -> tuple[Term, Theorem]:
        definition = self.domain.restrict(quantity.definition)
        named = replaced(definition, self._names(quantity.name))
        tactics = (Tactic(), *around(shared_level([definition])), Spreading())
        for _ in range(3):
            known = len(self.points)
            for form in self._forms(quantity, definition, named):
                outcome = decide_goal(self.domain, eq(self._meaning(form), definition), SECONDS, tactics)
                if outcome.proved:
                    self.meanings[quantity.name] = definition
                    self.inlined[quantity.name] = replaced(form, self.inlined)
                    return form, outcome.theorems[0]
                if outcome.point is not None:
                    self._remember(outcome.point)
                    break
            if len(self.points) == known:
                break
        raise NotProved(f"could not prove a closed form of {to_text(quantity.name)}")

    def _names(self, user: Term) -> dict[Term, Term]:
        """The names that a quantity may use. Of its own kind, only the fluxes build on each other."""
        usable = (x for x in self.meanings if x.value != user.value or user.value.name == "f")
        return {self.meanings[x]: x for x in usable if size(self.meanings[x]) > 1}

    def _forms(self, quantity: Quantity, definition: Term, named: Term) -> list[Term]:
        """Forms that seem equal to the definition, the best first."""
        short = gathered(self._pruned(simplify(named, self.domain.rows)))
        written_out = [self._from_pieces(definition)]
        if size(full := replaced(short, self.inlined)) <= _MAX_INLINED:
            written_out.insert(0, self._pruned(simplify(full, self.domain.rows)))
        room = max(quantity.room, min(size(short) + 2, _MAX_INLINED // 2))
        fitting = [x for x in sorted(map(gathered, filter(None, written_out)), key=size) if size(x) <= room]
        return list(dict.fromkeys((*fitting, short, named)))

    def _meaning(self, form: Term) -> Term:
        return replaced(form, self.meanings)

    def _remember(self, point: Point) -> None:
        self.points.insert(0, Evaluator(self.domain.m, self.domain.n, point))

    def _agree(self, x: Term, y: Term) -> bool:
        try:
            return all(value(x) == value(y) for value in self.points)
        except Undefined:
            return False

    def _seem_equal(self, x: Term, y: Term) -> bool:
        x, y = self._meaning(x), self._meaning(y)
        if not self._agree(x, y):
            return False
        if point := example(self.domain, not_(eq(x, y))):
            self._remember(point)
        return not point

    def _pruned(self, term: Term) -> Term:
        """The term without the arguments of mins and maxes that never decide its value."""
        while smaller := next((x for x in self._without_one(term) if self._seem_equal(x, term)), None):
            term = simplify(smaller, self.domain.rows)
        return term

    def _without_one(self, term: Term) -> Iterator[Term]:
        if size(term) < 2000:
            for node in subterms(term):
                if node.op in EXTREMA and len(node.args) <= _MAX_ARGUMENTS:
                    for dropped in reversed(node.args):
                        yield replaced(
                            term, {node: EXTREMA[node.op](*(x for x in node.args if x is not dropped))}
                        )
                elif node.op == "ite":
                    yield from (replaced(term, {node: branch}) for branch in node.args[1:])

    def _from_pieces(self, term: Term) -> Term | None:
        """A continuous term of few pieces, as the least of the maxima of the pieces that lie under it."""
        for _ in range(_MAX_PIECES):
            pieces: dict[Term, None] = {}
            for value in self.points:
                pieces[simplify(Piece(value)(term), self.domain.rows)] = None
                if len(pieces) > _MAX_PIECES or not all(map(always_defined, pieces)):
                    return None
            under = {frozenset(x for x in pieces if value(x) <= value(term)) for value in self.points}
            form = extremum("min", (extremum("max", x) for x in under if not any(y < x for y in under)))
            if not self._agree(form, term):
                return None
            if self._seem_equal(form, term):
                return self._pruned(form)
        return None
