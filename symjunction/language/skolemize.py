"""A statement with `exists`, into one without it that implies it.

Where the statement supposes that values exist, new symbols stand for them, which changes nothing. Where it
has to show that they do, particular values are tried, which is enough for a proof but not for a refutation.
An optimum that is assumed is of the second kind: the values tried are its rivals.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from symjunction.language.guards import negation_inward
from symjunction.language.surface_terms import (
    Assignment,
    Choice,
    family,
    has,
    itself,
    no_value_if,
    opened,
    symbols_in,
    unwrapped,
    written_name,
)
from symjunction.support.errors import InputError
from symjunction.terms.binding import abstract, binder, exists, rewrite, substitute
from symjunction.terms.core import FALSE, TRUE, ZERO, Symbol, Term, and_, implies, make, not_, or_, rebuild
from symjunction.terms.statement import Statement, defined

RIVAL = "rival"  # the flows that a conclusion's optimum has to be as good as


class Candidate(NamedTuple):
    values: Assignment  # of what the `exists` binds; 0 is tried for any that is left out
    over: tuple[Term, ...] = ()  # variables in the values: any link may take their place


Ways = Callable[[Term], Iterable[Term]]  # for an `exists`, statements that each imply it


def given_values(node: Term) -> dict[Symbol, Term]:
    """The witness that the text gives; for an optimum, its own flows."""
    return unwrapped(node.value.given, node.args[1:])


def tried(node: Term, candidate: Candidate) -> Term:
    """That the candidate is a witness."""
    values = {symbol: candidate.values.get(symbol, ZERO) for symbol in node.value.symbols}
    statement = make("holds", (substitute(node.args[0], values),))
    for link in candidate.over:
        statement = exists(link.value[1], abstract(statement, link, link.value[1]))
    return statement


class Elimination:
    """It remembers its new symbols, so that every statement made from one claim has the same."""

    def __init__(self) -> None:
        # By `exists`: a new symbol for each that it binds.
        self.supposed: dict[Term, dict[Symbol, Symbol]] = {}

    def __call__(self, statement: Statement, ways: Ways) -> Statement:
        def plain(term: Term, shown: bool) -> Term:
            found = self._visit(term, shown, ways, 0)
            return rewrite(found, _holding) if has(found, "holds") else found

        conclusion = plain(statement.conclusion, True)
        return Statement(tuple(plain(term, False) for term in statement.hypotheses), conclusion)

    def _visit(self, term: Term, shown: bool, ways: Ways, depth: int) -> Term:
        """`shown` says whether the statement needs the term to be true, or else false."""
        if not has(term, "exists"):
            return term
        if term.op == "exists":
            cases = ways(term) if shown else [tried(term, self._suppose(term))]
            return or_(*(self._visit(case, shown, ways, depth) for case in cases))
        if term.op not in ("not", "and", "or", "all", "holds"):
            raise InputError("`exists`, and `solves` of an optimum, cannot be used inside a number or a set")
        if term.op == "holds" and not shown:
            return self._visit(_following_from(term.args[0]), shown, ways, depth)
        if term.op == "all" and has(term.args[0], "exists"):
            term = binder("all", term.value, implies(*term.args))
        if term.op == ("and" if shown else "or"):
            term = _evaluating_all(term)

        def visit(index: int, arg: Term) -> Term:
            opposite = term.op in ("not", "all") and index == 0
            return self._visit(arg, shown != opposite, ways, depth + (term.op == "all"))

        return opened(term, depth, visit)

    def _suppose(self, node: Term) -> Candidate:
        choice: Choice = node.value
        standard, links = family(node)
        if standard not in self.supposed:
            taken = {x.name for symbols in self.supposed.values() for x in symbols.values()}
            # A claim's `rivals` may name the rival, and no new symbol may depend on itself.
            taken |= {x.name for x in symbols_in(standard, *self.supposed)}
            sides = tuple(link.value[1] for link in links)
            self.supposed[standard] = {
                x: Symbol(_new_name(choice, x, taken, len(self.supposed)), x.sides + sides)
                for x in choice.symbols
            }
        return Candidate({x: itself(new, *links) for x, new in self.supposed[standard].items()})


def _evaluating_all(term: Term) -> Term:
    """The values tried may stop an evaluation that the `exists` would let go on, so it goes on regardless."""
    first = next(index for index, part in enumerate(term.args) if has(part, "exists"))
    later = []
    for part in term.args[first + 1 :]:
        if has(part, "exists"):
            passed = no_value_if(not_(has_value(part)))
            later.append(passed if term.op == "and" else not_(passed))
        else:
            later.append(part)
    if all(defined(part) is TRUE for part in later):
        return term
    plain = rebuild(term, (*term.args[:first], *later))
    return rebuild(term, (or_(plain, TRUE) if term.op == "and" else and_(plain, FALSE), *term.args))


def has_value(term: Term) -> Term:
    """That the statement has a value, however each `exists` in it turns out."""
    if not has(term, "exists"):
        return defined(term)
    if term.op == "not":
        return has_value(term.args[0])
    if term.op == "all":
        each = has_value(implies(*term.args))
        return TRUE if each is TRUE else binder("all", term.value, each)
    if term.op not in ("and", "or"):
        return TRUE
    first, rest = term.args[0], has_value(rebuild(term, term.args[1:]))
    if rest is not TRUE and not has(first, "exists"):
        rest = implies(first if term.op == "and" else not_(first), rest)
    return and_(has_value(first), rest)


def _following_from(term: Term) -> Term:
    """What follows if the statement has a value and is true, with no `exists` left inside a `holds`.

    Without its `exists` a statement evaluates more, so a `holds` around it could miss a witness.
    """
    if not has(term, "exists"):
        return make("holds", (term,))
    term = negation_inward(term)
    if term.op == "and":
        return and_(*map(_following_from, term.args))
    if term.op == "or":
        first, *rest = term.args
        either = or_(_following_from(first), _following_from(or_(*rest)))
        return either if has(first, "exists") else and_(defined(first), either)
    if term.op == "all":
        return binder("all", term.value, _following_from(implies(*term.args)))
    if term.op == "not" and term.args[0].op == "all":
        where, body = term.args[0].args
        return exists(term.args[0].value, _following_from(and_(where, not_(body))))
    return term


def _new_name(choice: Choice, symbol: Symbol, taken: set[str], number: int) -> str:
    """No variable's name has an @ in it."""
    # Another model's flows may be chosen with the rival's, and must not share their symbol.
    is_rival = choice.rival_of and symbol in choice.given
    if is_rival and written_name(symbol) == "f" and f"{RIVAL}@" not in taken:
        return f"{RIVAL}@"
    return f"{written_name(symbol)}@{number + 1}.{choice.symbols.index(symbol)}"


def _holding(term: Term) -> Term:
    """Values at which the statement is undefined are no witness."""
    return and_(defined(term.args[0]), term.args[0]) if term.op == "holds" else term
