"""A rule's global flux, as the user gets it: three verdicts, and a formula if one is proved."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symjunction.formulas.result import ByLink, Formula
from symjunction.formulas.writers.layout import CLAUSE, Breakable, filled, subject
from symjunction.global_flux.proofs import Regime
from symjunction.models.satisfiability import NotProved
from symjunction.support.results import Report
from symjunction.support.wrapping import fitted
from symjunction.terms.text import to_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_write = Breakable()


@dataclass(frozen=True, repr=False, eq=False)
class GlobalFormula(Formula):
    """`results` has the verdicts. Where there is no formula, asking for it raises a RuntimeError."""

    results: Report
    equals: str = ""  # a built-in model that is proved to have the same fluxes
    unfinished: str = ""  # why a proved formula could not be written out, or split into cases
    _regimes: tuple[Regime, ...] = ()

    @property
    def exit_code(self) -> int:
        """0 for a well-defined flux, invariant or not; 1 if existence or uniqueness is refuted; else 3."""
        return 3 if self.unfinished else Report(self.results.results[:2]).exit_code

    def _why_none(self) -> str:
        reasons = {0: "none was proved", 1: "the flux is not well defined"}
        reason = reasons.get(self.exit_code, "the flux is not proved to be well defined")
        return f"There is no formula: {self.unfinished or reason}."

    def _require_formula(self) -> None:
        if not self.has_formula:
            raise NotProved(self._why_none())

    def _closed(self, stem: str) -> ByLink:
        self._require_formula()
        return super()._closed(stem)

    def plot(self, file: str | os.PathLike[str] | None = None, axes: str | Sequence[str] = ()) -> "Figure":
        self._require_formula()
        return super().plot(file, axes)

    def format(self, format: str = "text") -> str:
        """As for any formula. The text has the verdicts and the interior states too."""
        if format != "text":
            self._require_formula()
            return super().format(format)
        if not self.has_formula:
            return self.verdicts() + "\n"
        return "\n".join((self.verdicts(), "", super().format(), *self._interior_lines(), ""))

    def verdicts(self) -> str:
        """The verdicts and their counterexamples, as text."""
        lines = []
        for result in self.results:
            lines.append(f"{result.verdict:9}{result.id:16}{result.reason or result.title}")
            lines += [f"{'':11}{line}" for line in result.explanation]
        if self.equals:
            lines.append(f"The global flux is proved equal to the built-in model {self.equals}.")
        if not self.has_formula:
            lines.append(self._why_none())
        if self.exit_code == 1 and self._derived.domain.variables:
            lines.append("A variable ranges over all numbers, unless an assumption limits it.")
        return fitted("\n".join(lines))

    def _states(self, regime: Regime) -> dict[str, Any]:
        interior, domain = regime.interior, self._derived.domain
        turns = {"xi0": interior.xi} if domain.free_turns and domain.n > 1 else {}
        return {"d0": interior.d, "s0": interior.s} | turns

    def _interior_lines(self) -> Iterator[str]:
        def row(values: Any) -> str:
            items = (row(x) if isinstance(x, list) else _write(x) for x in values)
            return f"({f',{CLAUSE} '.join(items)})"

        yield "Interior states that give it, where the conditions hold (others may too):"
        for regime in self._regimes:
            yield filled("  if ", _write(regime.condition), " " * 5)
            yield from (filled(f"    {key} = ", row(x), " " * 10) for key, x in self._states(regime).items())

    def to_json(self) -> dict[str, Any]:
        def texts(values: Any) -> Any:
            return [texts(x) if isinstance(x, list) else to_text(x) for x in values]

        data = self.results.to_json() | {"free_turns": self._derived.domain.free_turns}
        if not self.has_formula:
            verdict = "refuted" if self.exit_code == 1 else "unknown"
            head = {"m": self.m, "n": self.n, "verdict": verdict, "model": self._derived.model}
            return head | {"reason": self._why_none()} | data
        states = [
            {"condition": to_text(regime.condition)} | {k: texts(x) for k, x in self._states(regime).items()}
            for regime in self._regimes
        ]
        return super().to_json() | data | {"equals": self.equals or None, "interior_states": states}

    def __repr__(self) -> str:
        if self.has_formula:
            return super().__repr__()
        return f"<No formula for {subject(self._derived)} at {self.m}×{self.n}: {self.results.summary()}>"

    def _repr_markdown_(self) -> str:
        formula = f"\n\n{super()._repr_markdown_()}" if self.has_formula else ""
        return f"```text\n{self.verdicts()}\n```{formula}"
