"""How far the flux is left open by `coclite`, the one built-in model that can allow several."""

from symjunction.models.builtin import coclite
from symjunction.models.model import Model
from symjunction.models.simplex import most_throughput, unit
from symjunction.riemann.problem import Problem, Table
from symjunction.support.errors import InputError

MAX_LINKS_FOR_SIMPLEX = 30


def check_size(problem: Problem, model: Model) -> None:
    if model.function is coclite and max(problem.m, problem.n) > MAX_LINKS_FOR_SIMPLEX:
        raise InputError(
            f"the junction is {problem.m}×{problem.n}, and the limit for {model.name} is "
            f"{MAX_LINKS_FOR_SIMPLEX} links on each side"
        )


def flux_ranges(problem: Problem, model: Model) -> Table | None:
    """Each link's least and greatest flux over all that the model allows; None if it allows only one."""
    if model.function is not coclite:
        return None
    optima = most_throughput(problem.d, problem.s, problem.xi)
    links = [*(unit(a, problem.m) for a in range(problem.m)), *zip(*problem.xi, strict=True)]
    ranges = tuple(
        (optima.best([-x for x in link]).value(link), optima.best(link).value(link)) for link in links
    )
    return ranges if any(least < greatest for least, greatest in ranges) else None
