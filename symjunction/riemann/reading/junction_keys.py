"""A junction's keys, checked and made into a Problem."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from symjunction.riemann.diagrams import Diagram, Greenshields, Triangular
from symjunction.riemann.exact import decimal
from symjunction.riemann.problem import Names, Numbers, Problem
from symjunction.riemann.reading.frames import without_frames
from symjunction.riemann.reading.numbers import (
    MAX_SOLVED_LINKS,
    is_above,
    items,
    link_names,
    numbers,
    positive,
    refuse_unknown_keys,
    table,
)
from symjunction.riemann.reading.turning import from_turns, scaled
from symjunction.support.errors import InputError, did_you_mean

FORMS = (("C", "d", "s", "xi"), ("C", "turns", "s"), ("k", "diagram", "xi"))
KEYS = ("C", "d", "s", "xi", "p", "turns", "k", "diagram", "approaches", "exits")
OPTIONAL_KEYS = ("p", "approaches", "exits")
# What a counterexample holds besides the junction.
IGNORED_KEYS = ("variables", "derived", "runs", "miss")
DIAGRAMS: dict[str, type[Greenshields | Triangular]] = {
    "greenshields": Greenshields,
    "triangular": Triangular,
}


def read_problem(data: Mapping[str, Any]) -> Problem:
    _check_keys(data)
    data = without_frames(data)
    key = "turns" if "turns" in data else "xi"
    rows = table(data[key], key)
    m, n = len(rows), len(rows[0])
    lists = _lists(data, key, m, n)
    names = Names(m, *(link_names(lists[x], x) if x in lists else None for x in ("approaches", "exits")))
    p = numbers(lists["p"], "p", zero=False) if "p" in lists else None
    if "k" in lists:
        xi, notes = scaled(rows, names)
        diagrams, k = _diagrams(data["diagram"], m + n), numbers(lists["k"], "k")
        k = _at_most(k, tuple(x.jam_density for x in diagrams), "k", "jam_density", names)
        states = [diagram.state_at(density) for diagram, density in zip(diagrams, k, strict=True)]
        d, s = tuple(state.d for state in states[:m]), tuple(state.s for state in states[m:])
        return Problem(tuple(x.capacity for x in diagrams), d, s, xi, p, k, diagrams, tuple(notes), names)
    C = numbers(lists["C"], "C", zero=False)
    s = numbers(lists["s"], "s", m + 1) if "s" in lists else C[m:]
    if key == "turns":
        d, xi, notes = from_turns(rows, C, names)
    else:
        xi, notes = scaled(rows, names)
        d = _at_most(numbers(lists["d"], "d"), C[:m], "the demand d", "capacity C", names)
    s = _at_most(s, C[m:], "the supply s", "capacity C", names, first_link=m + 1)
    return Problem(C, d, s, xi, p, notes=tuple(notes), names=names)


def _check_keys(data: Mapping[str, Any]) -> None:
    diagram = data.get("diagram")
    for last in diagram[-1:] if isinstance(diagram, list) else [diagram]:
        if misplaced := [key for key in KEYS if isinstance(last, Mapping) and key in last]:
            raise InputError(f"in TOML, put {', '.join(misplaced)} above the first [diagram] heading")
    refuse_unknown_keys({key: None for key in data if key not in IGNORED_KEYS}, KEYS)
    form = FORMS[2 if "k" in data or "diagram" in data else 1 if "turns" in data else 0]
    forms = "; or ".join(", ".join(keys) for keys in FORMS)
    optional = (*OPTIONAL_KEYS, "s") if "turns" in form else OPTIONAL_KEYS
    for key in KEYS:
        if key not in optional and (key in data) != (key in form):
            fault = "is missing" if key in form else f"cannot be given with {' and '.join(form[1::-1])}"
            raise InputError(f"the key {key!r} {fault}. A junction has {forms}")


def _lists(data: Mapping[str, Any], key: str, m: int, n: int) -> dict[str, list[Any]]:
    """The keys that hold one value a link, each of the length that the table's shape asks for."""
    every = (m + n, "link, the upstream ones first")
    up, down = (m, "upstream link"), (n, "downstream link")
    wanted = {"d": up, "s": down, "p": up, "C": every, "k": every, "approaches": up, "exits": down}
    lists = {name: items(data[name], name, 2 * MAX_SOLVED_LINKS) for name in wanted if name in data}
    swapped = {"d": n, "s": m, "p": n, "approaches": n, "exits": m}
    transposed = all(len(lists[name]) == swapped.get(name, m + n) for name in lists)
    for name, values in lists.items():
        length, each = wanted[name]
        if len(values) != length:
            hint = f". Is {key} transposed? Its rows are the upstream links" if transposed else ""
            raise InputError(
                f"{name} has length {len(values)}, but {key} is {m}×{n}, so it needs {length}: "
                f"one for each {each}{hint}"
            )
    return lists


def _at_most(
    values: Numbers, bounds: Numbers, what: str, bound_name: str, names: Names, first_link: int = 1
) -> Numbers:
    for link, (value, bound) in enumerate(zip(values, bounds, strict=True), first_link):
        if is_above(value, bound):
            raise InputError(
                f"{what} of {names.links([link])} is {decimal(value, 14)}, "
                f"above its {bound_name} = {decimal(bound, 14)}"
            )
    return tuple(map(min, values, bounds))


def _diagrams(value: Any, count: int) -> tuple[Diagram, ...]:
    if isinstance(value, Mapping):
        return (_diagram(value, "diagram"),) * count
    tables = items(value, "diagram", 2 * MAX_SOLVED_LINKS)
    if len(tables) != count:
        raise InputError(f"diagram has length {len(tables)}; give {count}, one a link, or one table for all")
    return tuple(_diagram(one, f"diagram of link {link}") for link, one in enumerate(tables, 1))


def _diagram(data: Any, place: str) -> Diagram:
    if not isinstance(data, Mapping):
        raise InputError(f"{place} must be a table with type, free_speed and jam_density")
    refuse_unknown_keys(data, ("type", *(field.name for field in fields(Triangular))), f"{place}: ")
    name = str(data.get("type", "")).strip().lower()
    if name not in DIAGRAMS:
        raise InputError(
            f'{place}: type must be "greenshields" or "triangular"{did_you_mean(name, DIAGRAMS)}'
        )
    keys = [field.name for field in fields(DIAGRAMS[name])]
    for key in sorted({"type", *keys} ^ set(data)):
        raise InputError(f"{place}: a {name} diagram {'needs' if key in keys else 'has no'} {key}")
    return DIAGRAMS[name](*(positive(data[key], f"{place}: {key}") for key in keys))
