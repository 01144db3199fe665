"""The paper's quantities at one size, as sympy expressions built from `definitions`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from numbers import Integral
from typing import Any

import sympy

from symjunction.claims.claim import paper_term
from symjunction.claims.library import Target, load
from symjunction.language.scope import kinds_of, paper_scope
from symjunction.support.budget import checked_timeout
from symjunction.support.errors import InputError, did_you_mean
from symjunction.terms.expand import MAX_EXPANDED_LINKS
from symjunction.terms.symbolic import to_sympy


@cache
def _expression(text: str, m: int, n: int) -> Any:
    return to_sympy(paper_term(text), m, n)


@cache
def _vocabulary() -> dict[str, list[tuple[str, ...]]]:
    """The names that take nothing but links and are no set, each with the sides that its links may be on."""
    kinds = {name: sorted(map(kinds_of, meanings)) for name, meanings in paper_scope().names.items()}
    return {name: sides for name, sides in kinds.items() if {*sides[0]} <= {"A", "B"} and name != "prefix"}


@dataclass(frozen=True, repr=False)
class PerLink:
    """One expression for each link, indexed by the paper's link numbers. Iterating gives the expressions."""

    name: str
    junction: "Junction"

    @property
    def links(self) -> list[Any]:
        """The indices, in order: link numbers, or pairs of them for xi."""
        sides = {"A": self.junction.A, "B": self.junction.B}
        places = [x for kinds in _vocabulary()[self.name] for x in product(*(sides[k] for k in kinds))]
        return [place if len(place) > 1 else place[0] for place in places]

    def __getitem__(self, link: int | tuple[int, int]) -> Any:
        links = self.links
        if link not in links:
            raise IndexError(
                f"{self.name} has no index {link!r} at {self.junction.m}×{self.junction.n}: links are "
                f"numbered as in the paper, so it runs from {links[0]} to {links[-1]}"
            )
        index = str(links[links.index(link)]).strip("()")
        return _expression(f"{self.name}[{index}]", self.junction.m, self.junction.n)

    def __iter__(self) -> Iterator[Any]:
        return (self[link] for link in self.links)

    def __len__(self) -> int:
        return len(self.links)

    def __repr__(self) -> str:
        return f"<{self.name}[{self.links[0]}] to {self.name}[{self.links[-1]}] of {self.junction}>"


@dataclass(frozen=True)
class Junction:
    """A junction with upstream links A = 1..m and downstream links B = m+1..m+n, every parameter symbolic.

    Its attributes are the names of the claim language. Those without a link are sympy expressions:
    `Theta`, `theta`, `theta0`, `theta_star`, `theta_tilde`. The others are indexed by link: the parameters
    `C`, `d`, `s`, `xi`; `delta`, `sigma`, `pi`, `Gamma`; the global flux `f` and the local flux `f0`; the
    stationary states `d_star`, `s_star` and interior states `d0`, `s0`; the effective supply `s_plus` and
    effective demand `d_minus`. Statements such as `solution` and `SOC[a]` are sympy conditions.
    """

    m: int
    n: int

    def __post_init__(self) -> None:
        for name, size in (("m", self.m), ("n", self.n)):
            if (
                isinstance(size, bool)
                or not isinstance(size, Integral)
                or not 1 <= int(size) <= MAX_EXPANDED_LINKS
            ):
                raise InputError(
                    f"{name} must be a whole number from 1 to {MAX_EXPANDED_LINKS}, not {size!r}"
                )
            object.__setattr__(self, name, int(size))

    @property
    def A(self) -> range:
        return range(1, self.m + 1)

    @property
    def B(self) -> range:
        return range(self.m + 1, self.m + self.n + 1)

    def __getattr__(self, name: str) -> Any:
        if name not in _vocabulary():
            raise AttributeError(f"a Junction has no {name!r}{did_you_mean(name, _vocabulary())}")
        return PerLink(name, self) if _vocabulary()[name][0] else _expression(name, self.m, self.n)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_vocabulary()]

    def gamma(self, b: int, S: Iterable[int]) -> Any:
        """The demand level that fills exit b when the links in S are held to it and the rest flow freely."""
        links = set(S)
        if b not in self.B or not links or not links <= set(self.A):
            raise InputError(
                f"gamma(b, S) takes a link b from {self.B[0]} to {self.B[-1]} and a non-empty set S of "
                f"links from 1 to {self.m}, not {b!r} and {links or '{}'}"
            )
        return _expression(f"gamma({int(b)}, {set(map(int, links))})", self.m, self.n)

    def cases(self, expression: Any, timeout: float = 600) -> Any:
        """The expression as a `Piecewise` that is free of Min and Max, by the regimes of `formula --cases`.

        It is equal to the expression under the standing hypotheses. Where a denominator is zero, no case
        applies. If the regimes are not proved within `timeout` seconds, a RuntimeError says so.
        """
        from symjunction.claims.from_sympy import to_term
        from symjunction.formulas.splitting import split

        term, own = to_term(expression, (self.m, self.n))
        branches = split(term, self.m, self.n, checked_timeout(timeout))
        pairs = [
            [to_sympy(x, self.m, self.n).xreplace(own) for x in (value, test)] for test, value in branches
        ]
        return sympy.Piecewise(*pairs, evaluate=len(pairs) == 1) if pairs else sympy.nan

    def claim(self, id: str, *files: Target) -> Any:
        """A claim of the library, or of the files, at this size: `Implies(hypotheses, conclusion)`.

        One that says something is possible gives the condition that some junction meets.
        """
        from symjunction.formulas.claim_in_sympy import as_boolean

        library, _ = load(files)
        found = library.select(id)
        if id not in library.claims:
            raise InputError(f"{id!r} is a group; name one of its claims, such as {found[0].id!r}")
        return as_boolean(library.claims[id], self.m, self.n)

    def point(
        self, d: Sequence[Any], s: Sequence[Any], C: Sequence[Any], xi: Sequence[Sequence[Any]]
    ) -> dict[Any, Any]:
        """Exact values for `subs`, from lists as a node model takes them or a counterexample holds them."""
        if [len(row) for row in xi] != [self.n] * self.m:
            raise InputError(f"xi must have {self.m} rows of {self.n} numbers")
        values: dict[Any, Any] = {}
        for name, given in {"d": d, "s": s, "C": C, "xi": [x for row in xi for x in row]}.items():
            symbols = PerLink(name, self)
            if len(given) != len(symbols):
                raise InputError(f"{name} must have {len(symbols)} numbers, not {len(given)}")
            values |= dict(zip(symbols, map(_exact, given), strict=True))
        return values


def _exact(value: Any) -> Any:
    try:
        return value if isinstance(value, sympy.Expr) else sympy.Rational(str(value))
    except (TypeError, ValueError, ZeroDivisionError):
        raise InputError(f"{value!r} is not a number such as 2, 0.1 or '1/3'") from None
