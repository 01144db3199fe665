"""Why a step holds, in words."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from symjunction.arguments.facts import Fact, Reason, Why, options
from symjunction.arguments.ledger import witnesses
from symjunction.arguments.material import Material
from symjunction.arguments.oracle import GaveUp
from symjunction.arguments.vocabulary import Name
from symjunction.arguments.wording import Unprintable, Wording, is_comparison
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import invertible
from symjunction.language.surface_terms import symbols_in
from symjunction.render.arguments.prose import Math, Words, listed
from symjunction.terms.core import TRUE, ZERO, Term, add, eq, le, not_, or_, subterms

NOUNS = {
    "A": "approach",
    "B": "exit",
    "subsets(A)": "non-empty set of approaches",
    "subsets(B)": "non-empty set of exits",
}
_PLURALS = {"A": "the approaches", "B": "the exits"}
_EXTREMA = {"min": "min", "least": "min", "max": "max", "greatest": "max"}
_BOUNDS = {"d": "0 <= d <= C", "s": "0 <= s <= C"}
_FORMULAS = ("add", "mul", "div", "sum", "ite")  # what the normal form multiplies out
_SHORT = 60  # characters, of a term that is worth repeating in a reason


def article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


class Reasons:
    """`labels` has what to call each thing that a reason is about, and `names` the elements in scope."""

    def __init__(
        self, material: Material, wording: Wording, labels: Mapping[object, str], names: Mapping[Term, str]
    ) -> None:
        self._book, self._wording, self._labels, self._names = material.book, wording, labels, names
        self._material = material

    def __call__(self, statement: Term, facts: Sequence[Fact]) -> Words:
        """As in "by 2 and (H1); definition of θ; summing over the approaches"."""
        labels = {self._labels[x.reason.about] for x in facts if x.reason.about in self._labels}
        order = sorted(
            labels, key=lambda x: ("H" in x, x.startswith("("), x.strip("()0123456789"), len(x), x)
        )
        applied = {x.reason.occasion[0] for x in facts if x.reason.why is Why.LOGIC}
        # One that is applied to no link only meets a lemma's own standing hypothesis.
        standing = (
            x
            for x in facts
            if x.reason.why is Why.STANDING and (x.formula.op != "all" or x.formula in applied)
        )
        cited = [self._with_parts(label, facts) for label in order]
        others = sum("H" not in label for label in order)
        cited[others:others] = _as_math(_standing(x.reason.about) for x in standing)
        extrema = {
            x.reason.about: self._book.name_of(x.reason.about) for x in facts if x.reason.why is Why.EXTREMUM
        }
        opened = self._opened(statement, facts)
        defined = _as_math(map(self._called, (*filter(None, extrema.values()), *opened)))
        defined += _distinct((_kind_of(term),) for term, name in extrema.items() if not name)
        scalings = dict.fromkeys(x.reason for x in facts if x.reason.why is Why.SCALING)
        products = {x: self._product(x, facts) for x in scalings}
        is_general = not is_comparison(statement) or any(x.reason.why is Why.SUMMING for x in facts)
        scaled = (x.about for x in scalings if not products[x])
        groups = {
            "by ": cited,
            "whether or not ": _as_math(self._alternatives(facts) if is_comparison(statement) else ()),
            "applied to ": _distinct(words for fact in facts for words in self._place(fact, statement)),
            f"definition{'s' * (len(defined) > 1)} of ": defined,
            "scaling by ": _distinct(
                words for factor in scaled for words in self._factors(factor, is_general)
            ),
        }
        clauses = [(start, *listed(items)) for start, items in groups.items() if items]
        clauses += _distinct(words for name in opened for words in self._split_off(name))
        clauses += _distinct(filter(None, products.values()))
        clauses += _distinct(words for fact in facts for words in self._about_sums(fact))
        clauses += [("algebra",)] * bool(
            clauses and self._material.oracle.nonlinear and any(x.reason.why is not Why.STEP for x in facts)
        )
        return listed(clauses, "; ", "; ") or ("by the definitions, and algebra",)

    def _loosely(self, term: Term) -> str:
        """The text of a term. An element that has no name goes by the usual letter of its kind."""
        letters = {x: self._wording.letter(x.value.value, self._names) for x in witnesses(term)}
        with suppress(Unprintable):
            return self._wording(term, letters | dict(self._names))
        return ""

    def _number(self, form: Term) -> str:
        with suppress(Unprintable):
            if len(text := self._loosely(self._book.number(form))) <= _SHORT:
                return text
        return ""

    def _alternatives(self, facts: Sequence[Fact]) -> Iterator[str]:
        """A condition that one cited line asks for, and another denies."""
        cited = [options(x.formula) for x in facts if x.reason.why in (Why.LEMMA, Why.STEP)]
        conditions = dict.fromkeys(x for ways in cited if len(ways) > 1 for x in ways)
        for condition in (x for x in conditions if x.op != "not" and not_(x) in conditions):
            with suppress(Unprintable):
                if len(text := self._loosely(self._book.statement(condition))) <= _SHORT:
                    yield text

    def _called(self, name: Name) -> str:
        """The flux into an exit has a definition of its own."""
        is_second = name.kinds == ("B",) and name.pattern.op == "sum"
        return self._wording.bare_name(name) + "[b]" * (is_second and name.brackets == "[]")

    def _with_parts(self, label: str, facts: Sequence[Fact]) -> Words:
        """Of a large assumption, say which named parts are meant: if possible, those about one element."""
        named: list[Term | None] = []
        for fact in (
            x for x in facts if x.reason.why is Why.ASSUMPTION and self._labels[x.reason.about] == label
        ):
            instances = (
                x for x in facts if x.reason.why is Why.LOGIC and x.reason.occasion[0] is fact.formula
            )
            precise = list(filter(None, (self._book.named_whole.get(_instance(x)) for x in instances)))
            whole = self._book.named_whole.get(fact.formula)
            named += precise or ([] if whole in self._material.assumed else [whole])
        parts = _as_math(map(self._loosely, filter(None, named)))
        return (label, " via ", *listed(parts, ", ")) if parts else (label,)

    def _opened(self, statement: Term, facts: Sequence[Fact]) -> list[Name]:
        """The formulas, such as that of δ, whose names the step brings in or gets rid of."""
        if statement is TRUE:
            return []
        is_scaled = any(x.reason.why is Why.SCALING for x in facts)
        applied = {x.reason.occasion[0] for x in facts if x.reason.why is Why.LOGIC}
        lines, general = dict[Term, None](), dict[Term, None]()
        for fact in (x for x in facts if x.reason.why not in (Why.SCALING, Why.SUMMING)):
            with suppress(Unprintable):
                if fact.reason.why is Why.LOGIC:
                    lines[self._book.statement(_instance(fact))] = None
                elif fact.reason.why is not Why.EXTREMUM and fact.formula not in applied:
                    lines[fact.shown or self._book.statement(fact.formula)] = None
                elif fact.reason.why is Why.EXTREMUM and not is_scaled:  # a name is then just handed on
                    general[self._book.statement(fact.formula)] = None
        names = [x for line in (statement, *lines) for x in self._wording.names_in(line)]
        passed = (y for x in general for y in self._wording.names_in(x) if y.pattern.op != "ite")
        counts = Counter(x.pattern for x in (*names, *passed))
        supposed = dict.fromkeys(
            x.reason.about.condition for x in facts if x.reason.why is Why.CONTEXT and not x.shown
        )
        stated = [x for y in (statement, *supposed) for x in self._wording.names_in(y)]
        own = [x for x in stated if x.pattern.op in ("and", "or", "all") and counts[x.pattern] <= 1]
        return own + [x for x in names if counts[x.pattern] == 1 and x.pattern.op in _FORMULAS]

    def _product(self, scaling: Reason, facts: Sequence[Fact]) -> Words:
        """What the step takes from a product, unless it only scales by a number that is plainly positive."""
        factor, (first, other) = scaling.about, scaling.occasion
        if _is_positive(factor) or normal(first) is not factor:  # the second is a division
            return ()
        known = [x.formula for x in facts if x.reason.why is not Why.SCALING]
        with suppress(GaveUp):
            for number in (factor, normal(other)):
                shown = (x for x in (eq(number, ZERO), le(ZERO, number)) if self._shows(known, x))
                if (sign := next(shown, None)) and (text := self._number(number)):
                    if sign.op == "eq":
                        return ("a product with ", Math(f"{text} == 0"), " is zero")
                    return ("scaling by ", Math(f"{text} >= 0"))
        texts = self._number(factor), self._number(normal(other))
        return ("the signs of the factors of ", Math("({}) * ({})".format(*texts))) if all(texts) else ()

    def _shows(self, known: Sequence[Term], statement: Term) -> bool:
        clash = self._material.oracle.clash
        return clash([not_(normal(statement)), *known]) and not clash(known)

    def _factors(self, factor: Term, is_general: bool) -> Iterator[Words]:
        """To scale by 1/C is to scale by C. A link with no name is left out of a step about named ones."""
        factors = next(iter(polynomial(factor))).args if _is_positive(factor) else (factor,)
        named = [x for x in factors if all(y in self._names for y in witnesses(x))]
        for text in map(self._number, factors if is_general else named):
            yield (Math(text),) if text else ("a common factor",)

    def _split_off(self, name: Name) -> Iterator[Words]:
        """The normal form takes a sum apart where its terms treat one numbered link differently."""
        if name.pattern.op != "sum":
            return
        for test in (x.args[0] for x in subterms(name.pattern) if x.op == "ite"):
            if test.op == "eq" and test.args[0].op == "bound" and test.args[1].op == "num":
                yield (f"taking the term of link {test.args[1].value} out of ", Math(self._called(name)))

    def _about_sums(self, fact: Fact) -> Iterator[Words]:
        if fact.reason.why is Why.SUMMING:
            apart: Words = (", with one term set apart",) if fact.element else ()
            if fact.element and all(x in self._names for x in witnesses(fact.element)):
                one = self._number(fact.element)
                apart = (", with the term of ", Math(one), " set apart") if one else apart
            yield (f"summing over {_PLURALS.get(fact.reason.about, 'the sets')}", *apart)
        elif fact.reason.why is Why.SWAPPING:
            yield ("swapping the order of two sums",)

    def _place(self, fact: Fact, statement: Term) -> Iterator[Words]:
        """The element at which the fact applies a general statement, unless that is plain."""
        element = fact.element
        if element is None or fact.reason.why is Why.SUMMING or element in witnesses(statement):
            return
        if element.op != "witness" or element in self._names:
            if text := self._number(element):
                yield ("link ", Math(text)) if text.isdigit() else (Math(text),)
        elif element.value.op != "all":
            text, noun = self._number(element.value), article(NOUNS[element.value.value])
            yield (f"{noun} that attains ", Math(text) if text else f"the {_EXTREMA[element.value.op]}")


def _is_positive(factor: Term) -> bool:
    """Whether it is a product of capacities, shares and the like."""
    monomials = list(polynomial(factor))
    return len(monomials) == 1 and all(map(invertible, monomials[0].args))


def _kind_of(extremum: Term) -> str:
    is_absolute = extremum.op == "max" and normal(add(*extremum.args)) is ZERO
    return "absolute value" if is_absolute else _EXTREMA[extremum.op]


def _instance(fact: Fact) -> Term:
    """What a fact about an `all` says of its element."""
    general = fact.reason.occasion[0]
    return normal(or_(*(x for x in options(fact.formula) if x not in (general, not_(general)))))


def _standing(hypothesis: Term) -> str:
    bounds = (_BOUNDS[x.name] for x in symbols_in(hypothesis) if x.name in _BOUNDS)
    return next(bounds, "sum(xi[a,b] for b in B) == 1" if hypothesis.args[1].op == "eq" else "xi >= 0")


def _as_math(texts: Iterable[str]) -> list[Words]:
    return _distinct((Math(x),) for x in texts if x)


def _distinct(items: Iterable[Words]) -> list[Words]:
    return list(dict.fromkeys(items))
