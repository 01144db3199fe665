"""A confirmed point, made ready for a person to check: tabulated and explained."""

import ast
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symjunction.claims.claim import Compiled
from symjunction.definitions import PARAMETERS, STATES
from symjunction.language.compiler import Compiler
from symjunction.language.denotations import Real
from symjunction.language.models import JIN, spelling
from symjunction.language.names import meanings_of
from symjunction.language.scope import Unknown, application, kinds_of
from symjunction.language.skolemize import RIVAL
from symjunction.language.surface_terms import free_symbols, written_name
from symjunction.language.syntax import Parsed, parse
from symjunction.render.counterexamples.explain import why, why_undefined
from symjunction.render.counterexamples.flow_values import WithFlows
from symjunction.render.counterexamples.link_table import readable, table_lines
from symjunction.render.counterexamples.text_values import Reader, approximately, spelt
from symjunction.search.points import links, slots, to_json
from symjunction.support.errors import InputError
from symjunction.support.results import Cause, Frozen, Result
from symjunction.terms.core import Symbol
from symjunction.terms.evaluate import Evaluator, Point, Undefined
from symjunction.terms.symmetry_reduction import TooManySubsets

UNDEFINED_THERE = "undefined at the counterexample"

_UNDEFINED = "undefined"
_PRIORITY = Symbol("p", ("A",))

Column = dict[int, str]  # by link
Chosen = Mapping[Symbol, Point]  # the values that an `exists` takes


def counterexample(
    compiled: Compiled, evaluate: Evaluator, deadline: float, better: Chosen | None = None
) -> Result:
    """The verdict for a point that is confirmed to break the claim. `better` flows beat a false optimum."""
    claim, m, n = compiled.claim, evaluate.m, evaluate.n
    try:
        evaluate(compiled.original.formula())
        cause = ""
    except Undefined as error:
        cause = str(error)
    values = WithFlows.of(compiled, evaluate)
    texts = _texts(compiled)
    readers = [Reader(Compiler(source, compiled.scope), values) for source in texts]
    lines: list[str] = []
    # The verdict stands even if a piece of the text cannot be read on its own.
    with suppress(InputError, KeyError, Undefined, TooManySubsets):
        lines += _undefined_model(compiled, values, cause) if cause else []
        lines = lines or list(_blame(readers, cause, max(deadline, time.monotonic() + 1)))
    outcome = _UNDEFINED if cause else str(bool(claim.possible)).lower()
    lines = lines or [f"{readers[-1].quote(texts[-1].tree)} is {outcome}"]
    if better:
        lines.append(f"the flows shown as {RIVAL} are feasible, and do better")
    if compiled.quantified and not cause:
        lines += _proved_there(compiled, values)
    data, table = _tabulated(compiled, values, better or {})
    return Result(
        claim.id,
        "refuted",
        m=m,
        n=n,
        sizes=f"{m}×{n}",
        method="exact counterexample",
        reason=f"{UNDEFINED_THERE}: {cause}" if cause else "",
        cause=Cause.UNDEFINED if cause else None,
        counterexample=data,
        explanation=(*table, *dict.fromkeys(lines)),
    )


def example(result: Result, compiled: Compiled, evaluate: Evaluator, chosen: Chosen) -> Result:
    """The result, with a junction and the values that an `exists` takes there."""
    m, n = evaluate.m, evaluate.n
    data, table = _tabulated(compiled, WithFlows.of(compiled, evaluate), chosen)
    names = ", ".join(dict.fromkeys(map(written_name, chosen)))
    return replace(
        result, example=data, explanation=(f"for example at {m}×{n}, with {names} chosen:", *table)
    )


def _undefined_model(compiled: Compiled, values: WithFlows, cause: str) -> list[str]:
    """The line of a model's definition that has no value at this junction, if it is one."""
    for model in (copy.model for copy in values.solved if copy.present):
        for line in model.conditions:
            reader = Reader(Compiler(line.body, line.scope), values)
            if not reader.is_defined(line.body.tree):
                why_not = why_undefined(reader, line.body.tree, cause)
                return [f"in the definition of {model.name}:", *(f"  {x}" for x in why_not)]
            if not reader(line.body.tree):
                break
    return []


def _proved_there(compiled: Compiled, values: WithFlows) -> list[str]:
    """What it took a proof at this junction to confirm."""
    if any(copy.model.objective for copy in values.solved):
        return ["the model's flows are proved to be optimal at this junction"]
    conclusion = compiled.original.conclusion
    if conclusion.op == "exists":
        names = ", ".join(dict.fromkeys(map(written_name, conclusion.value.symbols)))
        return [f"it is proved that no value of {names} will do at this junction"]
    return []


def _texts(compiled: Compiled) -> list[Parsed]:
    claim = compiled.claim
    return [parse(text) for text in (*claim.assume, claim.possible or claim.show)]


def _blame(readers: list[Reader], cause: str, deadline: float) -> Iterator[str]:
    if not cause:
        return why(readers[-1], readers[-1].compiler.source.tree, deadline)
    reader = next((x for x in readers if not x.is_defined(x.compiler.source.tree)), None)
    return why_undefined(reader, reader.compiler.source.tree, cause) if reader else iter(())


def _tabulated(compiled: Compiled, evaluate: WithFlows, chosen: Chosen) -> tuple[Frozen, list[str]]:
    """The point as a junction file's keys and more, and as lines."""
    m, n = evaluate.m, evaluate.n
    point = dict(evaluate.point)
    named = {x._replace(positive=False): None for x in _shown_symbols(compiled, evaluate)}
    moves = any(written_name(x) in ("C", "d", "s", "xi") for x in chosen)  # the junction itself is chosen
    for symbol, values in chosen.items():
        name = symbol.name if symbol in compiled.flows.by_symbol and not moves else written_name(symbol)
        named[symbol._replace(name=name)] = None
        point |= {(name, slot[1]): values[slot] for slot in slots(symbol, m, n)}
    junction = [x._replace(positive=False) for x in PARAMETERS]
    if any(_PRIORITY in model.inputs for model in compiled.models):
        junction.append(_PRIORITY)
    there = evaluate.moved_to(point) if moves else WithFlows(m, n, point, evaluate.known)
    columns, numbers = _derived(compiled, there if chosen else evaluate, {x.name for x in named})
    derived = {name: list(column.values()) for name, column in columns.items()} | numbers
    extras = {"variables": to_json([x for x in named if x not in junction], m, n, point), "derived": derived}
    data = to_json([x for x in named if x in junction], m, n, point) | {k: v for k, v in extras.items() if v}
    return Frozen(data), list(_table(list(named), m, n, point, columns, numbers))


def _shown_symbols(compiled: Compiled, evaluate: WithFlows) -> list[Symbol]:
    """The claim's own, and flows at other junctions. The present flows go with the derived values."""
    found = []
    for symbol in free_symbols(compiled.original.formula()):
        copy = compiled.flows.by_symbol.get(symbol)
        if copy is None or (copy in evaluate.solved and not copy.present and not copy.indices):
            found.append(symbol)
    return found


def _mentioned(compiled: Compiled) -> list[str]:
    """The names to show the values of: those in the text, and the flows of each model that it speaks of."""
    nodes = [node for source in _texts(compiled) for node in ast.walk(source.tree)]
    names = {application(node)[0] for node in nodes if isinstance(node, ast.Name | ast.Attribute)}
    own = spelling(compiled.claim.model or JIN)
    for copy in (x for x in compiled.flows.copies.values() if x.present):
        model = spelling(copy.model.name)
        prefix = "" if model == own else f"{model}."
        names |= {prefix + name for name in ("f", *(unknown.name for unknown in copy.model.unknowns))}
    if "f" in names and own == JIN:
        names.add("theta")
    return [*(name for name in compiled.scope.names if name in names), *sorted(x for x in names if "." in x)]


def _derived(
    compiled: Compiled, evaluate: Evaluator, shown: set[str]
) -> tuple[dict[str, Column], dict[str, str]]:
    """The defined numbers that the claim mentions: those with one value per link, and those with just one."""

    def value(text: str) -> str | None:
        source = parse(text)
        try:
            found = Compiler(source, compiled.scope).value(source.tree)
            return spelt(evaluate(found.term)) if isinstance(found, Real) else None
        except Undefined:
            return _UNDEFINED
        except (InputError, KeyError, TooManySubsets):  # it has no value here, or none within reach
            return None

    columns, numbers = {}, {}
    m, n = evaluate.m, evaluate.n
    for name in (x for x in _mentioned(compiled) if x not in shown):
        try:
            source = parse(name)
            meanings = meanings_of(Compiler(source, compiled.scope), source.tree, name)
        except InputError:
            continue
        kinds = [kinds_of(x) for x in meanings if not isinstance(x, Symbol)]
        if kinds == [()] and (number := value(name)):
            numbers[name] = number
        places = [i for side in "AB" if (side,) in kinds for i in links(side, m, n)]
        if column := {i: found for i in places if (found := value(f"{name}[{i}]"))}:
            columns[name] = column
        if any(isinstance(x, Unknown) and x.sides == ("A", "B") for x in meanings):
            for b in links("B", m, n):
                columns[f"{name}[·,{b}]"] = {a: value(f"{name}[{a},{b}]") or "" for a in links("A", m, n)}
    return columns, numbers


def _table(
    symbols: list[Symbol], m: int, n: int, point: Point, derived: dict[str, Column], numbers: dict[str, str]
) -> Iterator[str]:
    """A row for each link, then a line of the other numbers."""
    columns: dict[str, Column] = {"link": {i: str(i) for i in range(1, m + n + 1)}}
    single = {}
    irrational: dict[Any, None] = {}
    known = [x._replace(positive=False) for x in (*PARAMETERS, *STATES)]
    for symbol in sorted(symbols, key=lambda s: (known.index(s) if s in known else len(known), s)):
        for name, place in slots(symbol, m, n):
            value = point[name, place]
            if not isinstance(value, int | Fraction):
                irrational[value] = None
            if not place:
                single[name] = spelt(value)
            else:
                title = f"{name}[·,{place[1]}]" if place[1:] else name
                columns.setdefault(title, {})[place[0]] = spelt(value)
    table = [
        [title, *(column.get(i, "") for i in columns["link"])]
        for title, column in (*columns.items(), *derived.items())
    ]
    yield from table_lines(table, m, n)
    notes = [f"{name} = {readable(value)}".replace("= ≈", "≈ ") for name, value in (single | numbers).items()]
    yield from filter(None, (", ".join(notes), ", ".join(map(approximately, irrational))))
