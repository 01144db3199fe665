"""The parts of the meaning that choose values: a model's flows, `solves` and `exists`."""

import ast
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any, NoReturn

from symjunction.reference.expressions import (
    Expressions,
    NoFlows,
    NotChosen,
    Place,
    Point,
    Undefined,
    UndefinedFlows,
    World,
    reach,
)
from symjunction.reference.mentions import Settable, chosen_by, given_to, of_model, of_node, ranges
from symjunction.reference.scopes import Model, Scope, Unknown, kinds_named, name_and_arguments
from symjunction.reference.search import (
    Search,
    Undecided,
    compare,
    depending_on,
    innermost,
    plain,
    searches_in,
)

Values = Mapping[Settable, Callable[..., Any]]
Supplied = Mapping[str, Sequence[Point]]  # by a model's name: values of its unknowns that may be solutions

SOLVER_STEPS = 400  # what one question to z3 counts as


class _Rejected(Exception):
    """Flows that a search has guessed do not meet their definition."""


class _NotBegun(Search):
    """With this for its search, a statement reaches the flows that are not chosen, past any guard that is."""

    def guess(self, key: Hashable, first: Any = 0) -> NoReturn:
        raise NotChosen


class Interpreter(Expressions):
    """`picks` says which to take, each time that several of the supplied flows are solutions."""

    def __init__(
        self, m: int, n: int, point: Point, steps: int, supplied: Supplied, picks: Sequence[int] = ()
    ) -> None:
        super().__init__(m, n, point, steps)
        self._supplied, self._picks = supplied, picks
        self.forks: list[int] = []  # how many there were, each time
        self.missed_flows = False
        self.solved: set[Model] = set()  # those whose flows it has had
        self._found: dict[Any, Values | None] = {}
        self._under_way: list[Search] = []

    # Searching

    def _search(self) -> Search:
        return Search(partial(self.spend, SOLVER_STEPS))

    def _some(self, search: Search, test: Callable[[], bool], *failures: type[Exception]) -> bool:
        def run() -> bool:
            try:
                return test()
            except failures:
                return False
            except _Rejected as rejection:
                if rejection.args[0] is not search:
                    raise
                return False

        self._under_way.append(search)
        try:
            return search.finds(run)
        finally:
            self._under_way.pop()

    def at_links(self, node: ast.expr, place: Place, *links: int) -> Any:
        """A value depends on a guess also if that only decides a branch, as in `1 if t > 0 else 0`."""
        before = {search: search.comparisons for search in self._under_way}
        number = super().at_links(node, place, *links)
        return depending_on(frozenset(x for x in before if x.comparisons > before[x]), number)

    def _guesses(self, search: Search, variables: Iterable[Settable], label: Any = None) -> Values:
        def guess(variable: Settable, *links: int) -> Any:
            return search.guess((label, variable, links), plain(self.point[f"?{variable.name}", links]))

        return {x: partial(guess, x) for x in variables}

    def _slots(self, variables: Iterable[Settable]) -> list[tuple[Settable, tuple[int, ...]]]:
        return [(x, links) for x in variables for links in product(*(self.links[side] for side in x.kinds))]

    # exists

    def exists(self, call: ast.Call, place: Place) -> bool:
        scope, named = chosen_by(call, place.scope)
        local = {name: x for name, x in place.local.items() if name not in named}
        chosen = [x for variables in named.values() for x in variables]
        conditions = ranges(chosen, of_node(call.args[-1], scope, frozenset(local)), scope)

        def holds(values: Values) -> bool:
            inside = Place(scope, World(place.world, values), local)
            in_range = (partial(self.read, condition, inside.world) for condition in conditions)
            return self.both([*in_range, partial(self.value, call.args[-1], inside)], inside)

        if _may_reach_flows(call, place):
            reach(partial(holds, self._guesses(_NotBegun(), chosen)))
        search = self._search()
        guesses = self._guesses(search, chosen)
        if call.keywords:
            given = {x: keyword.value for keyword in call.keywords for x in named[keyword.arg or ""]}
            outside = place._replace(scope=scope | place.scope.names)
            witness = {x: partial(self.at_links, node, outside) for x, node in given.items()}

            def guess_first(variable: Settable, links: tuple[int, ...]) -> None:
                search.guess((None, variable, links), plain(witness[variable](*links)))

            reach(*(partial(guess_first, *slot) for slot in self._slots(witness)))
        return self._some(search, lambda: holds(guesses), Undefined)

    # solves

    def solves(self, call: ast.Call, place: Place) -> bool:
        model, nodes = given_to(call, place.scope)
        given = self.given(nodes, place)
        flows = [*call.args[1:], *(x.value for x in call.keywords if x.arg == "f")]
        compared = [(x, side) for x in flows for side in _compared_sides(model, x, place.scope)]

        def holds(free: Values, chooser: Search | None, lenient: bool) -> bool:
            world = World(place.world, {**given, **free}, in_model=True, chooser=chooser)
            inside = Place(place.scope, world, {}, lenient)

            def flux(link: int) -> Any:
                return self.apply(model.names["f"], (link,), inside.strict())

            def has_flux() -> bool:
                try:
                    return bool([flux(link) for link in range(1, self.m + self.n + 1)])
                except UndefinedFlows:
                    raise
                except Undefined:
                    return False

            def agrees(node: ast.expr, side: str) -> bool:
                pairs = [(self.at_links(node, place.strict(), i), flux(i)) for i in self.links[side]]
                return all(compare("=", *pair) for pair in pairs)

            relation = partial(self._meets, model, world, lenient)
            return self.both([relation, has_flux, *(partial(agrees, *x) for x in compared)], inside)

        free = [x for x in model.unknowns if x not in given]
        if not free and not any(
            isinstance(x, Unknown) and x.model is not model for x in of_model(model).free
        ):
            return holds({}, None, place.lenient)
        if _may_reach_flows(call, place):
            reach(partial(holds, self._guesses(_NotBegun(), free), _NotBegun(), False))
        search = self._search()
        return self._some(search, partial(holds, self._guesses(search, free), search, False), Undefined)

    def _meets(self, model: Model, world: World, lenient: bool = False) -> bool:
        """Whether the world's values of the model's unknowns meet its relation, and no others do better."""
        if model.unknowns and not model.such_that:
            raise Undecided  # a Python function, which has no text
        lines = (partial(self.read, line, world, lenient) for line in model.such_that)
        if not self.both(lines, Place(Scope({}), world, {}, lenient)):
            return False
        if model.objective is None:
            return True
        objective, achieved, search = model.objective, self.read(model.objective, world), self._search()

        def better() -> bool:
            rival = World(world, self._guesses(search, model.unknowns))
            feasible = all(self.read(line, rival) for line in model.such_that)
            return feasible and compare(">", self.read(objective, rival), achieved)

        return not self._some(search, better, Undefined)

    # A model's flows

    def flow(self, unknown: Unknown, links: tuple[int, ...], world: World) -> Any:
        model, sees_given = unknown.model, True
        while True:  # outwards, to where the flows are given or the junction is named
            if sees_given and unknown in world.changes:
                return world.changes[unknown](*links)
            if world.outer is None or world.chooser or any(x in world.changes for x in model.inputs):
                break
            world, sees_given = world.outer, sees_given and not world.in_model
        if model not in world.known:
            try:
                world.known[model] = self._flows(model, world)
            except Undefined:
                raise UndefinedFlows from None
        if world.known[model] is None:
            self.missed_flows = True
            raise NoFlows
        self.solved.add(model)
        return world.known[model][unknown](*links)

    def _flows(self, model: Model, world: World) -> Values | None:
        """Some flows that meet the definition, if there are any."""
        junction = (model, *(self._input(x, links, world) for x, links in self._slots(model.inputs)))

        def meets(values: Values) -> bool:
            return self._meets(model, World(world, values, in_model=True))

        if searches := searches_in(*junction) | _choosers(world):
            search = innermost(searches)
            if isinstance(search, _NotBegun):
                raise NotChosen
            label = tuple(getattr(x, "formula", x) for x in junction)
            if not meets(guesses := self._guesses(search, model.unknowns, label)):
                raise _Rejected(search)
            return guesses
        if supplied := self._picked(model, meets):
            return supplied
        if junction not in self._found:
            self._found[junction] = self._solution(model, meets)
        return self._found[junction]

    def _input(self, variable: Settable, links: tuple[int, ...], world: World) -> Any:
        try:
            return self.apply((variable,), links, Place(Scope({}), world))
        except (Undefined, NoFlows):
            return None  # which matters only if the definition uses it

    def _solution(self, model: Model, meets: Callable[[Values], bool]) -> Values | None:
        search = self._search()
        guesses = self._guesses(search, model.unknowns)
        if not self._some(search, partial(meets, guesses), NoFlows):
            return None
        return _table(model, {(x.name, i): plain(guesses[x](*i)) for x, i in self._slots(model.unknowns)})

    def _picked(self, model: Model, meets: Callable[[Values], bool]) -> Values | None:
        """Supplied flows that meet the definition. Those at which it has no value may be picked too."""
        options: list[Values | None] = []
        for flows in self._supplied.get(model.name, ()):
            if all((x.name, links) in flows for x, links in self._slots(model.unknowns)):
                try:
                    options += [_table(model, flows)] * meets(_table(model, flows))
                except Undefined:
                    options.append(None)
                except NoFlows:
                    pass
        if not options:
            return None
        turn = len(self.forks)
        self.forks.append(len(options))
        picked = options[self._picks[turn] if turn < len(self._picks) else 0]
        if picked is None:
            raise Undefined
        return picked


def _table(model: Model, flows: Point) -> Values:
    return {x: partial(lambda name, *links: flows[name, links], x.name) for x in model.unknowns}


def _may_reach_flows(call: ast.Call, place: Place) -> bool:
    """They may be in its text, in an argument of the enclosing definition, or in the value of an `at`."""
    free = of_node(call, place.scope, frozenset(place.local)).free
    handed_in = place.world.outer or any(map(callable, place.local.values()))
    return bool(handed_in) or any(isinstance(x, Unknown) for x in free)


def _choosers(world: World | None) -> frozenset[Search]:
    while world and not world.chooser:
        world = world.outer
    return frozenset([world.chooser] if world and world.chooser else [])


def _compared_sides(model: Model, flows: ast.expr, scope: Scope) -> list[str]:
    """The sides on which the model gives f by a formula, and the flows of a `solves` have values."""
    if isinstance(flows, ast.Lambda):
        ways = kinds_named(x.arg for x in flows.args.args)
        ways = ways if ("B",) in ways else [("A",)]
    else:
        ways = [x.kinds for x in scope.meanings(name_and_arguments(flows)[0])]
    sides = [side for side in model.formula_sides if (side,) in ways]
    return sides if sides or any(x.name == "f" for x in model.unknowns) else ["A"]
