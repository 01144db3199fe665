"""The kernel's theorems as Lean's: each says that a statement is defined, and that it is true."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from symjunction.export.lean.literal import conjunction, implication, replaced, substituted
from symjunction.export.lean.literal import term as build
from symjunction.export.lean.proofs import steps
from symjunction.export.lean.proofs.cores import linear_core
from symjunction.export.lean.proofs.deduction import Fact
from symjunction.export.lean.proofs.equations import replacements, replacing
from symjunction.export.lean.proofs.nodes import (
    Node,
    NotExported,
    constant,
    for_all,
    function,
    parts,
    theorem,
    variable,
)
from symjunction.export.lean.proofs.normal_form import shown
from symjunction.export.lean.proofs.rewriting import (
    expansion,
    lowered,
    rewritten,
    shown_after,
    size_equations,
    supposed,
    supposition,
)
from symjunction.export.lean.proofs.translation import (
    BUDGET,
    NOT_EMPTY,
    SIZES,
    Parameter,
    Scope,
    for_each,
    inside,
    lean,
    links_of,
    parameter,
    positive_numeral,
    positivity,
    value_for,
)
from symjunction.kernel.log import lemmas_of
from symjunction.kernel.normal import normal
from symjunction.kernel.obligation import Goal, Leaf
from symjunction.kernel.theorem import Hypothesis, Lemma, Theorem, goals
from symjunction.language.surface_terms import itself
from symjunction.support.budget import OutOfBudget
from symjunction.terms.binding import binder, bound
from symjunction.terms.core import FALSE, ONE, TRUE, ZERO, Symbol, Term, and_, not_
from symjunction.terms.expand import expand
from symjunction.terms.statement import Size, Statement, covers, defined

GENERAL = (*SIZES.values(), *NOT_EMPTY.values())  # what every theorem is first about


class Proved(NamedTuple):
    """A Lean theorem. It takes the sizes, the symbols, and that those with links are positive everywhere."""

    name: Node
    statement: Statement
    size: Size

    def fact(self, truth: bool, values: Mapping[Symbol, Term] | None = None, scope: Scope = ()) -> Fact:
        """That the statement is true, or else that it is defined, with values for some of its symbols."""
        values, symbols = values or {}, self.statement.symbols()
        signed = [x for x in symbols if x.positive and x.sides]
        doubtful = [x for x in signed if x in values and normal(build("lt", ZERO, values[x])) is not TRUE]

        def proof() -> Node:
            general = self._for_any_signs(truth, doubtful) if doubtful else self._half(truth)
            return _applied(general, symbols, values, scope, [x for x in signed if x not in doubtful])

        return Fact(substituted(_halves(self.statement, self.size)[truth], values), proof)

    def _half(self, truth: bool) -> Node:
        symbols, halves = self.statement.symbols(), _halves(self.statement, self.size)
        variables = [*map(parameter, symbols), *(positivity(x) for x in symbols if x.positive and x.sides)]
        both = self.name(*GENERAL, *variables)
        return function(
            variables, constant("And.right" if truth else "And.left")(*(lean(x, ()) for x in halves), both)
        )

    def _for_any_signs(self, truth: bool, doubtful: list[Symbol]) -> Node:
        """The statement supposes these to be positive at the links, so they may be changed elsewhere."""
        symbols = self.statement.symbols()
        free = {
            x: Symbol(f"{x.name}~", x.sides) for x in symbols if x in doubtful or (x.positive and not x.sides)
        }
        renamed = {x: itself(new) for x, new in free.items()}
        mended = {x: build("ite", build("lt", ZERO, renamed[x]), renamed[x], ONE) for x in doubtful}
        signed = [x for x in symbols if x.positive and x.sides]
        half = _halves(self.statement, self.size)[truth]
        known = Fact(
            substituted(half, renamed | mended),
            lambda: _applied(self._half(truth), symbols, renamed | mended, (), signed),
        )
        at_links = substituted(conjunction(*(Statement((), itself(x)).premise() for x in doubtful)), renamed)
        goal = substituted(half, renamed)
        same = replacing(at_links, {free[x]: mended[x] for x in doubtful}, [goal], (None, None))
        variables = [
            *(parameter(free.get(x, x)) for x in symbols),
            *(positivity(x) for x in signed if x not in free),
        ]
        return function(variables, shown(goal, (), [known, *same]))


def _applied(
    general: Node, symbols: list[Symbol], values: Mapping[Symbol, Term], scope: Scope, signed: list[Symbol]
) -> Node:
    """A proof about any symbols, some of them positive everywhere, at their values."""

    def sign(symbol: Symbol) -> Node:
        links, inner = links_of(symbol, scope)
        return function(links, shown(build("lt", ZERO, values[symbol]), inner))

    given = [value_for(x, values[x], scope) if x in values else parameter(x) for x in symbols]
    return general(*given, *(sign(x) if x in values else positivity(x) for x in signed))


def _conditions(statement: Statement, size: Size) -> list[Term]:
    signs = (build("lt", ZERO, x()) for x in statement.symbols() if x.positive and not x.sides)
    return [*size_equations(size), *signs]


def _definedness(statement: Statement) -> list[tuple[Term, Term]]:
    """For each part that might have no value: what is known before it, and that it has one."""
    premises = statement.premises()
    each = enumerate(map(defined, (*premises, statement.conclusion)))
    return [(and_(*premises[:count]), part) for count, part in each if part is not TRUE]


def _halves(statement: Statement, size: Size) -> tuple[Term, Term]:
    conditions, has_values = _conditions(statement, size), [implication(*x) for x in _definedness(statement)]
    return implication(*conditions, conjunction(*has_values)), implication(*conditions, statement.formula())


def generalised(variables: list[Node], proof: Node) -> Node:
    """The proof for all values of the variables. Any other symbol that it has is given the value 1."""
    found = (x.text.symbol for x in parts(proof, False) if isinstance(x.text, Parameter))
    spare = [x for x in dict.fromkeys(found) if parameter(x) not in variables]
    signed = [x for x in spare if x.positive]
    ones = [value_for(x, ONE, ()) for x in spare] + [
        function(links_of(x)[0], positive_numeral(1)) for x in signed
    ]
    return function(variables, function([*map(parameter, spare), *map(positivity, signed)], proof)(*ones))


class Exporter:
    """It gives the theorem the name, and numbers the steps under it.

    `cited` gives the Lean theorem that closes an open hypothesis.
    """

    def __init__(self, root: Theorem, name: str, cited: Callable[[Hypothesis], Proved]) -> None:
        while root.rule == "cut":
            root = root.premises[0]
        self._root, self._name, self._cited = root, name, cited
        self._closing: list[Theorem] = []
        self._proved: dict[Theorem, Proved] = {}

    def __call__(self, step: Theorem) -> Proved:
        if step.rule == "cut":
            self._closing += step.premises[1:]
            return self(step.premises[0])
        if step.rule == "assume":
            stating = (
                x for x in self._closing if x.statement == step.statement and covers(x.size, step.size)
            )
            own = next(stating, None)
            return self(own) if own else self._cited(step.hypotheses[0])
        if step not in self._proved:
            halves = self._leaves(step) if step.rule == "prove" else self._from_premises(step)
            name = self._name if step is self._root else f"{self._name}.step_{len(self._proved) + 1}"
            self._proved[step] = stated(name, step.statement, step.size, *halves)
        return self._proved[step]

    def _from_premises(self, step: Theorem) -> tuple[Node, Node]:
        """That a statement is defined and true, where logic gets there from other theorems."""
        statement, size = step.statement, step.size
        facts = [self(x).fact(truth) for x in step.premises for truth in (False, True)]
        change = expansion((None, None))
        if step.rule == "by_equations":
            change = expansion(size)
            facts = [*(rewritten(x, change) for x in facts), *replacements(statement, size)]
        facts += map(supposition, size_equations(size))
        has_values = conjunction(*(implication(*x) for x in _definedness(statement)))
        return shown_after(change, has_values, facts), shown_after(change, statement.formula(), facts)

    def _leaves(self, step: Theorem) -> tuple[Node, Node]:
        statement, size, lemmas = step.statement, step.size, lemmas_of(step.premises, step.arguments)
        leaves = zip(goals(statement, size, lemmas, step.partial), step.arguments[1], strict=True)
        change, sizes = expansion(size), [*map(supposition, size_equations(size))]

        def facts(goal: Goal, leaf: Leaf) -> list[Fact]:
            core = linear_core(goal, leaf, BUDGET.get().deadline)
            if core is None and not leaf.nonlinear:
                raise OutOfBudget
            if core is None:
                raise NotExported("its proof needs z3's nonlinear arithmetic, which gives no reasons")
            found = [x for name, args in core.steps if name != "cite" for x in steps.facts_of(name, args)]
            # A goal's lemmas are counted from the end, and a hypothesis may come before them.
            cited = (self._instance(lemmas[place]) for place in core.cited if -place <= len(lemmas))
            return [*sizes, *(rewritten(x, change) for x in cited), *found]

        has_values = []
        for known, part in _definedness(statement):
            evident = normal(expand(not_(part), *size)) is FALSE
            goal = part if evident else implication(known, part)
            proof = shown_after(change, goal, sizes if evident else facts(*next(leaves)))
            has_values.append(function([supposed(known)], proof) if evident else proof)
        formulas = [implication(*x) for x in _definedness(statement)]
        return all_of(formulas, has_values), shown_after(change, statement.formula(), facts(*next(leaves)))

    def _instance(self, lemma: Lemma) -> Fact:
        """The lemma at its values, for every link that they run over."""
        proved, over = self(lemma.theorem), lemma.over or ()
        sides, values = over[1::2], {}
        for symbol, value in lemma.values.items():
            count = len(symbol.sides)
            values[symbol] = replaced(value, {x: bound(count + i, sides[i]) for i, x in enumerate(over[::2])})

        def for_every(sides: tuple[str, ...], scope: Scope) -> Fact:
            if not sides:
                return proved.fact(True, values, scope)
            inner = for_every(sides[:-1], inside(scope))
            true = variable("true", lean(TRUE, ()))
            proof = partial(for_each, sides[-1], scope, lambda _: function([true], inner.proof()))
            return Fact(binder("all", sides[-1], inner.formula), proof)

        fact = for_every(sides, ())
        return rewritten(fact, lowered) if _conditions(proved.statement, proved.size) else fact


def all_of(formulas: list[Term], proofs: list[Node]) -> Node:
    if len(formulas) < 2:
        return proofs[0] if proofs else constant("True.intro")
    sides = lean(formulas[0], ()), lean(conjunction(*formulas[1:]), ())
    return constant("And.intro")(*sides, proofs[0], all_of(formulas[1:], proofs[1:]))


def stated(name: str, statement: Statement, size: Size, has_values: Node, is_true: Node) -> Proved:
    symbols, halves = statement.symbols(), _halves(statement, size)
    conditions = [
        *map(supposed, size_equations(size)),
        *(positivity(x) for x in symbols if x.positive and not x.sides),
    ]
    proof = all_of(list(halves), [function(conditions, x) for x in (has_values, is_true)])
    variables = [
        *GENERAL,
        *map(parameter, symbols),
        *(positivity(x) for x in symbols if x.positive and x.sides),
    ]
    kind = for_all(variables, lean(conjunction(*halves), ()))
    return Proved(theorem(name, kind, generalised(variables, proof)), statement, size)
