"""What is stated in Lean of a claim: that it is defined and true, or that some junction is an example."""

from functools import cache
from typing import NamedTuple

from symjunction.claims.claim import Compiled, standing_hypotheses
from symjunction.definitions import PARAMETERS, STATES, XI
from symjunction.export.lean.literal import conjunction, implication, quantified, with_args
from symjunction.export.lean.literal import term as build
from symjunction.export.lean.statements.definitions import (
    Named,
    Vocabulary,
    at_size,
    defining,
    relation_of,
    texts_of,
    unmarked,
    vocabulary,
)
from symjunction.kernel.normal import normal
from symjunction.language.guards import for_all
from symjunction.language.models import paper_term
from symjunction.language.skolemize import has_value
from symjunction.language.surface_terms import free_symbols, has, symbols_in
from symjunction.language.syntax import parse
from symjunction.terms.binding import binder, bound
from symjunction.terms.core import TRUE, ZERO, M, N, Symbol, Term, and_, lt, make, not_, or_
from symjunction.terms.statement import Size, conjuncts, size_is

FIELDS = tuple(x._replace(positive=False) for x in (*PARAMETERS, *STATES))  # of a junction, in order
_PAPER_DENOMINATORS = {
    "delta_defined": "all(C[a] != 0 for a in A)",
    "gamma_defined": "all(sum(C[a] * xi[a,b] for a in S) != 0 for b in B for S in subsets(A))",
}


class Stated(NamedTuple):
    """For every junction and all values of the variables, the body follows from what is given.

    Or, of an example: for some, all of it holds.
    """

    variables: tuple[Symbol, ...]
    given: tuple[Term, ...]
    body: Term
    is_example: bool = False
    original: Term = TRUE  # of an example: what the compiler makes of its body

    @property
    def formula(self) -> Term:
        if not self.is_example:
            return implication(*self.given, self.body)
        return conjunction(*self.given, *conjuncts(self.body))


def everywhere_positive(symbol: Symbol) -> Term:
    count = len(symbol.sides)
    fact = lt(ZERO, symbol(*(bound(count - 1 - place, side) for place, side in enumerate(symbol.sides))))
    for side in reversed(symbol.sides):
        fact = quantified("everywhere", side, fact)
    return fact


@cache
def _standing(zero_turns: bool) -> Term:
    signs = [everywhere_positive(x) for x in PARAMETERS if x.positive and not (zero_turns and x == XI)]
    body = unmarked(conjunction(*signs, *map(Vocabulary().written, standing_hypotheses(zero_turns))))
    name = "standing_with_zero_turns" if zero_turns else "standing"
    return Named(name, (), "statement", body, tuple(symbols_in(body)), body, of_the_paper=True)()


class _Parts(NamedTuple):
    variables: tuple[Symbol, ...]
    given: tuple[Term, ...]
    denominators: list[Term]  # what has to be true for all of it to have a value, and plainly is
    steps: list[tuple[Term, Term]]  # hypotheses and then the conclusion, each after the rest of what it needs


def known_size(compiled: Compiled, size: Size) -> Size:
    """The size, with the numbers of links that the claim itself fixes."""
    fixed = {
        x.args[0]: x.args[1].value
        for x in conjuncts(compiled.sizes)
        if x.op == "eq" and x.args[1].op == "num"
    }
    m, n = (fixed.get(x) if isinstance(fixed.get(x), int) else None for x in (M, N))
    return size[0] or m, size[1] or n


def _words_of(compiled: Compiled) -> Vocabulary:
    claim, models = compiled.claim, compiled.models
    texts = [(parse(text), compiled.scope) for text in (*claim.assume, claim.show)]
    texts += [text for model in models for text in texts_of(model)]
    more = [
        defining(name, paper_term(x), Vocabulary(), of_the_paper=True)
        for name, x in _PAPER_DENOMINATORS.items()
    ]
    moves = tuple(
        tuple((x._replace(positive=False), unmarked(value)) for x, value in move)
        for move in compiled.substitutions
    )
    return vocabulary(texts, models, [*more, *(relation_of(model, models) for model in models)])._replace(
        moves=moves
    )


def _parts(compiled: Compiled, size: Size, negated: bool = False) -> _Parts:
    original, words, zero_turns = compiled.original, _words_of(compiled), compiled.claim.zero_turns
    symbols = free_symbols(make("and", (*original.hypotheses, original.conclusion)))
    variables = tuple(x for x in symbols if x._replace(positive=False) not in FIELDS)
    signs = [unmarked(everywhere_positive(x)) for x in variables if x.positive]
    given = (_standing(zero_turns), *signs, *conjuncts(size_is(size)))
    said = {
        *original.premises()[: -len(original.hypotheses)],
        *map(compiled.promoted, standing_hypotheses(zero_turns)),
    }
    own = [x for x in original.hypotheses if x not in said]
    evident: dict[Term, None] = {}
    steps: list[tuple[Term, Term]] = []
    for place, term in enumerate((*own, not_(original.conclusion) if negated else original.conclusion)):
        plain, rest = _evident_apart(at_size(has_value(term), size))
        evident |= dict.fromkeys(plain)
        if rest is TRUE and 0 < place < len(own):  # several hypotheses may be one definition
            rest, earlier = steps.pop()
            term = and_(earlier, term)
        steps.append((rest, term))
    steps = [(words.written(rest), words.written(_with_choices(term), size)) for rest, term in steps]
    denominators = [x for x in dict.fromkeys(map(words.written, evident)) if x is not TRUE]
    return _Parts(variables, given, denominators, steps)


def _evident_apart(condition: Term) -> tuple[list[Term], Term]:
    """The parts of a condition for having a value that hold by their form, with no guard; and the rest."""
    op, args = condition.op, condition.args
    if op == "and":
        parts = [_evident_apart(x) for x in args]
        return [x for plain, _ in parts for x in plain], and_(*(rest for _, rest in parts))
    if op == "or":
        plain, rest = _evident_apart(args[-1])
        return plain, TRUE if rest is TRUE else or_(*args[:-1], rest)
    if op == "all":
        plain, rest = _evident_apart(args[1])
        each = [for_all(condition.value, x) for x in plain]
        return each, TRUE if rest is TRUE else binder("all", condition.value, rest, args[0])
    if normal(condition) is TRUE and not has(condition, "symbol"):  # as that m + 1 is a link
        return [], TRUE
    return (list(conjuncts(condition)), TRUE) if normal(condition) is TRUE else ([], condition)


@cache
def _with_choices(term: Term) -> Term:
    """Values at which a statement has no value are no witness of an `exists`."""
    if not has(term, "exists"):
        return term
    if term.op != "exists":
        return with_args(term, _with_choices)
    plain, rest = _evident_apart(has_value(term.args[0]))
    found = and_(*plain, rest, _with_choices(term.args[0]))
    for symbol in reversed(term.value.symbols):
        found = make("chosen", (found,), symbol)
    return found


def _in_order(steps: list[tuple[Term, Term]]) -> Term:
    (has_a_value, term), *later = steps
    rest = implication(*conjuncts(term), _in_order(later)) if later else term
    return rest if has_a_value is TRUE else conjunction(has_a_value, rest)


def theorem_of(compiled: Compiled, size: Size) -> Stated:
    variables, given, denominators, steps = _parts(compiled, known_size(compiled, size))
    return Stated(variables, given, conjunction(*denominators, _in_order(steps)))


def example_of(compiled: Compiled, size: Size, kind: str) -> Stated:
    """That some junction is a "witness" of the hypotheses, or makes the claim "false" or "undefined"."""
    variables, given, _, steps = _parts(compiled, size, negated=kind == "false")
    original = compiled.original.premise() if kind == "witness" else not_(compiled.original.formula())
    if kind == "undefined":
        return Stated(variables, given, build("not", _in_order(steps)), True, original)
    met = steps[:-1] if kind == "witness" else steps
    return Stated(
        variables,
        given,
        conjunction(*(x for step in met for part in step for x in conjuncts(part))),
        True,
        original,
    )
