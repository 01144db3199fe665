"""Fundamental diagrams, the traffic states on them, and the wave between two densities."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from symjunction.riemann.exact import Exact, square_root


@dataclass(frozen=True)
class State:
    """Demand and supply, and the density if the link has a diagram."""

    d: Fraction
    s: Fraction
    k: Exact | None = None


@dataclass(frozen=True)
class Wave:
    """The entropy solution between two densities on one link, with traffic moving from left to right."""

    kind: Literal["none", "shock", "rarefaction"]
    left: Exact
    right: Exact
    speeds: tuple[Exact, ...]  # none, a shock's one, or those of a rarefaction's left and right edges

    def density(self, x: float, t: float) -> float:
        """The profile at a time t > 0. The junction is at x = 0."""
        speeds, left, right = list(map(float, self.speeds)), float(self.left), float(self.right)
        if not speeds or x <= speeds[0] * t:
            return left
        if x >= speeds[-1] * t:
            return right
        # Only a Greenshields fan has any width, and its density is linear in x/t.
        return left + (right - left) * (x / t - speeds[0]) / (speeds[1] - speeds[0])


@dataclass(frozen=True)
class Diagram(ABC):
    """A concave flow-density relation Q, strictly monotone on each side of the critical density."""

    free_speed: Fraction
    jam_density: Fraction

    @property
    @abstractmethod
    def critical_density(self) -> Fraction: ...

    @abstractmethod
    def flow(self, k: Fraction) -> Fraction: ...

    @abstractmethod
    def densities(self, flow: Fraction) -> tuple[Exact, Exact]:
        """The under-critical and the over-critical density that carry the flow."""

    @abstractmethod
    def shock_speed(self, left: Exact, right: Exact) -> Exact: ...

    @abstractmethod
    def fan_speeds(self, left: Exact, right: Exact) -> tuple[Exact, Exact]:
        """A rarefaction's edges. Both densities lie on one side of the critical one, as at a junction."""

    @property
    def capacity(self) -> Fraction:
        return self.flow(self.critical_density)

    @property
    def fastest_wave(self) -> Fraction:
        return self.free_speed

    def state_at(self, k: Fraction) -> State:
        critical = self.critical_density
        return State(self.flow(min(k, critical)), self.flow(max(k, critical)), k)

    def state_of(self, d: Fraction, s: Fraction) -> State:
        return State(d, s, self.densities(min(d, s))[d > s])

    def wave(self, left: Exact, right: Exact) -> Wave:
        if left == right:
            return Wave("none", left, right, ())
        if left < right:
            return Wave("shock", left, right, (self.shock_speed(left, right),))
        return Wave("rarefaction", left, right, self.fan_speeds(left, right))


@dataclass(frozen=True)
class Greenshields(Diagram):
    @property
    def critical_density(self) -> Fraction:
        return self.jam_density / 2

    def flow(self, k: Fraction) -> Fraction:
        return self.free_speed * k * (1 - k / self.jam_density)

    def densities(self, flow: Fraction) -> tuple[Exact, Exact]:
        gap = square_root(1 - flow / self.capacity) * self.critical_density
        return self.critical_density - gap, self.critical_density + gap

    def shock_speed(self, left: Exact, right: Exact) -> Exact:
        return (1 - (left + right) / self.jam_density) * self.free_speed

    def fan_speeds(self, left: Exact, right: Exact) -> tuple[Exact, Exact]:
        return self.shock_speed(left, left), self.shock_speed(right, right)


@dataclass(frozen=True)
class Triangular(Diagram):
    wave_speed: Fraction  # of congestion, backwards; positive

    @property
    def critical_density(self) -> Fraction:
        return self.jam_density * self.wave_speed / (self.free_speed + self.wave_speed)

    @property
    def fastest_wave(self) -> Fraction:
        return max(self.free_speed, self.wave_speed)

    def flow(self, k: Fraction) -> Fraction:
        return min(self.free_speed * k, self.wave_speed * (self.jam_density - k))

    def densities(self, flow: Fraction) -> tuple[Exact, Exact]:
        return flow / self.free_speed, self.jam_density - flow / self.wave_speed

    def shock_speed(self, left: Exact, right: Exact) -> Exact:
        assert isinstance(left, Fraction) and isinstance(right, Fraction)
        return (self.flow(right) - self.flow(left)) / (right - left)

    def fan_speeds(self, left: Exact, right: Exact) -> tuple[Exact, Exact]:
        speed = self.shock_speed(left, right)
        return speed, speed
