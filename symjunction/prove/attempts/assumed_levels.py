"""An attempt for claims that assume a regime's condition, on which the general search is slow."""

from functools import partial

from symjunction.claims.claim import paper_term
from symjunction.decide.questions import UNDECIDED, Attempt, Decision, Question, by_tactic
from symjunction.kernel.normal import normal
from symjunction.tactics.extrema import AmongGuesses, leaves
from symjunction.terms.core import BINDERS, Term, subterms
from symjunction.terms.expand import expand

_MAX_SIDE = 4
_MAX_GUESSES = 8


def _attempt(question: Question, deadline: float) -> Decision:
    """Takes each value of γ that a hypothesis bounds from above as a guess at θ."""
    statement, m, n = question[:3]
    written_out = [x for x in statement.hypotheses if _is_written_out(x)]
    sides = [x.args[0] for x in subterms(*written_out) if x.op in ("le", "lt") and x.args[0].op == "div"]
    if not (sides and m and n and max(m, n) <= _MAX_SIDE):
        return UNDECIDED
    level, bounded = expand(paper_term("theta"), m, n), {normal(expand(x, m, n)) for x in sides}
    guesses = tuple(x for x in leaves(level)[m:] if normal(x) in bounded)
    if not 0 < len(guesses) <= _MAX_GUESSES:
        return UNDECIDED
    tactic = AmongGuesses(level, guesses, leaves(level)[:m])
    return by_tactic(lambda _, until: partial(tactic, deadline=until))(question, deadline)


def _is_written_out(term: Term) -> bool:
    return all(part.op not in BINDERS for part in subterms(term))


ASSUMED_LEVELS = Attempt("assumed levels", _attempt, 0.2)
