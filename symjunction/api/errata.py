"""What is false as printed: each with a counterexample found now, and its correction proved now."""

import re
from collections import Counter
from dataclasses import asdict, dataclass
from html import escape

from symjunction.api.chosen_model import checked_on_the_function
from symjunction.claims.claim import Claim, Erratum
from symjunction.claims.library import Target, load
from symjunction.prove.run import run
from symjunction.prove.task import DEFAULT_TIMEOUT, Options
from symjunction.support.errors import InputError
from symjunction.support.logs import heeds_verbose
from symjunction.support.results import Report, Result, verdict_words
from symjunction.support.runner import Progress
from symjunction.support.wrapping import fitted, wrapped

_KINDS = {"typo": ("typo", "typos"), "substance": ("error of substance", "errors of substance")}
_LABEL_WIDTH = 10
_TEXT_WIDTH = 68


@dataclass(frozen=True, repr=False)
class ErratumResult(Result):
    """The verdict on a statement as it is printed."""

    kind: str = ""  # "typo" or "substance"
    printed: str = ""
    fix: str = ""
    corrections: tuple[str, ...] = ()  # ids of other results in the same report
    equations: tuple[str, ...] = ()  # the source's numbers
    definitions: tuple[str, ...] = ()  # of the claim's own names that the explanation uses

    @property
    def kind_words(self) -> str:
        return _KINDS[self.kind][0]


@dataclass(frozen=True, repr=False)
class Errata(Report):
    """The results for the statements as printed, and for their corrections."""

    @property
    def entries(self) -> tuple[ErratumResult, ...]:
        """The statements as printed, without the corrections."""
        return tuple(result for result in self.results if isinstance(result, ErratumResult))

    def details(self, entry: ErratumResult) -> list[str]:
        """One entry in lines for a person: what is printed, why it is false, and what is true."""
        rows = [("printed", entry.printed), *_verdict_rows(entry)]
        lines = [x for text in entry.definitions for x in wrapped("", text, _TEXT_WIDTH)]
        rows += [("" if index else "where", line) for index, line in enumerate(lines)]
        rows += [("fix", entry.fix)]
        rows += [row for name in entry.corrections for row in _verdict_rows(self[name])]
        return [f"{label:{_LABEL_WIDTH - 1}} {text}" for label, text in rows]

    def summary(self) -> str:
        refuted = [slip for slip in slips(self) if any(entry.verdict == "refuted" for entry in slip)]
        kinds = Counter(slip[0].kind for slip in refuted)
        counted = [f"{kinds[kind]} {words[kinds[kind] > 1]}" for kind, words in _KINDS.items() if kinds[kind]]
        found = " and ".join(counted) or "nothing"
        if surprises := [f"{r.id} is {verdict_words(r)}" for r in self.results if not r.as_expected]:
            return f"{found} refuted, but {', '.join(surprises)}"
        return f"{found}, each refuted as printed and proved as corrected"

    def __str__(self) -> str:
        lines = []
        for slip in slips(self):
            lines += [f"{place(slip[0])} ({slip[0].kind_words})"]
            lines += [*(f"  {line}" for entry in slip for line in self.details(entry)), ""]
        return fitted("\n".join((*lines, self.summary())))

    def _repr_html_(self) -> str:
        return f'<pre class="tex2jax_ignore mathjax_ignore">{escape(str(self))}</pre>'


def slips(report: Errata) -> list[list[ErratumResult]]:
    """The entries, with those together that share a place and a fix: a slip made twice counts once."""
    found: dict[tuple[str, str, str], list[ErratumResult]] = {}
    for entry in report.entries:
        found.setdefault((entry.source or entry.id, entry.kind, entry.fix), []).append(entry)
    return list(found.values())


def place(entry: ErratumResult) -> str:
    numbers = [f"eq. {number}" for number in entry.equations]
    return ", ".join([entry.source or entry.id, *numbers])


def _verdict_rows(result: Result) -> list[tuple[str, str]]:
    heading = f"{result.id} ({result.sizes})" if result.sizes else result.id
    notes = filter(None, (result.reason, *result.explanation))
    return [(result.verdict, heading), *(("", f"  {line}") for line in notes)]


@heeds_verbose
def errata(
    *targets: Target,
    timeout: float = DEFAULT_TIMEOUT,
    jobs: int | None = None,
    progress: Progress | None = None,
    verbose: bool = False,
) -> Errata:
    """Refute each erratum at its least size, and prove its correction for every size it is stated for.

    Targets are ids, groups or claim files, as for `verify`: all of the paper's by default.
    """
    options = Options(timeout=timeout)
    library, named = load(targets)
    printed = {claim.id: claim.erratum for claim in named if claim.erratum}
    if not printed:
        raise InputError(f"no claim in {', '.join(map(str, targets))} is marked as an erratum")
    names = [name for key, erratum in printed.items() for name in (key, *erratum.corrections)]
    claims = [library.claims[name] for name in dict.fromkeys(names)]
    results = map(checked_on_the_function, claims, run(library, claims, options, jobs, progress)[0])
    return Errata(
        tuple(_entry(r, library.claims[r.id], printed[r.id]) if r.id in printed else r for r in results)
    )


def _entry(result: Result, claim: Claim, erratum: Erratum) -> ErratumResult:
    definitions = _definitions(claim, " ".join(result.explanation))
    return ErratumResult(
        **vars(result), **asdict(erratum), equations=claim.equations, definitions=definitions
    )


def _definitions(claim: Claim, text: str) -> tuple[str, ...]:
    """The claim's definitions that the text needs. Each can use only those before it."""
    needed, found = set(re.findall(r"\w+", text)), []
    for head, body in reversed(claim.let):
        if re.findall(r"\w+", head)[0] in needed:
            found.append(" ".join(f"{head} := {body}".split()))
            needed.update(re.findall(r"\w+", body))
    return tuple(reversed(found))
