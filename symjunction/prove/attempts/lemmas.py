"""Choosing the values at which a claim's lemmas are used."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product

from symjunction.claims.claim import Claim, Compiled, compile_claim, lemma_id, paper_term, standing_hypotheses
from symjunction.claims.guidance import Use, completed, given_use, matchings
from symjunction.kernel.theorem import Lemma, assume
from symjunction.language.scope import Substitution, paper_scope
from symjunction.prove.attempts.matching import (
    Match,
    compound_terms,
    extensions,
    generic,
    holes_in,
    matches,
    patterns,
    symbols_in,
)
from symjunction.terms.binding import substitute
from symjunction.terms.core import SIDES, Symbol, Term, subterms
from symjunction.terms.statement import Statement

_MAX_GUESSES = 16
_MAX_LIKELY = 4


def instances(user: Compiled, entries: Iterable[str], lemmas: Sequence[Claim]) -> list[Lemma]:
    """The lemmas at the values that the entries of a `using` give. For a bare id, the values are guessed."""
    by_id = {lemma.id: lemma for lemma in lemmas}
    found = []
    for entry in entries:
        lemma = compile_claim(by_id[lemma_id(entry)])
        given = given_use(user, entry, lemma)
        uses = [given] if given else matchings(user, lemma) or map(Use, _guesses(user, lemma))
        for values, over in islice(uses, _MAX_GUESSES):
            found.append(Lemma(assume(lemma.claim.id, lemma.statement), completed(user, lemma, values), over))
    return found


def exact_instances(user: Compiled, goal: Statement, lemma: Claim) -> list[Lemma]:
    """The lemma wherever the goal has the term that it is chiefly about."""
    statement = compile_claim(lemma).statement
    chief = patterns(statement.conclusion)[0]
    return _as_lemmas(user, lemma, extensions({}, chief, compound_terms(*goal.hypotheses, goal.conclusion)))


def likely_instances(user: Compiled, goal: Statement, lemma: Claim) -> list[Lemma]:
    """The lemma at values that make its terms the goal's, as far as they can be, and at guesses beyond."""
    if matchings(user, compile_claim(lemma)):  # it is about the flows of a model that the claim speaks of
        return instances(user, [lemma.id], [lemma])
    statement = compile_claim(lemma).statement
    own = [x for x in statement.hypotheses if x not in standing_hypotheses(lemma.zero_turns)]
    targets = compound_terms(goal.conclusion, *goal.hypotheses)
    found: list[Match] = [{}]
    for group in patterns(statement.conclusion, *own):
        found = [completed for match in found for completed in _extended(match, group, targets)][
            : 4 * _MAX_LIKELY
        ]
    # The goal's junction and variables may be meant though no term shows it.
    found = [guess for match in (*found, {}) for guess in _filled(match, statement, goal)]
    distinct = {frozenset(_changes(match)): match for match in found}
    return _as_lemmas(user, lemma, list(distinct.values())[:_MAX_LIKELY])


def _extended(match: Match, group: list[Term], targets: list[Term]) -> list[Match]:
    return [match] if symbols_in(group[0]) <= match.keys() else extensions(match, group, targets) or [match]


def _changes(match: Match) -> Iterator[tuple[Symbol, Term]]:
    return ((symbol, value) for symbol, value in match.items() if value is not generic(symbol))


def _filled(match: Match, lemma: Statement, goal: Statement) -> Iterator[Match]:
    """The match, with each of the lemma's other variables at the goal's own terms of its kind."""
    paper, theirs = paper_scope().inherited, goal.symbols()
    free = [symbol for symbol in lemma.symbols() if symbol not in match and symbol not in paper]
    options = []
    for symbol in free:
        alike = [x for x in theirs if x.sides == symbol.sides and x not in paper]
        namesakes = [x for x in theirs if (x.name, x.sides) == (symbol.name, symbol.sides)]
        values = [generic(x) for x in namesakes or alike]
        options.append(values + (_levels(goal) if not symbol.sides and not namesakes else []))
    for chosen in islice(product(*options), _MAX_LIKELY):
        yield match | dict(zip(free, chosen, strict=True))


def _levels(goal: Statement) -> list[Term]:
    """The goal's θ at each junction that it speaks of."""
    terms = compound_terms(goal.conclusion, *goal.hypotheses)
    return [term for term in terms if not term.loose and matches(paper_term("theta"), term)]


def _as_lemmas(user: Compiled, lemma: Claim, found: Iterable[Match]) -> list[Lemma]:
    if not compile_claim(lemma).citable:  # its proof may have been of something else than its statement
        return []
    statement, lemmas = compile_claim(lemma).statement, []
    unchanged = completed(user, compile_claim(lemma), ())
    for match in found:
        holes = sorted({x for value in match.values() for x in holes_in(value)}, key=lambda x: x.value)
        if all(x.value[2] in SIDES for x in holes):
            over = tuple(part for x in holes for part in (x, x.value[2]))
            lemmas.append(Lemma(assume(lemma.id, statement), unchanged | match, over or None))
    return lemmas


def _guesses(user: Compiled, lemma: Compiled) -> Iterator[Substitution]:
    """The lemma at each junction that the claim speaks of, and its own numbers at each level there."""
    mentioned = {symbol.name for symbol in user.statement.symbols()}
    own = [s for s in lemma.statement.symbols() if s not in paper_scope().inherited]
    numbers = [symbol for symbol in own if not symbol.sides and symbol.name not in mentioned]
    junctions = [(), *(change for change in user.substitutions if all(map(_is_closed, change)))]
    levels: list[Term] = []
    if numbers:
        parts = set(subterms(*user.statement.hypotheses, user.statement.conclusion))
        named = [user.promoted(substitute(paper_term("theta"), dict(change))) for change in junctions]
        levels = [level for level in named if level in parts]
        levels += [symbol() for symbol in user.statement.symbols() if not symbol.sides]
    for change in [()] if lemma.substitutions else junctions:
        own_level = (
            user.promoted(substitute(paper_term("theta"), dict(change))) if not user.claim.using else None
        )
        for values in product(levels, repeat=len(numbers)):
            # At a junction's own θ, a lemma about other levels says nothing new.
            if own_level not in values:
                yield (*change, *zip(numbers, values, strict=True))


def _is_closed(value: tuple[Symbol, Term]) -> bool:
    return all(part.op != "placeholder" for part in subterms(value[1]))
