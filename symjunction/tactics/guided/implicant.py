"""The case that the solver's values are in: the comparisons and quantifiers that make the facts hold.

Reading a case also adds what gives its terms their meaning: definitions, witnesses and instances.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import UNIT, as_term, over
from symjunction.tactics.guided.proof_log import ProofLog
from symjunction.tactics.guided.units import Units
from symjunction.tactics.links import equal_pairs, fractional, renamed
from symjunction.tactics.solver_values import SolverValues
from symjunction.tactics.term_queries import (
    EXTREMA,
    conditions,
    content,
    is_costly,
    is_level,
    links_in,
    row_of,
    set_where,
    weight_of,
    without,
    witnesses_in,
)
from symjunction.terms.binding import domain_of, instantiate, within
from symjunction.terms.core import ONE, SIDE_OF, SIDES, SUBSETS, TRUE, M, Term, and_, implies, make, not_

# Where a row comes from: our own steps, the hypotheses and lemmas, or what is to be shown.
DERIVED, STATED, GOAL = range(3)

_FIRST = {"A": ONE, "B": normal(M + 1)} | {SUBSETS[side]: make("set", (TRUE,), side) for side in SIDES}


@dataclass
class Memory:
    """What one attempt keeps from case to case."""

    log: ProofLog
    units: Units
    opened: bool  # whether costly extrema get their definitions
    levels_opened: bool = False  # and the extrema just above them, where the goal does not compare those
    depth: int = 2  # the most witnesses that may each depend on the one before
    generation: dict[Term, int] = field(default_factory=dict)  # of each witness; the goal's own have 0
    local: set[Term] = field(default_factory=set)  # witnesses made to compare sums; no two are paired
    fills_domains: bool = False  # whether a domain of which a case names no element gets its first
    # The rows that come with a row: its simpler forms, and the multiples that have been tried.
    companions: dict[Term, list[Term]] = field(default_factory=lambda: defaultdict(list))
    multiples: dict[Term, list[Term]] = field(default_factory=lambda: defaultdict(list))
    prepared: set[Term] = field(default_factory=set)
    instances: dict[tuple[Term, Term], Term] = field(default_factory=dict)

    def keep(self, row: Term, other: Term) -> None:
        """Have the other polynomial in each later case that has the row."""
        if other not in self.multiples[row]:
            self.multiples[row].append(other)


class Implicant:
    """A row is a polynomial, free of conditions, that the case compares with zero."""

    def __init__(self, memory: Memory, values: SolverValues) -> None:
        self.memory, self.log, self.values = memory, memory.log, values
        self.rows: dict[Term, int] = {}  # each with its origin
        self.monomials: dict[Term, None] = {}
        self.atoms: dict[Term, None] = {}
        self.memberships: list[Term] = []
        self.elements: dict[str, dict[Term, None]] = defaultdict(dict)
        self.universals: dict[str, dict[Term, int]] = defaultdict(dict)  # and extrema, with their origins
        self.equations: dict[Term, None] = {}  # the rows that a stated equation makes zero
        self.has_closed_level = False
        self.too_deep = False  # whether a witness was withheld
        self._seen: set[Term] = set()
        self._fresh: set[Term] = set()  # facts that the solver has yet to see
        self._pending: list[tuple[Term, Term]] = []
        self._own, self._origin = True, GOAL
        goal = self.log.obligation.goal
        self._ranging = {fact for name, fact in goal.lemmas if name and fact.op == "all"}
        self._follow(goal.facts[-1])
        self._own = False
        self._instantiate()
        for fact in (*goal.facts, *(fact for _, fact in goal.lemmas)):
            self._follow(fact)
        self._instantiate()
        for domain in self.empty_domains() if memory.fills_domains else ():
            self._element(domain, _FIRST[domain])
        self._instantiate()

    def empty_domains(self) -> list[str]:
        """Those that the case says something of, without naming an element."""
        return [domain for domain in _FIRST if self.universals[domain] and not self.elements[domain]]

    def follow(self, fact: Term, fresh: bool = False, stated: bool = True) -> None:
        """Take in a fact that the values meet, or a fresh one, which they need not."""
        with self._from(STATED if stated else DERIVED):
            self._follow(fact, fresh)
        self._instantiate()

    def add_row(self, p: Term) -> None:
        with self._from(DERIVED):
            self._compare(p)
        self._instantiate()

    @property
    def goal_rows(self) -> list[Term]:
        return [row for row, origin in self.rows.items() if origin == GOAL]

    @contextmanager
    def _from(self, origin: int) -> Iterator[None]:
        before, self._origin = self._origin, origin
        yield
        self._origin = before

    # Statements

    def _follow(self, fact: Term, fresh: bool = False, holds: bool = True) -> None:
        if fact.op == "not":
            self._follow(fact.args[0], fresh, not holds)
            return
        key, seen = fact if holds else not_(fact), self._fresh if fresh else self._seen
        if key in seen:
            return
        seen.add(key)
        if fact.op in ("and", "or"):
            if (fact.op == "and") == holds:
                for part in fact.args:
                    self._follow(part, fresh, holds)
            elif fresh:
                self._prepare_all(fact)
            elif reasons := [part for part in fact.args if self.values.holds(part) == holds]:
                self._follow(min(reasons, key=self._cost), fresh, holds)
        elif fact.op == "all":
            if holds:
                self._universal(fact)
            else:
                self._witness(fact)
        elif fact.op == "member":
            self.memberships.append(fact)
        elif fact.op != "bool":
            if fresh:
                self._prepare_all(fact)
            else:
                self._compare(fact.args[0])
                if fact.op == "eq" and holds and self._origin != DERIVED:
                    self.equations[fact.args[0]] = None

    def _cost(self, reason: Term) -> int:
        """Of several reasons for a fact to hold, one that is in the case already adds least to it."""
        if reason in self._seen or not_(reason) in self._seen:
            return 0
        return 2 if _has_quantifier(reason) else 1

    def _prepare_all(self, fact: Term) -> None:
        """Define what a fresh fact compares, and so save the solver a round."""
        for p in _compared(fact):
            if not conditions(p):
                self._prepare(p)
            for mono in polynomial(p):
                for atom in mono.args:
                    if atom.op in ("min", "max") and self._is_open(atom) and atom not in self.memory.prepared:
                        self.memory.prepared.add(atom)
                        self._prepare_all(self.log.apply(rules.extremum, atom))

    # Numbers

    def _compare(self, p: Term) -> None:
        for test in conditions(p):
            self._follow(test, holds=self.values.holds(test))
        row = _row(self.values.resolved(p))
        if row is None or (row in self.rows and self.rows[row] >= self._origin):
            return
        self.rows[row] = self._origin
        for mono in polynomial(row):
            if mono not in self.monomials:
                self.monomials[mono] = None
                for atom in mono.args:
                    self._atom(atom)
        self._prepare(row)
        for other in self.memory.companions.get(row, ()):
            self._compare(other)
        if row in self.memory.multiples:
            with self._from(DERIVED):
                for other in self.memory.multiples[row]:
                    self._compare(other)

    def _prepare(self, row: Term) -> None:
        """Relate a row to its forms without a common factor, and without a quotient."""
        if row in self.memory.prepared:
            return
        self.memory.prepared.add(row)
        terms, factor = polynomial(row), content(row)
        if len(terms) > 1 and factor is not UNIT:
            primitive = as_term(over(terms, factor, 1))
            self.log.apply(rules.product, factor, primitive)
            self.memory.companions[row] += [primitive] if weight_of(factor) is factor else [primitive, factor]
        elif quotient := next((x for mono in terms for x in mono.args if x.op == "div"), None):
            self.memory.companions[row] += [quotient.args[1], self._cleared(row, quotient)]

    def _cleared(self, row: Term, q: Term) -> Term:
        top, bottom = q.args
        inside = {without(x, q): c for x, c in polynomial(row).items() if q in x.args}
        factor, (first, *others) = as_term(inside), inside
        if not others and weight_of(first) is first:
            level = normal(q - as_term(over(polynomial(row), first, inside[first])))
            self.log.apply(rules.product, first, normal(q - level))
            self.log.apply(rules.quotient, q, level)
            return normal(top - bottom * level)
        self.log.apply(rules.quotient, q, q)
        self.log.apply(rules.product, bottom, row)
        self.log.apply(rules.product, factor, normal(top - bottom * q))
        return normal(bottom * row + factor * (top - bottom * q))

    def _is_open(self, atom: Term) -> bool:
        if self.memory.opened or not is_level(atom):
            return True
        spoken_of = atom in _spoken_of(self.log.obligation.goal.facts)
        if is_costly(atom):  # the least of several may be opened, so that lemmas on each apply
            return spoken_of and atom.op in ("min", "least") and atom.value not in SIDE_OF
        if self.memory.levels_opened or spoken_of:
            return True
        self.has_closed_level = True
        return False

    def _atom(self, atom: Term) -> None:
        if atom in self.atoms:
            return
        self.atoms[atom] = None
        for domain, element in _named(atom):
            self._element(domain, element)
        if atom.op not in EXTREMA or not self._is_open(atom):
            return
        with self._from(min(self._origin, STATED) if is_level(atom) else self._origin):
            if atom.op in ("min", "max"):
                fresh = not self.log.has(rules.extremum, atom)
                self._follow(self.log.apply(rules.extremum, atom), fresh)
            else:
                own, self._own = self._own, False
                self._witness(atom)
                self._own = own
                self._universal(atom)

    def repair_links(self) -> None:
        """Add the facts about links as numbers that the values break."""
        before, counted = self.log.added, [atom for atom in self.atoms if atom.op == "witness"]
        for link in counted:
            self.log.apply(rules.in_domain, link.value)
        for row in fractional(self.rows, self.values):
            self.log.apply(rules.whole_number, row)
        for side in SIDES if self.log.added == before else ():
            for x, y in equal_pairs(self.elements[side], counted, self.values):
                self._identify(x, y)

    def _identify(self, x: Term, y: Term) -> None:
        for mono in [mono for mono in self.monomials if x in witnesses_in(mono) and x not in mono.args]:
            difference = normal(mono - renamed(mono, x, y))
            if self.values.number(difference) or not all(map(self.values.knows, polynomial(difference))):
                self.log.apply(rules.equal_links, x, y, mono, True)
            self.add_row(difference)
        for membership in [fact for fact in self.memberships if fact.args[0] is x]:
            self.log.apply(rules.equal_links, x, y, membership, False)

    # Binders

    def _witness(self, term: Term) -> None:
        memory, element = self.memory, rules.witness(term)
        if element not in memory.generation:
            age = 1 + max((memory.generation.get(w, 0) for w in witnesses_in(term)), default=0)
            if age > memory.depth and not self._own and element not in memory.local:
                self.too_deep = True
                return
            memory.generation[element] = 0 if self._own else age
        fresh = not self.log.has(rules.at_witness, term)
        fact = self.log.apply(rules.at_witness, term)
        self._element(term.value, element)
        if term.op == "all":
            where, body = (instantiate(arg, (element,)) for arg in term.args)
            fact = normal(and_(where, not_(body)))
        self._follow(fact, fresh)
        if term.value in SIDE_OF:
            self._follow(self.log.apply(rules.in_domain, term), fresh)

    def _universal(self, term: Term) -> None:
        if term not in self.universals[term.value]:
            self.universals[term.value][term] = max(self._origin, STATED)
            self._pending += [(term, element) for element in self.elements[term.value]]

    def _element(self, domain: str, element: Term) -> None:
        if element not in self.elements[domain]:
            self.elements[domain][element] = None
            self._pending += [(term, element) for term in self.universals[domain]]

    def _instantiate(self) -> None:
        while self._pending:
            pending, self._pending = self._pending, []
            for term, element in pending:
                self._origin = STATED if element in self.memory.local else self.universals[term.value][term]
                self._instance(term, element)
        self._origin = STATED

    def _instance(self, term: Term, element: Term) -> None:
        instances = self.memory.instances
        if (term, element) in instances:
            self._follow(instances[term, element])
        elif self._suits(term, element):
            fact = self.log.apply(rules.instance, term, element)
            if term.op == "all":
                where, body = (instantiate(arg, (element,)) for arg in term.args)
                fact = normal(implies(and_(within(term.value, element), where), body))
            instances[term, element] = fact
            self._follow(fact, fresh=True)

    def _suits(self, term: Term, element: Term) -> bool:
        local, inside = self.memory.local, witnesses_in(element)
        if term in self._ranging:  # a lemma used at each link would breed links to be used at
            return not any(self.memory.generation.get(w) for w in inside) or self._describes_junction(element)
        if element in local:
            return not any(
                w is not element and domain_of(w) == term.value for w in witnesses_in(term) & local
            )
        return True

    def _describes_junction(self, element: Term) -> bool:
        return any(element in witnesses_in(atom) for atom in self.atoms if is_costly(atom))


@cache
def _row(p: Term) -> Term | None:
    return row_of(polynomial(p))


@cache
def _has_quantifier(fact: Term) -> bool:
    return fact.op == "all" or (fact.op in ("and", "or", "not") and any(map(_has_quantifier, fact.args)))


@cache
def _compared(fact: Term) -> tuple[Term, ...]:
    """The polynomials that a fact compares with zero, outside its quantifiers."""
    if fact.op in ("le", "lt", "eq"):
        return fact.args[:1]
    parts = fact.args if fact.op in ("and", "or", "not") else ()
    return tuple(dict.fromkeys(p for part in parts for p in _compared(part)))


@cache
def _spoken_of(facts: tuple[Term, ...]) -> frozenset[Term]:
    """The terms in the facts, other than those only inside a level or inside a min at some link."""
    found: set[Term] = set()
    pending = list(facts)
    while pending:
        term = pending.pop()
        if term not in found:
            found.add(term)
            capped = term.op == "min" and bool(term.loose or links_in(term))
            if not capped and not is_level(term):
                pending += term.args
    return frozenset(found)


@cache
def _named(atom: Term) -> tuple[tuple[str, Term], ...]:
    """The links and sets that an atom names, each after its domain."""
    links = sorted(links_in(atom), key=lambda pair: pair[1].key)
    tests = conditions(atom.args[1]) if atom.op == "sum" and atom.value in SIDES else ()
    sets = ((SUBSETS[atom.value], set_where(atom.value, test)) for test in tests)
    return (*(pair for pair in links if _is_near(pair[1])), *sets)


def _is_near(link: Term) -> bool:
    """Whether a link is at most one step from a witness, or has none. A claim about a + 1 needs no a + 2."""
    return not witnesses_in(link) or -1 <= polynomial(link).get(UNIT, 0) <= 1
