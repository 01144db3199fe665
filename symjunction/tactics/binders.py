"""Instances of the binders that remain when a side has any number of links."""

from collections import defaultdict
from functools import cache

from symjunction.prover import rules
from symjunction.prover.normal import normal, polynomial
from symjunction.tactics.survey import DEFINING, STATED, Survey
from symjunction.terms.binding import instantiate
from symjunction.terms.core import SIDE_OF, SIDES, SUBSETS, Term, eq, make, subterms


@cache
def witnesses_in(term: Term) -> frozenset[Term]:
    return frozenset([term] if term.op == "witness" else (w for arg in term.args for w in witnesses_in(arg)))


@cache
def _over_subsets(term: Term) -> bool:
    return (term.op in ("least", "greatest") and term.value in SIDE_OF) or any(map(_over_subsets, term.args))


@cache
def _named_values(atom: Term) -> tuple[tuple[str, Term], ...]:
    """The links and sets that an atom names, each with its domain."""
    found = []
    for term in subterms(atom):
        if term.op == "symbol":
            found += [(side, link) for side, link in zip(term.value.sides, term.args, strict=True)]
    if atom.op == "sum" and atom.value in SIDES:
        body = atom.args[1]
        for test in (
            x.args[0] for x in (body.args[0].args if body.op == "poly" else (body,)) if x.op == "if"
        ):
            plain = test.op == "member" and test.args[1].op == "witness"
            found.append((SUBSETS[atom.value], test.args[1] if plain else make("set", (test,), atom.value)))
    return tuple((domain, value) for domain, value in found if not value.loose)


class Binders:
    """Instantiates every binder at every element in the pool of its domain.

    A local element is a witness made for one fact about a sum. It gets the facts that hold of every
    link, but is never paired with another, which keeps the number of instances linear.
    """

    def __init__(self, survey: Survey, hints: tuple[Term, ...]) -> None:
        self.survey = survey
        self.pools: dict[str, dict[Term, int]] = defaultdict(dict)  # element: generation
        self.local: set[Term] = set()
        self._done: set[tuple[Term, Term | None]] = set()
        self._identified: set[tuple[Term, Term, Term]] = set()
        for hint in hints:
            if hint.op == "set":
                self.pools[SUBSETS[hint.value]][hint] = 0
            elif hint.op in ("le", "lt", "eq", "and", "or", "not", "all", "member", "bool"):
                survey.read(hint, True)
                survey.read(hint, False)
            else:
                survey.read_number(hint, STATED)

    def saturate(self, limit: int, open_subsets: bool) -> None:
        """Witness the binders up to a generation, and instantiate at the elements up to it."""
        survey, size = self.survey, -1
        while size < len(self._done):
            size = len(self._done)
            survey.define_extrema()
            extrema = {
                atom: generation
                for atom, generation in survey.atoms.items()
                if atom.op in ("least", "greatest") and (open_subsets or not _over_subsets(atom))
            }
            for term, generation in [*survey.denied.items(), *extrema.items()]:
                if generation <= limit + (term.value in SIDE_OF and term.op != "all"):
                    self.witness(term, min(generation, limit))
            for atom, generation in survey.atoms.items():
                for domain, value in _named_values(atom):
                    self.pools[domain].setdefault(value, generation - (domain in SIDE_OF))
            for term, generation in [*survey.claimed.items(), *extrema.items()]:
                self._instantiate(term, generation, limit)

    def witness(self, term: Term, generation: int, local: bool = False) -> Term:
        element = rules.witness(term)
        if (term, None) not in self._done:
            self._done.add((term, None))
            self.pools[term.value][element] = generation
            if local or witnesses_in(term) & self.local:
                self.local.add(element)
            origin = STATED if term.op == "all" else DEFINING
            self.survey.apply(rules.at_witness, term, origin=origin, generation=generation)
            self._note_choice(term, element)
            if term.value in SIDE_OF:
                self.survey.apply(rules.in_domain, term, generation=generation)
        return element

    def _instantiate(self, term: Term, generation: int, limit: int) -> None:
        mentioned = witnesses_in(term) & self.local
        for value, age in list(self.pools[term.value].items()):
            apart = mentioned and not mentioned >= witnesses_in(value) & self.local
            if age <= limit and not apart and (term, value) not in self._done:
                self._done.add((term, value))
                origin = STATED if term.op == "all" else DEFINING
                self.survey.apply(
                    rules.instance, term, value, origin=origin, generation=max(generation, age + 1)
                )
                self._note_choice(term, value)

    def _note_choice(self, term: Term, value: Term) -> None:
        if term.op != "all":
            self.survey.choices.setdefault(term, []).append(normal(instantiate(term.args[1], (value,))))

    def relate_links(self) -> None:
        """Where the facts compare links as numbers: their bounds, and that equal links have equal values."""
        survey = self.survey
        counted = {
            w for p in survey.compared for mono in polynomial(p) for w in mono.args if w.op == "witness"
        }
        for side in SIDES:
            links = list(self.pools[side])
            for x in (x for x in links if x in counted):
                survey.apply(rules.in_domain, x.value)
                for y in (y for y in links if normal(eq(x, y)) in survey.equations):
                    self._identify(x, y)

    def _identify(self, x: Term, y: Term) -> None:
        survey = self.survey
        for term in [*survey.monomials, *survey.memberships]:
            if x in witnesses_in(term) and (x, y, term) not in self._identified:
                self._identified.add((x, y, term))
                survey.obligation.apply(rules.equal_links, x, y, term, term.op == "mono")
