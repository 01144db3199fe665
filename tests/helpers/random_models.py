"""Random small node models in Python and NumPy, and a check of their traces against plain runs.

The oracle is the function itself on floats. It is run at inputs that the tracer has never seen, and the
tracer's own float check is off, so that nothing can hide a wrong trace.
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

import numpy as np

from symjunction.models.domain import Domain, samples
from symjunction.models.loading import load
from symjunction.models.model import Inputs, Untraceable
from symjunction.symexec.paths.executor import Executor
from symjunction.symexec.paths.oracles import KernelOracle, RegionOracle
from symjunction.symexec.regions.signs import Unsupported
from symjunction.terms.evaluate import Evaluator

SIZES = [(1, 1), (2, 1), (2, 1), (1, 2), (1, 2), (2, 2)]
MAX_PATHS = 150
HARMLESS = ("same", "refused", "too large")

PRELUDE = """
import functools, math, operator, statistics
from contextlib import suppress
from fractions import Fraction
import numpy as np
import numpy.matlib

WEIGHTS, WORK = np.array([0.5, 2.0]), np.zeros(2)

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

@functools.lru_cache
def doubled(x):
    return 2 * x

def rising(start, step):
    for k in range(2):
        start += step
        yield start

"""

# X is a number, P a test, V a vector of two numbers, M a mask of two, and T a 2×2 table.
# A lower-case u or v is a variable, of a number or a vector.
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
        | link = Link(X); link.flow /= 2; u = link.half""",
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
_HOLE = re.compile(r"(?<![\w.'])[XPVMTKRuv](?![\w'])")


def _choices(text):
    return [" ".join(choice.split()) for choice in re.split(r"\s\|\s", text)]


class Writer:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.m, self.n = self.rng.choice(SIZES)
        self.numpy = self.rng.random() < 0.6

    def form(self, kind):
        use_numpy = kind not in PYTHON or (self.numpy and self.rng.random() < 0.5)
        return self.rng.choice(_choices((NUMPY if use_numpy else PYTHON)[kind]))

    def filled(self, form, depth):
        same = {}  # within one form, a variable stays the same, so that it can guard itself

        def fill(hole):
            kind = hole[0]
            if kind in "uv":
                return same.setdefault(kind, f"{kind}{self.rng.randrange(2)}")
            return self.expression(kind, depth)

        return _HOLE.sub(fill, form)

    def expression(self, kind, depth):
        if kind == "K":
            return self.rng.choice(["0", "1", "2", "0.5", "0.25", "1.5", "0.0"])
        if kind == "R":
            return self.result()
        if depth > 0 and self.rng.random() < 0.7:
            return f"({self.filled(self.form(kind), depth - 1)})"
        leaves = {"X": "u", "P": "(X < X)", "V": "v", "M": "(V > X)", "T": "np.array([V, V])"}
        if kind == "X" and self.rng.random() < 0.6:
            return self.input() if self.rng.random() < 0.85 else self.expression("K", 0)
        return self.filled(leaves[kind], 0)

    def input(self):
        a, b = self.rng.randrange(self.m), self.rng.randrange(self.n)
        return self.rng.choice([f"d[{a}]", f"d[{a}]", f"s[{b}]", f"s[{b}]", f"C[{a}]", f"xi[{a}][{b}]"])

    def result(self):
        flows = ["u0", "u1"] if not self.numpy else ["u0 + v0[0]", "u1 + v1[1]"]
        return f"[{' + '.join(flows)}]" if self.m == 1 else f"[{', '.join(flows)}]"

    def statement(self, depth):
        form = self.form("S")
        while depth == 0 and ":/" in form:
            form = self.form("S")
        if ":/" not in form:
            return [self.filled(form, 2)]
        lines = []
        for part in re.split(r"(?<! )/(?! )", self.filled(form, 1)):
            if part == "S":
                lines += [f"    {line}" for line in self.statement(depth - 1)]
            else:
                lines.append(f"    {part[1:]}" if part.startswith(">") else part)
        return lines

    def source(self):
        lines = [f"u0, u1, box = {self.input()}, {self.input()}, [1, 0.5, {self.input()}]"]
        if self.numpy:
            lines += [f"v{i} = np.array([{self.input()}, {self.input()}])" for i in range(2)]
        for _ in range(self.rng.randint(1, 3)):
            lines += self.statement(2)
        lines.append(f"return {self.result()}")
        return "def flux(d, s, C, xi):\n" + "".join(f"    {line}\n" for line in lines)


def _defined(source, name, space):
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    with warnings.catch_warnings(action="ignore"):
        exec(compile(source, name, "exec"), space)
    return space


_SHARED = _defined(PRELUDE, "<random models>", {"__name__": "random_model"})


def random_model(seed):
    """Its function, its size and its source."""
    writer = Writer(seed)
    source = writer.source()
    return _defined(source, f"<random model {seed}>", dict(_SHARED))["flux"], writer.m, writer.n, source


def random_inputs(rng, m, n):
    """Small multiples of powers of two, with many ties and zeros."""
    steps = rng.choice((2, 4, 16))
    C = [Fraction(rng.choice((1, 1, 2, 4))) for _ in range(m + n)]
    limits = [c * Fraction(rng.randint(0, steps), steps) for c in C]
    shares = [Fraction(rng.randint(0, 4), 4) for _ in range(m)]
    return Inputs(limits[:m], limits[m:], C, [[x, 1 - x] if n == 2 else [Fraction(1)] for x in shares])


def plain_run(function, inputs):
    """The out-fluxes on floats, or None if it fails."""
    _SHARED["doubled"].cache_clear()
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(Exception):
        flows = [float(x) for x in function(*inputs.map(float)[:4])]
        return flows if all(map(math.isfinite, flows)) else None
    return None


def endings(model, domain, way):
    """By regions where they suit, or with merging, or with neither."""

    def explored(kind, merging):
        explorer = Executor(model, kind(domain, samples(domain, 40), time.monotonic() + 10), merging)
        return list(itertools.islice(explorer.results(), MAX_PATHS + 1))

    if way == 0:
        with contextlib.suppress(Unsupported):
            return explored(RegionOracle, merging=False)
    return explored(KernelOracle, merging=way == 1)


def compare(seed, points=30):
    """How the model's trace compares with plain runs: one of HARMLESS, or what is wrong."""
    function, m, n, source = random_model(seed)
    model, domain, rng = load(function), Domain(m, n), random.Random(seed)
    try:
        paths = endings(model, domain, way=seed % 3)
    except Untraceable:
        return "refused"
    if len(paths) > MAX_PATHS:
        return "too large"
    for inputs in (random_inputs(rng, m, n) for _ in range(points)):
        evaluate = Evaluator(m, n, domain.point(inputs))
        (path,) = (path for path in paths if all(map(evaluate, path.conditions)))
        traced = path.flows and [float(evaluate(x)) for x in path.flows.out]
        plain = plain_run(function, inputs)
        if (traced is None) != (plain is None) or (plain and not np.allclose(traced, plain, 1e-5, 1e-6)):
            if model.meets_a_tie(inputs, Fraction(1, 10**6)):
                continue
            return f"seed {seed} at {inputs.map(float)}: {traced or path.failure}, not {plain}\n{source}"
    return "same"
