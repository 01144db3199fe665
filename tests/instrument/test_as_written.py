"""Models in the styles that simulators are written in, with their verdicts or their flows."""

import functools
import importlib.util
import linecache
import math
import sys
import time
from fractions import Fraction as F

import numpy as np
import pytest

from symjunction import audit
from symjunction.models.domain import Domain
from symjunction.models.float_check import unfaithful
from symjunction.models.loading import load
from symjunction.models.model import Inputs, Untraceable
from symjunction.symexec.paths.tracing import trace
from symjunction.terms.evaluate import Evaluator

HALF = F(1, 2)


def traced(function, m, n):
    model = load(function)
    return trace(model, Domain(m, n, False, model.takes_priorities), time.monotonic() + 300)


def flows(function, d, s, C=None, xi=None):
    """The out-fluxes by the function's trace, or its failure."""
    m, n = len(d), len(s)
    found = traced(function, m, n)
    inputs = Inputs(d, s, C or [1] * (m + n), xi or [[F(1, n)] * n] * m).map(F)
    evaluate = Evaluator(m, n, found.domain.point(inputs))
    (path,) = (path for path in found.paths if evaluate(path.condition))
    return path.failure or [evaluate(x) for x in path.flows.out]


def verdicts(*models, **options):
    return {result.id: result.verdict for result in audit(*models, jobs=1, **options).results}


# NumPy's semantics


def except_never_fires(d, s, C, xi):
    sent = d[0]
    for r, x in zip(np.array(s), np.array(xi[0]), strict=True):
        try:
            sent = min(r / x, sent)
        except ZeroDivisionError:
            continue
    return [sent]


def where_both_arms(d, s, C, xi):
    room, share = np.array(s), np.array(xi[0])
    return [min(d[0], np.where(share > 0, room / share, np.inf).min())]


def into_integers(d, s, C, xi):
    f = np.full(1, 0)
    f[0] = d[0]
    return f


def with_objects(d, s, C, xi):
    f = np.zeros(1, dtype=object)
    f += np.minimum(np.array(d, dtype=object), s[0]) * xi[0][0]
    return f


def test_numpy_divides_by_zero_without_raising():
    assert flows(except_never_fires, [HALF], [0, 1], xi=[[0, 1]]) == [1]
    assert not any(path.failure for path in traced(where_both_arms, 1, 2).paths)


def test_the_type_of_a_minimum_is_that_of_the_least():
    def flux(d, s, C, xi):
        return [min(1, 1 / (min(d[0], np.float64(s[0])) - min(d[0], s[0])))]

    assert flows(flux, [1], [HALF]) == [1]
    assert flows(flux, [HALF], [1]).startswith("ZeroDivisionError")


def test_minus_zero_gives_minus_infinity():
    assert flows(lambda d, s, C, xi: np.clip(np.array(C[:1]) / -np.array(d), -2, 2), [0], [0]) == [-2]


def test_arrays_of_integers_truncate_and_arrays_of_objects_do_not():
    assert flows(into_integers, [F(5, 2)], [1], [3, 3]) == [2]
    assert flows(with_objects, [HALF], [1]) == [HALF]


def test_whole_vehicles_are_proved_safe_and_wasteful():
    def flux(d, s, C, xi):
        return [min(math.floor(d[a]), math.floor(s[0] * C[a] / sum(C[:2]))) for a in (0, 1)]

    found = verdicts(flux, m=2, n=1)
    assert {name for name in found if found[name] != "proved"} == {"no-holding", "invariance"}
    assert found["no-holding"] == found["invariance"] == "refuted"


@pytest.mark.slow
def test_a_jitted_function_is_traced_by_numbas_rules():
    numba = pytest.importorskip("numba")

    @numba.njit
    def flux(d, s, C, xi):
        return [min(d[0], s[0] / xi[0, 0])]

    assert flows(flux, [1], [F(1, 4), 1]) == [HALF]
    assert flows(flux, [1], [1, 1], xi=[[0, 1]]).startswith("ZeroDivisionError")


# Code that could tell traced numbers from floats


class Link:
    def __init__(self, demand, links):
        if not isinstance(demand, int | float):
            raise TypeError("not a number")
        self.demand, self.share = demand, 1 / links

    @property
    def tripled(self):
        share = 0.1
        share *= 3
        return share * self.demand


def with_a_class(d, s, C, xi):
    return [Link(d[0], 3).share * s[0], Link(d[1], 3).tripled]


def shared(d, s, C, xi, share):
    assert share > 0  # pytest rewrites this function too
    return [share * s[0] * (1 / 3)]


def draining(d, s, C, xi):
    limits = (x for x in [d[0], s[0]])
    first = min(limits) if C[0] == 1800 else 0 * d[0]
    return [first + sum(limits)]


def test_classes_partials_and_generators_are_exact():
    assert flows(with_a_class, [1, 1], [1]) == [F(1, 3), F(3, 10)]
    assert flows(functools.partial(shared, share=1 / 7), [1], [1]) == [F(1, 21)]
    assert flows(draining, [1], [HALF]) == [F(3, 2)]


def test_a_notebook_cell_is_compiled_one_statement_at_a_time(monkeypatch):
    imports, definition = "import math\n", "def flux(d, s, C, xi):\n    return [math.isinf(d[0]) + 1 / 3]\n"
    monkeypatch.setitem(
        linecache.cache, "<cell>", (0, None, (imports + definition).splitlines(True), "<cell>")
    )
    space = {"math": math}
    exec(compile("\n" + definition, "<cell>", "exec"), space)
    assert flows(space["flux"], [1], [1]) == [F(1, 3)]


@pytest.mark.parametrize(
    "function",
    [
        # On a path that no sample takes, and whose simplest point hides it.
        lambda d, s, C, xi: [d[0] * len(repr(s)) if C[0] == 1777 else d[0]],
        lambda d, s, C, xi: [d[0] if 0.1 + 0.2 == 0.3 else s[0]],
        lambda d, s, C, xi: [(d[0] + 1e20) - 1e20],
    ],
)
def test_a_trace_that_floats_do_not_bear_out_is_refused(function):
    with pytest.raises(Untraceable, match=r"at C = .* on plain floats gives"):
        traced(function, 1, 1)


def test_a_tie_that_rounding_tips_is_excused():
    model = load(lambda d, s, C, xi: [d[0] if d[0] == s[0] * 0.1 else 0])
    inputs = Inputs([F(3, 10)], [3], [4, 4], [[1]]).map(F)
    assert model.unchanged(inputs, float).out == (0,)
    assert unfaithful(model, inputs, model.flows(*inputs)) is None


def test_a_pair_of_lists_gets_a_note():
    inputs = Inputs([1, 1], [1, 1], [1] * 4, [[HALF, HALF]] * 2)
    assert "(out-fluxes, in-fluxes)" in load(lambda d, s, C, xi: (d, s)).shape_note(inputs)
    assert not load(lambda d, s, C, xi: [d, s]).shape_note(inputs)


# The code and state are the caller's


def test_a_neighbour_imported_during_the_call_is_the_files_own(tmp_path):
    for version in "1", "2":
        (tmp_path / version).mkdir()
        (tmp_path / version / "node.py").write_text(f"FLOW = {version}")
        (tmp_path / version / "m.py").write_text("def flux(d, s, C, xi):\n import node\n return [node.FLOW]")
    models = [load(f"{tmp_path / version}/m.py:flux") for version in ("1", "2")]
    assert [model.flows([1], [1], [1, 1], [[1]]).out for model in models * 2] == [(1,), (2,)] * 2
    assert "node" not in sys.modules


SIMULATOR = """
import threading
import changed_settings

LOCK, SHARE, TABLE = threading.Lock(), 2, {"share": 2, "lock": threading.Lock()}

class Node:
    share = 2

def helper():
    return 2

def flux(d, s, C, xi, share=2):
    with LOCK:
        return [d[0] * max(SHARE, TABLE["share"], Node.share, helper(), changed_settings.SHARE, share)]
"""


def test_what_the_caller_has_changed_is_audited(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "changed_settings.py").write_text("SHARE = 2")
    (tmp_path / "off the path.py").write_text(SIMULATOR)
    spec = importlib.util.spec_from_file_location("changed_simulator", tmp_path / "off the path.py")
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, spec.name, module)
    spec.loader.exec_module(module)
    module.SHARE = module.TABLE["share"] = module.Node.share = module.changed_settings.SHARE = 1
    module.helper, module.flux.__defaults__ = lambda: 1, (1,)
    assert verdicts(module.flux, against=lambda d, s, C, xi: d, m=1, n=1) == {"agreement": "proved"}


class Simulator:
    def __init__(self, resets):
        self.sent, self.resets = np.zeros(1), resets

    def flux(self, d, s, C, xi):
        if self.resets:
            self.sent.fill(0)
        self.sent += min(d[0], s[0])
        return self.sent


def test_a_work_array_is_traced_unless_it_carries_flow_from_call_to_call():
    simulator = Simulator(resets=True)
    assert flows(simulator.flux, [1], [HALF]) == [HALF]
    assert type(simulator.sent) is np.ndarray
    with pytest.raises(Untraceable, match="state from earlier calls, in `sent`"):
        traced(Simulator(resets=False).flux, 1, 1)
