"""Deciding one fault of a traced model, or sampling all those of a model that has no trace."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symjunction.audits.context import AuditContext
from symjunction.audits.job import PLAIN, ROUNDING, Finding, Job, Traced
from symjunction.audits.replay import ObservedViolation, Replay, Run, call
from symjunction.audits.shrinking import shrunk
from symjunction.audits.verdict import on_paths
from symjunction.audits.violations import Violation
from symjunction.decide.questions import Decision
from symjunction.models.input_text import describe
from symjunction.models.model import Inputs, Outlasted
from symjunction.models.satisfiability import check_sat
from symjunction.symexec.cycles import repeating_loop
from symjunction.symexec.path_schedule import path_schedule

OUT_OF_TIME = "found neither a proof nor a counterexample in the time allowed"

_PLAINER_SECONDS, _SHRINKING_SECONDS = 15.0, 3.0
_TINY = "only tiny misses were found, or misses at extreme inputs"
_FLAG = f"--tolerance {float(ROUNDING):.0e}".replace("e-0", "e-")


class _Search:
    """The most severe violation seen so far of any of some faults."""

    def __init__(self, context: AuditContext, faults: Sequence[Violation]) -> None:
        self.context, self.faults = context, faults
        self.best: tuple[Violation, ObservedViolation] | None = None
        self.doubt = ""  # why what was seen was not believed

    @property
    def severity(self) -> Fraction:
        return self.best[1].severity if self.best else Fraction(-1)

    def look(self, replay: Replay, interiors: Sequence[Inputs] | None = None) -> None:
        for fault in self.faults:
            seen = None if self.severity == PLAIN else replay.observed(fault, interiors)
            if seen and seen.severity > self.severity:
                if doubt := seen.doubt():
                    self.doubt = doubt
                else:
                    self.best = fault, seen

    def solve(self, tolerance: Fraction, bounded: bool, deadline: float) -> Decision:
        """Ask the kernel about the one fault, and look at any point that turns up."""
        (fault,), context = self.faults, self.context
        domain = replace(context.domain, bounded=bounded)
        # Interior states are free, so each would multiply the regions.
        surveyed = all(x.surveyed for x in context.traces) and not fault.interiors
        decision = check_sat(
            domain, context.formula(fault, tolerance), path_schedule(domain, surveyed), deadline
        )
        if (point := decision.point) is not None:
            interiors = [domain.values(point, x) for x in context.subject(fault.interiors).interiors]
            with suppress(Outlasted):
                self.look(context.replay(domain.values(point)), interiors)
        return decision

    def refutation(self, lines: tuple[str, ...] = ()) -> Finding:
        assert self.best
        (fault, seen), context = self.best, self.context

        def look(inputs: Inputs) -> ObservedViolation | None:
            with suppress(Outlasted):
                return context.replay(inputs).observed(fault)
            return None

        if not fault.interiors:
            seen = shrunk(seen, context.domain, look, context.soon(_SHRINKING_SECONDS))
        found = seen.counterexample()
        reason = fault.words or found.data["runs"][0]["error"]
        return Finding("refuted", "counterexample replayed on the model", reason, found, lines)


def _sample(searches: Iterable[_Search], replays: Iterable[Replay]) -> tuple[int, list[Run]]:
    """Show each replay to every search that could do better. Return how many were tried, and which hang."""
    tried = 0
    endless: list[Run] = []
    for replay in replays:
        searches = [search for search in searches if search.severity < PLAIN]
        if not searches or len(endless) == 2:  # each endless run costs the whole bound on loops
            break
        try:
            for search in searches:
                search.look(replay)
        except Outlasted:
            endless += filter(None, [replay.outlasting])
        else:
            tried += 1
    return tried, endless


def sample_faults(job: Job, traced: Traced, faults: Mapping[str, Sequence[Violation]]) -> dict[str, Finding]:
    """Findings on these requirements from one pass over concrete inputs, which can only refute."""
    context = AuditContext(job, traced._replace(traces=None))
    searches = {name: _Search(context, each) for name, each in faults.items()}
    tried, endless = _sample(searches.values(), context.replays())
    unknown = Finding("unknown", reason=f"{traced.obstacle}; {tried:,} concrete inputs show no fault")
    untried = Finding("unknown", reason=traced.obstacle)
    found = {
        name: search.refutation() if search.best else unknown if search.faults else untried
        for name, search in searches.items()
    }
    unrefuted = [name for name in found if found[name].verdict == "unknown"]
    if endless and unrefuted:
        found[unrefuted[0]] = _hang(context, endless, found[unrefuted[0]], unrefuted[0] == "defined")
    return found


def _hang(context: AuditContext, endless: Sequence[Run], unknown: Finding, refutes: bool) -> Finding:
    """The finding with an input at which a model outlasts its bound on floats. That alone refutes nothing."""
    for model, inputs, _ in endless if refutes else ():
        if context.domain.contains(inputs) and (place := repeating_loop(model, inputs)):
            words = f"it never returns: the loop{place} repeats its state"
            run = Run(model, inputs, words)
            found = ObservedViolation(context.replay(inputs), (run,), False, None).counterexample()
            shown = found._replace(lines=(describe(inputs), call(run)))
            return Finding("refuted", "counterexample replayed on the model", words, shown)
    return unknown._replace(lines=(f"on floats {endless[0].result}, and may never end:", call(endless[0])))


def decide_fault(context: AuditContext, fault: Violation) -> Finding:
    search = _Search(context, [fault])
    _sample([search], context.replays())
    if not search.best:
        decision = search.solve(context.tolerance, context.domain.bounded, context.deadline)
        if decision.proved and not search.doubt:
            return on_paths(context, fault, decision)
        if not search.best:
            unrepeated = "the trace has a counterexample that the function itself does not repeat"
            return Finding(
                "unknown", reason=search.doubt or (unrepeated if decision.refuted else OUT_OF_TIME)
            )
    return search.refutation(() if fault.interiors else _plainer(search, context.tolerance))


def _plainer(search: _Search, tolerance: Fraction) -> tuple[str, ...]:
    """Look for a plainer violation, and say so if there are only tiny ones."""
    for miss in (PLAIN, ROUNDING):
        if search.severity < miss and tolerance < miss:
            search.solve(miss, True, search.context.soon(_PLAINER_SECONDS))
    if tolerance or search.severity > ROUNDING:
        return ()
    return (f"{_TINY}: {_FLAG} allows for those",)
