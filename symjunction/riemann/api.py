"""`solve`: from a file, a counterexample or keywords to the Riemann solution."""

import logging
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symjunction.claims.settings import Settings, setting_pairs
from symjunction.models.loading import ModelSpec, load
from symjunction.models.model import Model
from symjunction.riemann.godunov import Simulation
from symjunction.riemann.problem import Problem
from symjunction.riemann.reading.counts import read_counts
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
    junction: JunctionSpec | None = None,
    /,
    *,
    model: ModelSpec = "jin",
    verbose: bool = False,
    set: Settings = (),
    **keys: Any,
) -> Solution:
    """The exact Riemann solution at one junction.

    `junction` is a junction file, a table of counts, a mapping with a file's keys, or a refuted result.
    Keywords add keys or replace them, and so does `set`, as in `set=["C[North]=900"]`. Of a table with
    several junctions, `row=1` chooses the first. `model` is a built-in name, "file.py:function", or a
    function. `verbose` logs each step and its time to stderr.

    >>> solve(C=[1, 1, 1], d=[1, "1/4"], s=[1], xi=[[1], [1]]).f
    (Fraction(3, 4), Fraction(1, 4), Fraction(1, 1))
    """
    node_model = load(model)
    file = os.fspath(junction) if isinstance(junction, str | os.PathLike) else ""
    problems = read_problems({} if junction is None else junction, keys_set(set) | keys)
    if len(problems) > 1:
        raise InputError(
            f"{file} holds {len(problems)} junctions; choose one, from row=1 to row={len(problems)}"
        )
    return solved(problems[0], node_model, file)


def keys_set(settings: Settings) -> dict[str, Any]:
    """The keys that settings such as "C=1800" and "s=900,600" give."""
    if isinstance(settings, Mapping):
        return dict(settings)
    pairs = setting_pairs([settings] if isinstance(settings, str) else settings)
    return {name: text.strip("[]").split(",") if "," in text or "[" in text else text for name, text in pairs}


def read_problems(junction: JunctionSpec, keys: Mapping[str, Any]) -> list[Problem]:
    """The junction; or, for a table of intervals or intersections, one for each."""
    start = time.perf_counter()
    file = os.fspath(junction) if isinstance(junction, str | os.PathLike) else ""
    data = read_document(file) if isinstance(junction, str | os.PathLike) else _keys_of(junction)
    with naming(file):
        if isinstance(data, list):
            problems = read_counts(data, keys)
        else:
            lists = {
                key: [x] if key in ("d", "s", "p") and isinstance(x, str) else x for key, x in keys.items()
            }
            problems = [read_problem({**_unwrapped(data), **lists})]
    _LOG.debug("read a %d×%d junction in %.3f s", problems[0].m, problems[0].n, time.perf_counter() - start)
    return problems


def solved(problem: Problem, model: Model, file: str) -> Solution:
    start = time.perf_counter()
    with naming(file):
        solution = Solution(**vars(solve_problem(problem, model, file)))
    _LOG.debug("solved it under %s in %.3f s", model.name, time.perf_counter() - start)
    return solution


def _keys_of(junction: Mapping[str, Any] | Result) -> Mapping[str, Any]:
    if isinstance(junction, Result):
        if junction.counterexample is None:
            raise InputError(f"{junction.id} is {junction.verdict}, so it has no counterexample to solve")
        return junction.counterexample
    if not isinstance(junction, Mapping):
        raise InputError(f"solve takes one file, mapping or refuted result, not {type(junction).__name__}")
    return junction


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
