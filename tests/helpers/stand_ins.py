"""One call of NumPy on ordinary operands and on traced ones, with all that a model could see of each."""

import random
import warnings
from fractions import Fraction

import numpy as np

from symjunction.instrument.arrays.array import TracedArray
from symjunction.instrument.arrays.handlers import DATA
from symjunction.instrument.context import Interruption
from symjunction.instrument.hooks import Hooks
from symjunction.instrument.numbers import TracedNumber, number
from symjunction.models.domain import Domain
from symjunction.models.model import Inputs
from symjunction.terms.core import Term
from symjunction.terms.evaluate import Evaluator

DOMAIN = Domain(1, 1)
EVALUATE = Evaluator(1, 1, DOMAIN.point(Inputs([1], [1], [1, 1], [[1]]).map(Fraction)))

# Operands are expressions. `a` is np.array, and x(v) is a float that the traced call gets as a symbol.
NUMBERS = [
    "x(1.5)",
    "x(0)",
    "x(-2)",
    "np.float64(x(0.5))",
    "a(x(2), np.float32)[()]",
    "2",
    "0.25",
    "True",
    "a(x(1))",
]
VECTORS = [
    "[x(2), x(0.5)]", "(x(0), 1)", "a([x(1), x(-1.5)])", "a([x(0), x(2.5)])", "a([x(1), x(1)])",
    "a([x(1), x(3), x(0), x(2)])[::-2]", "a([x(1), x(0)]) > 0.5", "a([x(2.5), x(1)]).astype(int)",
    "a([x(2), x(3)], np.float32)", "a([x(1), np.inf])", "a([np.nan, x(1)])", "a([100, -3], np.int8)",
    "a([x(3), x(1), x(2)])", "a([-0.0, 2])",
]  # fmt: skip
_ROWS = "[[x(1), x(-2)], [x(0), x(1.5)]]"
TABLES = [
    _ROWS,
    f"a({_ROWS})",
    f"a({_ROWS}).T",
    f"a({_ROWS})[:, :1]",
    f"a({_ROWS}) > 0.5",
    f"a({_ROWS}, int)",
]
MASKS = ["a([x(1), x(0)]) > 0.5", "[False, True]", "True", "a([x(1), x(0)])", f"a({_ROWS}) < 0.5"]
ANY = NUMBERS + VECTORS * 2 + TABLES * 2
INDICES = ["1", "2", "[1, 0]", "[0, 0]", "a([[0], [1]])", "a([1])"]
OUTS = ["np.zeros(2)", "np.ones((2, 2)).T", "np.zeros(2, int)", "np.zeros(())", "np.ones(2, bool)"]
AXES = ["0", "1", "-1", "None", "(0, 1)"]
VALUES = dict.fromkeys(DATA, ANY) | {
    **dict.fromkeys(("initial", "constant_values", "rtol", "atol"), NUMBERS),
    **dict.fromkeys(("nan", "posinf", "neginf", "left", "right"), NUMBERS),
    **dict.fromkeys(("x1", "x2"), ANY + MASKS * 3),
    **dict.fromkeys(("where", "condition", "mask"), MASKS),
    **dict.fromkeys(["axis", "axis1", "axis2", "source", "destination"], AXES),
    **dict.fromkeys(("keepdims", "copy", "equal_nan", "stable"), ("True", "False")),
    **dict.fromkeys(["k", "offset", "shift", "n", "decimals", "ndmin", "minlength"], ("0", "1", "2", "-1")),
    **dict.fromkeys(("indices", "ind", "obj", "repeats", "reps", "list", "indices_or_sections"), INDICES),
    **dict.fromkeys(("xp", "fp"), ("[0, 2]", "a([x(0), x(1)])", "[x(-1), x(3)]", "[0, np.inf]", "[1, 1]")),
    "out": [*OUTS, "np.ones(4)", "np.ones((2, 2), bool)"],
    "dtype": ["float", "int", "bool", "np.float32", "None"],
    "order": ["'C'", "'F'", "'K'", "'A'"],
    "shape": ["2", "4", "-1", "(2, 2)", "(1, 2)"],
    "axes": ["0", "1", "(1, 0)"],
    "kind": ["None", "'stable'"],
    "side": ["'left'", "'right'"],
    "mode": ["'constant'", "'edge'", "'wrap'", "'reflect'", "'symmetric'", "'clip'"],
    "casting": ["'unsafe'", "'same_kind'"],
    "ord": ["1", "np.inf"],
    "pad_width": ["1", "(0, 2)"],
    "subscripts": ["'i,i'", "'ij->ji'", "'ij,j->i'", "'ii->i'", "'i->'"],
    "joiner": ["np.r_", "np.c_"],
}  # fmt: skip


def operand(name, rng):
    if name in ("arrays", "tup", "choicelist", "keys", "condlist"):
        pool = MASKS if name == "condlist" else rng.choice([VECTORS, VECTORS, TABLES, ANY])
        return f"[{rng.choice(pool)}, {rng.choice(pool)}]"
    return rng.choice(VALUES[name])


def random_call(parameters, rng: random.Random):
    """Some leading arguments and some keywords, as (name, expression) pairs."""
    names = [x for x in parameters if x != "/"]
    leading = names[: rng.randint(1, parameters.index("/") if "/" in parameters else len(names))]
    keywords = [x for x in names[len(leading) :] if rng.random() < 0.3 and not x.startswith("*")]
    leading += leading[-1:] * (leading[-1].startswith("*") and rng.random() < 0.5)
    return [[(x, operand(x.lstrip("*"), rng)) for x in group] for group in (leading, keywords)]


class AtOnePoint(Hooks):
    def decide(self, condition):
        return bool(EVALUATE(condition))

    def is_open(self, condition):
        return True


def _symbolic(value):
    d, s = (number(x) for x in DOMAIN.inputs.limits)
    return d * value if value else d - s


class _Hooked:
    """A namespace whose functions are called as the rewritten code would call them."""

    def __init__(self, hooks):
        self.hooks = hooks

    def __getattr__(self, name):
        found = getattr(np, name)
        return self.hooks.callee(found) if name in ("zeros", "ones", "float64", "array") else found


def _seen(value, operands=()):
    """Its class, type, shape, layout and entries, and which operands share its memory."""
    if type(value) in (list, tuple):
        return type(value), [_seen(x, operands) for x in value]
    if type(value) is TracedNumber:
        found = value.value
        return value.__class__, _rounded(EVALUATE(found) if type(found) is Term else found)
    if type(value) not in (TracedArray, np.ndarray):
        return type(value), _rounded(value) if isinstance(value, float | int | np.generic) else repr(value)
    memory = getattr(value, "cells", value)
    shared = [type(x) is type(value) and np.shares_memory(memory, getattr(x, "cells", x)) for x in operands]
    flags = [memory.flags[name] for name in "CFW"]
    return value.dtype, value.shape, flags, shared, [_seen(x)[1] for x in value.flat]


def _rounded(value):
    return f"{float(value) + 0:.3g}"


def observed(function, leading, keywords, traced, entries=True):
    """What the call gives and does to its operands, or the class of its error, or "refused"."""
    hooks = AtOnePoint(1)
    try:
        with hooks.running(observed.__code__), warnings.catch_warnings(action="ignore"):
            space = {"np": np, "a": np.array, "x": float}
            if traced:
                space = {"np": _Hooked(hooks), "a": hooks.callee(np.array), "x": _symbolic}
            values = [eval(text, space) for _, text in (*leading, *keywords)]
            named = {name: x for (name, _), x in zip(keywords, values[len(leading) :], strict=True)}
            call = hooks.numpy.stand_in_for(function) if traced else function
            try:
                result = call(*values[: len(leading)], **named)
            except Exception as error:
                return type(error)
            if not entries:
                result[...] = 0
            return _seen(result, values), _seen(values)
    except Interruption:
        return "refused"
