"""Every function of NumPy's that is followed, against the real one, with each parameter that is followed.

SYMJUNCTION_SOUNDNESS multiplies the number of calls.
"""

import os
import random

import numpy as np
import pytest
import stand_ins

from symjunction.instrument.arrays import calls
from symjunction.instrument.arrays.handlers import HANDLERS

CALLS = 12 * int(os.environ.get("SYMJUNCTION_SOUNDNESS", "1"))
PATIENCE = 3_000  # calls, to find a valid use of every parameter


def name_of(function):
    holder = getattr(function, "__self__", None)
    name = getattr(function, "__qualname__", function.__name__)
    return f"{holder.__name__}.{function.__name__}" if isinstance(holder, np.ufunc) else name


METHODS = [getattr(np.ndarray, name) for name in dir(np.ndarray) if callable(getattr(np.ndarray, name))]
FUNCTIONS = {x: calls._handler(x).parameters for x in (*HANDLERS, *filter(calls._handler, METHODS))} | {
    **dict.fromkeys((np.nonzero, np.flatnonzero, np.argwhere, np.unique, np.shape, np.size), ("a",)),
    **dict.fromkeys((np.ndim, np.isscalar, np.result_type, np.iterable), ("a",)),
    np.count_nonzero: ("a", "axis", "/", "keepdims"),
    np.fromiter: ("a", "dtype"),
}


@pytest.mark.slow
@pytest.mark.parametrize("function", FUNCTIONS, ids=name_of)
def test_a_stand_in_does_what_numpy_does(function):
    rng, parameters = random.Random(name_of(function)), FUNCTIONS[function]
    untried, compared = set(parameters) - {"/"}, 0
    for _ in range(PATIENCE + CALLS):
        if compared >= CALLS and not untried:
            break
        leading, keywords = stand_ins.random_call(parameters, rng)
        if function in METHODS and not leading[0][1].startswith("a("):
            continue
        if "cum" in function.__name__ and ("out", "np.zeros(())") in (*leading, *keywords):
            continue  # NumPy itself crashes
        entries = not function.__name__.startswith("empty")
        real = stand_ins.observed(function, leading, keywords, False, entries)
        if isinstance(real, type) and rng.random() < 0.9:
            continue
        ours = stand_ins.observed(function, leading, keywords, True, entries)
        assert ours in (real, "refused"), f"{name_of(function)} {leading} {keywords}\n{real}\n{ours}"
        if ours != "refused" and not isinstance(real, type):
            untried -= {name for name, _ in (*leading, *keywords)}
            compared += 1
    # A method may lack a parameter of the function with its name, and then NumPy itself refuses it.
    assert compared and (not untried or function not in HANDLERS), untried


@pytest.mark.parametrize("operand", [*stand_ins.NUMBERS, *stand_ins.VECTORS, *stand_ins.TABLES])
def test_the_stand_ins_that_call_back_do_what_numpy_does(operand):
    for function, before, after in [
        (np.vectorize(abs), [], []),
        (np.vectorize(max, otypes=[float]), [], ["1"]),
        (np.apply_along_axis, ["np.cumsum", "0"], []),
        (np.apply_along_axis, ["sum", "-1"], []),
    ]:
        leading = [("", text) for text in (*before, operand, *after)]
        real, ours = (stand_ins.observed(function, leading, [], traced) for traced in (False, True))
        assert ours in (real, "refused") or (isinstance(real, type) and isinstance(ours, type)), (
            function,
            before,
        )
