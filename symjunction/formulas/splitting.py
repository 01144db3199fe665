"""The cases of any term over a junction: its regimes, cut further wherever they leave a choice open."""

from symjunction.algebra.positivity import plainly
from symjunction.claims.claim import paper_term
from symjunction.formulas.derivation import Pool
from symjunction.formulas.reduction import reducer
from symjunction.formulas.regimes import RegimeCase, paper_regions
from symjunction.formulas.region_search import branches, require_few
from symjunction.models.domain import Domain
from symjunction.terms.core import TRUE, Term, and_, subterms
from symjunction.terms.statement import defined

Branch = tuple[Term, Term]  # a condition, and the value there

_PRUNING_SECONDS = 0.5  # a branch that is not proved impossible stays, and does no harm


def split(term: Term, m: int, n: int, timeout: float) -> list[Branch]:
    """Branches free of min and max, no two of which overlap. They cover where the term has a value."""
    domain = Domain(m, n, positive_turns=True)
    term = domain.restrict(term)
    pool = Pool(timeout)
    with pool.workers:
        if set(subterms(term)).isdisjoint(_levels(domain)[2:]):
            found = [pool.run(_branches, domain, term, TRUE, TRUE)]
        else:
            found = list(pool.map(_in_region, [(region, term) for region in paper_regions(pool, m, n)]))
    require_few(sum(map(len, found)))
    return [branch for each in found for branch in each]


def _levels(domain: Domain) -> list[Term]:
    exits = range(domain.m + 1, domain.m + domain.n + 1)
    return [domain.restrict(paper_term(x)) for x in ("theta", "Theta", *(f"Gamma[{b}]" for b in exits))]


def _in_region(region: RegimeCase, term: Term) -> list[Branch]:
    reduced = reducer(region)(term, _levels(region.domain))
    return _branches(region.domain, reduced, region.case.condition, region.case.found)


def _branches(domain: Domain, term: Term, shown: Term, known: Term) -> list[Branch]:
    """`shown` and `known` are one condition, for a reader and for the prover."""
    found = branches(domain.with_symbols_of(term), (term,), _PRUNING_SECONDS, known, total=False)
    # sympy cancels x/x, so the condition has to say that x is not zero.
    return [(and_(shown, *x.comparisons, plainly(defined(x.values[0]))), x.values[0]) for x in found]
