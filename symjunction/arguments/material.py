"""What an argument is made from: the few facts of a z3 question that its answer needs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from symjunction.arguments.facts import Fact, Reason, Why, effort, facts_of, of_rule, parts, pieces
from symjunction.arguments.oracle import GaveUp, Oracle
from symjunction.arguments.phrasebook import Phrasebook
from symjunction.arguments.sides import settled
from symjunction.arguments.vocabulary import Junction, Vocabulary
from symjunction.claims.claim import Claim, Compiled, compile_claim, standing_hypotheses
from symjunction.kernel import rules
from symjunction.kernel.equations import Equations, rewritten, with_equations_used
from symjunction.kernel.log import lemmas_of
from symjunction.kernel.normal import normal
from symjunction.kernel.theorem import Lemma, Theorem, goals
from symjunction.language.compiler import Compiler
from symjunction.language.surface_terms import has, itself
from symjunction.language.syntax import parse
from symjunction.terms.binding import abstract, binder, instantiate, substitute, within
from symjunction.terms.core import BINDERS, TRUE, Symbol, Term, and_, implies, not_, rebuild, subterms
from symjunction.terms.expand import expand
from symjunction.terms.statement import Statement, conjuncts

Application = tuple[str, tuple[Any, ...]]  # one of the kernel's rules, and its arguments

_OBVIOUS = ("in_domain", "together", "whole_number")  # a reader does not notice these rules
_RANK = ("extremum", "instance", "at_witness", "equal_links", "quotient", "product", "sum_bounds_term")


class Use(NamedTuple):
    """A lemma at some values."""

    claim: Claim
    lemma: Lemma

    def __hash__(self) -> int:
        return hash(self.claim.id)


class Stage(NamedTuple):
    """A theorem that z3 closed, with its statement and lemmas before any equation was put in."""

    theorem: Theorem
    statement: Statement
    equations: Equations
    uses: list[Use]


def stages(theorem: Theorem, lemmas: Mapping[str, Claim], outer: Theorem | None = None) -> Iterator[Stage]:
    """The theorem's own stages, each after those that it cites. A named lemma is not entered."""
    if theorem.rule != "prove":
        if theorem.premises:
            yield from stages(
                theorem.premises[0], lemmas, theorem if theorem.rule == "by_equations" else None
            )
        return
    for premise in theorem.premises:
        yield from stages(premise, lemmas)
    statement = (outer or theorem).statement
    equations = with_equations_used(statement, theorem.size[1])[1] if outer else []
    cited = (x for x in lemmas_of(theorem.premises, theorem.arguments) if x.name)
    yield Stage(
        theorem,
        statement,
        equations,
        [Use(lemmas[x.name], _restored(x, statement, equations)) for x in cited],
    )


def _restored(lemma: Lemma, statement: Statement, equations: Equations) -> Lemma:
    """The lemma at the claim's own terms, where the equations have changed them."""
    if not equations:
        return lemma
    large = (x for x in subterms(statement.formula()) if has(x, *BINDERS))
    before = {rewritten(x, equations): x for x in large}
    solved = {(x.sides, rewritten(itself(x), equations)): itself(x) for values in equations for x in values}

    def restore(term: Term) -> Term:
        return before.get(term) or rebuild(term, tuple(map(restore, term.args)))

    return lemma._replace(values={s: solved.get((s.sides, x)) or restore(x) for s, x in lemma.values.items()})


def junctions(compiled: Compiled, uses: Sequence[Use]) -> Iterator[Junction]:
    """The other junctions that the claim and its lemmas speak of."""
    yield from map(dict, compiled.substitutions)
    known = [x for meanings in compiled.scope.names.values() for x in meanings if isinstance(x, Symbol)]
    for claim, lemma in uses:
        own = compile_claim(claim)
        here = {x._replace(positive=False): value for x, value in lemma.values.items()}
        for change in ((), *own.substitutions):
            there = here | {
                x._replace(positive=False): substitute(own.promoted(value), lemma.values)
                for x, value in change
            }
            values = {x: there.get(x._replace(positive=False)) for x in known}
            yield {
                x: value for x, value in values.items() if value and value is not compiled.promoted(itself(x))
            }


def assumed_terms(compiled: Compiled) -> list[Term]:
    sources = map(parse, compiled.claim.assume)
    return [compiled.promoted(Compiler(x, compiled.scope).truth(x.tree)) for x in sources]


class Material:
    def __init__(self, stage: Stage, compiled: Compiled, vocabulary: Vocabulary, deadline: float) -> None:
        self._tidy = vocabulary.tidy
        self.stage, self.conclusion, self._compiled = stage, self._tidy(stage.statement.conclusion), compiled
        self.size = stage.theorem.size
        self.prepared = cache(lambda term: normal(expand(rewritten(term, stage.equations), *self.size)))
        self._standing = standing_hypotheses(compiled.claim.zero_turns)
        self._standing = tuple(map(compiled.promoted, self._standing))
        self._leaf = stage.theorem.arguments[1][-1]
        self._places = {
            x: place
            for place, term in enumerate(assumed_terms(compiled))
            for x in (*conjuncts(term), *conjuncts(settled(term, compiled)))
        }
        self.assumed = {self._tidy(x) for x in assumed_terms(compiled)}
        self._given = {x for term in stage.statement.hypotheses for x in conjuncts(term)}
        hypotheses = list(self._hypotheses())
        lemmas = [fact for use in stage.uses for fact in self._of_lemma(use)]
        earlier = [
            self.prepared(x.statement.conclusion) for x in stage.theorem.premises if x.rule != "assume"
        ]
        sizes = goals(Statement((), TRUE), self.size, (), True)[-1].sizes
        background = [sizes, *(x.formula for x in hypotheses if not has(x.formula, "symbol"))]
        given = [x for x in (*hypotheses, *lemmas) if x.formula not in background]
        self._applications = self._needed(
            [*background, *earlier, *(x.formula for x in hypotheses)], lemmas, deadline
        )
        background += (_formula(x) for x in self._applications if x[0] in _OBVIOUS)
        derived = (fact for x in self._applications if x[0] not in _OBVIOUS for fact in of_rule(*x))
        self.facts = sorted((*given, *derived), key=lambda fact: effort([fact]))
        self.oracle = Oracle(background, self._leaf.nonlinear, deadline)
        self.book = Phrasebook(vocabulary, self.prepared, self.size, self._taken_at())
        self.book.learn(self.conclusion, *stage.statement.hypotheses, *map(self.instance, stage.uses))

    def _hypotheses(self) -> Iterator[Fact]:
        written = {x for term in self._compiled.original.hypotheses for x in conjuncts(term)}
        for hypothesis in self.stage.statement.hypotheses:
            for part in conjuncts(hypothesis):
                reason = Reason(Why.STANDING if hypothesis in self._standing else Why.MODEL, self._tidy(part))
                if reason.why is Why.MODEL and self._compiled.quantified and part not in written:
                    reason = reason._replace(occasion="optimum")
                if part in self._places and hypothesis not in self._standing:
                    reason = Reason(Why.ASSUMPTION, self._places[part])
                for form in dict.fromkeys((self.prepared(part), normal(expand(part, *self.size)))):
                    yield from facts_of(form, reason)

    def instance(self, use: Use, kept: Sequence[Term] = ()) -> Term:
        """What a lemma says here, or some of its conclusions, without the premises that go without saying."""
        statement, (_, values, over) = use.lemma.theorem.statement, use.lemma
        fact = implies(
            and_(*self.premises(use)), and_(*kept) if kept else substitute(statement.conclusion, values)
        )
        for placeholder, side in zip((over or ())[::2], (over or ())[1::2], strict=True):
            fact = binder("all", side, abstract(fact, placeholder, side))
        return self._tidy(fact)

    def premises(self, use: Use) -> list[Term]:
        """Those of a lemma that are not among the claim's own hypotheses."""
        return [self._tidy(x) for x in _premises(use) if x not in self._given and not self._is_plain(x)]

    def assumptions_of(self, use: Use) -> list[int]:
        """The places of the claim's assumptions that are premises of the lemma."""
        return sorted(
            {self._places[x] for x in _premises(use) if x in self._places and x not in self._standing}
        )

    def used_part(self, statement: Term, facts: Sequence[Fact]) -> Term:
        """A statement about every element, with only those of its parts that the facts apply."""
        if statement.op != "all" or self._tidy(statement).op != "all":
            return statement
        form, (where, body) = self.prepared(statement), self._tidy(statement).args
        taken = [x for x in facts if x.reason.why is Why.LOGIC and x.reason.occasion[0] is form and x.element]
        formulas = {x.formula for x in taken}

        def is_used(part: Term, element: Term) -> bool:
            applies = and_(form, within(statement.value, element), instantiate(where, (element,)))
            return not formulas.isdisjoint(
                pieces(self.prepared(implies(applies, instantiate(part, (element,)))))
            )

        kept = [part for part in conjuncts(body) if any(is_used(part, x.element or TRUE) for x in taken)]
        return binder("all", statement.value, and_(*kept), where) if kept else statement

    def _is_plain(self, term: Term) -> bool:
        return not has(term, "placeholder", "hole") and self.prepared(term) is TRUE

    def _of_lemma(self, use: Use) -> list[Fact]:
        if use.lemma.over:  # the proof takes instances of all of it
            return facts_of(self.prepared(use.lemma.formula()), Reason(Why.LEMMA, use))
        statement, facts = use.lemma.theorem.statement, []
        premise = self.prepared(substitute(statement.premise(), use.lemma.values))
        marks = (*parts(premise), *parts(self.prepared(substitute(statement.conclusion, use.lemma.values))))
        for part in conjuncts(substitute(statement.conclusion, use.lemma.values)):
            form = self.prepared(self.instance(use, [part]))
            found = facts_of(
                form, Reason(Why.LEMMA, use), landmarks=marks if form is not self.prepared(part) else ()
            )
            facts += [fact._replace(source=part) for fact in found]
        return facts

    def _needed(self, given: list[Term], lemmas: list[Fact], deadline: float) -> list[Application]:
        """The uses of rules that the proof cannot do without, the simplest and earliest for choice."""
        steps = [x for x in self._leaf.steps if x[0] != "cite"]
        steps.sort(
            key=lambda x: _RANK.index(x[0]) if x[0] in _RANK else -1 if x[0] in _OBVIOUS else len(_RANK)
        )
        by_formula = {_formula(x): x for x in reversed(steps)}
        denial = not_(self.prepared(self.conclusion))
        oracle = Oracle([denial, *given, *(x.formula for x in lemmas)], self._leaf.nonlinear, deadline)
        found = oracle.core((), list(dict.fromkeys(map(_formula, steps))))
        if found is None:
            raise GaveUp
        elements = {x for x in subterms(*found) if x.op == "witness"}
        return [*(by_formula[x] for x in found), *(("in_domain", (x.value,)) for x in elements)]

    def _taken_at(self) -> dict[Term, list[Term]]:
        found = defaultdict(list)
        for rule, arguments in self._applications:
            if rule == "instance":
                found[arguments[0]].append(arguments[1])
            elif rule in ("at_witness", "in_domain"):
                found[arguments[0]].append(rules.witness(arguments[0]))
        return found

    def element_for(self, statement: Term) -> Term:
        """The witness that the proof takes for any element, where it proves an `all`."""
        for rule, terms in self._applications:
            if rule == "together" and statement in terms:
                joint = normal(binder("all", statement.value, and_(*(implies(*x.args) for x in terms))))
                return rules.witness(joint)
        return rules.witness(statement) if statement.op == "all" else statement


def _premises(use: Use) -> tuple[Term, ...]:
    return conjuncts(substitute(use.lemma.theorem.statement.premise(), use.lemma.values))


def _formula(application: Application) -> Term:
    return normal(getattr(rules, application[0])(*application[1]))
