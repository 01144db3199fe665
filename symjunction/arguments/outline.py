"""The outline of an argument: a goal is broken up until each step is easy to check by eye."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial

from symjunction.arguments.cuts import Cut, Cuts, core
from symjunction.arguments.facts import Fact, Why, bulk, effort, of_rule, options
from symjunction.arguments.ledger import Kind, Ledger, Step, Supposition, witnesses
from symjunction.arguments.material import Material
from symjunction.arguments.sums import termwise
from symjunction.arguments.vocabulary import tidy
from symjunction.arguments.wording import Unprintable, Wording, equivalence, inward, is_condition
from symjunction.kernel.normal import normal, polynomial
from symjunction.terms.binding import bounds, instantiate
from symjunction.terms.core import FALSE, SUBSETS, TRUE, Term, and_, eq, implies, le, lt, not_, or_

_LONGEST = 160  # characters, of a statement that the claim does not make
_DEEPEST_CASES = 3
_SLACK = 1.5  # a step may be this much harder than an easy one, if only cases or a contradiction would help


class TooLong(Exception):
    """The argument takes more steps than it may."""


class Outline(Ledger):
    """`easy` is the most effort that a step should take, and `most` the number of steps to give up at.

    `backwards` takes the parts of an `and` from the last, whose steps may serve the others too.
    """

    def __init__(self, wording: Wording, easy: float, most: int, backwards: bool = False) -> None:
        self._backwards = backwards
        super().__init__()
        self._wording, self._easy, self._most = wording, easy, most
        self._goals: list[Term] = []  # those that are being worked on
        self._lengths: dict[Term, int | None] = {}

    def add(self, material: Material) -> Step:
        """Argue for one theorem's conclusion, from its own facts and the steps so far."""
        self._material, self._book, self._lengths = material, material.book, {}
        reason = self._establish(material.conclusion, material.facts)[0].reason
        assert isinstance(reason.about, Step)
        self._context.clear()
        return reason.about

    def _under(self, block: Supposition, goal: Term, facts: Sequence[Fact]) -> Step:
        """Prove the goal in a block of its own."""
        depth = len(self._context)
        self._enter(block)
        block.last = self._prove(goal, facts)
        del self._context[depth:]
        return block.last

    def _establish(self, goal: Term, facts: Sequence[Fact]) -> list[Fact]:
        """Prove the goal, and know it from now on."""
        found = self._as_facts(goal, self._prove(goal, facts))
        self._known += found
        return found

    # Ways to prove a goal. The step that each returns may be shown under suppositions that it closes.

    def _prove(self, goal: Term, facts: Sequence[Fact]) -> Step:
        form = self._book.prepared(goal)
        self._goals.append(form)
        try:
            used = self._easiest(form, facts)
            while effort(used) + bulk(goal) > self._easy:
                if len(self.steps) > self._most:
                    raise TooLong
                if effort(used) <= self._easy:
                    return self._by_shape(inward(goal), used) or self._step(goal, used)
                if (fewer := self._by_lemma(goal, used)) is not None:
                    used = fewer
                elif goal.op == "eq" and (more := self._by_terms(used)):
                    used = more
                elif step := self._by_shape(inward(goal), used):
                    return step
                elif more := self._by_terms(used):
                    used = more
                elif self._material.oracle.nonlinear:  # z3 is then too slow to search with
                    break
                elif not self._prepare_elements(used):
                    cuts = self._cuts(form, used)
                    if not (cut := cuts.best()):
                        return self._indirectly(goal, cuts) or self._step(goal, used)
                    self._choose(cut.formula, used)
                    if not self._is_known(cut.formula):
                        self._establish(self._book.statement(self._strongest(cut)), cut.facts)
                used = self._required(form, used)
            return self._step(goal, used)
        finally:
            self._goals.pop()

    def _strongest(self, cut: Cut) -> Term:
        """Where the facts show two things to be equal, a reader expects to be told so."""
        inner = not_(cut.formula) if cut.formula.op == "not" else cut.formula
        if inner.op not in ("le", "lt"):
            return cut.formula
        equal, facts = normal(eq(*inner.args)), [x.formula for x in cut.facts]
        clash = self._material.oracle.clash
        is_equal = clash([not_(equal), *facts]) and not clash(facts)
        return equal if is_equal and equal not in self._goals else cut.formula

    def _easiest(self, form: Term, facts: Sequence[Fact]) -> list[Fact]:
        """The facts to prove a goal from. Going by way of earlier steps is not always shorter."""
        used = self._required(form, facts)
        if not any(x.reason.why is Why.STEP for x in used):
            return used
        supposed = [x for x in self._at_hand(()) if x.reason.why is Why.CONTEXT]
        direct = core(self._material.oracle, [not_(form)], [*supposed, *self._usable(facts)])
        return direct if direct is not None and effort(direct) < effort(used) else used

    def _by_lemma(self, goal: Term, used: list[Fact]) -> list[Fact] | None:
        """Show the premises of some lemma, and draw its conclusion. The facts that are left are returned."""
        for use in dict.fromkeys(x.reason.about for x in used if x.reason.why is Why.LEMMA):
            own, premises = [x for x in used if x.reason.about is use], self._material.premises(use)
            conclusion = tidy(and_(*(x.source for x in own)))
            others = self._usable(used, own[0].reason)
            if use.lemma.over or not premises or not all(map(self._is_printable, (conclusion, *premises))):
                continue
            if any(self._core(self._book.prepared(x), others) is None for x in premises):
                continue
            self._barred.append(own[0].reason)
            grounds = list(own)
            for premise in premises:
                found = self._core(self._book.prepared(premise), others) or []
                grounds += found if len({x.reason for x in found}) <= 1 else self._establish(premise, found)
            self._barred.pop()
            conclusion = goal if self._book.prepared(conclusion) is self._book.prepared(goal) else conclusion
            step = self._step(conclusion, grounds)
            step.by_lemma = True
            self._known += self._as_facts(conclusion, step)
            return [x for x in used if x not in own]
        return None

    def _by_terms(self, used: list[Fact]) -> list[Fact] | None:
        """Compare the terms of two sums, if the facts can. Those to go on with are returned."""
        summing = [x.reason for x in self._material.facts if x.reason.why is Why.SUMMING]
        given = {x.formula for x in self._at_hand(self._usable(used))}
        for premise, general, rules in termwise(used):
            if premise.op != "all" or premise in self._goals or premise in given or general in given:
                continue
            element = self._material.element_for(general)
            if not self._length(premise) or any(x.variable is element for x in self._context):
                continue
            if self._book.prepared(self._book.statement(premise)) is not premise:
                continue  # put into words, it would be another formula to the solver
            instance = normal(instantiate(premise.args[1], (element,)))
            barred = [*summing, *(x.reason for x in of_rule("at_witness", (general,)))]
            grounds = self._core(instance, self._usable(used, *barred))
            if grounds is None or not all(self._can_name(x, used) for x in self._unnamed(premise)):
                continue
            if rules and not {x.reason for x in grounds} <= {x.reason for x in self._at_hand(used)}:
                continue
            self._choose(premise, used)
            block = Supposition(Kind.ANY, variable=element, aim=self._book.statement(premise))
            before, self._barred = self._barred, [*self._barred, *barred]
            step = self._under(block, self._book.statement(instance), grounds)
            self._barred = before
            self._known += self._as_facts(self._book.statement(premise), step)
            return [*rules, *used]
        return None

    def _is_printable(self, statement: Term) -> bool:
        with suppress(Unprintable):
            return bool(self._wording(statement, {}))
        return False

    def _prepare_elements(self, used: list[Fact]) -> bool:
        """Show that a set which the facts take is not empty, or name where an extremum is attained."""
        for element in (x.element for x in used if x.element and x.element.op == "set"):
            filled = normal(bounds(SUBSETS[element.value], element))
            if (
                filled is TRUE
                or filled in self._goals
                or self._is_known(filled)
                or self._length(filled) is None
            ):
                continue
            if not self._unnamed(filled) and (grounds := self._core(filled, used)) is not None:
                self._fillings += self._establish(self._book.statement(filled), grounds)
                self._fillings[-1].reason.about.fills = self._book.number(element)
                return True
        for element in (x.element for x in used if x.element and x.element.op == "witness"):
            if element.value.op == "all" or not self._can_name(element, used):
                continue
            if element in self._unnamed(_condition(element)):
                self._choose(_condition(element), used)
                return True
        return False

    def _cuts(self, form: Term, used: list[Fact]) -> Cuts:
        # To compare all the terms of two sums is plainer than to pick one.
        summed = {general for _, general, _ in termwise(used)}
        can_name = cache(partial(self._can_name, facts=used))

        def awkwardness(formula: Term) -> float | None:
            is_odd = len(options(formula)) > 1 and not self._book.is_written(formula)
            length = None if is_odd or formula in self._goals else self._length(formula)
            if length is None or not all(map(can_name, new := self._unnamed(formula))):
                return None
            return (
                length / 40
                + sum(2 if x.value in summed else 0.3 for x in new)
                + (0 if self._book.is_written(formula) else _strangeness(formula))
            )

        return Cuts(self._material.oracle, form, used, cache(awkwardness), self._easy)

    def _length(self, formula: Term) -> int | None:
        if formula not in self._lengths:
            try:
                written = self._book.statement(formula)
                length = len(self._wording(written, dict.fromkeys(witnesses(written), "w")))
                self._lengths[formula] = length if length <= _LONGEST else None
            except Unprintable:
                self._lengths[formula] = None
        return self._lengths[formula]

    def _by_shape(self, goal: Term, facts: list[Fact]) -> Step | None:
        if goal.op == "all":
            return self._for_all(goal, facts)
        if goal.op == "and":
            return self._part_by_part(goal, goal.args[::-1] if self._backwards else goal.args, facts)
        if goal.op == "eq":
            return self._both_ways(goal, facts)
        if goal.op != "or":
            return None
        count = (
            next((place for place, x in enumerate(goal.args) if not is_condition(x)), 0) or len(goal.args) - 1
        )
        block = Supposition(Kind.SUPPOSED, and_(*map(not_, goal.args[:count])), aim=goal)
        is_impossible = self._core(not_(self._book.prepared(block.condition)), facts) is not None
        return self._under(block, FALSE if is_impossible else or_(*goal.args[count:]), facts)

    def _both_ways(self, goal: Term, facts: list[Fact]) -> Step | None:
        """An equation as two inequalities, if they hold for different reasons."""
        if self._material.oracle.nonlinear:
            return None
        halves = le(*goal.args), not_(lt(*goal.args))
        first, second = (self._required(self._book.prepared(x), facts) for x in halves)
        shared = effort(x for x in first if x in second)
        if (
            not first
            or not second
            or shared > 0.6 * effort(facts)
            or max(effort(first), effort(second)) >= effort(facts)
        ):
            return None
        return self._step(goal, [*self._establish(halves[0], first), *self._establish(halves[1], second)])

    def _for_all(self, goal: Term, facts: list[Fact]) -> Step | None:
        def at(element: Term) -> Term:
            return tidy(instantiate(implies(*goal.args), (element,)))

        if elements := self._book.elements(goal.value):
            instances = [at(x) for x in elements]
            return (
                self._prove(instances[0], facts)
                if len(elements) == 1
                else self._part_by_part(goal, instances, facts)
            )
        form = self._book.prepared(goal)
        element = self._material.element_for(form)
        if element not in witnesses(*(x.formula for x in facts)) or any(
            x.variable is element for x in self._context
        ):
            return None
        self._book.learn(at(element))
        block = Supposition(Kind.ANY, variable=element, aim=goal)
        return self._under(block, at(element), [*facts, *of_rule("instance", (form, element))])

    def _part_by_part(self, goal: Term, parts: Sequence[Term], facts: list[Fact]) -> Step:
        """Neighbouring parts share a step as long as it stays easy."""
        pending, done = list(parts), []
        while pending:
            count = 1
            while count < len(pending) and self._is_easy(and_(*pending[: count + 1]), facts):
                count += 1
            if count > 1 and count % 2 and equivalence(pending[count - 1 : count + 1]):
                count -= 1
            part, pending = and_(*pending[:count]), pending[count:]
            if self._book.prepared(part) is not TRUE:
                done += self._establish(part, facts)[:1]
        return self._step(goal, done)

    def _is_easy(self, goal: Term, facts: list[Fact]) -> bool:
        form = self._book.prepared(goal)
        return effort(self._core(form, facts) or facts) + bulk(goal) <= self._easy

    def _indirectly(self, goal: Term, cuts: Cuts) -> Step | None:
        if cuts.effort <= self._easy + _SLACK:
            return None
        is_deep = sum(x.kind in (Kind.FIRST_CASE, Kind.OTHER_CASE) for x in self._context) >= _DEEPEST_CASES
        assumed = (x for x in self._material.facts if x.reason.why is Why.ASSUMPTION)
        split = None if is_deep else cuts.cases([x.formula for x in self._at_hand(assumed)])
        may_deny = goal is not FALSE and not any(x.kind is Kind.CONTRARY for x in self._context)
        if may_deny and (not split or split[1] > self._easy):
            block = Supposition(Kind.CONTRARY, not_(goal), aim=goal)
            self._enter(block)
            helps = not split or self._cuts(FALSE, self._core(FALSE, cuts.facts) or []).best()
            self._context.pop()
            if helps:
                return self._under(block, FALSE, cuts.facts)
        if not split:
            return None
        self._choose(split[0], cuts.facts)
        return self._by_cases(goal, self._book.statement(split[0]), cuts.facts)

    def _by_cases(self, goal: Term, condition: Term, facts: list[Fact]) -> Step:
        for holds in (condition, not_(condition)):  # a case that cannot arise is no case
            grounds = self._core(form := self._book.prepared(holds), facts)
            is_worth_a_block = form.op == "all" and form not in self._goals
            if grounds is not None and (effort(grounds) <= self._easy or is_worth_a_block):
                self._establish(holds, grounds)
                return self._prove(goal, facts)
        first, cases = Supposition(Kind.FIRST_CASE, condition), []
        for case in (first, Supposition(Kind.OTHER_CASE, not_(condition), follows=first)):
            impossible = self._core(not_(self._book.prepared(case.condition)), facts) is not None
            cases += self._as_facts(goal, self._under(case, FALSE if impossible else goal, facts))[:1]
        return self._step(goal, cases, by_cases=True)

    # Choosing elements

    def _unnamed(self, formula: Term) -> list[Term]:
        named = {x.variable for x in self._context}
        return [x for x in witnesses(self._book.statement(formula)) if x not in named]

    def _can_name(self, element: Term, facts: list[Fact]) -> bool:
        """Whether the facts show that there is an element as the witness should be."""
        condition = _condition(element)
        if self._length(condition) is None:
            return False
        others = (x for x in self._unnamed(condition) if x is not element)
        grounds = self._core(_existence(element), facts)
        # Where the facts clash anything follows, but a reader would not see why there is such an element.
        exists = grounds is not None and not self._material.oracle.clash([x.formula for x in grounds])
        return exists and all(self._can_name(x, facts) for x in others)

    def _choose(self, formula: Term, facts: list[Fact], besides: Term | None = None) -> None:
        """Name each element that the formula speaks of."""
        while element := next((x for x in self._unnamed(formula) if x is not besides), None):
            self._choose(_condition(element), facts, element)
            exists = _existence(element)
            grounds = self._core(exists, facts) or []
            if effort(grounds) > self._easy / 2 and element.value.op == "all" and exists not in self._goals:
                grounds = self._establish(self._book.statement(exists), grounds)
            if element in self._unnamed(formula):
                self._enter(
                    Supposition(Kind.CHOSEN, self._book.statement(_condition(element)), element, grounds)
                )


def _strangeness(formula: Term) -> float:
    """Of a statement that nobody wrote. It is hard to see the point of one with many terms."""
    inner = not_(formula) if formula.op == "not" else formula
    terms = len(polynomial(inner.args[0])) if inner.op in ("le", "lt", "eq") else 0
    return 0.7 + 0.6 * max(terms - 2, 0)


def _condition(element: Term) -> Term:
    """What sets a witness apart: it breaks an `all`, or attains a min or max."""
    term = element.value
    where, body = (instantiate(x, (element,)) for x in term.args)
    return normal(and_(where, not_(body) if term.op == "all" else eq(body, term)))


def _existence(element: Term) -> Term:
    term = element.value
    return not_(term) if term.op == "all" else normal(instantiate(term.args[0], (element,)))
