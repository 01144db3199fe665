"""The facts of a proof, each with its reason, and how much it asks of a reader."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple

from symjunction.kernel import rules
from symjunction.kernel.normal import normal
from symjunction.language.surface_terms import has
from symjunction.terms.binding import binder, instantiate, within
from symjunction.terms.core import TRUE, ZERO, Term, and_, implies, le, lt, not_, or_, subterms


class Why(Enum):
    """What kind of reason a fact has, and what it is `about`."""

    CONTEXT = auto()  # a Supposition
    STEP = auto()  # an earlier Step
    STANDING = auto()  # a standing hypothesis
    ASSUMPTION = auto()  # its place among the claim's
    MODEL = auto()  # a line of a model's definition
    LOGIC = auto()  # what an `all` means: the rule's arguments
    EXTREMUM = auto()  # what a min or max means: the term
    SCALING = auto()  # multiplying or dividing a comparison: the factor
    SUMMING = auto()  # the side that is summed over
    SWAPPING = auto()  # the order of two sums
    LEMMA = auto()  # a Use


# The effort of taking in one reason, in units of which a step should need about five. Each fact adds its own.
_EFFORT = {
    Why.CONTEXT: 0.5, Why.STEP: 0.7, Why.STANDING: 0.1, Why.ASSUMPTION: 0.3, Why.MODEL: 0.4, Why.LOGIC: 0.2,
    Why.EXTREMUM: 0.6, Why.SCALING: 0.9, Why.SUMMING: 2.6, Why.SWAPPING: 2.6, Why.LEMMA: 1.3,
}  # fmt: skip
_OF_FACT, _OF_COMPARISON = 0.1, 0.3  # the second for each after the first
_OF_LONG_FACTOR = 0.6
_OF_NEW_ELEMENT = 1.3  # one that attains an extremum, until it is given a name
_OF_NEW_SET = 1.0  # a set that the proof thought of has to be named in a step of its own


class Reason(NamedTuple):
    why: Why
    about: Any
    occasion: Any = None  # tells two uses apart


class Fact(NamedTuple):
    formula: Term  # in normal form
    reason: Reason
    effort: float
    needs: frozenset[Any] = frozenset()  # the suppositions that it holds under
    landmarks: tuple[Term, ...] = ()  # statements that are worth a step where it is used
    source: Term = TRUE  # the part of a lemma that it comes from, as it is written
    element: Term | None = None  # that it takes a general statement at
    shown: Term | None = None  # how the reader has seen it, if it is all of a line


def effort(facts: Iterable[Fact]) -> float:
    total, reasons = 0.0, set()
    for fact in facts:
        total += fact.effort
        reasons.add(fact.reason)
    return total + sum(_EFFORT[reason.why] for reason in reasons)


def options(formula: Term) -> list[Term]:
    """The formula as an `or` of these."""
    if formula.op == "or":
        return [x for arg in formula.args for x in options(arg)]
    if formula.op == "not" and formula.args[0].op == "and":
        return [x for arg in formula.args[0].args for x in options(not_(arg))]
    return [formula]


def parts(formula: Term) -> list[Term]:
    """The formula as an `and` of these."""
    return [not_(x) for x in options(not_(formula)) if not_(x) is not TRUE]


def pieces(formula: Term) -> Iterator[Term]:
    """Simple formulas that together say the same: "if p then q and r" has two."""
    for part in parts(formula):
        ways = options(part)
        compound = [x for x in ways if len(parts(x)) > 1]
        if len(ways) > 1 and len(compound) == 1:
            rest = [x for x in ways if x is not compound[0]]
            yield from (y for x in parts(compound[0]) for y in pieces(normal(or_(*rest, x))))
        else:
            yield part


@cache
def _comparisons(formula: Term) -> int:
    if formula.op in ("and", "or", "not"):
        return sum(map(_comparisons, formula.args))
    return formula.op != "all"


def bulk(formula: Term) -> float:
    """The effort of taking in a statement that says many things at once."""
    while formula.op == "all":
        formula = formula.args[1]
    choices = sum(x.op == "ite" for x in subterms(formula)) if formula.op == "and" else 0
    return 1.5 * _OF_COMPARISON * max(_comparisons(formula) + choices - 3, 0)


def facts_of(formula: Term, reason: Reason, extra: float = 0, **more: Any) -> list[Fact]:
    return [
        Fact(x, reason, extra + _OF_FACT + _OF_COMPARISON * max(_comparisons(x) - 1, 0), **more)
        for x in pieces(formula)
    ]


def of_rule(rule: str, arguments: Sequence[Any]) -> list[Fact]:
    """The facts that one of the kernel's rules adds."""
    formula, first = normal(getattr(rules, rule)(*arguments)), arguments[0]
    match rule:
        case "product" | "quotient":
            factor = first if rule == "product" else first.args[1]
            extra = _OF_LONG_FACTOR * (normal(factor).op != "symbol" and has(factor, "sum", "div"))
            if rule == "product" and normal(lt(ZERO, factor)) is not TRUE:
                formula = and_(_weakly_scaled(*arguments), formula)
            return facts_of(formula, Reason(Why.SCALING, normal(factor), arguments), extra)
        case "sum_bounds_term":
            return _of_sum(first, arguments[1], arguments[2], formula)
        case "sums_commute":
            return facts_of(formula, Reason(Why.SWAPPING, None, arguments), landmarks=(formula,))
    extra = _OF_NEW_SET if rule == "instance" and arguments[1].op == "set" else 0
    element = arguments[1] if rule == "instance" else rules.witness(first) if rule == "at_witness" else None
    if rule in ("extremum", "instance", "at_witness") and first.op != "all":
        extra += {"instance": 0.3, "at_witness": _OF_NEW_ELEMENT}.get(rule, 0)
        return facts_of(formula, Reason(Why.EXTREMUM, first), extra, element=element)
    extra += 0.8 * (rule == "at_witness")
    return facts_of(formula, Reason(Why.LOGIC, rule, arguments), extra, element=element)


def _weakly_scaled(factor: Term, x: Term) -> Term:
    """A factor that is not negative keeps a weak comparison. The rule takes zero as a case of its own."""
    above, below = implies(le(ZERO, x), le(ZERO, factor * x)), implies(le(x, ZERO), le(factor * x, ZERO))
    return normal(implies(le(ZERO, factor), and_(above, below)))


def _of_sum(side: str, body: Term, value: Term, formula: Term) -> list[Fact]:
    """A sum with no negative term is not negative, and is positive if one term is. The rule says more."""
    total, premise = binder("sum", side, body), binder("all", side, le(ZERO, body))
    one_positive = and_(within(side, value), lt(ZERO, instantiate(body, (value,))))
    weak, strict = implies(premise, le(ZERO, total)), implies(and_(premise, one_positive), lt(ZERO, total))
    reason, marks = (
        Reason(Why.SUMMING, side, body),
        tuple(map(normal, (premise, le(ZERO, total), lt(ZERO, total)))),
    )
    return [
        *facts_of(normal(weak), reason, landmarks=marks),
        *facts_of(normal(strict), reason, landmarks=marks, element=value),
        *facts_of(formula, reason, 2 * _OF_COMPARISON, landmarks=marks, element=value),
    ]
