"""The cases of any term over a junction: its regimes, cut further wherever they leave a choice open."""

from functools import partial

from symjunction.algebra.positivity import plainly
from symjunction.claims.claim import paper_term
from symjunction.formulas.reduction import reducer
from symjunction.formulas.regimes import paper_regimes, time_limit, workers_for
from symjunction.formulas.region_search import branches, require_few
from symjunction.formulas.verdict import RegimeCase
from symjunction.models.domain import Domain
from symjunction.support.runner import in_order
from symjunction.terms.core import TRUE, Term, and_, subterms
from symjunction.terms.statement import defined

Branch = tuple[Term, Term]  # a condition, and the value there

_PRUNING_SECONDS = 0.5  # a branch that is not proved impossible stays, and does no harm


def split(term: Term, m: int, n: int, timeout: float) -> list[Branch]:
    """Branches free of min and max, no two of which overlap. They cover where the term has a value."""
    domain = Domain(m, n, positive_turns=True)
    term = domain.restrict(term)
    with workers_for(timeout) as workers, time_limit(timeout) as deadline:
        if set(subterms(term)).isdisjoint(_levels(domain)[2:]):
            tasks = [partial(_branches, domain, term, TRUE, TRUE)]
        else:
            tasks = [partial(_in_regime, case, term) for case in paper_regimes(workers, deadline, m, n).cases]
        found = in_order(workers, tasks, deadline)
    require_few(sum(map(len, found)))
    return [branch for each in found for branch in each]


def _levels(domain: Domain) -> list[Term]:
    return [domain.restrict(paper_term(x)) for x in ("theta", "Theta", *(f"Gamma[{b}]" for b in domain.B))]


def _in_regime(case: RegimeCase, term: Term) -> list[Branch]:
    reduced = reducer(case)(term, _levels(case.domain))
    return _branches(case.domain, reduced, case.condition, case.found)


def _branches(domain: Domain, term: Term, shown: Term, known: Term) -> list[Branch]:
    """`shown` and `known` are one condition, for a reader and for the prover."""
    found = branches(domain.with_symbols_of(term), (term,), _PRUNING_SECONDS, known, total=False)
    # sympy cancels x/x, so the condition has to say that x is not zero.
    return [(and_(shown, *x.comparisons, plainly(defined(x.values[0]))), x.values[0]) for x in found]
