"""Findings as results, with their counterexamples for a reader and as JSON."""

from dataclasses import replace
from typing import Any

from symjunction.global_flux.findings import Finding
from symjunction.global_flux.rules import LocalRule
from symjunction.models.domain import Domain
from symjunction.models.float_check import unfaithful
from symjunction.models.input_text import describe, interior_states, listing, strings, text, to_json
from symjunction.support.results import Frozen, Result

TITLES = {
    "riemann-exists": "every Riemann problem has a solution",
    "riemann-unique": "all solutions of a Riemann problem have the same fluxes",
    "invariant": "the global flux is the rule's own",
}


def result_of(name: str, finding: Finding, domain: Domain, rule: LocalRule | None = None) -> Result:
    """A counterexample stands only if the rule's own code, on plain floats, bears it out."""
    size: dict[str, Any] = {"m": domain.m, "n": domain.n, "sizes": f"{domain.m}×{domain.n}"}
    result = Result(name, finding.verdict, "Section 3.1", TITLES[name], **size)
    if rule is None or finding.junction is None:
        return replace(result, method=finding.method, reason=finding.reason)
    problem, junction = rule.problem, rule.domain.values(finding.junction)
    lines, runs = [describe(junction)], []
    calls = [(interior_states(junction, x), x) for x in finding.interiors]
    if name == "invariant" and calls:
        calls.insert(0, ({}, junction))
    for states, inputs in calls:
        flows = problem.flows_at(inputs)
        if rule.code and (doubt := unfaithful(rule.code, inputs, flows)):
            return replace(result, verdict="unknown", reason=doubt)
        start = f"with {listing(states)} a solution has" if states else "the rule gives"
        lines.append(f"{start} f = {text(flows.f)}" if flows else "the rule fails there")
        runs.append(strings(states | ({"f": flows.f, "flows": flows.turns} if flows else {})))
    return replace(
        result,
        method=finding.method,
        reason=finding.reason,
        counterexample=Frozen(to_json(junction) | ({"runs": runs} if runs else {})),
        explanation=tuple(lines),
    )
