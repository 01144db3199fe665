"""The one door to the verdicts `proved` and `vacuous` in an audit.

A Decision holds the kernel's theorems or a `NoRegionLeft`, and is checked here against the formula that it
has to rule out. That formula is made from a `Trace`, which is the tracer's word for what the code does.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

from symjunction.audits import symmetry
from symjunction.audits.context import AuditContext
from symjunction.audits.job import Finding, Traced
from symjunction.audits.priority_abstraction import EXISTENCE, THEOREM, RelationMet, related_fault
from symjunction.audits.violations import Violation
from symjunction.decide.questions import Decision
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import require_excluded, require_grounds
from symjunction.prove.verdict import Outcome
from symjunction.support.results import Result
from symjunction.terms.core import Term

Premise = Outcome | RelationMet  # a claim of the library that is proved, or paths that meet its relation

TRACED_UP_TO = 3  # links a side; past this, a built-in model may be judged as it is defined
SMALL_SIZES = tuple(product(range(TRACED_UP_TO, 0, -1), repeat=2))  # the slowest first

_AS_DEFINED = "the model as defined"


def on_paths(context: AuditContext, fault: Violation, decision: Decision) -> Finding:
    """No traced path has the fault."""
    require_excluded(context.domain, context.formula(fault, context.tolerance), decision)
    return Finding("proved", _paths(context))


def by_relation(
    context: AuditContext, fault: Violation, weights: str, premises: Sequence[Premise], decision: Decision
) -> Finding:
    """No flows that meet the relation have the fault, and the relation can stand for the model."""
    domain = context.domain
    _require_cited(premises, [THEOREM])
    for size in [(domain.m, domain.n)] if context.traces else SMALL_SIZES:
        met = [x for x in premises if isinstance(x, RelationMet) and (x.weights, x.size) == (weights, size)]
        require_grounds(bool(met) and {x.part for x in met} == set(range(met[0].parts)))
    require_excluded(domain, related_fault(fault, context, weights), decision)
    if not context.traces:
        return Finding("proved", _AS_DEFINED, using=(THEOREM,))
    method = f"{_paths(context)}; it shares supply by {weights}, which fixes the flows"
    return Finding("proved", method, using=(THEOREM,))


def by_filling(premises: Sequence[Premise]) -> Finding:
    """The relation always has a solution."""
    _require_cited(premises, EXISTENCE)
    return Finding("proved", f"{_AS_DEFINED}: m rounds of filling give a solution", using=EXISTENCE)


def by_claim(outcome: Outcome) -> Finding:
    """The library states the requirement of this model, so the verdict is that claim's."""
    result = outcome.result
    require_grounds(outcome.proof is not None or result.verdict not in ("proved", "vacuous"))
    return Finding(result.verdict, _AS_DEFINED, result.reason, using=(result.id,), title=result.title)


def defined_nowhere(domain: Domain, returns: Term, decision: Decision) -> Finding:
    require_excluded(domain, returns, decision)
    return Finding("vacuous", reason="the model is defined nowhere")


def of_requirement(
    name: str,
    faults: Sequence[Violation],
    found: Sequence[Finding],
    traced: Traced,
    others: Mapping[str, Result],
) -> Finding:
    """The verdict on a requirement, from the findings on all its faults, or by symmetry the typical ones."""
    if unproved := [x for x in found if x.verdict != "proved"]:
        return max(unproved, key=lambda x: x.severity)
    if len(found) < len(faults):
        require_grounds(
            traced.alike and symmetry.applies(others) and len(found) == sum(x.typical for x in faults)
        )
    if name == "symmetry" and traced.renumberings is None:
        reason = f"there are more than {symmetry.MAX_RENUMBERINGS:,} renumberings to try"
        return Finding("unknown", reason=reason)
    if traced.caveat or found:
        return traced.caveat or found[0]
    require_grounds(name == "symmetry")
    if traced.domain.m == traced.domain.n == 1:
        return Finding("proved", "there are no links to swap")
    words = "no renumbering of the links stays within the domain"
    return Finding("proved", words, lines=(words,))


def _paths(context: AuditContext) -> str:
    traced = context.traces[0]
    words = [f"{len(traced.paths)} traced path{'s' if len(traced.paths) > 1 else ''}"]
    if traced.merged:
        words.append("merged")
    return ", ".join(words)


def _require_cited(premises: Sequence[Premise], ids: Iterable[str]) -> None:
    results = (x.result for x in premises if isinstance(x, Outcome) and x.proof)
    require_grounds(set(ids) <= {x.id for x in results if x.verdict == "proved" and x.m is None})
