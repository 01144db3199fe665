"""`solve`: from a file, a counterexample or keywords to the Riemann solution."""

import logging
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symjunction.models.loading import ModelSpec, load
from symjunction.models.model import Model
from symjunction.riemann.godunov import Simulation
from symjunction.riemann.reading.files import read_document
from symjunction.riemann.reading.junction_keys import read_problem
from symjunction.riemann.report import as_html, as_line, as_text
from symjunction.riemann.solution import SolutionValues
from symjunction.riemann.solver import solve_problem
from symjunction.support.errors import InputError, naming
from symjunction.support.figures import require_matplotlib, save
from symjunction.support.logs import heeds_verbose
from symjunction.support.results import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

JunctionSpec = str | os.PathLike[str] | Mapping[str, Any] | Result

_LOG = logging.getLogger(__name__)


@dataclass(frozen=True, repr=False)
class Solution(SolutionValues):
    """The solution of a Riemann problem, which prints and draws itself. Its base class lists the values."""

    def plot(
        self,
        file: str | os.PathLike[str] | None = None,
        *,
        figure: str = "waves",
        godunov: Simulation | None = None,
    ) -> "Figure":
        """One of the figures waves, profiles, gamma and levels. Profiles can show a Godunov run too."""
        require_matplotlib()
        from symjunction.riemann.plots.solution import draw

        picture = draw(self, figure, godunov)
        if file is not None:
            save(picture, file)
        return picture

    def __str__(self) -> str:
        return as_text(self)

    def __repr__(self) -> str:
        return as_line(self)

    def _repr_html_(self) -> str:
        return as_html(self)


@heeds_verbose
def solve(
    junction: JunctionSpec | None = None, /, *, model: ModelSpec = "jin", verbose: bool = False, **keys: Any
) -> Solution:
    """The exact Riemann solution at one junction.

    `junction` is a junction file, a CSV table of counts, a mapping with a file's keys, or a refuted result.
    Keywords add keys or replace them. `model` is a built-in name, "file.py:function", or a function.
    `verbose` logs each step and its time to stderr.

    >>> solve(C=[1, 1, 1], d=[1, "1/4"], s=[1], xi=[[1], [1]]).f
    (Fraction(3, 4), Fraction(1, 4), Fraction(1, 1))
    """
    return solve_with({} if junction is None else junction, load(model), keys)


def solve_with(junction: JunctionSpec, model: Model, keys: Mapping[str, Any]) -> Solution:
    file, data, start = "", junction, time.perf_counter()
    if isinstance(junction, str | os.PathLike):
        file, data = os.fspath(junction), read_document(junction)
    elif isinstance(junction, Result):
        if junction.counterexample is None:
            raise InputError(f"{junction.id} is {junction.verdict}, so it has no counterexample to solve")
        data = junction.counterexample
    if not isinstance(data, Mapping):
        raise InputError(f"solve takes one file, mapping or refuted result, not {type(data).__name__}")
    with naming(file):
        problem = read_problem({**_unwrapped(data), **keys})
        read = time.perf_counter()
        _LOG.debug("read a %d×%d junction in %.3f s", problem.m, problem.n, read - start)
        solution = Solution(**vars(solve_problem(problem, model, file)))
    _LOG.debug("solved it under %s in %.3f s", model.name, time.perf_counter() - read)
    return solution


def _unwrapped(data: Mapping[str, Any]) -> Mapping[str, Any]:
    """The junction itself, if this is the whole of what another command prints with --json."""
    results = data.get("results", [data] if "counterexample" in data else None)
    if not isinstance(results, list):
        return data
    found = [result.get("counterexample") for result in results if isinstance(result, Mapping)]
    junctions = [junction for junction in found if isinstance(junction, Mapping)]
    if len(junctions) != 1:
        raise InputError(f"these results hold {len(junctions)} counterexamples; a junction file holds one")
    return junctions[0]
