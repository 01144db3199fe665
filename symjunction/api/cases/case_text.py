"""What a claim's conclusion comes to in one regime, as text that is free of min and max."""

import ast
import time
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from symjunction.algebra.choices import as_choices
from symjunction.algebra.positivity import always_defined
from symjunction.algebra.simplify import COMPARISONS, EXTREMA, simplify, size
from symjunction.claims.claim import Compiled
from symjunction.formulas.equations import Equation, shared_parts
from symjunction.formulas.proving import check_condition, decide_goal
from symjunction.formulas.reduction import reducer
from symjunction.formulas.verdict import RegimeCase
from symjunction.language.compiler import Compiler
from symjunction.language.denotations import Real
from symjunction.language.scope import application, kinds_of
from symjunction.language.syntax import parse
from symjunction.models.domain import Domain, parameters_in, replaced
from symjunction.render.statements.parts import name_of, parts
from symjunction.search.points import links
from symjunction.support.errors import InputError
from symjunction.tactics.extrema import Clearing, leaves
from symjunction.terms.binding import rewrite
from symjunction.terms.core import TRUE, Symbol, Term, and_, eq, le, lt, not_, or_, subterms
from symjunction.terms.statement import conjuncts
from symjunction.terms.text import to_text

_MAX_CHOICE = 24  # values that a quantity chooses among; with more, it keeps its name
_MAX_UNSHARED = 60  # symbols in a statement, past which its repeated parts are named
_SECONDS = 2.0


class ReducedText(NamedTuple):
    statements: tuple[str, ...] = ()
    let: tuple[str, ...] = ()  # the parts that they share


def reduced_text(compiled: Compiled, case: RegimeCase, deadline: float) -> ReducedText:
    claim, domain = compiled.claim, case.domain
    names = quantities(compiled, domain)
    conclusion = domain.restrict(compiled.statement.conclusion)
    if claim.possible and not claim.as_denial:
        conclusion = not_(conclusion)
    flows = _flows(compiled, case, conclusion, deadline)
    reduced = [reducer(case)(replaced(x, flows), names) for x in _distinct(conjuncts(_positive(conclusion)))]
    kept = {x: Symbol(name)() for x, name in names.items() if _keeps_its_name(x, domain)}
    plain = _simplified(domain, [as_choices(replaced(x, kept)) for x in reduced])
    if _reads_downwards(claim.possible or claim.show):
        plain = [rewrite(x, _turned) for x in plain]
    statements = list(dict.fromkeys(x for x in plain if x is not TRUE)) or [TRUE]
    shared: list[Equation] = []
    if max(map(size, statements)) > _MAX_UNSHARED:
        shared, statements = shared_parts(statements)
    return ReducedText(
        tuple(map(to_text, statements)), tuple(f"{to_text(x)} = {to_text(y)}" for x, y in shared)
    )


def _flows(compiled: Compiled, case: RegimeCase, conclusion: Term, deadline: float) -> dict[Term, Term]:
    """Those flows of another model that are proved to be the regime's, given the hypotheses."""
    if not (compiled.claim.model or compiled.flows.copies):
        return {}
    premise = case.domain.restrict(and_(*compiled.statement.hypotheses))
    domain, met, found = case.domain.with_symbols_of(premise, conclusion), set(subterms(conclusion)), {}
    for link, value in enumerate(case.values, 1):
        flow = _number(compiled, f"f[{link}]", case.domain)
        if flow and flow in met and flow not in case.fluxes:
            differs = and_(case.found, premise, not_(eq(flow, value)))
            if check_condition(domain, differs, deadline - time.monotonic(), Clearing()).proved:
                found[flow] = value
    return found


def _number(compiled: Compiled, text: str, domain: Domain) -> Term | None:
    """None if it is no number, or means nothing alone: an `at` may use a variable bound around it."""
    try:
        source = parse(text)
        value = Compiler(source, compiled.scope).value(source.tree)
        return domain.restrict(compiled.promoted(value.term)) if isinstance(value, Real) else None
    except InputError:
        return None


@cache
def quantities(compiled: Compiled, domain: Domain) -> dict[Term, str]:
    """The mins, maxes and flows that the library names, here and at the junctions that the claim reaches."""
    claim = compiled.claim
    heads = (head for head, _ in parts(claim).vocabulary)
    names = dict.fromkeys((*map(name_of, heads), *(("f", "theta") if compiled.flows.copies else ())))
    texts = [text for name in names for text in _instances(compiled, name, domain)]
    nodes = ast.walk(parse(claim.possible or claim.show).tree)
    calls = [x for x in nodes if isinstance(x, ast.Call) and application(x)[0] == "at"]
    changes = [", ".join(map(ast.unparse, call.keywords)) for call in calls]
    found: dict[Term, str] = {}
    for text in (*texts, *(f"at({text}, {change})" for change in changes for text in texts)):
        term = _number(compiled, text, domain)
        if term and (term.op in EXTREMA or (term.op == "symbol" and "." in term.value.name)):
            found.setdefault(term, text)
    return found


def _instances(compiled: Compiled, name: str, domain: Domain) -> Iterator[str]:
    for kinds in map(kinds_of, compiled.scope.names.get(name, ())):
        if set(kinds) <= {"A", "B"}:
            for place in product(*(links(side, domain.m, domain.n) for side in kinds)):
                yield f"{name}[{','.join(map(str, place))}]" if place else name


def _keeps_its_name(term: Term, domain: Domain) -> bool:
    elsewhere = not set(parameters_in(term)) <= set(domain.parameters)
    return elsewhere or len(leaves(term)) > _MAX_CHOICE


@cache
def _positive(statement: Term) -> Term:
    """With `not` taken down to the comparisons, where it goes into the sign. An `any` is full of them."""
    inner = statement.args[0] if statement.op == "not" else statement
    if inner.op not in ("and", "or"):
        return statement
    args = inner.args if inner is statement else map(not_, inner.args)
    return (and_ if (inner.op == "and") == (inner is statement) else or_)(*map(_positive, args))


def _distinct(statements: tuple[Term, ...]) -> list[Term]:
    """Without x == x, or y == x after x == y: a claim about every two links has many of those."""
    kept: dict[object, Term] = {}
    for x in statements:
        if not (x.op in ("eq", "le") and x.args[0] is x.args[1] and always_defined(x)):
            kept.setdefault(frozenset(x.args) if x.op == "eq" else x, x)
    return list(kept.values())


def _simplified(domain: Domain, statements: list[Term]) -> list[Term]:
    """With the sides of each comparison as a person would write them, if that is proved to change nothing."""
    sides = [side for x in subterms(*statements) if x.op in COMPARISONS for side in x.args]
    better = {x: simplify(x, domain.rows) for x in sides if always_defined(x)}
    better = {x: y for x, y in better.items() if x is not y and size(y) <= size(x)}
    same = and_(*(eq(x, y) for x, y in better.items()))
    if (
        not better
        or not decide_goal(domain.with_symbols_of(*statements), same, _SECONDS, [Clearing()]).proved
    ):
        return statements
    return [replaced(x, better) for x in statements]


def _reads_downwards(text: str) -> bool:
    """Terms have no >, so a claim that is written with it would come out with its sides swapped."""
    signs = {type(node) for node in ast.walk(parse(text).tree)}
    return bool(signs & {ast.Gt, ast.GtE}) and not signs & {ast.Lt, ast.LtE}


def _turned(term: Term) -> Term:
    if term.op not in ("le", "lt"):
        return term
    return not_((lt if term.op == "le" else le)(*reversed(term.args)))
