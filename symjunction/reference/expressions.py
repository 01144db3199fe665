"""The value of an expression at one size and one exact point: numbers, statements, sets, names and `at`."""

import ast
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from symjunction.reference.mentions import Settable, changed_by
from symjunction.reference.scopes import Definition, Meaning, Scope, Text, Unknown, name_and_arguments
from symjunction.reference.search import Search, Undecided, calculate, compare

Point = Mapping[tuple[str, tuple[int, ...]], Any]  # by name and links, as in ("xi", (1, 3))
Test = Callable[[], bool]

_OPERATIONS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "=", ast.GtE: ">=", ast.Gt: ">"}
_FOLDS = {"sum": "+", "min": "least", "max": "most"}
_STEPS_PER_SUBSET = 20  # a low guess, for each downstream link: the paper goes through them once for each


class Undefined(Exception):
    """The expression has no value."""


class UndefinedFlows(Undefined):
    """The expression needs the flows of a model, whose definition has no value."""


class NotChosen(Exception):
    """The expression needs a value that is yet to be chosen. All that it may guard has been reached."""


class NoFlows(Exception):
    """The expression needs the flows of a model, and no flows meet its definition."""


class Links(NamedTuple):
    """A set. Its condition is evaluated only at the links that are asked about."""

    sides: str
    condition: Callable[[int], bool]


@dataclass(eq=False)
class World:
    """The values that variables have: those of the point, with the changes of each enclosing `at`."""

    outer: "World | None" = None
    changes: Mapping[Settable, Callable[..., Any]] = field(default_factory=dict)
    in_model: bool = False  # a model's definition starts here, and sees no flows that an outer `at` gives
    chooser: Search | None = None  # a `solves` starts here, and chooses the flows that its model uses
    known: dict[Any, Any] = field(default_factory=dict)


class Place(NamedTuple):
    """Where an expression is evaluated."""

    scope: Scope
    world: World
    local: Mapping[str, Any] = {}  # links and sets, and functions for arguments that are not yet evaluated
    lenient: bool = False  # whether a statement goes on past a part that has no flows

    def binding(self, names: Mapping[str, Any]) -> "Place":
        return Place(self.scope, self.world, {**self.local, **names}, self.lenient)

    def strict(self) -> "Place":
        return Place(self.scope, self.world, self.local) if self.lenient else self


class Expressions(ABC):
    def __init__(self, m: int, n: int, point: Point, steps: int) -> None:
        self.m, self.n, self.point, self.steps = m, n, point, steps
        self.links = {"A": range(1, m + 1), "B": range(m + 1, m + n + 1)}
        self._constants = {"m": m, "n": n} | {side: Links(side, lambda _: True) for side in "AB"}

    @abstractmethod
    def exists(self, call: ast.Call, place: Place) -> bool: ...

    @abstractmethod
    def solves(self, call: ast.Call, place: Place) -> bool: ...

    @abstractmethod
    def flow(self, unknown: Unknown, links: tuple[int, ...], world: World) -> Any: ...

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise Undecided

    def read(self, text: Text, world: World, lenient: bool = False) -> Any:
        return self.value(text.tree, Place(text.scope, world, {}, lenient))

    def value(self, node: ast.expr, place: Place, side: str = "A") -> Any:
        """A number, a truth value or a set. In a set such as {3}, a number is a link of the given side."""
        self.spend(1)
        if isinstance(node, ast.Name):  # the commonest kinds come before `match`, which is slow
            found = place.local.get(node.id, self._constants.get(node.id))
            if found is not None:
                return found() if callable(found) else found
        if isinstance(node, (ast.Subscript, ast.Name, ast.Attribute)):
            return self._named(node, place)
        if isinstance(node, ast.BinOp):
            return self._binary(node, place, side)
        if isinstance(node, ast.Call):
            return self._call(node, place)
        if isinstance(node, ast.Constant):
            return node.value
        match node:
            case ast.Compare(first, relations, rest):
                pairs = zip(relations, pairwise([first, *rest]), strict=True)
                return self.both(
                    (partial(self._related, r, x, y, place.strict()) for r, (x, y) in pairs), place
                )
            case ast.BoolOp(ast.And(), parts):
                return self.both((partial(self.value, x, place) for x in parts), place)
            case ast.BoolOp(ast.Or(), parts):
                return not self.both((partial(self._is_false, x, place) for x in parts), place)
            case ast.UnaryOp(ast.Not(), operand):
                return not self.value(operand, place)
            case ast.UnaryOp(sign, operand):
                return calculate("-" if isinstance(sign, ast.USub) else "+", 0, self.value(operand, place))
            case ast.IfExp(test, then, otherwise) if place.lenient:  # between two statements
                holds, if_so, if_not = (partial(self.value, x, place) for x in (test, then, otherwise))
                cases: list[tuple[Test, Test]] = [(holds, if_so), (lambda: not holds(), if_not)]
                return self.both((partial(self._implies, *case, place) for case in cases), place)
            case ast.IfExp(test, then, otherwise):
                try:
                    branch = then if self.value(test, place) else otherwise
                except NotChosen:
                    reach(partial(self.value, then, place), partial(self.value, otherwise, place))
                    raise
                return self.value(branch, place)
            case ast.Set(elements) | ast.Dict([], elements):
                return self._listed(elements, place, side)
            case ast.SetComp(_, [ast.comprehension(ast.Name(name), pool, tests)]):
                among = self.value(pool, place, side)

                def passes(link: int) -> bool:
                    inner = place.binding({name: link})
                    return self._has(among, link) and all(self.value(test, inner) for test in tests)

                return Links(among.sides, passes)
        raise TypeError(f"{ast.unparse(node)} has no meaning")

    # Statements

    def both(self, tests: Iterable[Test], place: Place, to_the_end: bool = False) -> bool:
        """`and`. A false part settles it even after one with no flows. What that guards needs no value."""
        holds, missing, tests = True, None, iter(tests)
        for test in tests:
            try:
                holds &= test()
            except NotChosen:
                reach(partial(self.both, tests, place, to_the_end))
                raise
            except NoFlows as error:
                if not place.lenient:
                    raise
                missing = error
            except Undefined:
                if missing is None or to_the_end:
                    raise
                break
            if not (holds or to_the_end):
                break
        if holds and missing:
            raise missing
        return holds

    def _is_false(self, node: ast.expr, place: Place) -> bool:
        return not self.value(node, place)

    def _implies(self, premise: Test, conclusion: Test, place: Place) -> bool:
        return not self.both([premise, lambda: not conclusion()], place)

    def _related(self, relation: ast.cmpop, left: ast.expr, right: ast.expr, place: Place) -> bool:
        if isinstance(relation, ast.NotEq | ast.NotIn):
            return not self._related(
                ast.Eq() if isinstance(relation, ast.NotEq) else ast.In(), left, right, place
            )
        if isinstance(relation, ast.In):
            return self._is_in(left, right, place)
        x, y = self._operands(left, right, place, "A")
        if not isinstance(x, Links):
            return compare(_RELATIONS[type(relation)], x, y)
        if isinstance(relation, ast.Gt | ast.GtE):
            x, y = y, x
        if isinstance(relation, ast.LtE | ast.GtE):
            return self._within(x, y)
        return self._within(x, y) and self._within(y, x) == isinstance(relation, ast.Eq)

    # Numbers

    def _binary(self, node: ast.BinOp, place: Place, side: str) -> Any:
        x, y = self._operands(node.left, node.right, place, side)
        if isinstance(x, Links):
            return self._joined(node.op, x, y)
        if isinstance(node.op, ast.Pow):
            power = reduce(partial(calculate, "*"), [x] * abs(y), 1)
            return power if y >= 0 else _quotient(1, power)
        return (
            _quotient(x, y) if isinstance(node.op, ast.Div) else calculate(_OPERATIONS[type(node.op)], x, y)
        )

    def _operands(self, left: ast.expr, right: ast.expr, place: Place, side: str) -> tuple[Any, Any]:
        """A set such as {3} takes its side from the other operand."""
        if isinstance(left, ast.Set) and not isinstance(right, ast.Set):
            return self._operands(right, left, place, side)[::-1]
        try:
            x = self.value(left, place, side)
        except UndefinedFlows:
            try:
                self.value(right, place, side)
            except NoFlows:
                raise Undecided from None  # either may count
            raise
        except Undefined:
            self.value(right, place, side)  # if it reaches flows that do not exist, that counts instead
            raise
        except NotChosen:
            reach(partial(self.value, right, place, side))
            raise
        return x, self.value(right, place, x.sides[0] if isinstance(x, Links) and x.sides else side)

    # Sets

    def side_of(self, link: int) -> str:
        if not 1 <= link <= self.m + self.n:
            raise Undefined
        return "A" if link <= self.m else "B"

    def _has(self, links: Links, link: int) -> bool:
        return any(link in self.links[side] for side in links.sides) and links.condition(link)

    def members(self, links: Links) -> list[int]:
        self.spend(self.m + self.n)
        return [link for side in links.sides for link in self.links[side] if links.condition(link)]

    def _within(self, x: Links, y: Links) -> bool:
        strays = (
            [i for i in self.members(x._replace(sides=side)) if not self._has(y, i)] for side in x.sides
        )
        return not any(strays)

    def _joined(self, operation: ast.operator, x: Links, y: Links) -> Links:
        if isinstance(operation, ast.BitOr):
            return Links(_sides(x.sides + y.sides), lambda i: self._has(x, i) or self._has(y, i))
        if isinstance(operation, ast.BitAnd):
            return Links(_sides(set(x.sides) & set(y.sides)), lambda i: x.condition(i) and y.condition(i))
        return Links(x.sides, lambda i: x.condition(i) and not self._has(y, i))

    def _listed(self, elements: list[ast.expr], place: Place, side: str) -> Links:
        links = [self.value(x, place) for x in elements]
        for node, link in zip(elements, links, strict=True):
            if self.side_of(link) != (self._plain_side(node, place) or side):
                # Other forms may show the side as well, once their arithmetic is done.
                raise Undefined if isinstance(node, ast.Constant) else Undecided
        return Links(_sides(map(self.side_of, links)), links.__contains__)

    def _plain_side(self, node: ast.expr, place: Place) -> str:
        """The side of a link, where its form shows it."""
        match node:
            case ast.Name(name) if name != "n":
                return self.side_of(self.value(node, place))
            case ast.Constant(1):
                return "A"
            case ast.BinOp(ast.Name("m"), ast.Add(), ast.Constant() | ast.Name("n")):
                return "B"
        return ""

    def _is_in(self, left: ast.expr, right: ast.expr, place: Place) -> bool:
        link = self.value(left, place)
        if isinstance(right, ast.Set) and not _uses_local(place, left, right):  # numbers, as in n in {1, 2}
            return any(link == self.value(x, place) for x in right.elts)
        return self._has(self.value(right, place, self._plain_side(left, place) or "A"), link)

    # Generators

    def _domain(self, node: ast.expr, place: Place) -> Iterator[tuple[Any, Test]]:
        """All that a `for` may run over, each with the test of whether it does."""
        match node:
            case ast.Call(ast.Name("subsets"), [ground]):
                links = self.value(ground, place)
                members = self.members(links)
                if _STEPS_PER_SUBSET * self.n * 2 ** len(members) > self.steps:
                    raise Undecided  # at once, and not when the steps run out
                for size in range(len(members)):
                    for some in combinations(members, size + 1):
                        yield Links(links.sides, some.__contains__), lambda: True
            case ast.Set(elements) if not any(isinstance(x, ast.Name) for x in ast.walk(node)):
                numbers = {self.value(x, place) for x in elements}
                yield from ((link, lambda: True) for link in sorted(numbers) if self.side_of(link))
            case _:
                links = self.value(node, place)
                for side in links.sides:
                    yield from ((link, partial(links.condition, link)) for link in self.links[side])

    def _elements(self, element: ast.expr, clauses: list[ast.comprehension], place: Place) -> Iterator[Any]:
        waits = False
        for member, belongs in self._domain(clauses[0].iter, place):
            inner = place.binding({name_and_arguments(clauses[0].target)[0]: member})
            try:
                if not (belongs() and all(self.value(test, inner) for test in clauses[0].ifs)):
                    continue
            except NotChosen:
                waits = True
            try:
                if len(clauses) > 1:
                    yield from self._elements(element, clauses[1:], inner)
                else:
                    yield self.value(element, inner)
            except NotChosen:
                waits = True
        if waits:
            raise NotChosen

    def _all_are(
        self, wanted: bool, element: ast.expr, clauses: list[ast.comprehension], place: Place
    ) -> bool:
        if not clauses:
            return bool(self.value(element, place) == wanted)

        def case(member: Any, belongs: Test) -> bool:
            inner = place.binding({name_and_arguments(clauses[0].target)[0]: member})
            filters: list[Test] = [belongs, *(partial(self.value, test, inner) for test in clauses[0].ifs)]
            return not self.both(
                [*filters, lambda: not self._all_are(wanted, element, clauses[1:], inner)], place
            )

        cases = (partial(case, *pair) for pair in self._domain(clauses[0].iter, place))
        return self.both(cases, place, to_the_end=True)

    # Names

    def _call(self, call: ast.Call, place: Place) -> Any:
        match name_and_arguments(call):
            case "all" | "any" as name, [ast.GeneratorExp(element, clauses) | ast.ListComp(element, clauses)]:
                return self._all_are(name == "all", element, clauses, place) == (name == "all")
            case "unique", [ast.GeneratorExp(element, clauses)]:
                return list(self._elements(element, clauses, place)).count(True) == 1
            case name, [ast.GeneratorExp(element, clauses) | ast.ListComp(element, clauses)]:
                numbers = list(self._elements(element, clauses, place))
                if not numbers and name != "sum":
                    raise Undefined
                return reduce(partial(calculate, _FOLDS[name]), numbers or [0])
            case "min" | "max" as name, [first, second, *rest]:
                numbers = [*self._operands(first, second, place, "A"), *(self.value(x, place) for x in rest)]
                return reduce(partial(calculate, _FOLDS[name]), numbers)
            case "abs", [operand]:
                number = self.value(operand, place)
                return calculate("most", number, calculate("-", 0, number))
            case "len", [links]:
                return len(self.members(self.value(links, place)))
            case "implies", [p, q]:
                return self._implies(partial(self.value, p, place), partial(self.value, q, place), place)
            case "iff", [p, q]:
                return operator.eq(*self._operands(p, q, place, "A"))
            case "at", [body]:
                changes = changed_by(call, place.scope, frozenset(place.local))
                return self.value(body, place._replace(world=World(place.world, self.given(changes, place))))
            case "exists", _ if "exists" not in place.scope.names:
                return self.exists(call, place.strict())
            case "solves", _ if "solves" not in place.scope.names:
                return self.solves(call, place)
        return self._named(call, place)

    def given(self, values: Mapping[Settable, ast.expr], place: Place) -> dict[Settable, Callable[..., Any]]:
        """Each value as a function of the links. It is evaluated here, and only where it is used."""
        changed = {x: node for x, node in values.items() if not _is_itself(x, node, place)}
        return {x: _once(partial(self.at_links, node, place.strict())) for x, node in changed.items()}

    def at_links(self, node: ast.expr, place: Place, *links: int) -> Any:
        """The value of a name or a lambda at some links."""
        if not links:
            return self.value(node, place)
        if isinstance(node, ast.Lambda):
            names = (x.arg for x in node.args.args)
            return self.value(node.body, place.binding(dict(zip(names, links, strict=True))))
        return self.apply(place.scope.meanings(name_and_arguments(node)[0]), links, place)

    def _named(self, node: ast.expr, place: Place) -> Any:
        name, arguments = name_and_arguments(node)
        meanings = place.scope.meanings(name)
        values = []
        for x, kind in zip(arguments, meanings[0].kinds, strict=True):
            if kind not in self.links:
                values.append(_once(partial(self.value, x, place.strict())))
            elif (
                isinstance(x, ast.Name) and x.id in place.local
            ):  # the usual case, which need not take a step
                values.append(place.local[x.id])
            else:
                values.append(self.value(x, place))
        return self.apply(meanings, tuple(values), place)

    def apply(self, meanings: tuple[Meaning, ...], arguments: tuple[Any, ...], place: Place) -> Any:
        """The value of the meaning that is for the sides of these links."""
        meaning, world = self._for_sides(meanings, arguments), place.world
        if isinstance(meaning, Unknown):
            return self.flow(meaning, arguments, world)
        if not isinstance(meaning, Definition):
            while meaning not in world.changes and world.outer:
                world = world.outer
            if meaning in world.changes:
                return world.changes[meaning](*arguments)
            return self.point[meaning.name, arguments]
        key = (meaning, arguments, place.lenient)
        if key not in world.known:
            local = dict(zip(meaning.parameters, arguments, strict=True))
            world.known[key] = self.value(
                meaning.body.tree, Place(meaning.body.scope, world, local, place.lenient)
            )
        return world.known[key]

    def _for_sides(self, meanings: tuple[Meaning, ...], arguments: tuple[Any, ...]) -> Meaning:
        for meaning in meanings:
            for argument, kind in zip(arguments, meaning.kinds, strict=True):
                if kind in self.links and argument not in self.links[kind]:
                    break
            else:
                return meaning
        raise Undefined


def reach(*parts: Callable[[], Any]) -> None:
    """Evaluate each part only for the flows in it, which may be missing or have no value."""
    for part in parts:
        try:
            part()
        except UndefinedFlows:
            raise
        except (NotChosen, Undefined):
            pass


def _once(compute: Callable[..., Any]) -> Callable[..., Any]:
    """As `functools.cache`, which takes long to set up."""
    known: dict[tuple[int, ...], Any] = {}
    return lambda *links: known[links] if links in known else known.setdefault(links, compute(*links))


def _is_itself(variable: Settable, node: ast.expr, place: Place) -> bool:
    """Whether a value is written as in d=d, or d=lambda a: d[a]. That names no other junction."""
    parameters = [x.arg for x in node.args.args] if isinstance(node, ast.Lambda) else []
    name, arguments = name_and_arguments(node.body if isinstance(node, ast.Lambda) else node)
    if name in place.local or isinstance(variable, Unknown):
        return False
    return (
        variable in place.scope.names.get(name, ())
        and [getattr(x, "id", "") for x in arguments] == parameters
    )


def _quotient(x: Any, y: Any) -> Any:
    if compare("=", y, 0):
        raise Undefined
    return calculate("/", x, y)


def _sides(sides: Iterable[str]) -> str:
    return "".join(sorted(set(sides)))


def _uses_local(place: Place, *nodes: ast.expr) -> bool:
    return any(isinstance(x, ast.Name) and x.id in place.local for node in nodes for x in ast.walk(node))
