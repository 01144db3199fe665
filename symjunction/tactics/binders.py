"""Instances of the binders that remain when a side has any number of links."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import chain

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import is_integer
from symjunction.tactics.solver_values import must_fail
from symjunction.tactics.term_index import DEFINING, STATED, TermIndex
from symjunction.tactics.term_queries import (
    alone,
    atoms_of,
    conditions,
    set_where,
    witnesses_in,
)
from symjunction.terms.binding import bound, instantiate, shift
from symjunction.terms.core import ONE, SIDE_OF, SIDES, SUBSETS, TRUE, M, N, Term, eq, make, subterms

Hint = tuple[str | None, Term]  # a term to consider, after the side that its variable 0 runs over, if any

_ENDS = ((M, "A", (ONE, M)), (N, "B", (M + 1, M + N)))


@cache
def over_subsets(term: Term) -> bool:
    return (term.op in ("least", "greatest") and term.value in SIDE_OF) or any(map(over_subsets, term.args))


@cache
def _links_named(term: Term) -> tuple[tuple[str, Term], ...]:
    own = zip(term.value.sides, term.args, strict=True) if term.op == "symbol" else ()
    links = [(side, link) for side, link in own if not link.loose and link.op != "witness"]
    return tuple(dict.fromkeys(chain(links, *map(_links_named, term.args))))


@cache
def _named_values(atom: Term) -> tuple[tuple[str, Term], ...]:
    """The links and sets that an atom names, each with its domain. Witnesses are in the pools already."""
    found = list(_links_named(atom))
    if atom.op == "sum" and atom.value in SIDES:
        found += _filters(atom.value, atom.args[1])
    return tuple(dict.fromkeys(x for x in found if not x[1].loose and x[1].op != "witness"))


def _filters(side: str, body: Term) -> Iterator[tuple[str, Term]]:
    """The sets that a summand is restricted to, and the last link of any that is a prefix."""
    variable = bound(0, side)
    for test in conditions(body):
        yield SUBSETS[side], set_where(side, test)
        if test.op in ("le", "lt") and (slope := polynomial(test.args[0]).get(alone(variable))):
            edge = normal(variable - test.args[0] / slope)
            if is_integer(edge) and not edge.loose:
                yield side, shift(edge, -1)


def prefix_ends(total: Term) -> list[Term]:
    """The last link of each prefix that a sum is restricted to."""
    return [x for domain, x in _filters(total.value, total.args[1]) if domain in SIDES]


def _cost(extremum: Term, generation: int) -> int:
    """How reluctant to be about opening it: see `Step.opened`."""
    return 3 + (generation > 0) if extremum.value in SIDE_OF else 1 + over_subsets(extremum)


def _origin(term: Term) -> int:
    return STATED if term.op == "all" else DEFINING


class Binders:
    """Instantiates every binder at every element in the pool of its domain.

    A local element is a witness made for one fact about a sum, or for a lemma's hypotheses. It gets the
    facts that hold of every link, but is never paired with another, which keeps the instances few.
    """

    def __init__(self, index: TermIndex, hints: tuple[Hint, ...]) -> None:
        self.index, self._hints = index, hints
        self.pools: dict[str, dict[Term, int]] = defaultdict(dict)  # element: generation
        self.local: set[Term] = set()
        self._late: set[Term] = set()  # witnesses of extrema that were themselves met in an instance
        self._own: set[Term] = set()  # the goal's own witnesses
        self._ranging = {fact for _, fact in index.obligation.goal.lemmas}
        self._done: set[tuple[Term, Term | None]] = set()

    def links(self, side: str, limit: int) -> list[Term]:
        """The elements up to a generation that are not local."""
        return [x for x, age in self.pools[side].items() if age <= limit and not witnesses_in(x) & self.local]

    def saturate(self, limit: int, opened: int) -> None:
        """Witness the extrema and what the goal denies, and instantiate at elements up to a generation."""
        index, size = self.index, -1
        while size < len(self._done) + len(index.atoms):
            size = len(self._done) + len(index.atoms)
            index.define_extrema()
            for term in [term for term, generation in index.denied.items() if not generation]:
                self._own.add(self.witness(term, 0))
            # A plain min or max bounds the links that there are, even while it is closed.
            extrema = {
                atom: generation
                for atom, generation in index.atoms.items()
                if atom.op in ("least", "greatest") and _cost(atom, generation) <= max(opened, 1)
            }
            if opened:
                self._open(extrema, limit)
            self._collect()
            for term in (term for term in extrema if term.value in SIDE_OF):
                self._offer_plain_sets(SIDE_OF[term.value])
            for term, generation in [*index.claimed.items(), *extrema.items()]:
                self._instantiate(term, generation, limit)

    def _open(self, extrema: dict[Term, int], limit: int) -> None:
        for term, generation in extrema.items():
            if generation <= limit:
                self.witness(term, generation)
            elif generation == limit + 1 and not witnesses_in(term) & self._late:
                # One met in an instance, such as Γ at one exit, is no new step of the argument.
                self._late.add(self.witness(term, limit))

    def demand(self) -> bool:
        """Witness the quantifiers that the solver needs to fail. Say whether there were any."""
        waiting = [term for term in self.index.denied if (term, None) not in self._done]
        needed = must_fail(self.index.obligation, waiting)
        # One that a hypothesis says fails comes first: its witness may settle the others.
        for term in [
            x for x in needed if x not in self.index.merged and x not in self.index.claimed
        ] or needed:
            self.witness(term, 0)
        return bool(needed)

    def witness(self, term: Term, generation: int, local: bool = False) -> Term:
        element = rules.witness(term)
        if (term, None) not in self._done:
            self.index.apply(rules.at_witness, term, origin=_origin(term), generation=generation)
            if term.value in SIDE_OF:
                self.index.apply(rules.in_domain, term, generation=generation + 1)
            self._done.add((term, None))
            self.pools[term.value][element] = generation
            if local or term in self.index.premises or witnesses_in(term) & self.local:
                self.local.add(element)
        return element

    def _instantiate(self, term: Term, generation: int, limit: int) -> None:
        mentioned = witnesses_in(term) & self.local
        for value, age in list(self.pools[term.value].items()):
            if age > limit or (term, value) in self._done:
                continue
            if mentioned and not mentioned >= witnesses_in(value) & self.local:
                continue
            # A lemma used at each link would otherwise breed links to be used at.
            if term in self._ranging and (value in self.local or not witnesses_in(value) <= self._own):
                continue
            newest = max(generation, age + 1)
            self.index.apply(rules.instance, term, value, origin=_origin(term), generation=newest)
            self._done.add((term, value))
            if term.op != "all":
                self.index.choices.setdefault(term, []).append(normal(instantiate(term.args[1], (value,))))

    def _collect(self) -> None:
        """Add to the pools what the hints and the facts name."""
        index = self.index
        for side, hint in self._hints:
            for term in [instantiate(hint, (link,)) for link in self.links(side, 0)] if side else [hint]:
                self._mention(term)
        for atom, generation in index.atoms.items():
            for domain, value in _named_values(atom):
                self._offer(domain, value, generation)
        # The first and last links, where the facts speak of how many there are.
        for size, side, ends in _ENDS:
            if size in index.atoms and any(
                origin == STATED and size in atoms_of(p) for p, origin in index.compared.items()
            ):
                for link in ends:
                    self._offer(side, normal(link), 1)

    def _offer_plain_sets(self, side: str) -> None:
        """The whole side, and later each of the goal's links alone."""
        self._offer(SUBSETS[side], make("set", (TRUE,), side), 0)
        for link in self.links(side, 0):
            self.pools[SUBSETS[side]].setdefault(make("set", (normal(eq(bound(0, side), link)),), side), 1)

    def _mention(self, term: Term) -> None:
        if term.op == "set":
            self._offer(SUBSETS[term.value], make("set", (normal(term.args[0]),), term.value), 0)
        elif term.op in ("le", "lt", "eq", "and", "or", "not", "all", "member", "bool"):
            self.index.read(normal(term), True)
            self.index.read(normal(term), False)
        elif is_integer(normal(term)):
            self._offer("B" if N in subterms(term) or term is M + 1 else "A", normal(term), 0)
        else:
            self.index.read_number(normal(term), STATED)

    def _offer(self, domain: str, value: Term, generation: int) -> None:
        if value.op == "set":  # a set is as new as the newest link in its description
            generation = max(
                (self.pools[x.value.value].get(x, generation) for x in witnesses_in(value)), default=0
            )
        if value.op != "witness":
            self.pools[domain][value] = min(generation, self.pools[domain].get(value, generation))
