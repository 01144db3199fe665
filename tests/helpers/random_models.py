"""Random node models in Python and NumPy, and a check of their traces against plain runs.

The oracle is the function itself on floats, called again and again at inputs that the tracer has never seen.
"""

import contextlib
import itertools
import linecache
import math
import random
import re
import time
import warnings
from fractions import Fraction
from typing import NamedTuple
from unittest import mock

import numpy as np
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from symjunction.models.domain import Domain
from symjunction.models.loading import load
from symjunction.models.model import Inputs, Untraceable
from symjunction.symexec.paths import tracing
from symjunction.terms.evaluate import Evaluator

SIZES = [(2, 1), (1, 1), (2, 1), (1, 2), (2, 2)]
SECONDS = 20
BATCH = 25  # in a long batch, Hypothesis mostly varies the programs that it has

PRELUDE = """
import functools, math, operator, random, statistics
from contextlib import suppress
from fractions import Fraction
import numpy as np
import numpy.matlib

WEIGHTS, WORK, KEPT, STEP, LOG = np.array([0.5, 2.0]), np.zeros(2), {}, [0], []

class Link:
    def __init__(self, flow, lanes=2):
        self.flow = flow if isinstance(flow, float) else -flow
        self.share = 1 / lanes
    @property
    def half(self):
        return self.flow * self.share

def capped(x, top=1.0):
    if x > top:
        return top
    return x

@functools.lru_cache(typed=True)
def doubled(x):
    return 2 * x

def rising(start, step):
    for k in range(2):
        start += step
        yield start

"""

# X is a number, P a test, V a vector of two numbers, M a mask of two, and T a 2×2 table.
# A lower-case u, v or t is a variable, of a number, a vector or a table. K is a constant, R the result.
PYTHON = {
    "X": """X + X | X - X | X * K | X * X | X / X | X / 2 | -X | X ** 2 | abs(X) | min(X, X) | max(X, X)
        | max(0, X) | min([X, X, X]) | min(X, math.inf) | (X if P else X) | (X if X < X else X)
        | (X / u if u > 0 else K) | float(X) | math.floor(X) | math.ceil(X) | int(X) | round(X) | X // 0.5
        | X % 1 | round(X * 4, -1) | sum(x * K for x in (X, X)) | math.fsum([X, X]) | math.fabs(X)
        | sorted([X, X, X])[1] | max((X, X), key=abs) | min([(X, 0), (X, 1)])[1] | (X, X)[bool(P)]
        | capped(X) | functools.partial(capped, top=0.5)(X) | Link(X).half | doubled(X) | sum(rising(X, X))
        | sum(map(float, [X, X])) | functools.reduce(operator.add, [X, X]) | statistics.fmean([X, X])
        | (X or X) | X * (P) | math.copysign(1, X + 1 / 64) | math.prod([X, K]) | X * Fraction(1, 2)
        | divmod(X, 2)[1] | [K, X, X][min(2, max(0, int(X)))] | min(math.inf * X, X) | pow(X, 2)""",
    "P": """X < X | X <= X | X == X | X > 0 | X != X | not P | P and P | P or P | X < X < X
        | math.isclose(X, X) | math.isclose(X, X, abs_tol=0.25) | math.isinf(X) | math.isnan(X)
        | isinstance(X, float) | isinstance(X, int) | type(X) is float | X in (0, 1)
        | any(x > K for x in (X, X)) | float(X).is_integer()""",
    "S": """u = X | u = X | u += X | u *= K | u /= X | u, u = X, X | box[0] += X | box[1] = X; u = box[1]
        | if P:/S | if P:/S/else:/S | for k in range(2):/S | for x in (X, X):/S/>u += x
        | while u < 1 and box.pop() > 0:/>u += 0.5 | try:/S/except ZeroDivisionError:/S
        | try:/S/except Exception:/S | try:/S/except:/S | try:/S/finally:/S | with suppress(Exception):/S
        | if P:/>raise ValueError | assert P | if P:/>return R
        | items = (x for x in (X, X)); u = min(items) if X < X else K; u += sum(items)
        | link = Link(X); link.flow /= 2; u = link.half | LOG.append(X) | STEP[0] += 1""",
}
NUMPY = {
    "X": """V.sum() | V.min() | np.max(V) | V[0] | V[1] | V[V.argmin()] | V[np.argmax(V)] | V @ V | V.mean()
        | np.dot(V, V) | V[M].sum() | np.min(V, initial=1, where=M) | np.nanmin(V) | np.nansum(V) | V.prod()
        | np.minimum(X, X) | np.float64(X) | np.clip(X, 0, 1) | M.sum() | np.count_nonzero(V) | V[0].item()
        | np.median([X, X, X]) | min(V) | sum(V) | V.tolist()[1] | T.sum() | T[0, 1] | np.trace(T)
        | np.abs(X) | np.floor(X) | len(np.flatnonzero(M)) | np.einsum('i,i', V, V) | V[M].max()
        | np.searchsorted([0.5, 1], X) | np.average(V, weights=WEIGHTS) | np.float32(X)
        | np.interp(X, [0, 1, 2], [0, 1, 0.5]) | np.ptp(V) | len(np.unique(V))
        | np.linalg.norm(V, 1) | np.extract(M, V).sum()""",
    "P": """M.any() | M.all() | np.any(M) | M[0] | np.allclose(V, V) | np.isfinite(X) | np.isclose(X, X)
        | np.array_equal(V, V) | isinstance(V, np.ndarray) | V.dtype == float
        | isinstance(X, np.floating)""",
    "V": """V + V | V - X | V * V | X * V | V / V | X / V | -V | V ** 2 | V // 1 | V % 2 | V * M | WEIGHTS * X
        | np.array([X, X]) | np.array([X, X], dtype=float) | np.asarray([X, X], dtype=int) | np.full(2, X)
        | np.zeros(2) | np.zeros(2, int) | np.ones_like(V) | np.full_like(V, X) | V.astype(int) | V.copy()
        | V[::-1] | V[[1, 1]] | np.where(M, V, V) | np.where(M, V, np.inf) | np.where(v > 0, V / v, K)
        | np.divide(V, v, out=np.full(2, np.inf), where=v > 0) | np.minimum(V, V) | np.maximum(V, X)
        | np.fmin(V, V) | V.clip(0, X) | np.clip(V, V, None) | np.abs(V) | np.sign(V) | np.round(V)
        | np.ceil(V) | np.trunc(V) | np.cumsum(V) | np.minimum.accumulate(V) | np.sort(V) | V[V.argsort()]
        | np.argsort(V) | np.nan_to_num(V, posinf=4, neginf=-4) | T @ V | V @ T | T.sum(axis=0)
        | T.min(axis=1) | T.argmax(axis=0) | T[:, 1] | np.diag(T) | np.concatenate([V, [X]])[1:]
        | np.append(V, X)[::2] | np.r_[X, X] | np.roll(V, 1) | np.diff(V, prepend=0) | np.select([M], [V], X)
        | np.vectorize(capped)(V) | np.fromiter((X, X), float) | np.bincount([1, 0], weights=V)""",
    "M": """V > V | V <= X | V == V | V > 0 | ~M | M & M | (M) ^ (M) | np.logical_or(M, V) | np.isnan(V)
        | np.isinf(V) | np.isfinite(V) | np.isclose(V, V) | V.astype(bool) | (T > 0).any(axis=0)""",
    "T": """np.outer(V, V) | V[:, None] * V | np.array([V, V]) | np.stack([V, V], axis=1) | T.T | T / V
        | np.diag(V) | np.eye(2) * X | np.tile(V, (2, 1)) | np.minimum.outer(V, V) | np.triu(T)
        | np.matlib.repmat(V, 2, 1)""",
    "S": """v = V | v = V | v += V | v -= X | v /= V | v[0] = X | v[1] += X | v[M] = X | v[M] *= 0.5
        | v[:] = V | view = v[:1]; view += X | np.minimum(v, V, out=v) | np.add.at(v, [0, 0], X) | v.fill(X)
        | v.sort() | new = np.empty(2); new[0] = X; new[1] = X; v = new
        | table = T.copy(); np.fill_diagonal(table, X); v = table[0]
        | np.copyto(v, V, where=M) | np.putmask(v, M, X) | with np.errstate(all='raise'):/>v = v / V
        | WORK[:] = V; WORK[0] += X; v = WORK.copy()""",
}
# Where a tracer is most easily wrong. B is a bool of Python's or NumPy's, and A a vector that may be a view.
TRICKY = {
    "X": """(B) + (B) | (B) * 2 - (B) | min(X, np.float64(X)) | max(X, np.float32(K)) | np.int64(2) * X
        | (X if X < X else np.float64(K)) | max(X - 6000, 0) | np.clip(X / -(X * 0), -1, 1) | ~(B)
        | np.power(np.array([1, 2]), -1)[0] | np.interp(X, [0, np.inf], [1, 2]) | np.int8(100) * 2
        | (X if P else K)""",
    "P": """X > 6000 | X == 7777 | np.any(d == np.max(d)) | abs(M).any() | np.floor(M).any()
        | np.fmax(M, M).all() | np.pad(M, 1, constant_values=True).any()""",
    "B": """X > 0 | min(X, np.float64(9000)) > 0 | np.float64(X) <= X | M[0] | max(X, np.int64(1)) > K""",
    "V": """[X, X] / np.float64(2) | [X, X] + V | np.pad(V, 1, constant_values=0.0)[1:3] | M + M | A
        | np.vectorize(capped, excluded=['top'])(V, top=1.5) | np.r_[T, T][1] | np.c_[V, V][0]""",
    "T": """T.T * 1.0 | np.asfortranarray(T) | T[::-1] | T.copy('K') | np.array(T, order='F')
        | T[:, [1, 0]]""",
    "A": """t[0] | t[:, 1] | np.ascontiguousarray(t[:, 0]) | np.ascontiguousarray(t[1]) | t.ravel()[:2]
        | t.T.ravel()[1:3] | t.reshape(-1)[::2] | t.flatten()[:2] | t.ravel('F')[:2] | np.asarray(v, float)
        | v.astype(float, copy=False) | np.array(v) | v[[0, 1]] | np.squeeze(t[:1]) | np.flip(v) | +v
        | np.asfortranarray(t)[0] | np.atleast_2d(v)[0] | np.einsum('ii->i', t) | np.split(t, 2)[0][0]""",
    "S": """t = T | t = T.T * 1.0 | part = A; part += X | part = A; np.minimum(part, X, out=part) | (A)[0] = X
        | part = A; part[M] = X | t += t.T | t[M] = X | t.flat[1] = X | v = A | if X > 6000:/S
        | if P:/>u += 1 | u += X | if X > 6000:/>note = f'{u:d}' | if X > 6000:/>note = f'{u:.1f}'""",
}
IMPURE = """STEP[0] += 1; u *= STEP[0] % 1000 > 0 | u += KEPT.setdefault(0, X) | WORK[0] += X; u = WORK[0]
    | u *= random.random() > 0.002"""
_HOLE = re.compile(r"(?<![\w.'])[XPVMTKRABuvt](?![\w'])")
_LEAVES = {"X": "u", "P": "(X < X)", "B": "(X > 0)", "V": "v", "A": "v", "M": "(V > X)", "T": "t"}
_CONSTANTS = ["1", "0", "2", "0.5", "0.25", "1.5", "0.0"]


def _choices(text):
    return [" ".join(choice.split()) for choice in re.split(r"\s\|\s", text)]


class Program(NamedTuple):
    source: str
    m: int
    n: int
    merged: bool  # whether it is traced with merging

    def __repr__(self):
        return f"{self.m}×{self.n}{', merged' * self.merged}\n{self.source}"


class Writer:
    """Each choice has the simplest first, which is where shrinking leads."""

    def __init__(self, draw):
        self.pick = lambda choices: draw(st.sampled_from(choices))
        self.m, self.n = self.pick(SIZES)
        self.grammars = self.pick(
            [[PYTHON], *[[PYTHON, NUMPY], [PYTHON, NUMPY, TRICKY, TRICKY]] * 2, [TRICKY, NUMPY]]
        )

    def form(self, kind):
        return self.pick(_choices(self.pick([x for x in self.grammars if kind in x])[kind]))

    def filled(self, form, depth):
        same = {}  # within one form, a variable stays the same, so that it can guard itself

        def fill(hole):
            kind = hole[0]
            if kind in "uv" and kind not in same:
                same[kind] = kind + self.pick("01")
            return "t" if kind == "t" else same.get(kind) or self.expression(kind, depth)

        return _HOLE.sub(fill, form)

    def expression(self, kind, depth):
        if kind == "K":
            return self.pick(_CONSTANTS)
        if kind == "R":
            return "[u0]" if self.m == 1 else "[u0, u1]"
        if kind in "AB" or (depth > 0 and self.pick([False, True, True])):
            return f"({self.filled(self.form(kind), depth - 1)})"
        if kind == "X" and self.pick([True, True, False]):
            return self.input()
        return self.filled(_LEAVES[kind], 0)

    def input(self):
        a, b = self.pick(range(self.m)), self.pick(range(self.n))
        return self.pick([f"d[{a}]", f"s[{b}]", f"d[{a}]", f"s[{b}]", f"C[{a}]", f"xi[{a}][{b}]", "0.5"])

    def statement(self, depth):
        form = self.form("S")
        if ":/" not in form:
            return [self.filled(form, 2)]
        lines = []
        for part in re.split(r"(?<! )/(?! )", self.filled(form, 1)):
            if part == "S":
                lines += [f"    {line}" for line in (self.statement(depth - 1) if depth else ["u0 += 1"])]
            else:
                lines.append(f"    {part[1:]}" if part.startswith(">") else part)
        return lines

    def program(self):
        lines, flows = ["u0, u1, box = d[0], s[0], [1, 0.5, d[-1]]"], ["u0", "u1"]
        if NUMPY in self.grammars:
            lines += [
                "v0, v1 = np.array([d[0], s[-1]]), np.array([C[0], d[-1]])",
                "t = np.array([v0, v1 / 2])",
            ]
            flows = [
                "u0 + v0[0] + 2 * v0[1] + t[0, 0] + 4 * t[0, 1]",
                "u1 + v1[0] + 2 * v1[1] + t[1, 0] + 4 * t[1, 1]",
            ]
        for _ in range(self.pick([1, 2, 2, 3])):
            lines += self.statement(1)
        if self.pick([False] * 29 + [True]):
            lines.append(self.filled(self.pick(_choices(IMPURE)), 0))
        flows = flows if self.m == 2 else [" + ".join(flows)]
        # A fault that shows only in heavy traffic is one that the tracer's own samples miss.
        weight = self.pick(["", " * max(d[0] - 6000, 0) / 4096"])
        lines.append(f"return [{', '.join(f'({x}){weight}' for x in flows)}]")
        source = "def flux(d, s, C, xi):\n" + "".join(f"    {line}\n" for line in lines)
        return Program(source, self.m, self.n, self.pick([False, False, True]))


@st.composite
def programs(draw):
    return Writer(draw).program()


def function_of(program):
    source, name, space = PRELUDE + program.source, "<random model>", {"__name__": "random_model"}
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    with warnings.catch_warnings(action="ignore"):
        exec(compile(source, name, "exec"), space)
    return space["flux"]


def random_inputs(rng, m, n):
    """Small multiples of powers of two, with many ties and zeros, in light and in heavy traffic."""
    steps, unit = rng.choice((2, 4, 16)), rng.choice((1, 8192))
    C = [Fraction(unit * rng.choice((1, 1, 2, 4))) for _ in range(m + n)]
    limits = [c * Fraction(rng.randint(0, steps), steps) for c in C]
    shares = [Fraction(rng.randint(0, 4), 4) for _ in range(m)]
    return Inputs(limits[:m], limits[m:], C, [[x, 1 - x] if n == 2 else [Fraction(1)] for x in shares])


def plain_run(function, inputs):
    """The out-fluxes on floats, or None if it fails."""
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(Exception):
        flows = [float(x) for x in function(*inputs.map(float)[:4])]
        return flows if all(map(math.isfinite, flows)) else None
    return None


def judge(program, points=40):
    """Why an audit could prove nothing from its trace, or else "decided". Raises if the trace is wrong."""
    model, domain, rng = load(function_of(program)), Domain(program.m, program.n), random.Random(0)
    try:
        with mock.patch.object(tracing, "_SAMPLES_WHEN_MERGING", 120):
            traced = tracing.trace(model, domain, time.monotonic() + SECONDS, 0 if program.merged else 120)
    except Untraceable as cause:
        return str(cause)
    function = function_of(program)
    for inputs in [random_inputs(rng, program.m, program.n) for _ in range(points)]:
        evaluate = Evaluator(program.m, program.n, domain.point(inputs))
        (path,) = (path for path in traced.paths if all(map(evaluate, path.conditions)))
        flows = path.flows and [float(evaluate(x)) for x in path.flows.out]
        # State may take many calls to show.
        for _ in range(50 if re.search("STEP|random", program.source) else 1):
            plain = plain_run(function, inputs)
            same = np.allclose(flows, plain, 1e-5, 1e-6) if flows and plain else flows == plain
            assert same or model.meets_a_tie(inputs, Fraction(1, 10**6)), (
                f"at {inputs.map(float)} the trace gives {flows or path.failure}, not {plain}"
            )
    return "decided"


def run(count, first_seed=0, **options):
    """The outcome of each of so many different programs. A wrong trace is shrunk, and raises."""
    outcomes = {}

    @settings(max_examples=BATCH, deadline=None, database=None, suppress_health_check=HealthCheck, **options)
    @given(programs())
    def check(program):
        if program not in outcomes and len(outcomes) < count:
            outcomes[program] = judge(program)

    for batch in itertools.count():
        if len(outcomes) == count:
            return outcomes
        seed(f"{first_seed} {batch}")(check)()
