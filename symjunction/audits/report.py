"""The results of an audit."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any

from symjunction.audits.job import Finding, Job
from symjunction.audits.requirements import TITLES
from symjunction.global_flux.problem import turns_note
from symjunction.models.domain import GREATEST_WEIGHT, LEAST_TURN, LEAST_WEIGHT
from symjunction.support.results import Frozen, Report, Result
from symjunction.support.wrapping import fitted


@dataclass(frozen=True, repr=False)
class AuditResult(Result):
    """The verdict on one requirement of one model."""

    model: str = ""
    notes: tuple[str, ...] = ()  # on the audit as a whole
    float_hazards: tuple[Frozen, ...] = ()  # if it is proved: each `call` that breaks it by rounding

    def to_json(self) -> dict[str, Any]:
        return {key: x for key, x in super().to_json().items() if x or key != "float_hazards"}

    def _name(self) -> str:
        return f"{self.model} {self.id}"

    @property
    def calls(self) -> list[str]:
        """The calls of the model that show the counterexample, as Python."""
        return [run["call"] for run in self.counterexample.get("runs", ())] if self.counterexample else []


def result_of(
    job: Job,
    name: str,
    finding: Finding,
    seconds: float = 0,
    notes: Iterable[str] = (),
    hazards: Sequence[dict[str, Any]] = (),
) -> AuditResult:
    domain, found = job.domain, finding.counterexample
    warnings = (line for x in hazards for line in (f"but in floats: {x['reason']}", x["call"]))
    return AuditResult(
        name,
        finding.verdict,
        title=finding.title or TITLES[name],
        m=domain.m,
        n=domain.n,
        sizes=f"{domain.m}×{domain.n}{' with positive turns' if domain.positive_turns else ''}",
        domain=_domain_words(job),
        method=finding.method,
        reason=finding.reason,
        seconds=seconds,
        counterexample=found and Frozen(found.data),
        explanation=(*(found.lines if found else ()), *finding.lines, *warnings),
        float_hazards=tuple(map(Frozen, hazards)),
        using=finding.using,
        model=job.sources[0].name,
        notes=(*notes, *finding.notes, *([turns_note(domain)] if name.startswith("riemann") else [])),
    )


def _domain_words(job: Job) -> str:
    words = list(map(str, job.requests))
    if job.tolerance:
        words.append(
            f"a tolerance of {float(job.tolerance):g} times the largest capacity, with capacities and "
            f"priorities from {float(LEAST_WEIGHT):g} to {int(GREATEST_WEIGHT):,}, and each turn 0 or at "
            f"least {float(LEAST_TURN):g}"
        )
    return "; ".join(words)


def said_once(results: Iterable[AuditResult]) -> Iterator[AuditResult]:
    """The results for a reader: one undecided for the same reason as an earlier one says just that."""
    first: dict[tuple[str, str], str] = {}
    for result in results:
        earlier = first.setdefault((result.model, result.reason), result.id)
        repeats = result.verdict in ("unknown", "vacuous") and earlier != result.id
        yield replace(result, reason=f"as for {earlier}") if repeats else result


def footnotes(results: Sequence[AuditResult]) -> list[str]:
    """What holds of the audit as a whole."""
    domains = (f"Domain: {x.domain}." for x in results if x.domain)
    return list(dict.fromkeys((*domains, *(note for result in results for note in result.notes))))


@dataclass(frozen=True, repr=False)
class AuditReport(Report):
    """Results by model, then by requirement. With several models, index it as `report["jin", "fifo"]`."""

    results: tuple[AuditResult, ...]

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, tuple):
            return {(result.model, result.id): result for result in self.results}[key]
        if isinstance(key, str) and len(self._models()) > 1:
            raise KeyError(f"there are several models, so name one: report[{self._models()[0]!r}, {key!r}]")
        return super().__getitem__(key)

    def assert_proved(self) -> None:
        """For a test suite: raise AssertionError unless all that was not skipped is proved."""
        __tracebackhide__ = True  # pytest then shows the caller's line
        lines = []
        for result in said_once(result for result in self.results if not result.as_expected):
            lines += [f"{result.id} is {result.verdict} for {result.model}: {result.reason}"]
            lines += [f"  {line}" for line in result.explanation]
            lines += [f"    {call}" for call in result.calls]
        if lines:
            raise AssertionError(
                "\n".join((f"{self[0].sizes}: {self.summary()}", *lines, *footnotes(self.results)))
            )

    def __str__(self) -> str:
        results = (replace(result, domain="") for result in said_once(self.results))
        return "\n".join((*map(str, results), *map(fitted, footnotes(self.results)), self.summary()))

    def _models(self) -> list[str]:
        return list(dict.fromkeys(result.model for result in self.results))

    def _repr_html_(self) -> str:
        models = self._models()
        notes = "".join(f"<p>{escape(note)}</p>" for note in footnotes(self.results))
        if len(models) < 2:
            results = (replace(result, domain="") for result in said_once(self.results))
            return Report(tuple(results))._repr_html_() + notes
        rows = [_row("th", ["", *models])]
        for requirement in dict.fromkeys(result.id for result in self.results):
            verdicts = {result.model: result.verdict for result in self.results if result.id == requirement}
            rows.append(_row("td", [requirement, *(verdicts.get(model, "") for model in models)]))
        faults = escape("\n".join(str(result) for result in self.results if not result.as_expected))
        body = f"<table>{''.join(rows)}</table><pre>{faults}</pre>{notes}"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
