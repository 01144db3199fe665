"""A claim as text, and the statement that it makes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache, partial
from itertools import takewhile

from symjunction.claims import restrictions
from symjunction.claims.model_tables import catalogue
from symjunction.claims.rivals import named_rivals, with_rival
from symjunction.definitions import STANDING_HYPOTHESES, XI, XI_OR_ZERO, ZERO_TURNS
from symjunction.kernel.normal import normal
from symjunction.language.compiler import Compiler
from symjunction.language.flows import Flows
from symjunction.language.model_hypotheses import with_definitions
from symjunction.language.models import ModelText
from symjunction.language.models import paper_term as paper_term
from symjunction.language.scope import (
    PAPER_SYMBOLS,
    Model,
    Notes,
    Scope,
    Substitution,
    paper_scope,
    with_those_used,
)
from symjunction.language.skolemize import Candidate, Elimination, given_values, tried
from symjunction.language.surface_terms import has
from symjunction.language.syntax import Parsed, parse
from symjunction.support.errors import InputError, naming
from symjunction.terms.binding import rewrite
from symjunction.terms.core import TRUE, ZERO, Symbol, Term, and_, subterms
from symjunction.terms.statement import Statement, conjuncts, defined


@dataclass(frozen=True)
class Erratum:
    """Marks a claim as the paper's own words, which are false."""

    kind: str  # "typo" or "substance"
    printed: str
    fix: str
    corrections: tuple[str, ...]  # ids of the claims that are true in its place


@dataclass(frozen=True)
class Claim:
    id: str
    show: str
    source: str = ""
    title: str = ""
    assume: tuple[str, ...] = ()
    sizes: str = ""
    vars: tuple[str, ...] = ()
    let: tuple[tuple[str, str], ...] = ()
    using: tuple[str, ...] = ()  # each an id, perhaps with values: "level/below(t=theta)"
    hints: tuple[str, ...] = ()
    expect: str = "proved"
    erratum: Erratum | None = None
    file: str = ""
    equations: tuple[str, ...] = ()  # the source's numbers for what the claim states, such as "14b"
    model: str = ""  # whose flux f is; empty for the paper's
    zero_turns: bool = False
    models: tuple[ModelText, ...] = ()  # those that its file defines
    rivals: tuple[str, ...] = ()
    possible: str = ""  # what it says can happen; `show` is then the denial, and is expected to be refuted
    as_denial: bool = False  # its result is the denial's
    within: tuple[Term, ...] = ()  # hypotheses that have no text, such as a regime's condition

    @property
    def group(self) -> str:
        return self.id.partition("/")[0]

    @property
    def lemmas(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(lemma_id, self.using)))

    @contextmanager
    def blame(self, key: str) -> Iterator[None]:
        """Make errors name the file, the claim and the key that they come from."""
        place = f"{self.file}: claim {self.id!r}: {key}" if self.file else key
        try:
            with naming(place):
                yield
        except RecursionError:
            raise InputError(f"{place}: its definitions are nested too deeply") from None


def lemma_id(entry: str) -> str:
    return entry.partition("(")[0].strip()


def denial(text: str) -> str:
    return f"not ({text})"


@dataclass(frozen=True, eq=False)
class Compiled:
    claim: Claim
    scope: Scope
    original: Statement  # with the standing hypotheses, the conditions on m and n, and any `exists`
    sizes: Term  # the condition on m and n that the claim and its models give
    links: dict[Term, str]  # conditions for unguarded links named by number to exist, each with its error
    substitutions: tuple[Substitution, ...]  # the other junctions that the claim speaks of
    models: tuple[Model, ...]  # all that it speaks of, directly or through another
    model_conditions: tuple[str, ...]  # what they assume, as text
    flows: Flows
    marks: dict[Symbol, Symbol]  # variables that are assumed positive, and turns that may be zero
    eliminate: Elimination

    @cached_property
    def statement(self) -> Statement:
        """What a proof has to show. If the claim is `quantified`, this implies it but may be false."""
        return self.eliminate(self.original, self.given_ways) if self.quantified else self.original

    @cached_property
    def quantified(self) -> bool:
        """Whether it has an optimum or an `exists`."""
        return any(has(term, "exists") for term in (*self.original.hypotheses, self.original.conclusion))

    def given_ways(self, node: Term) -> list[Term]:
        """For an `exists` that has to be shown: that a witness, or a rival, in the claim's text is one."""
        return [tried(node, candidate) for candidate in self.given_candidates(node)]

    def given_candidates(self, node: Term) -> list[Candidate]:
        candidates = []
        if node.value.rival_of:
            with self.claim.blame("rivals"):
                rivals = named_rivals(self.claim.rivals, self.scope, node.value)
            candidates = [
                x._replace(values={s: self.promoted(value) for s, value in x.values.items()}) for x in rivals
            ]
        elif set(node.value.given) == set(node.value.symbols):
            candidates = [Candidate(given_values(node))]
        return candidates

    @cached_property
    def citable(self) -> bool:
        """Whether a proof of the claim is always one of `statement`: the search then adds no witness."""
        open_ended = []

        def ways(node: Term) -> list[Term]:
            found = self.given_ways(node)
            open_ended.append(not found)
            return found

        if self.quantified:
            self.eliminate(self.original, ways)
        return not (self.claim.possible or any(open_ended))

    @property
    def has_hypotheses(self) -> bool:
        """Whether it assumes anything that might hold at some sizes only."""
        return len(self.original.hypotheses) > 1 + len(standing_hypotheses(self.claim.zero_turns))

    @property
    def assumes(self) -> tuple[str, ...]:
        """All that it takes for granted beyond the standing hypotheses, as text."""
        own = (" ".join(text.split()) for text in self.claim.assume)
        return tuple(dict.fromkeys((*self.size_conditions, *self.model_conditions, *own)))

    @property
    def size_conditions(self) -> list[str]:
        """All that it asks of m and n, as text."""
        texts = (self.claim.sizes, *(model.sizes for model in self.models))
        stated = dict.fromkeys(" ".join(text.split()) for text in texts if text)
        words = [*stated, *restrictions.in_words(list(self.links), self.sizes)]
        return [f"({x})" if len(words) > 1 and (" or " in x or " if " in x) else x for x in words]

    def stated_for(self, m: int, n: int) -> bool:
        return all(restrictions.holds_at(condition, m, n) for condition in (self.sizes, *self.links))

    def require_links(self, m: int, n: int) -> None:
        """Refuse a size that the claim is stated for, if it names a link which that size lacks."""
        if restrictions.holds_at(self.sizes, m, n):
            for condition, problem in self.links.items():
                if not restrictions.holds_at(condition, m, n):
                    with self.claim.blame(f"at {m}×{n}"):
                        raise InputError(problem)

    def promoted(self, term: Term) -> Term:
        """A term from the compiler, in the symbols of the statement."""
        return _marked(self.flows.resolved(term), self.marks)


@cache
def standing_hypotheses(zero_turns: bool = False) -> tuple[Term, ...]:
    return tuple(map(paper_term, (*STANDING_HYPOTHESES, ZERO_TURNS) if zero_turns else STANDING_HYPOTHESES))


@lru_cache(maxsize=256)
def _scope(library: Scope, variables: tuple[str, ...], definitions: tuple[tuple[str, str], ...]) -> Scope:
    scope = library
    for variable in variables:
        scope = scope.declare(variable)
    for head, body in definitions:
        with naming(f"in the definition of {head}"):
            scope = scope.define(head, body)
    return scope


def scope_of(claim: Claim) -> Scope:
    """The names that the claim's text may use."""
    models = catalogue(claim.models, claim.zero_turns)
    for text in claim.models:
        with naming(text.file):
            models.get(text.name)
    with claim.blame("model"):
        library = models.scope(claim.model)
    with claim.blame("vars"):
        _scope(library, claim.vars, ())
    with claim.blame("let"):
        return _scope(library, claim.vars, claim.let)


@lru_cache(maxsize=2048)
def compile_claim(claim: Claim, shown: Parsed | None = None) -> Compiled:
    """The claim's statement. With `shown`, that is the conclusion in place of the claim's own."""
    scope, notes = scope_of(claim), Notes()
    if claim.model:
        notes.add_model(catalogue(claim.models, claim.zero_turns).get(claim.model))
    assumed, conclusion = _terms(claim, shown, scope, notes)
    links = notes.sizes
    if links:
        strict = Notes(strict=True)
        before, last = _terms(claim, shown, scope, strict)
        links = {x: links[x] for x in links if restrictions.unguarded(strict.checks[x], [*before, last])}
        if links != notes.sizes:
            assumed, conclusion = before, last
    models = with_those_used(notes.models)
    sizes = _size_condition(claim, claim.sizes, scope)
    sizes = and_(sizes, *(_size_condition(claim, model.sizes, paper_scope()) for model in models))
    flows, marks = Flows(), {XI: XI_OR_ZERO} if claim.zero_turns else {}
    with claim.blame(_main_key(claim)):
        written = Statement(tuple(map(flows.resolved, assumed)), flows.resolved(conclusion))
        given = (*(flows.resolved(x.term) for x in notes.assumed), *written.hypotheses)
        marks |= {x: x._replace(positive=True) for x in _assumed_positive(given, flows)}
        own, conclusion = with_definitions(
            flows, Statement(given, written.conclusion), partial(_is_total, marks)
        )
    hypotheses = (and_(sizes, *links), *standing_hypotheses(claim.zero_turns), *claim.within, *own)
    original = Statement(tuple(_marked(x, marks) for x in hypotheses), _marked(conclusion, marks))
    conditions, junctions = tuple(" ".join(x.text.split()) for x in notes.assumed), tuple(notes.substitutions)
    compiled = Compiled(
        claim, scope, original, sizes, links, junctions, models, conditions, flows, marks, Elimination()
    )
    if any(model.objective for model in models):
        compiled = replace(compiled, scope=with_rival(scope))
    elif claim.rivals:
        with claim.blame("rivals"):
            raise InputError("these are for a claim about a model that is defined by an optimum")
    if compiled.quantified:
        _ = compiled.statement  # so that what is wrong with it is found now
    return compiled


def _main_key(claim: Claim) -> str:
    if not claim.file:
        return "claim"
    return "possible" if claim.possible else "show"


def _terms(claim: Claim, shown: Parsed | None, scope: Scope, notes: Notes) -> tuple[list[Term], Term]:
    def truth(key: str, text: str | Parsed) -> Term:
        with claim.blame(key):
            source = parse(text) if isinstance(text, str) else text
            return Compiler(source, scope, notes).truth(source.tree)

    assumed = [truth("assume", text) for text in claim.assume]
    if claim.possible:
        truth("possible", claim.possible)  # so that an error points into the text as it is written
    return assumed, truth(_main_key(claim), shown or claim.show)


def _size_condition(claim: Claim, text: str, scope: Scope) -> Term:
    with claim.blame("sizes"):
        source, notes = parse(text or "True"), Notes()
        sizes = Compiler(source, scope, notes).truth(source.tree)
        if has(sizes, "symbol", "all", "sum", "least", "greatest", "exists"):
            raise InputError("this may speak of m and n only; put other hypotheses in assume")
        if any(link.op == "link" for link in notes.checks.values()):
            raise InputError("this takes numbers for links; list sizes in one set, as in n in {1, 2}")
    return sizes


def _is_total(marks: dict[Symbol, Symbol], term: Term) -> bool:
    """Whether the term plainly has a value at every junction. A link that may be missing is a `link` term."""
    plain = (x for x in subterms(term) if x.op == "symbol" and not has(x, "link"))
    known = {part for x in plain for part in conjuncts(defined(x))}
    condition = rewrite(defined(_marked(term, marks)), lambda part: TRUE if part in known else part)
    return not has(condition, "exists", "placeholder") and normal(condition) is TRUE


def _assumed_positive(hypotheses: tuple[Term, ...], flows: Flows) -> set[Symbol]:
    """Variables with a hypothesis `k > 0` or `all(w[a] > 0 for a in A)`: the prover can divide by them."""
    parts = [part for term in hypotheses for part in conjuncts(term)]
    # Such a hypothesis moves to the front, so it must not pass one that could be undefined.
    found, pending = set(), list(takewhile(lambda x: defined(x) is TRUE and not flows.copies_in(x), parts))
    while pending:
        term = pending.pop()
        if term.op == "and":
            pending += term.args
        elif term.op == "all" and term.args[0] is TRUE:
            pending.append(term.args[1])
        elif term.op == "lt" and term.args[0] is ZERO and term.args[1].op == "symbol":
            symbol, links = term.args[1].value, term.args[1].args
            everywhere = all(link.op == "bound" for link in links) and len(set(links)) == len(links)
            if everywhere and symbol not in PAPER_SYMBOLS:
                found.add(symbol)
    return found


def _marked(term: Term, marks: dict[Symbol, Symbol]) -> Term:
    def change(part: Term) -> Term:
        return marks[part.value](*part.args) if part.op == "symbol" and part.value in marks else part

    return rewrite(term, change) if marks else term
