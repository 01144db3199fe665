"""The simplex method in whole numbers, for bounds that compare linear forms with zero.

With no constants a solution can be scaled, so `> 0` is as good as `>= 1`.
"""

from collections.abc import Hashable, Mapping
from math import gcd
from typing import NamedTuple


class Bound(NamedTuple):
    """sign · form >= least"""

    form: int
    sign: int
    least: int
    literal: int


class Simplex:
    def __init__(self, forms: list[Mapping[Hashable, int]]) -> None:
        """The unknowns are numbered after the forms. Each row says: scale · its variable = Σ c · variable."""
        places: dict[Hashable, int] = {}
        self._forms = len(forms)
        self._rows = {
            place: {places.setdefault(x, len(forms) + len(places)): c for x, c in form.items()}
            for place, form in enumerate(forms)
        }
        self._scales = dict.fromkeys(self._rows, 1)
        self._values = [0] * (len(forms) + len(places))  # of a row's variable, times its scale
        self._bounds: dict[tuple[int, int], Bound] = {}
        self._undo: list[tuple[tuple[int, int], Bound | None]] = []
        self._suspects: set[int] = set()  # rows that may break a bound

    def allows(self, bound: Bound) -> bool:
        """Whether the present solution meets the bound."""
        return bound.sign * self._values[bound.form] >= bound.least * self._scales.get(bound.form, 1)

    def mark(self) -> int:
        return len(self._undo)

    def back_to(self, mark: int) -> None:
        while len(self._undo) > mark:
            key, bound = self._undo.pop()
            if bound:
                self._bounds[key] = bound
            else:
                del self._bounds[key]

    def add(self, bound: Bound) -> dict[Bound, int] | None:
        """Add a bound, or give multiples of some bounds that add up to a contradiction."""
        key, opposite = (bound.form, bound.sign), self._bounds.get((bound.form, -bound.sign))
        if opposite and opposite.least + bound.least > 0:
            return {bound: 1, opposite: 1}
        old = self._bounds.get(key)
        if not old or old.least < bound.least:
            self._undo.append((key, old))
            self._bounds[key] = bound
            if bound.form in self._rows:
                self._suspects.add(bound.form)
            elif not self.allows(bound):
                self._move(bound.form, bound.sign * bound.least)
        return None

    def conflict(self) -> dict[Bound, int] | None:
        """Multiples of bounds that add up to a contradiction, if there are any."""
        pivots = 0
        while self._suspects:
            form = min(self._suspects)
            bounds = (self._bounds.get((form, sign)) for sign in (1, -1))
            broken = next((x for x in bounds if x and not self.allows(x)), None)
            if not broken:
                self._suspects.remove(form)
                continue
            row = self._rows[form]
            limits = {
                x: self._bounds.get((x, -broken.sign if c > 0 else broken.sign)) for x, c in row.items()
            }
            free = [
                x for x, limit in limits.items() if not limit or limit.sign * self._values[x] > limit.least
            ]
            if not free:
                return {broken: self._scales[form]} | {
                    limit: abs(row[x]) for x, limit in limits.items() if limit
                }
            pivots += 1
            # An unknown has no bounds, so it is the best to solve for. Bland's rule cannot go in circles.
            self._pivot(broken, max(free) if pivots < len(self._values) else min(free))
        return None

    def _move(self, variable: int, value: int) -> None:
        change, self._values[variable] = value - self._values[variable], value
        for form, row in self._rows.items():
            if variable in row:
                self._values[form] += row[variable] * change
                self._suspects.add(form)

    def _pivot(self, broken: Bound, entering: int) -> None:
        old, values = self._rows.pop(broken.form), self._values
        self._suspects.remove(broken.form)
        sign = 1 if old[entering] > 0 else -1
        scale = abs(old.pop(entering))
        solved = {x: -sign * c for x, c in old.items()} | {broken.form: sign * self._scales.pop(broken.form)}
        values[broken.form] = broken.sign * broken.least
        for form in [form for form, row in self._rows.items() if entering in row]:
            row = self._rows[form]
            factor = row.pop(entering)
            if scale != 1:
                row = {x: c * scale for x, c in row.items()}
            for x, c in solved.items():
                if total := row.get(x, 0) + factor * c:
                    row[x] = total
                else:
                    del row[x]
            self._set_row(form, row, self._scales[form] * scale)
        if entering < self._forms:  # nobody asks for an unknown's value
            self._set_row(entering, solved, scale)

    def _set_row(self, form: int, row: dict[int, int], scale: int) -> None:
        if scale > 1 and (common := gcd(scale, *row.values())) > 1:
            row, scale = {x: c // common for x, c in row.items()}, scale // common
        self._rows[form], self._scales[form] = row, scale
        self._values[form] = sum([c * self._values[x] for x, c in row.items()])
        self._suspects.add(form)
