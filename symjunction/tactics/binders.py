"""Instances of the binders that remain when a side has any number of links."""

from collections import defaultdict
from functools import cache

from symjunction.prover import rules
from symjunction.prover.normal import normal, polynomial
from symjunction.prover.polynomials import is_integer
from symjunction.tactics.survey import DEFINING, STATED, Survey
from symjunction.terms.binding import instantiate
from symjunction.terms.core import ONE, SIDE_OF, SIDES, SUBSETS, M, N, Term, eq, make, subterms

Hint = tuple[str | None, Term]  # a term to consider, after the side that its variable 0 runs over, if any


@cache
def witnesses_in(term: Term) -> frozenset[Term]:
    return frozenset([term] if term.op == "witness" else (w for arg in term.args for w in witnesses_in(arg)))


@cache
def over_subsets(term: Term) -> bool:
    return (term.op in ("least", "greatest") and term.value in SIDE_OF) or any(map(over_subsets, term.args))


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


def _origin(term: Term) -> int:
    return STATED if term.op == "all" else DEFINING


class Binders:
    """Instantiates every binder at every element in the pool of its domain.

    A local element is a witness made for one fact about a sum. It gets the facts that hold of every
    link, but is never paired with another, which keeps the number of instances linear.
    """

    def __init__(self, survey: Survey, hints: tuple[Hint, ...]) -> None:
        self.survey = survey
        self.pools: dict[str, dict[Term, int]] = defaultdict(dict)  # element: generation
        self.local: set[Term] = set()
        self._late: set[Term] = set()
        self._done: set[tuple[Term, Term | None]] = set()
        self._identified: set[tuple[Term, Term, Term]] = set()
        self._hints = hints

    def merge_premises(self) -> None:
        """The lemmas' hypotheses are expected to hold, so one witness a side does for all of them."""
        survey, premises = self.survey, defaultdict(list)
        for _, fact in survey.obligation.goal.lemmas:
            for part in fact.args if fact.op == "or" else ():
                if part.op == "not" and part.args[0].op == "and":
                    for premise in (x for x in part.args[0].args if x in survey.denied):
                        premises[premise.value].append(premise)
        for terms in premises.values():
            merged = normal(rules.together(*terms).args[0].args[0]) if len(set(terms)) > 1 else terms[0]
            survey.obligation.apply(rules.together, *terms)
            survey.denied |= dict.fromkeys(terms, 1)
            self.witness(merged, 0, local=True)

    def _collect(self) -> None:
        """Add to the pools what the hints and the facts name."""
        survey = self.survey
        for side, hint in self._hints:
            links = (
                [x for x, age in self.pools[side].items() if not age and x not in self.local] if side else []
            )
            for term in [instantiate(hint, (link,)) for link in links] if side else [hint]:
                self._mention(term)
        for atom, generation in survey.atoms.items():
            for domain, value in _named_values(atom):
                self._offer(domain, value, generation)
        # The first and last links, where the facts speak of how many there are.
        sizes = {x for p, origin in survey.compared.items() if origin == STATED for x in (p, *subterms(p))}
        for size, side, ends in ((M, "A", (ONE, M)), (N, "B", (M + 1, M + N))):
            for link in ends if size in sizes else ():
                self.pools[side].setdefault(normal(link), 1)

    def _mention(self, term: Term) -> None:
        if term.op == "set":
            self._offer(SUBSETS[term.value], make("set", (normal(term.args[0]),), term.value), 0)
        elif term.op in ("le", "lt", "eq", "and", "or", "not", "all", "member", "bool"):
            self.survey.read(normal(term), True)
            self.survey.read(normal(term), False)
        else:
            self.survey.read_number(normal(term), STATED)

    def _offer(self, domain: str, value: Term, generation: int) -> None:
        if value.op == "set":  # a set is as new as the newest link in its description
            ages = (self.pools[x.value.value].get(x, generation) for x in witnesses_in(value))
            generation = max(ages, default=0)
        self.pools[domain].setdefault(value, generation)

    def saturate(self, limit: int, opened: int) -> None:
        """Witness the binders up to a generation, and instantiate at the elements up to it."""
        survey, size = self.survey, -1
        while size < len(self._done) + len(survey.atoms):
            size = len(self._done) + len(survey.atoms)
            survey.define_extrema()
            extrema = {
                atom: generation
                for atom, generation in survey.atoms.items()
                if atom.op in ("least", "greatest") and over_subsets(atom) + (atom.value in SIDE_OF) <= opened
            }
            for term, generation in [*survey.denied.items(), *extrema.items()]:
                # An extremum met in an instance, such as Γ at one exit, is no new step of the argument.
                if generation <= limit + (term.op != "all" and not witnesses_in(term) & self._late):
                    element = self.witness(term, min(generation, limit))
                    self._late |= {element} if generation > limit else set()
            self._collect()
            for term, generation in [*survey.claimed.items(), *extrema.items()]:
                self._instantiate(term, generation, limit)

    def witness(self, term: Term, generation: int, local: bool = False) -> Term:
        element = rules.witness(term)
        if (term, None) not in self._done:
            self.survey.apply(rules.at_witness, term, origin=_origin(term), generation=generation)
            if term.value in SIDE_OF:
                self.survey.apply(rules.in_domain, term, generation=generation + 1)
            self._done.add((term, None))
            self.pools[term.value][element] = generation
            if local or witnesses_in(term) & self.local:
                self.local.add(element)
        return element

    def _instantiate(self, term: Term, generation: int, limit: int) -> None:
        mentioned = witnesses_in(term) & self.local
        for value, age in list(self.pools[term.value].items()):
            if age > limit or (term, value) in self._done:
                continue
            if mentioned and not mentioned >= witnesses_in(value) & self.local:
                continue
            newest = max(generation, age + 1)
            self.survey.apply(rules.instance, term, value, origin=_origin(term), generation=newest)
            self._done.add((term, value))
            if term.op != "all":
                self.survey.choices.setdefault(term, []).append(normal(instantiate(term.args[1], (value,))))

    def relate_links(self) -> None:
        """Where the facts compare links as numbers: their bounds, and that equal links have equal values."""
        survey = self.survey
        for p in [p for p in survey.compared if is_integer(p)]:
            survey.apply(rules.whole_number, p)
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
