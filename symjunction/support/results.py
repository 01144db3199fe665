"""Verdicts, as typed and immutable values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from html import escape
from textwrap import shorten
from typing import Any, Literal, Protocol, Self, overload

from symjunction.support.case_table import CaseRow, case_lines
from symjunction.support.wrapping import fitted

Verdict = Literal["proved", "refuted", "unknown", "vacuous", "skipped"]

DISAGREEMENT = "THE SOLVERS DISAGREE"

_ABOUT_SIZES = re.compile(r"(\W|\d|\b(m|n|and|or|not|in)\b)+")
_LONGEST_CLAIM = 160  # characters, in a repr


class Method(Enum):
    """How a claim was proved, with the words for it."""

    EVERY_SIZE = "proof for every size"
    THIS_SIZE = "proof for this size, without expansion"
    FROM_LEMMAS = "expansion, from lemmas"
    LINEARISED = "expansion, products linearised"
    REAL_PRODUCTS = "expansion, real products"
    EXPANSION = "expansion"
    EXAMPLE = "exact example"


class Cause(Enum):
    """What code has to know of a reason, whose wording may change."""

    UNDEFINED = auto()  # the claim has no value at the counterexample
    NO_WITNESS = auto()
    VACUOUS_WHEN_SMALL = auto()  # at some size that was tried, the hypotheses cannot hold
    SOLVERS_DISAGREE = auto()
    READINGS_DISAGREE = auto()  # the compiler and the reference interpreter


class Frozen(Mapping[str, Any]):
    """A read-only JSON object: its lists are tuples, and its objects are Frozen too."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self._data = {key: _freeze(value) for key, value in data.items()}

    def __getitem__(self, key: str) -> Any:
        return self._data[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __hash__(self) -> int:
        return hash(frozenset(self._data.items()))

    def __repr__(self) -> str:
        return repr(thaw(self))


def _freeze(value: Any) -> Any:
    if isinstance(value, Mapping):
        return Frozen(value)
    return tuple(map(_freeze, value)) if isinstance(value, list | tuple) else value


def thaw(value: Any) -> Any:
    """The value as plain lists and dicts."""
    if isinstance(value, Mapping):
        return {key: thaw(item) for key, item in value.items()}
    return list(map(thaw, value)) if isinstance(value, list | tuple) else value


class Readable(Protocol):
    """An argument for a claim. It prints as text, and is typeset in Jupyter."""

    @property
    def latex(self) -> str: ...
    @property
    def toml(self) -> str: ...
    def to_json(self) -> list[dict[str, Any]]: ...
    def _repr_html_(self) -> str: ...


@dataclass(frozen=True)
class Result:
    """The verdict on one claim. `m` and `n` are None where it is for every size."""

    id: str
    verdict: Verdict
    source: str = ""
    title: str = ""
    expected: str = "proved"
    m: int | None = None
    n: int | None = None
    sizes: str = ""  # the sizes that the verdict covers, in words
    method: str = ""
    reason: str = ""  # for anything but `proved`: why, and what is established
    seconds: float = 0.0
    counterexample: Frozen | None = None  # a junction file's keys, and more; numbers are exact strings
    explanation: tuple[str, ...] = ()  # the counterexample, in lines for a person
    using: tuple[str, ...] = ()
    domain: str = ""  # the model and the inputs, where they are not the paper's
    example: Frozen | None = None  # a junction that shows something to be possible
    cases: tuple[CaseRow, ...] = ()  # with `cases=True`, one for each regime
    holds_if: str = ""  # then, a hypothesis under which a false claim is proved
    checked: str = ""  # what sympy left of a relation; it is shown first
    assumes: tuple[str, ...] | None = (
        None  # of a claim: all that it takes for granted beyond the standing hypotheses
    )
    second_reading: str = ""  # how far the reference interpreter bears the verdict out
    proof: Readable | None = None  # with `why=True`, if it is proved
    unused: tuple[str, ...] = ()  # then, the assumptions without which it is still proved
    needed: tuple[Frozen, ...] = ()  # and for each of the others, a counterexample without it
    open: Frozen | None = None  # of an `unknown`: the parts that are `proved`, and the `goal` that is left
    lean: str | None = None  # with `lean=`: the full name of its theorem, which `lake build` is to check
    lean_reason: str = ""  # why it has none, or what is missing from it
    way: Method | None = field(default=None, repr=False)  # `method`, for code
    cause: Cause | None = field(default=None, repr=False)  # `reason`, for code
    cross_checked: bool = field(default=False, repr=False)  # whether cvc5 confirmed the proof

    def __bool__(self) -> bool:
        if self.verdict not in ("proved", "refuted"):
            raise TypeError(f"{self.id} is {self.verdict}, so it is neither true nor false: {self.reason}")
        return self.verdict == "proved"

    @property
    def as_expected(self) -> bool:
        return self.verdict in (self.expected, "skipped")

    @property
    def assuming(self) -> str:
        """A line with what it assumes, unless its sizes or its domain say that already."""
        said = f"{self.sizes.replace(' with ', ' and ', 1)} and {self.domain.replace('where ', '; ')}; "
        rest = [x for x in self.assumes or () if f" and {x} and " not in said and f"; {x}; " not in said]
        if self.m and self.verdict != "vacuous":  # the one size settles these
            rest = [x for x in rest if not _ABOUT_SIZES.fullmatch(x)]
        return f"assuming {'; '.join(rest)}" if rest and self.verdict != "skipped" else ""

    def by(self, way: Method) -> Self:
        return replace(self, way=way, method=way.value)

    def noting(self, note: str) -> Self:
        return replace(self, reason="; ".join(filter(None, (self.reason, note))))

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = thaw(vars(self) | {"cases": list(map(vars, self.cases))})
        del data["way"], data["cause"], data["cross_checked"]
        if self.assumes is None:
            del data["assumes"], data["second_reading"]
        if not (self.lean or self.lean_reason):
            del data["lean"], data["lean_reason"]
        if self.proof:
            data["proof"] = self.proof.to_json()
        else:
            del data["proof"], data["unused"], data["needed"]
        if self.open is None:
            del data["open"]
        if not self.cases:
            del data["cases"], data["holds_if"]
        first = {"checked": self.checked} if data.pop("checked") else {}
        return first | data | {"seconds": round(self.seconds, 3)}

    def _name(self) -> str:
        return self.id

    def __str__(self) -> str:
        detail = "; ".join(filter(None, (self.sizes, self.domain, self.method, self.reason)))
        lines = [f"{self._name()}: {self.verdict} ({detail})"]
        lines += [
            f"  {x}"
            for x in (self.assuming, *self.explanation, *case_lines(self.cases, self.holds_if))
            if x and x != self.checked
        ]
        return fitted("\n".join(filter(None, (self.checked, *lines, str(self.proof or "")))))

    def _repr_html_(self) -> str:
        first = f"<pre>{escape(self.checked)}</pre>" if self.checked else ""
        return (
            first + Report((self,)).table(explained=True) + (self.proof._repr_html_() if self.proof else "")
        )

    def __repr__(self) -> str:
        first = f"<{shorten(self.checked, _LONGEST_CLAIM, placeholder=' ...')}> " if self.checked else ""
        sizes = f" ({self.sizes})" if self.sizes else ""
        return f"{first}<{type(self).__name__} {self._name()}: {verdict_words(self)}{sizes}>"


@dataclass(frozen=True)
class Report(Sequence[Result]):
    """Results in order. Index it by position or by id."""

    results: tuple[Result, ...]

    @overload
    def __getitem__(self, key: int | str) -> Result: ...
    @overload
    def __getitem__(self, key: slice) -> Sequence[Result]: ...
    def __getitem__(self, key: int | str | slice) -> Result | Sequence[Result]:
        return {r.id: r for r in self.results}[key] if isinstance(key, str) else self.results[key]

    def __len__(self) -> int:
        return len(self.results)

    @property
    def exit_code(self) -> int:
        """0 if every verdict is the expected one, 1 if one is the opposite, 70 for our own fault, else 3."""
        if any(result.cause is Cause.READINGS_DISAGREE for result in self.results):
            return 70
        surprises = {result.verdict for result in self.results if not result.as_expected}
        return 1 if surprises & {"proved", "refuted"} else 3 if surprises else 0

    def __bool__(self) -> bool:
        if self.exit_code in (3, 70) or all(result.verdict == "skipped" for result in self.results):
            raise TypeError(f"not every claim is decided: {self.summary()}")
        return self.exit_code == 0

    def summary(self) -> str:
        counts: dict[str, int] = {}
        for result in sorted(self.results, key=lambda r: (r.verdict != "proved", r.verdict)):
            counts[verdict_words(result)] = counts.get(verdict_words(result), 0) + 1
        return ", ".join(f"{count} {words}" for words, count in counts.items()) or "no claims"

    def to_json(self) -> dict[str, Any]:
        return {"results": [result.to_json() for result in self.results]}

    def __str__(self) -> str:
        return "\n".join((*map(str, self.results), self.summary()))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {Report.summary(self)}>"

    def table(self, explained: bool = False) -> str:
        """The results as an HTML table."""
        rows = []
        for result in self.results:
            notes = [result.domain, result.assuming, result.reason]
            if explained or result.example or not result.as_expected:
                notes += result.explanation
            notes += case_lines(result.cases, result.holds_if)
            lines = escape("\n".join(x for x in notes if x and x != result.checked))
            cells = [escape(x) for x in (result.id, verdict_words(result), result.sizes, result.title)]
            cells[-1] += f"<pre>{lines}</pre>" if lines else ""
            rows.append("<tr>" + "".join(f'<td style="text-align:left">{x}</td>' for x in cells) + "</tr>")
        # The class keeps MathJax from typesetting a dollar sign in a user's title.
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'

    def _repr_html_(self) -> str:
        proofs = (f"<h4>{escape(x.id)}</h4>{x.proof._repr_html_()}" for x in self.results if x.proof)
        return f"{self.table()}<p>{self.summary()}</p>{''.join(proofs)}"


def verdict_words(result: Result) -> str:
    if result.example and result.verdict == result.expected == "refuted":
        return "shown by example"
    if result.expected == "refuted" and result.verdict in ("proved", "refuted"):
        return "refuted as expected" if result.as_expected else "proved unexpectedly"
    return result.verdict
