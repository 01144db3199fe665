"""Four kinds of term that only the compiler makes. `flows.py` and `skolemize.py` remove them again.

    op       value       args
    flow     an Unknown  its links, then the value of each input of its model
    solves   a Model     the value of each input, then of each unknown
    valued   None        a number; the statement is that it has a value
    exists   a Choice    a statement, then the witness's values

A value with links is wrapped in one `sum` for each, so that `at` and the binders reach into it unaided.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from symjunction.language.scope import Model, Unknown
from symjunction.support.errors import InputError
from symjunction.terms.binding import abstract, binder, bound, instantiate, rewrite, substitute
from symjunction.terms.core import BINDERS, ONE, SIDES, ZERO, Symbol, Term, ite, le, make, rebuild, subterms

Assignment = Mapping[Symbol, Term]  # in each, variable i stands for the symbol's i-th link

_SERIAL = count()


class Choice(NamedTuple):
    """What an `exists` binds."""

    symbols: tuple[Symbol, ...]
    given: tuple[Symbol, ...] = ()  # those that have a witness
    rival_of: Model | None = None  # if it says that there are better flows than those in its args
    solving: Model | None = None  # if it is a `solves` that chooses the flows of the models used, too


def fresh(name: str, sides: tuple[str, ...]) -> Symbol:
    """A symbol to bind, unlike any other."""
    return Symbol(f"{name}~{next(_SERIAL)}", sides)


def written_name(symbol: Symbol) -> str:
    """The name in the text, of a bound symbol, an unknown or a variable."""
    return re.split("[~@]", symbol.name)[0].rpartition(".")[2].rstrip("'")


def itself(symbol: Symbol, *indices: Term) -> Term:
    """The symbol as a value. The indices fill its last places."""
    sides = symbol.sides[: len(symbol.sides) - len(indices)]
    return symbol(*(bound(index, side) for index, side in enumerate(sides)), *indices)


def wrapped(symbols: Iterable[Symbol], values: Assignment) -> tuple[Term, ...]:
    """The value of each symbol, which is itself unless one is given."""
    found = []
    for symbol in symbols:
        term = values.get(symbol) or itself(symbol)
        for side in symbol.sides:
            term = binder("sum", side, term)
        found.append(term)
    return tuple(found)


def unwrapped(symbols: Iterable[Symbol], terms: Iterable[Term]) -> dict[Symbol, Term]:
    values = {}
    for symbol, term in zip(symbols, terms, strict=True):
        for _ in symbol.sides:
            term = term.args[1]
        values[symbol] = term
    return values


def flow(unknown: Unknown, *links: Term) -> Term:
    return make("flow", (*links, *wrapped(unknown.model.inputs, {})), unknown)


def exists(choice: Choice, statement: Term, values: Assignment) -> Term:
    return make("exists", (statement, *wrapped(choice.given, values)), choice)


def as_symbols(term: Term, unknowns: Iterable[Symbol]) -> Term:
    """The term with these symbols in place of their flows at the present junction."""
    symbols = set(unknowns)

    def change(part: Term) -> Term:
        if part.op != "flow" or part.value.symbol not in symbols:
            return part
        links = part.args[: len(part.value.sides)]
        return part.value.symbol(*links) if part is flow(part.value, *links) else part

    return rewrite(term, change) if has(term, "flow") else term


def moved(term: Term, values: Assignment) -> Term:
    """The term at another junction, or with other flows."""
    return substitute(as_symbols(term, values), values)


@cache
def has(term: Term, *ops: str) -> bool:
    return term.op in ops or any(has(arg, *ops) for arg in term.args)


def symbols_in(*terms: Term) -> list[Symbol]:
    return list(dict.fromkeys(part.value for part in subterms(*terms) if part.op == "symbol"))


def free_symbols(term: Term) -> list[Symbol]:
    """Those that no `exists` in the term binds."""
    chosen = {x for part in subterms(term) if part.op == "exists" for x in part.value.symbols}
    return [symbol for symbol in symbols_in(term) if symbol not in chosen]


def variable(label: object, domain: str) -> Term:
    """A closed term that stands for a bound variable, and knows its domain."""
    return make("placeholder", (), (label, domain))


def opened(term: Term, depth: int, change: Callable[[int, Term], Term]) -> Term:
    """The term with each of its arguments changed. Under a binder, `change` still gets a closed term."""
    if term.op not in BINDERS:
        return rebuild(term, tuple([change(index, arg) for index, arg in enumerate(term.args)]))
    link = variable(depth, term.value)
    inner = [change(index, instantiate(arg, (link,))) for index, arg in enumerate(term.args)]
    return rebuild(term, tuple([abstract(arg, link, term.value) for arg in inner]))


def family(term: Term) -> tuple[Term, tuple[Term, ...]]:
    """The term with standard names for the enclosing links that it depends on, and those links."""
    links = tuple(part for part in subterms(term) if part.op == "placeholder")
    if not all(isinstance(link.value, tuple) and link.value[1] in SIDES for link in links):
        raise InputError(
            "the flows at another junction, and the values of an `exists`, may depend on the links of "
            "an enclosing `for`, but not on its sets"
        )
    standard = dict(zip(links, indices_for(link.value[1] for link in links), strict=True))
    return rewrite(term, lambda part: standard.get(part, part)) if links else term, links


def indices_for(sides: Iterable[str]) -> tuple[Term, ...]:
    return tuple(variable(f"index {place}", side) for place, side in enumerate(sides))


def at_indices(term: Term, indices: Sequence[Term], links: Sequence[Term]) -> Term:
    """One member of a family: the term with the links in place of the standard names."""
    for index in reversed(indices):
        term = abstract(term, index, index.value[1])
    return instantiate(term, tuple(links)) if indices else term


def no_value_if(condition: Term) -> Term:
    """A statement that is true, except that it is undefined where the condition holds."""
    return le(ite(condition, ONE / ZERO, ZERO), ZERO)
