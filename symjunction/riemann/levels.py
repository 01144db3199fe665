"""The paper's critical demand level and what follows from it, by one sort of the demand levels."""

import math
from collections.abc import Iterator
from fractions import Fraction

from symjunction.riemann.problem import Problem

Level = Fraction | float  # the only float is infinity, which needs a zero turning proportion


class Levels:
    """Γ, Θ and θ, extended to zero turns as water levels.

    Sums over the links are kept in integers over one denominator, so that none of the m·n steps needs a gcd.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.delta = [d / capacity for d, capacity in zip(problem.d, problem.C, strict=False)]
        self.order = sorted(range(problem.m), key=self.delta.__getitem__, reverse=True)
        rows, self._scale = problem.denominators
        self._capacities = [int(problem.C[a] * (self._scale // rows[a])) for a in self.order]
        self._demands = [int(problem.d[a] * (self._scale // rows[a])) for a in self.order]
        shares = ([x.numerator * (rows[a] // x.denominator) for x in problem.xi[a]] for a in self.order)
        self._shares = list(zip(*shares, strict=True))
        self.Gamma = [self._exit_level(b) for b in range(problem.n)]
        self.Theta = min(self.Gamma)
        self.theta = Fraction(min(self.Theta, max(self.delta)))

    def _turns(self, b: int) -> Iterator[tuple[int, int]]:
        """C·ξ and d·ξ of each turn into the exit, scaled, from the highest demand level down."""
        for capacity, demand, share in zip(self._capacities, self._demands, self._shares[b], strict=True):
            yield capacity * share, demand * share

    def _residue(self, b: int) -> int:
        """π, scaled."""
        return int(self._problem.s[b] * self._scale) - sum(demand for _, demand in self._turns(b))

    def _prefixes(self, b: int) -> Iterator[tuple[int, int]]:
        """The numerator and denominator of γ(l), for l = 1..m."""
        top, bottom = self._residue(b), 0
        for capacity, demand in self._turns(b):
            top, bottom = top + demand, bottom + capacity
            yield top, bottom

    def gammas(self, b: int) -> list[Fraction | None]:
        """γ(l) for l = 1..m; None where none of the first l links uses the exit."""
        return [Fraction(top, bottom) if bottom else None for top, bottom in self._prefixes(b)]

    def _exit_level(self, b: int) -> Level:
        residue = self._residue(b)
        if residue == 0:
            return max(self.delta)
        if residue > 0:
            # Lemma 3.6 (1): a single link attains the maximum.
            top, bottom = 0, 1
            for capacity, demand in self._turns(b):
                if (residue + demand) * bottom > top * capacity:
                    top, bottom = residue + demand, capacity
            return Fraction(top, bottom) if bottom else math.inf
        # Corollary 3.7 (3): γ(l) rises for as long as it is below the next link's level.
        following = [*(self.delta[a] for a in self.order[1:]), Fraction(0)]
        return next(
            Fraction(top, bottom)
            for (top, bottom), level in zip(self._prefixes(b), following, strict=True)
            if top * level.denominator >= level.numerator * bottom
        )

    def _loads(self, level: Level, exits: list[int]) -> list[Fraction]:
        """Σ min(d, level·C)·ξ into each of the exits."""
        level = Fraction(min(level, 1))
        queued = sum(delta > level for delta in self.delta)
        loads = []
        for b in exits:
            turns = list(self._turns(b))
            held, served = sum(turn[0] for turn in turns[:queued]), sum(turn[1] for turn in turns[queued:])
            loads.append((level * held + served) / self._scale)
        return loads

    def fluxes(self) -> tuple[Fraction, ...]:
        """The m out-fluxes, then the n in-fluxes."""
        problem = self._problem
        out = [min(d, self.theta * capacity) for d, capacity in zip(problem.d, problem.C, strict=False)]
        return (*out, *self._loads(self.theta, list(range(problem.n))))

    def effective_supply(self) -> tuple[Level, ...]:
        capacities = self._problem.C[: self._problem.m]
        return tuple(math.inf if self.Theta == math.inf else self.Theta * capacity for capacity in capacities)

    def effective_demand(self, in_fluxes: tuple[Fraction, ...]) -> tuple[Fraction, ...]:
        """Each exit's d⁻. Leaving out any exit but the tightest leaves Θ, and so its in-flux, as it is."""
        tightest = self.Gamma.index(self.Theta)
        without = min(self.Gamma[:tightest] + self.Gamma[tightest + 1 :], default=Fraction(1))
        return (*in_fluxes[:tightest], *self._loads(without, [tightest]), *in_fluxes[tightest + 1 :])
