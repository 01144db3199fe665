"""A proved formula, as the user gets it."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symjunction.formulas.verdict import Derivation, RegimeCase
from symjunction.formulas.writers.code import write_c, write_python
from symjunction.formulas.writers.latex import write_latex, write_markdown
from symjunction.formulas.writers.layout import subject
from symjunction.formulas.writers.text import write_text
from symjunction.models.domain import Domain, replaced
from symjunction.search.points import to_json
from symjunction.support.errors import InputError, did_you_mean
from symjunction.support.results import Frozen, thaw
from symjunction.terms.core import Term
from symjunction.terms.text import to_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WRITERS = {"text": write_text, "latex": write_latex, "python": write_python, "c": write_c}


def writer(format: str) -> Callable[[Derivation], str]:
    format = "latex" if format == "tex" else format
    if format not in _WRITERS:
        raise InputError(
            f"format must be one of {', '.join(_WRITERS)}, not {format!r}{did_you_mean(format, _WRITERS)}"
        )
    return _WRITERS[format]


def _sympy(term: Term, domain: Domain) -> Any:
    from symjunction.terms.symbolic import to_sympy

    return to_sympy(term, domain.m, domain.n)


@dataclass(frozen=True, repr=False)
class ByLink:
    """sympy expressions, indexed by the paper's link numbers. Iterating gives the expressions."""

    links: tuple[int, ...]
    _expression: Callable[[int], Any]

    def __getitem__(self, link: int) -> Any:
        if link not in self.links:
            raise IndexError(f"links are numbered as in the paper, here {self.links[0]} to {self.links[-1]}")
        return self._expression(link)

    def __iter__(self) -> Iterator[Any]:
        return map(self._expression, self.links)

    def __len__(self) -> int:
        return len(self.links)

    def __repr__(self) -> str:
        return repr(dict(zip(self.links, self, strict=True)))


@dataclass(frozen=True)
class Case:
    """One regime: a sympy `condition`, the fluxes `f` there, and a junction that is in it."""

    name: str
    witness: Frozen = field(repr=False)
    _case: RegimeCase = field(repr=False, compare=False)

    @property
    def condition(self) -> Any:
        return _sympy(self._case.condition, self._case.domain)

    @property
    def f(self) -> ByLink:
        values = self._case.values
        return ByLink(
            tuple(range(1, len(values) + 1)), lambda link: _sympy(values[link - 1], self._case.domain)
        )


@dataclass(frozen=True, repr=False, eq=False)
class Formula:
    """Proved closed forms, and cases if they were asked for. The symbols are those of `Junction(m, n)`."""

    _derived: Derivation

    @property
    def m(self) -> int:
        return self._derived.domain.m

    @property
    def n(self) -> int:
        return self._derived.domain.n

    @property
    def has_formula(self) -> bool:
        """Only a global flux can be without."""
        return bool(self._derived.equations)

    @property
    def exit_code(self) -> int:
        return 0

    def verdicts(self) -> str:
        """What was decided besides the formula, as text."""
        return ""

    @property
    def Theta(self) -> Any:
        return self._closed("Theta")[0]

    @property
    def theta(self) -> Any:
        return self._closed("theta")[0]

    @property
    def s_plus(self) -> ByLink:
        return self._closed("s_plus")

    @property
    def d_minus(self) -> ByLink:
        return self._closed("d_minus")

    @property
    def f(self) -> ByLink:
        """The m + n fluxes: each a `Piecewise` if there are cases, otherwise in `Min` and `Max`."""
        if not self.cases:
            return self._closed("f")
        from sympy import Piecewise

        def flux(link: int) -> Any:
            return Piecewise(
                *((case.f[link], case.condition) for case in self.cases), evaluate=len(self.cases) == 1
            )

        return ByLink(self.cases[0].f.links, flux)

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        families = self._derived.domain.families
        return tuple(
            Case(str(x.pattern), Frozen(to_json(families, self.m, self.n, x.witness)), x)
            for x in self._derived.cases
        )

    def _closed(self, stem: str) -> ByLink:
        """The quantities of that name over the parameters alone. One that has no link is at index 0."""
        full: dict[Term, Term] = {}
        for name, value in self._derived.equations:
            full[name] = replaced(value, full)
        terms = {sum(x.value for x in name.args): full[name] for name in full if name.value.name == stem}
        if not terms:
            raise AttributeError(f"{stem} belongs to the paper's flux; the formula of a model has only f")
        return ByLink(tuple(terms), lambda link: _sympy(terms[link], self._derived.domain))

    def format(self, format: str = "text") -> str:
        """The formula as "text", "latex", "python" or "c"."""
        return writer(format)(self._derived)

    def plot(self, file: str | os.PathLike[str] | None = None, axes: str | Sequence[str] = ()) -> "Figure":
        """The regime diagram over two parameters, such as ("d[1]", "d[2]"). The others must have been set."""
        from symjunction.formulas.plots.regimes import regime_diagram

        return regime_diagram(self._derived, axes, file)

    def to_json(self) -> dict[str, Any]:
        derived = self._derived
        data: dict[str, Any] = {
            "m": self.m,
            "n": self.n,
            "verdict": derived.verdict,
            "model": derived.model or "jin",
            "assume": list(map(to_text, derived.assumptions)),
            "formulas": {to_text(name): to_text(value) for name, value in derived.equations},
        }
        if derived.remarks.note:
            data |= {"unique": derived.remarks.unique, "note": derived.remarks.note}
        cases = [
            {
                "name": case.name,
                "condition": to_text(x.condition),
                "f": list(map(to_text, x.values)),
                "witness": thaw(case.witness),
            }
            for case, x in zip(self.cases, derived.cases, strict=True)
        ]
        return data | {"cases": cases} if cases else data

    def __str__(self) -> str:
        return self.format().rstrip()

    def __repr__(self) -> str:
        count = len(self._derived.cases)
        cases = f", in {count} case{'' if count == 1 else 's'}" if count else ""
        return f"<Formula for {subject(self._derived)} at {self.m}×{self.n}{cases}>"

    def _repr_markdown_(self) -> str:
        return write_markdown(self._derived)
