"""Terms back into claim text, with the definitions folded into their names."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, count

from symjunction.arguments.vocabulary import Name, Values, Vocabulary, as_set, filled
from symjunction.kernel.normal import normal
from symjunction.language.scope import BUILT_IN, Scope
from symjunction.language.surface_terms import written_name
from symjunction.terms.binding import bound, domain_of, instantiate
from symjunction.terms.core import (
    SIDE_OF,
    SIDES,
    TRUE,
    M,
    Symbol,
    Term,
    and_,
    implies,
    make,
    not_,
    num,
    or_,
    subterms,
)
from symjunction.terms.text import AND, ATOM, CHOICE, COMPARISON, NOT, OR, PRODUCT, SUM, Printer

Written = tuple[str, int]  # text, and how tightly it binds

_LETTERS = {"A": ("a", "l"), "B": ("b",), "set": ("S", "T"), "number": ("t",)}
_WORTH_A_NAME = ("ite", "min", "max", "sum", "least", "greatest")
_LEEWAY = 10  # characters
_DOMAINS = {"set": "subsets(A)"}
_FOLDS = {"sum": "sum", "least": "min", "greatest": "max"}
_SIGNS = {"le": "<=", "lt": "<", "eq": "=="}
_DENIED = {"le": ">", "lt": ">=", "eq": "!="}
_TURNED = {"<=": ">=", "<": ">", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


class Unprintable(Exception):
    """The claim language has no words for a term."""


def element(label: int, domain: str) -> Term:
    """A closed term for an element of the domain, which the normal form takes for a witness."""
    return make("witness", (), make("all", (num(label),), domain))


def is_comparison(term: Term) -> bool:
    return (term.args[0] if term.op == "not" else term).op in _SIGNS


def inward(term: Term) -> Term:
    """The statement with a `not` at its head moved past an `and` or an `or`."""
    if term.op != "not" or term.args[0].op not in ("and", "or"):
        return term
    return (or_ if term.args[0].op == "and" else and_)(*map(not_, term.args[0].args))


class Wording:
    """The text of terms in one claim's scope.

    It abbreviates sets, what is taken at another junction, and numbers of over `longest` characters.
    """

    def __init__(self, vocabulary: Vocabulary, scope: Scope, longest: float = math.inf) -> None:
        self.longest = longest
        self.vocabulary, self._taken = vocabulary, {*scope.names, *BUILT_IN}
        self.definitions: dict[str, tuple[str, str]] = {}  # each new name's head and body
        self._new_names: dict[Term, str] = {}
        self.used: dict[Term, Name] = {}  # the definitions that any text has had, by their patterns
        self._met: dict[Term, Name] = {}
        self._origins: dict[str, str] = {}  # the definition that each new name takes elsewhere
        self._marks: dict[frozenset[tuple[str, str]], str] = {}

    def __call__(self, term: Term, names: Mapping[Term, str]) -> str:
        """`names` are those of the witnesses."""
        return _Writer(self, names)(self.vocabulary.tidy(term))

    def value(self, symbol: Symbol, value: Term, names: Mapping[Term, str]) -> str:
        """A symbol's value, as it is given in `at` or to a lemma."""
        links = []
        for side in symbol.sides:
            link, names = self.with_new(side, names)
            links.append(link)
        text = self(instantiate(value, tuple(links)), names)
        if not links:
            return text
        listed = ",".join(names[link] for link in links)
        plain = text.removesuffix(f"[{listed}]")
        return (
            plain if plain.replace(".", "_").isidentifier() and plain != text else f"lambda {listed}: {text}"
        )

    def letter(self, kind: str, names: Mapping[Term, str]) -> str:
        """An unused name, which also tells the kind."""
        letters = _LETTERS["set" if kind in SIDE_OF else kind]
        options = chain(letters, (f"{letters[0]}{number}" for number in count(2)))
        return next(x for x in options if x not in self._taken and x not in names.values())

    def with_new(self, kind: str, names: Mapping[Term, str]) -> tuple[Term, dict[Term, str]]:
        new = element(-1 - len(names), kind)
        return new, {**names, new: self.letter(kind, names)}

    def names_in(self, term: Term) -> list[Name]:
        """The definitions that the term's text has."""
        writer = _Writer(self, {x: "w" for x in subterms(term) if x.op == "witness"})
        self._met = {}
        with suppress(Unprintable):
            writer(self.vocabulary.tidy(term))
        return list(self._met.values())

    def note(self, name: Name) -> None:
        self._met[name.pattern] = self.used[name.pattern] = name

    def unfolded(self, name: Name) -> str:
        """The equation that says what a number at another junction is made of."""
        names: dict[Term, str] = {}
        for kind in name.kinds:
            _, names = self.with_new(_DOMAINS.get(kind, kind), names)
        filling = dict(zip(name.holes, names, strict=True))
        term, writer = filled(name.pattern, filling), _Writer(self, names)
        return f"{writer(term)} == {_within(writer.opened_once(term), SUM)}"

    def bare_name(self, name: Name) -> str:
        return self._new_names.get(name.pattern, name.name)

    def new_name(self, term: Term, names: Mapping[Term, str], may_add: bool = True) -> str:
        """A name for a set or a long number, such as S1 or u1[a,b], if it depends only on a link or two."""
        inside = sorted((x for x in subterms(term) if x.op == "witness"), key=lambda x: x.value.value)
        is_set = term.op == "set"
        if len(inside) > 2 - is_set or any(x not in names or domain_of(x) not in SIDES for x in inside):
            return ""
        local: dict[Term, str] = {}
        for link in inside:
            _, local = self.with_new(link.value.value, local)
        filling = dict(zip(inside, local, strict=True))
        standard = filled(term, filling)
        key = normal(instantiate(standard.args[0], (element(0, term.value),)) if is_set else standard)
        if key not in self._new_names:
            if not may_add:
                return ""
            body = _Writer(self, local).written_out(standard)
            name = next(
                x for number in count(1) if (x := f"{'S' if is_set else 'u'}{number}") not in self._taken
            )
            self._taken.add(name)
            self._new_names[key] = name
            self.definitions[name] = _applied(name, "[]", list(local.values())), body
        return _applied(self._new_names[key], "[]", [names[x] for x in inside])

    def abbreviation(self, name: Name, values: Values) -> str:
        """The new name of a definition at another junction, such as theta2."""
        if name.pattern not in self._new_names:
            names: dict[Term, str] = {}
            sides = [_side_of(values[hole]) for hole in name.holes[len(name.kinds) :]]
            for kind in (*name.kinds, *sides):
                _, names = self.with_new(kind, names)
            filling = dict(zip(name.holes, names, strict=True))
            given = {
                written_name(symbol): self.value(symbol, filled(x, filling), names)
                for symbol, x in reversed(
                    list(name.junction.items())
                )  # C is named once, by its upstream part
            }
            letters = list(names.values())
            inner = _applied(name.name, name.brackets, letters[: len(name.kinds)])
            body = f"at({inner}, {', '.join(f'{key}={given[key]}' for key in reversed(given))})"
            stem = name.name.replace(".", "_")
            marks = chain([self._mark(given)], map(str, count(2)))
            options = (stem + "_" * (stem[-1].isdigit() and mark.isdigit()) + mark for mark in marks)
            # One name may have a definition for each side.
            new = next(x for x in options if x not in self._taken or self._lacks_side(x, name, letters))
            self._taken.add(new)
            self._new_names[name.pattern], self._origins[new] = new, name.name
            head = _applied(new, name.brackets, letters)
            self.definitions[head] = head, body
        return self._new_names[name.pattern]

    def _lacks_side(self, new: str, name: Name, letters: Sequence[str]) -> bool:
        is_sided = letters in (["a"], ["b"]) and len(name.kinds) == 1
        other = _applied(new, name.brackets, ["b" if letters == ["a"] else "a"])
        is_free = other in self.definitions and _applied(new, name.brackets, letters) not in self.definitions
        return is_sided and is_free and self._origins.get(new) == name.name

    def _mark(self, given: Mapping[str, str]) -> str:
        """What a junction adds to a name: the 0 of d0 or the 2 of s2, or else a number of its own."""
        changes = frozenset(given.items())
        for known, mark in self._marks.items():
            if changes <= known or known <= changes:
                return mark
        own = [value.removeprefix(name) for name, value in given.items() if value.isidentifier()]
        options = chain((x for x in own if x.isdigit() or x.startswith("_")), map(str, count(2)))
        self._marks[changes] = next(x for x in options if x not in self._marks.values())
        return self._marks[changes]


def _side_of(link: Term) -> str:
    return domain_of(link) or ("B" if link is not M and M in subterms(link) else "A")


def _applied(name: str, brackets: str, arguments: Sequence[str]) -> str:
    if not arguments:
        return name
    return name + brackets[0] + (", " if brackets == "()" else ",").join(arguments) + brackets[1]


class _Writer(Printer):
    def __init__(self, wording: Wording, names: Mapping[Term, str]) -> None:
        self.wording, self.names = wording, names

    def _write(self, term: Term) -> Written:
        if named := self._name(term):
            return named, ATOM
        written = self.opened_once(term)
        # With other letters in it, a number that has a name may fall just short of needing one.
        excess = len(written[0]) - self.wording.longest
        is_long = term.op in _WORTH_A_NAME and excess > -_LEEWAY
        name = self.wording.new_name(term, self.names, may_add=excess > 0) if is_long else ""
        return (name, ATOM) if name else written

    def opened_once(self, term: Term) -> Written:
        op, args = term.op, term.args
        match op:
            case "witness" if term in self.names:
                return self.names[term], ATOM
            case "size":
                return term.value, ATOM
            case "set":
                return self._set(term)
            case "member":
                return f"{self(args[0], SUM)} in {self(args[1], SUM)}", COMPARISON
            case "sum" if args[1].op == "num" and args[1].value == 1 and term.value in SIDES:
                return f"len({self(as_set(args[0], term.value))})", ATOM
            case "all" if sets := _inclusion(term):
                return f"{self(sets[0], SUM)} <= {self(sets[1], SUM)}", COMPARISON
            case "sum" | "least" | "greatest" | "all":
                return self._binder(_FOLDS.get(op, op), term), ATOM
            case "le" | "lt" | "eq":
                return self._chain([term]), COMPARISON
            case "not":
                return self._denial(term)
            case "and":
                parts = list(self._conjuncts(term))
                return parts[0] if len(parts) == 1 else (" and ".join(_within(x, NOT) for x in parts), AND)
            case "or":
                return self._disjunction(args)
            case "max" if len(args) == 2 and args[1] is -args[0]:
                return f"abs({self(args[0])})", ATOM
            case "mul" if len(set(args)) == 1:
                return f"{self(args[0], ATOM)}**{len(args)}", PRODUCT
            case "num" | "bool" | "add" | "mul" | "div" | "min" | "max" | "ite":
                return super()._write(term)
        raise Unprintable

    def product(self, args: tuple[Term, ...]) -> str:
        # x * (y / z) and x * y / z have different normal forms.
        return " * ".join(
            self(x, ATOM if place and x.op == "div" else PRODUCT) for place, x in enumerate(args)
        )

    def _name(self, term: Term) -> str:
        found = self.wording.vocabulary.names_for(term)
        if not found:
            return ""
        name, values = min(found, key=lambda x: (sum(y.depth for y in x[1].values()), bool(x[0].junction)))
        self.wording.note(name)
        arguments = [self(values[hole]) for hole in name.holes]
        head = self.wording.abbreviation(name, values) if name.junction else name.name
        return _applied(head, name.brackets, arguments)

    def _opened(self, domain: str, *bodies: Term) -> tuple["_Writer", str, list[Term]]:
        new, names = self.wording.with_new(domain, self.names)
        return _Writer(self.wording, names), names[new], [instantiate(x, (new,)) for x in bodies]

    def _is_short(self, links: Term) -> bool:
        """Whether a set can be written without a `for`."""
        if links.op != "set" or links.args[0] is TRUE or self.wording.vocabulary.names_for(links):
            return True
        test, side = links.args[0], links.value
        if self.wording.vocabulary.members(links):
            return True
        if test.op in ("and", "or", "not"):
            return all(self._is_short(as_set(x, side)) for x in test.args)
        return test.op == "eq" and test.args[0] is bound(0, side) and not test.args[1].loose

    def written_out(self, links: Term) -> str:
        if links.op != "set":
            return self.opened_once(links)[0]
        inner, letter, (condition,) = self._opened(links.value, links.args[0])
        return f"{{{letter} for {letter} in {links.value} if {inner(condition, OR)}}}"

    def _set(self, links: Term) -> Written:
        test, side = links.args[0], links.value
        if test is TRUE:
            return side, ATOM
        if members := self.wording.vocabulary.members(links):
            return "{" + ", ".join(map(self, members)) + "}", ATOM
        if not self._is_short(links):
            return self.wording.new_name(links, self.names) or self.written_out(links), ATOM
        options = test.args if test.op == "or" else (test,)
        if all(x.op == "eq" for x in options):
            return "{" + ", ".join(self(x.args[1]) for x in options) + "}", ATOM
        if test.op == "or":
            return " | ".join(self(as_set(x, side), ATOM) for x in options), SUM
        tests = test.args if test.op == "and" else (test,)
        kept = [self(as_set(x, side), ATOM) for x in tests if x.op != "not"] or [side]
        start = kept[0] if len(kept) == 1 else f"({' & '.join(kept)})"
        return start + "".join(f" - {self(as_set(not_(x), side), ATOM)}" for x in tests if x.op == "not"), SUM

    def _binder(self, function: str, term: Term) -> str:
        writer, op, clauses = self, term.op, ""
        while term.op == op and not (clauses and self.wording.vocabulary.names_for(term)):
            domain, (where, body) = term.value, term.args
            tests = list(where.args) if where.op == "and" else [where]
            pool = domain
            if domain in SIDES and tests[0].op != "eq" and self._is_short(as_set(tests[0], domain)):
                pool = writer(as_set(tests.pop(0), domain))
            writer, letter, (where, term) = writer._opened(domain, and_(*tests), body)
            clauses += f" for {letter} in {pool}" + ("" if where is TRUE else f" if {writer(where, OR)}")
        return f"{function}({writer(not_(term) if function == 'any' else term)}{clauses})"

    def _denial(self, term: Term) -> Written:
        denied = not_(term)
        if named := self._name(denied):
            return f"not {named}", NOT
        if is_comparison(term):
            return self._chain([term]), COMPARISON
        if denied.op == "member":
            return f"{self(denied.args[0], SUM)} not in {self(denied.args[1], SUM)}", COMPARISON
        if denied.op == "all":
            return self._binder("any", denied), ATOM
        if denied.op == "and" and any(self.wording.vocabulary.named_runs(denied)):
            return f"not {self(denied, ATOM)}", NOT
        if denied.op not in ("and", "or"):
            raise Unprintable
        parts = [self(not_(x), NOT) for x in denied.args]
        return (" or ".join(parts), OR) if denied.op == "and" else (" and ".join(parts), AND)

    def _disjunction(self, options: tuple[Term, ...]) -> Written:
        conditions = 0
        while conditions < len(options) - 1 and is_condition(options[conditions]):
            conditions += 1
        if not conditions:
            return " or ".join(self(x, NOT) for x in options), OR
        given = and_(*map(not_, options[:conditions]))
        return f"implies({self(given)}, {self(or_(*options[conditions:]))})", ATOM

    def _conjuncts(self, term: Term) -> Iterator[Written]:
        parts, place = term.args, 0
        runs = dict(reversed(list(self.wording.vocabulary.named_runs(term))))
        while place < len(parts):
            end = place + 1
            if place in runs:
                end = runs[place]
                yield self._write(and_(*parts[place:end]))
            elif sides := equivalence(parts[place : place + 2]):
                end += 1
                yield f"iff({self(sides[0])}, {self(sides[1])})", ATOM
            else:
                while end < len(parts) and end not in runs and self._continues(parts[end - 1], parts[end]):
                    end += 1
                yield (
                    (self._chain(parts[place:end]), COMPARISON)
                    if end > place + 1
                    else self._write(self.wording.vocabulary.completed(parts[place], parts))
                )
            place = end

    def _continues(self, first: Term, second: Term) -> bool:
        plain = all(x.op in _SIGNS and not self.wording.vocabulary.names_for(x) for x in (first, second))
        return plain and first.args[1] is second.args[0]

    def _chain(self, comparisons: Sequence[Term]) -> str:
        first = comparisons[0]
        if len(comparisons) > 1:
            return self(first.args[0], SUM) + "".join(
                f" {_SIGNS[x.op]} {self(x.args[1], SUM)}" for x in comparisons
            )
        sign, (x, y) = (
            (_DENIED[first.args[0].op], first.args[0].args)
            if first.op == "not"
            else (_SIGNS[first.op], first.args)
        )
        if x.op == "num":
            x, sign, y = y, _TURNED[sign], x
        return f"{self(x, SUM)} {sign} {self(y, SUM)}"


def _inclusion(statement: Term) -> tuple[Term, Term] | None:
    """S and T, if the `all` says that the set S is within the set T."""
    ways = implies(*statement.args)
    if ways.op != "or" or len(ways.args) != 2:
        return None
    tests = not_(ways.args[0]), ways.args[1]
    is_plain = all(x.op == "member" and x.args[0].op == "bound" and not x.args[1].loose for x in tests)
    return (tests[0].args[1], tests[1].args[1]) if is_plain else None


def is_condition(option: Term) -> bool:
    """Whether a part of an `or` reads better denied, after an "if"."""
    if option.op != "not":
        return option.op == "all" and option.args[1].op == "not"  # the denial of an `any`
    return option.args[0].op != "all" or option.args[0].args[1].op != "not"  # else it is an `any`


def equivalence(parts: Sequence[Term]) -> tuple[Term, Term] | None:
    """The two sides, if the parts are what `iff` makes."""
    if len(parts) == 2 and parts[0].op == "or":
        options = parts[0].args
        for cut in range(1, len(options)):
            p, q = not_(or_(*options[:cut])), or_(*options[cut:])
            if parts[1] is implies(q, p):
                return p, q
    return None


def _within(written: Written, binding: int = CHOICE) -> str:
    return written[0] if written[1] >= binding else f"({written[0]})"
