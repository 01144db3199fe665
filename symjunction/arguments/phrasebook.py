"""Normal forms back into terms as they were written, so far as the claim and its lemmas wrote them."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from itertools import combinations

from symjunction.arguments.vocabulary import Name, Vocabulary
from symjunction.arguments.wording import Unprintable, element
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import UNIT, Polynomial, invertible, merged, plus, powers, scaled
from symjunction.language.surface_terms import written_name
from symjunction.terms.binding import abstract, binder, bound, domain_of, instantiate
from symjunction.terms.core import (
    BINDERS,
    ONE,
    SIDE_OF,
    SIDES,
    TRUE,
    ZERO,
    M,
    Number,
    Term,
    add,
    and_,
    eq,
    implies,
    ite,
    make,
    mul,
    not_,
    num,
    or_,
    rebuild,
)
from symjunction.terms.statement import Size

_COMPARISONS = ("le", "lt", "eq")
_STATEMENTS = ("and", "or", "not", "all", "member", "bool")
_MOST_LINKS = 4  # whose subsets are all given names


class Phrasebook:
    """`prepared` takes a written term to the normal form that the proof has for it.

    `taken_at` has the elements at which the proof takes each binder, by the binder's normal form.
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        prepared: Callable[[Term], Term],
        size: Size,
        taken_at: Mapping[Term, list[Term]],
    ) -> None:
        self.vocabulary, self.prepared, self._size, self._taken_at = vocabulary, prepared, size, taken_at
        self._links = {side: [element(0, side)] for side in SIDES}
        for term, values in taken_at.items():
            self._links.get(term.value, []).extend(values)
        self._seen: set[Term] = set()
        self._statements: dict[Term, Term] = {}
        self._sides: dict[Term, tuple[Term, Term]] = {}  # x and y, where x - y has the sign of the key
        self._atoms: dict[Term, tuple[Term, Term, Number]] = {}  # a written multiple, and the factors
        self._compounds: dict[Term, Polynomial] = {}  # named terms and sums that are more than one atom
        self.named_whole: dict[Term, Term] = {}  # the least named statement that has this one as a part
        self.numbers: dict[Term, Term] = {}

    # Learning

    def learn(self, *terms: Term) -> None:
        """All that the terms say comes before their instances, whose sets have to be put into words."""
        pending, binders = [self.vocabulary.tidy(term) for term in terms], []
        for term in pending:
            if term in self._seen or term.op in ("num", "witness", "set"):
                continue
            self._seen.add(term)
            pending += term.args
            if term.loose:
                continue
            form = self.prepared(term)
            if term.op in _COMPARISONS:
                self._compare(*term.args)
            elif term.op in _STATEMENTS:
                self._statement(term, form)
            else:
                form = self._number(term, form)
            binders += [(term, form)] * (term.op in BINDERS)
        if binders:
            self.learn(*(x for pair in binders for x in self._instances(*pair)))

    def _compare(self, x: Term, y: Term) -> None:
        form = self.prepared(make("le", (x, y)))
        if form.op == "le":
            self._sides.setdefault(form.args[0], (x, y))
        elif form.op == "not" and form.args[0].op == "lt":
            self._sides.setdefault(form.args[0].args[0], (y, x))

    def _statement(self, term: Term, form: Term) -> None:
        self._statements.setdefault(form, term)
        self._statements.setdefault(not_(form), not_(term))
        wholes = [term] if self.vocabulary.names_for(term) else []
        if term.op == "and":
            wholes += [and_(*term.args[start:end]) for start, end in self.vocabulary.named_runs(term)]
        for whole in wholes:
            for part in whole.args if whole.op == "and" else (whole,):
                self.named_whole[self.prepared(part)] = whole

    def _number(self, term: Term, form: Term) -> Term:
        """It returns the atom that the term is a multiple of, if there is one."""
        self.numbers.setdefault(form, term)
        if term.op in ("min", "max"):
            for argument in term.args:
                self._compare(term, argument)
        p, named = polynomial(form), bool(self.vocabulary.names_for(term))
        if len(p) == 1 and (named or term.op not in ("add", "mul")):
            ((mono, coefficient),) = p.items()
            atoms = [x for x in mono.args if not invertible(x) or len(mono.args) == 1]
            if (
                len(atoms) == 1
                and powers(mono)[atoms[0]] == 1
                and (atoms[0].op != "symbol" or term.op == "symbol")
            ):
                rest = merged(mono, make("mono", (atoms[0],), (1,)), -1)
                ways = (self._atoms.get(atoms[0], (term, rest, coefficient)), (term, rest, coefficient))
                self._atoms[atoms[0]] = max(
                    ways, key=lambda x: (bool(self.vocabulary.names_for(x[0])), x[1] is UNIT)
                )
                return atoms[0]
        if p and (named or term.op == "sum") and term.op != "symbol" and form.op == "poly":
            self._compounds[term] = p
        return form

    def _instances(self, term: Term, form: Term) -> Iterable[Term]:
        values = self.elements(term.value)
        if not values:
            values = self._links.get(term.value, []) if term.op == "sum" else self._taken_at.get(form, [])
        for value in dict.fromkeys(values):
            where, body = (self.vocabulary.tidy(instantiate(x, (self._element(value),))) for x in term.args)
            if term.op in ("least", "greatest"):
                self._compare(body, term)
            yield from (implies(where, body),) if term.op == "all" else (where, body)

    def _element(self, value: Term) -> Term:
        try:
            return self.number(value)
        except Unprintable:
            return value

    def elements(self, domain: str) -> list[Term]:
        """All of a domain, if the proof wrote it out."""
        side = SIDE_OF.get(domain, domain)
        m, size = self._size[0], self._size[SIDES.index(side)] or 0
        links = [(ZERO if side == "A" else num(m) if m else M) + (place + 1) for place in range(size)]
        if domain in SIDES:
            return links
        chosen = (
            (x for count in range(size) for x in combinations(links, count + 1))
            if size <= _MOST_LINKS
            else ()
        )
        return [make("set", (or_(*(eq(bound(0, side), link) for link in x)),), side) for x in chosen]

    # Looking up

    def statement(self, form: Term, depth: int = 0) -> Term:
        op, args = form.op, form.args
        if op in _COMPARISONS:
            return rebuild(form, self._sides.get(args[0]) or self._apart(args[0], depth))
        if op == "not" and args[0].op in _COMPARISONS:
            return not_(self.statement(args[0], depth))
        if form in self._statements:
            return self._statements[form]
        if op == "all":
            new, body = self._opened(form, depth)
            return binder("all", form.value, abstract(self.statement(body, depth + 1), new, form.value))
        if op == "member":
            return rebuild(form, (self.number(args[0], depth), args[1]))
        if op not in _STATEMENTS:
            raise Unprintable
        parts = [self.statement(x, depth) for x in args]
        return rebuild(form, tuple(sorted(parts, key=lambda x: x.op == "all")))

    def name_of(self, atom: Term) -> Name | None:
        """The definition that an atom is a multiple of."""
        written = self._atoms[atom][0] if atom in self._atoms else self.numbers.get(atom, atom)
        return next((name for name, _ in self.vocabulary.names_for(written)), None)

    def symbol_name(self, form: Term) -> str:
        """The name of a symbol, without its links."""
        return written_name(form.value) if form.op == "symbol" else ""

    def is_written(self, form: Term) -> bool:
        """Whether the claim, a lemma or a definition has this statement, or compares the same two things."""
        form = not_(form) if form.op == "not" else form
        return form.args[0] in self._sides if form.op in _COMPARISONS else form in self._statements

    def _opened(self, form: Term, depth: int) -> tuple[Term, Term]:
        new = element(depth, form.value)
        return new, normal(instantiate(form.args[1], (new,)))

    def _apart(self, difference: Term, depth: int) -> tuple[Term, Term]:
        """Two sides with no minus sign."""
        terms = self._terms(polynomial(difference), depth)
        least = min((max(c, -c) for c, x in terms if x is not ONE), default=1)
        return (
            add(*(num(Fraction(c, least)) * x for c, x in terms if c > 0)),
            add(*(num(Fraction(-c, least)) * x for c, x in terms if c < 0)),
        )

    def number(self, form: Term, depth: int = 0) -> Term:
        if form.op == "set":
            new = element(depth, form.value)
            test = self.statement(normal(instantiate(form.args[0], (new,))), depth + 1)
            return make("set", (abstract(test, new, form.value),), form.value)
        if form in self.numbers or domain_of(form):
            return self.numbers.get(form, form)
        terms = sorted(self._terms(polynomial(form), depth), key=lambda x: (x[0] < 0, x[1] is ONE))
        return add(*(num(c) * x for c, x in terms))

    def _terms(self, p: Polynomial, depth: int) -> list[tuple[Number, Term]]:
        """A polynomial as a sum of multiples of written terms."""
        found: list[tuple[Number, Term]] = []
        for term, q in sorted(self._compounds.items(), key=lambda x: -len(x[1])):
            if q.keys() <= p.keys() and len(ratios := {Fraction(p[x]) / c for x, c in q.items()}) == 1:
                found.append((ratio := ratios.pop(), term))
                p = plus(p, scaled(q, -ratio))
        return found + [self._monomial(mono, c, depth) for mono, c in p.items()]

    def _monomial(self, mono: Term, coefficient: Number, depth: int) -> tuple[Number, Term]:
        factors, tests, weights = [], [], UNIT
        for atom, power in powers(mono).items():
            if invertible(atom):
                weights = merged(weights, make("mono", (atom,), (power,)))
            elif atom.op == "if":
                tests.append(self.statement(atom.args[0], depth))
            else:
                term, rest, size = self._atoms.get(atom) or (self._atom(atom, depth), UNIT, 1)
                for _ in range(power):
                    factors.append(term)
                    weights, coefficient = merged(weights, rest, -1), Fraction(coefficient) / size
        above, below = ([x for x, k in powers(weights).items() for _ in range(sign * k)] for sign in (1, -1))
        product = mul(*sorted((*factors, *above), key=lambda x: len(x.args) if x.op == "symbol" else 0))
        return coefficient, ite(and_(*tests), product / mul(*below) if below else product, ZERO)

    def _atom(self, atom: Term, depth: int) -> Term:
        if atom.op not in BINDERS:
            return rebuild(atom, tuple([self.number(x, depth) for x in atom.args]))
        new, body = self._opened(atom, depth)
        where = self.statement(normal(instantiate(atom.args[0], (new,))), depth + 1)
        body = self.number(body, depth + 1)
        if atom.op == "sum" and where is TRUE and body.op == "ite" and body.args[2] is ZERO:
            where, body = body.args[:2]
        return binder(atom.op, atom.value, abstract(body, new, atom.value), abstract(where, new, atom.value))
