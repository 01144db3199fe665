"""A model's flows as symbols: each junction that a claim speaks of gets its own, with their definition."""

from dataclasses import dataclass
from typing import NamedTuple

from symjunction.language.guards import wherever_reached
from symjunction.language.scope import Model
from symjunction.language.surface_terms import (
    Assignment,
    Choice,
    at_indices,
    exists,
    family,
    fresh,
    has,
    indices_for,
    itself,
    no_value_if,
    opened,
    symbols_in,
    unwrapped,
    variable,
    wrapped,
)
from symjunction.support.errors import InputError
from symjunction.terms.binding import instantiate, substitute
from symjunction.terms.core import BINDERS, TRUE, ZERO, Symbol, Term, and_, le, lt, make, not_, subterms
from symjunction.terms.statement import defined

MAX_SOLUTIONS = 200  # definitions of models that one claim writes out
_TOO_MANY = f"written out, this uses models' definitions past the limit of {MAX_SOLUTIONS} times"


class Solution(NamedTuple):
    """Values that a claim says, or supposes, to meet a model's definition."""

    model: Model
    values: Assignment  # of its inputs and unknowns
    indices: tuple[Term, ...] = ()  # under a `for`, there is one solution for each link


@dataclass(eq=False)
class Copy:
    """A model's flows at one junction, or at one for each value of the indices."""

    model: Model
    junction: Assignment
    indices: tuple[Term, ...]
    symbols: dict[Symbol, Symbol]  # by the model's unknown; each ends in a place for each index
    present: bool  # whether this is the claim's own junction
    definition: Term = TRUE
    bound: bool = False  # by an `exists` that the junction depends on


class Flows:
    """The flows of one claim."""

    def __init__(self, private: bool = False) -> None:
        self._private = private  # whether its symbols have to differ from those of any other claim or part
        self.copies: dict[Term, Copy] = {}
        self.by_symbol: dict[Symbol, Copy] = {}
        self.solutions: dict[Term, Solution] = {}
        self._written: dict[Term, Term] = {}

    def resolved(self, term: Term) -> Term:
        """The term with no `flow`, `solves` or `valued`. It may be a value with links, as `at` takes."""
        if not has(term, "flow", "solves", "valued"):
            return term
        domains = _loose_domains(term)
        links = [variable(f"link {i}", domains.get(i, "A")) for i in range(term.loose.bit_length())]
        found = self._visit(instantiate(term, tuple(links)), 0)
        return at_indices(found, links, [make("bound", (), (i, x.value[1])) for i, x in enumerate(links)])

    def definitions(self, term: Term, copies: set[Copy]) -> Term:
        """That each of these flows meets its definition wherever the term evaluates it."""

        def demand(part: Term) -> Term:
            copy = self.by_symbol.get(part.value) if part.op == "symbol" else None
            if copy is None or copy not in copies:
                return TRUE
            links = part.args[len(part.args) - len(copy.indices) :]
            definition = at_indices(copy.definition, copy.indices, links)
            return and_(self.definitions(definition, copies - {copy}), definition)

        return wherever_reached(term, demand) if copies else TRUE

    def copies_in(self, term: Term) -> list[Copy]:
        """Those that the term mentions, and that no `exists` binds."""
        copies = (self.by_symbol.get(symbol) for symbol in symbols_in(term))
        return [copy for copy in dict.fromkeys(copies) if copy and not copy.bound]

    def _visit(self, term: Term, depth: int) -> Term:
        if not has(term, "flow", "solves", "valued"):
            return term
        inner = depth + (term.op in BINDERS)
        term = opened(term, depth, lambda _, arg: self._visit(arg, inner))
        if term.op == "flow":
            count = len(term.value.sides)
            junction, links = family(make("junction", term.args[count:], term.value.model))
            copy = self.copies.get(junction) or self._new_copy(junction, links)
            return copy.symbols[term.value.symbol](*term.args[:count], *links)
        if term.op == "valued":  # only now, as an `at` may have put in values that have none
            return defined(term.args[0])
        if term.op == "solves":
            return self._written.get(term) or self._write_out(term, depth)
        return self._binding_its_flows(term) if term.op == "exists" else term

    def _write_out(self, solves: Term, depth: int) -> Term:
        if len(self._written) >= MAX_SOLUTIONS:
            raise InputError(_TOO_MANY)
        self._written[solves] = self._visit(self._definition(solves), depth)
        return self._written[solves]

    def _new_copy(self, junction: Term, links: tuple[Term, ...]) -> Copy:
        model: Model = junction.value
        indices, sides = indices_for(x.value[1] for x in links), tuple(x.value[1] for x in links)
        present = junction.args == wrapped(model.inputs, {})
        others = sum(copy.model is model and not copy.present for copy in self.copies.values())
        mark = "" if present else f"@{others + 1}"
        symbols = {x.symbol: Symbol(x.symbol.name + mark, x.sides + sides) for x in model.unknowns}
        if self._private:
            symbols = {unknown: fresh(own.name, own.sides) for unknown, own in symbols.items()}
        copy = Copy(model, unwrapped(model.inputs, junction.args), indices, symbols, present)
        self.copies[junction] = copy
        self.by_symbol |= dict.fromkeys(symbols.values(), copy)
        flows = wrapped(symbols, {unknown: itself(own, *indices) for unknown, own in symbols.items()})
        invalid = not_(TRUE if present else substitute(model.valid_inputs, copy.junction))
        copy.definition = self._visit(
            and_(no_value_if(invalid), make("solves", junction.args + flows, model)), 0
        )
        return copy

    def _definition(self, solves: Term) -> Term:
        """The relation; for an optimum, also that no other flows meet it and do better."""
        model: Model = solves.value
        unknowns = [x.symbol for x in model.unknowns]
        values = unwrapped((*model.inputs, *unknowns), solves.args)
        self._record(solves)
        relation = substitute(model.relation, values)
        if model.objective is None:
            return relation
        rivals = {x: x._replace(name=f"{x.name}~") for x in unknowns}
        rival = {**values, **{x: itself(own) for x, own in rivals.items()}}
        achieved = substitute(model.objective, values)
        better = and_(substitute(model.relation, rival), lt(achieved, substitute(model.objective, rival)))
        choice = Choice(tuple(rivals.values()), tuple(rivals.values()), model)
        beaten = exists(choice, better, {own: values[x] for x, own in rivals.items()})
        return and_(relation, le(achieved * 0, ZERO), not_(beaten))

    def _record(self, solves: Term) -> None:
        """Note the solution, for lemmas and rivals, unless it depends on what only an inner part binds."""
        model: Model = solves.value
        if any("~" in x.name for x in symbols_in(solves)):
            return
        try:
            standard, links = family(solves)
        except InputError:
            return
        values = unwrapped((*model.inputs, *(x.symbol for x in model.unknowns)), standard.args)
        self.solutions[standard] = Solution(model, values, indices_for(x.value[1] for x in links))

    def _binding_its_flows(self, term: Term) -> Term:
        """Flows at a junction that an `exists` chooses are chosen with it."""
        choice: Choice = term.value
        inner = {x for part in _exists_in(term.args[0]) for x in part.value.symbols}
        chosen, dependent = set(choice.symbols), []
        for copy in self.copies.values():
            moves = not chosen.isdisjoint(symbols_in(*copy.junction.values()))
            if (moves or (self._private and choice.solving)) and inner.isdisjoint(copy.symbols.values()):
                chosen.update(copy.symbols.values())
                dependent.append(copy)
        if not dependent:
            return term
        body = and_(self.definitions(term.args[0], set(dependent)), term.args[0])
        for copy in dependent:
            copy.bound = True
        own = [x for copy in dependent for x in copy.symbols.values()]
        choice = choice._replace(symbols=(*choice.symbols, *own))
        return make("exists", (body, *term.args[1:]), choice)


def choosing_flows(choice: Choice, statement: Term) -> Term:
    """That some values, together with some flows of each model in the statement, make it true."""
    found = Flows(private=True).resolved(exists(choice, statement, {}))
    if len(_exists_in(found)) > MAX_SOLUTIONS:
        raise InputError(_TOO_MANY)
    return found


def _exists_in(term: Term) -> list[Term]:
    return [part for part in subterms(term) if part.op == "exists"]


def _loose_domains(term: Term, depth: int = 0) -> dict[int, str]:
    """The domain of each variable that is free in the term."""
    if not term.loose >> depth:
        return {}
    if term.op == "bound":
        return {term.value[0] - depth: term.value[1]}
    inner = depth + (term.op in BINDERS)
    return {index: domain for arg in term.args for index, domain in _loose_domains(arg, inner).items()}
