"""Arithmetic on a model's values, as floats would do it if they did not round.

A value is a term, a whole number, a Fraction, or one of the floats inf, -inf and nan.
A condition is a term or a bool.
"""

import math
import operator
import sys
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial
from numbers import Integral, Rational
from typing import Any

from symjunction.algebra import flow_shapes
from symjunction.instrument.context import current, refuse
from symjunction.kernel.normal import normal
from symjunction.kernel.polynomials import TooLarge
from symjunction.terms import core
from symjunction.terms.core import FALSE, ONE, TRUE, Term, and_, eq, ite, le, lt, max_, min_, not_, num, or_

Value = Any
Condition = Term | bool

RATIONAL_ONLY = "only + - * /, small whole powers, rounding and comparisons are traced"

_MAX_POWER = 16
_MAX_CONSTANT_POWER = 400
_DEEP = 24  # levels of a term, past which a running min or max is flattened
_SINGLE_PRECISION = 24  # bits
_LONG_DECIMAL, _SIMPLE = 15, 10_000  # characters, and the greatest denominator
_HALF = Fraction(1, 2)
_RELATIONS: dict[str, Callable[[Term, Term], Term]] = {
    "lt": lt, "le": le, "eq": eq,
    "gt": lambda x, y: lt(y, x), "ge": lambda x, y: le(y, x), "ne": lambda x, y: not_(eq(x, y)),
}  # fmt: skip


# Reading and writing


class _Rounded(Fraction):
    """A value that floats would not have reached exactly."""

    __slots__ = ()


def read(number: Any) -> Value:
    """The value of an ordinary number.

    A float is the decimal that it prints as, unless it is a simple fraction but for rounding, as is a 1 / 3
    that was worked out before the call.
    """
    if isinstance(number, int | Integral):
        return int(number)
    if not isinstance(number, float) and isinstance(number, Rational):
        return _marked(Fraction(number))
    if not math.isfinite(number):
        return float(number)
    if number == 0 and math.copysign(1, number) < 0:
        return signed_like(Fraction(0), -1)
    return _marked(_decimal(float.__repr__(number) if isinstance(number, float) else str(number)))


def admitted(given: Any) -> Value:
    """The value of an input, which is a term or an ordinary number."""
    return lowered(given) if type(given) is Term else read(given)


@lru_cache(maxsize=4096)
def _decimal(text: str) -> Fraction:
    value = Fraction(text)
    if len(text) > _LONG_DECIMAL:
        simple = value.limit_denominator(_SIMPLE)
        if simple.denominator > 1 and abs(simple - value) * 10**15 < abs(value):
            return simple
    return value


def _marked(result: Value, *sources: Value) -> Value:
    if current().slack is None:
        return result
    top, bottom = result.numerator, result.denominator
    held = bottom.bit_count() == 1 and (top // (top & -top or 1)).bit_length() <= _SINGLE_PRECISION
    return result if held and _Rounded not in map(type, sources) else _Rounded(result)


def _note_tie(x: Value, y: Value) -> None:
    if type(x) is _Rounded or type(y) is _Rounded:
        context = current()
        context.tied |= context.slack is not None and abs(x - y) <= context.slack


def is_finite(x: Value) -> bool:
    return type(x) is not float


def is_nan(x: Value) -> bool:
    return type(x) is float and math.isnan(x)


def term(x: Value) -> Term:
    return x if type(x) is Term else num(x)


def lowered(x: Term) -> Any:
    """The term's constant, if it is one."""
    return x.value if x.op in ("num", "bool") else x


# Conditions


def holds(condition: Condition) -> bool:
    """Whether the condition is true. Where that is open, the path forks."""
    if not isinstance(condition, Term):
        return condition
    if condition.op == "not":
        return not holds(condition.args[0])
    if condition.op in ("and", "or"):
        return (all if condition.op == "and" else any)(map(holds, condition.args))
    return _decided(condition)


def _decided(condition: Condition) -> bool:
    if not isinstance(condition, Term):
        return condition
    context = current()
    if context.interruption:
        raise context.interruption
    try:
        return context.decide(condition)
    except (RecursionError, MemoryError, TooLarge):
        context.interrupt("an expression grows too large to trace")
    except Exception as error:
        context.crash, context.guards = error, ()
        context.interrupt("an internal error")


def every(conditions: Iterable[Condition]) -> Condition:
    return _joined(conditions, and_, False)


def some(conditions: Iterable[Condition]) -> Condition:
    return _joined(conditions, or_, True)


def _joined(conditions: Iterable[Condition], join: Callable[..., Term], decisive: bool) -> Condition:
    terms = []
    for condition in conditions:
        if isinstance(condition, Term):
            terms.append(condition)
        elif condition is decisive:
            return decisive
    return join(*terms) if terms else not decisive


def negated(condition: Condition) -> Condition:
    return not_(condition) if isinstance(condition, Term) else not condition


def either(test: Condition, then: Condition, otherwise: Condition) -> Condition:
    if then is otherwise:
        return then
    return some((every((test, then)), every((negated(test), otherwise))))


def compare(relation: str, x: Value, y: Value) -> Condition:
    if type(x) is float or type(y) is float:
        x, y = (value if type(value) is float else 0.0 for value in (x, y))
    elif type(x) is Term or type(y) is Term:
        return _related(relation, x, y)
    _note_tie(x, y)
    return bool(getattr(operator, relation)(x, y))


@cache
def _related(relation: str, x: Value, y: Value) -> Term:
    return _RELATIONS[relation](term(x), term(y))


def is_close(x: Value, y: Value, margin: Callable[[], Value]) -> Condition:
    if is_finite(x) and is_finite(y):
        return compare("le", absolute(minus(x, y)), margin())
    return compare("eq", x, y)


# Arithmetic


def calculate(name: str, x: Value, y: Value, numpy: Condition, whole: Condition) -> Value:
    """The operator of that name. A zero divisor's effect depends on whether the numbers are NumPy's."""
    if name in ("add", "sub", "mul"):
        return _combined(name, x, y)
    if name == "pow":
        return _power(x, y, numpy)
    if holds(compare("eq", y, 0)):
        if not holds(numpy):
            raise ZeroDivisionError("division by zero")
        if name != "truediv" and holds(whole):
            return 0
        return over_zero(0 if name == "mod" else x, y)
    if name == "truediv":
        return quotient(x, y)
    if not (is_finite(x) and is_finite(y)):
        return _beside_infinity(name, x, y)
    count = floor(quotient(x, y))
    return count if name == "floordiv" else signed_like(minus(x, times(y, count)), y)


def plus(x: Value, y: Value) -> Value:
    return _combined("add", x, y)


def minus(x: Value, y: Value) -> Value:
    return _combined("sub", x, y)


def times(x: Value, y: Value) -> Value:
    return _combined("mul", x, y)


def quotient(x: Value, y: Value) -> Value:
    """For a divisor that is known not to be zero."""
    return _combined("truediv", x, y)


def _combined(name: str, x: Value, y: Value) -> Value:
    if type(x) is float or type(y) is float:
        return _beside_infinity(name, x, y)
    if type(x) is Term or type(y) is Term:
        return _noted(_built(name, x, y, current().n), name, x, y)
    result = Fraction(x, y) if name == "truediv" else getattr(operator, name)(x, y)
    return _noted(_marked(result, x, y), name, x, y)


@cache
def _built(name: str, x: Value, y: Value, n: int) -> Value:
    x, y = term(x), term(y)
    if name == "truediv":
        return lowered(flow_shapes.over(x, y))
    if name == "mul":
        return lowered(flow_shapes.times(x, y))
    return lowered(flow_shapes.plus(x, y if name == "add" else flow_shapes.times(-ONE, y), n))


def sign(x: Value) -> int:
    return 1 if holds(compare("gt", x, 0)) else -1 if holds(compare("lt", x, 0)) else 0


def _beside_infinity(name: str, x: Value, y: Value) -> Value:
    """Only the sign of a finite number matters here, and often not even that."""
    if is_nan(x) or is_nan(y):
        return math.nan
    if name == "mod" and is_finite(x) and sign(x) * y != -math.inf:
        return x
    signed = name not in ("add", "sub") and not (name == "truediv" and is_finite(x))
    x, y = (float(sign(z) if signed else 1) if is_finite(z) else z for z in (x, y))
    return read(getattr(operator, name)(x, y))


def over_zero(x: Value, zero: Value) -> float:
    """NumPy's x / 0, which raises only under `errstate`."""
    top = sys.modules["numpy"].float64(sign(x) if is_finite(x) else x)
    return float(top / (-0.0 if top and holds(sign_bit(zero)) else 0.0))


def signal_invalid(result: Value, operands: Iterable[Value]) -> None:
    """Under `errstate`, NumPy raises where a nan first arises, as from inf - inf."""
    if is_nan(result) and not any(map(is_nan, operands)):
        sys.modules["numpy"].subtract(math.inf, math.inf)


def _power(x: Value, y: Value, numpy: Condition) -> Value:
    symbolic = Term in (type(x), type(y))
    bound = _MAX_POWER if symbolic else _MAX_CONSTANT_POWER
    if type(y) not in (Term, float) and y.denominator == 1 and abs(y) <= bound:
        result: Value = 1
        for _ in range(abs(int(y))):
            result = times(result, x)
        return result if y >= 0 else calculate("truediv", 1, result, numpy, False)
    if symbolic:
        refuse("a power other than a small whole one", RATIONAL_ONLY)
    base = sys.modules["numpy"].float64(x) if holds(numpy) else float(x)
    if isinstance(power := base ** float(y), complex):
        refuse("a complex number", RATIONAL_ONLY)
    return read(power)


def absolute(x: Value) -> Value:
    if type(x) is Term:
        return signed_like(max_(x, -x), 1)
    return abs(x) if type(x) is float else _marked(abs(x), x)  # a new zero, with no sign


# The sign of a zero, which shows in NumPy's x / 0. No term holds it, so it is worked out from the origins


def _noted(result: Value, operation: str, *operands: Value) -> Value:
    if type(result) is not Term:
        if result != 0:
            return result
        result = (_Rounded if type(result) is _Rounded else Fraction)(0)  # an object of its own
    current().origins.append((result, operation, operands))
    return result


def signed_like(result: Value, model: Value) -> Value:
    """The result, which if it is zero has the sign of `model`."""
    return _noted(result, "like", model) if is_finite(result) else result


def sign_bit(x: Value, origins: Sequence[Any] | None = None) -> Condition:
    """Whether x is negative or -0.0, given the operations that came before."""
    if type(x) is float:
        return x < 0
    if type(x) is not Term and x != 0:
        return bool(x < 0)
    origins = current().origins if origins is None else origins
    signs = [_zero_sign(how, of, origins[:i]) for i, (result, how, of) in enumerate(origins) if result is x]
    signs = list(dict.fromkeys([False, *signs] if type(x) is Term and x.op == "symbol" else signs))
    minus_zero = every((some(signs), compare("eq", x, 0)))
    if len(signs) > 1 and holds(minus_zero) and not holds(every(signs)):
        refuse("a zero that may be 0.0 or -0.0", "test for zero before dividing")
    return some((minus_zero, type(x) is Term and _may_be_negative(x) and compare("lt", x, 0)))


def _zero_sign(operation: str, operands: Sequence[Value], origins: Sequence[Any]) -> Condition:
    signs = [sign_bit(x, origins) for x in operands]
    if operation in ("mul", "truediv"):
        return either(signs[0], negated(signs[1]), signs[1])
    if operation == "one of":
        zeros = [compare("eq", x, 0) for x in operands]
        minus_zero = some(map(every, zip(zeros, signs, strict=True)))
        if holds(every((minus_zero, some(map(every, zip(zeros, map(negated, signs), strict=True)))))):
            refuse("a zero that may be 0.0 or -0.0", "test for zero before dividing")
        return minus_zero
    return every((signs[0], negated(signs[1])) if operation == "sub" else signs)


@cache
def _may_be_negative(x: Term) -> bool:
    if x.op == "symbol":
        return not (x.value.positive or x.value.name in ("d", "s", "xi"))
    return x.value < 0 if x.op == "num" else any(map(_may_be_negative, x.args))


# Rounding. Each leaves inf and nan as they are, as NumPy does


def floor(x: Value) -> Value:
    if type(x) is Term:
        return x if x.op == "floor" else signed_like(core.floor(x), x)
    if type(x) is float:
        return x
    _note_tie(x, round(x))
    return signed_like(math.floor(x), x)


def ceil(x: Value) -> Value:
    return times(-1, floor(times(-1, x)))


def trunc(x: Value) -> Value:
    return floor(x) if holds(compare("ge", x, 0)) else ceil(x)


def rounded(x: Value, digits: int = 0) -> Value:
    """To the nearest, and from half way to the even one."""
    if type(x) is float:
        return x
    scale = Fraction(10) ** digits
    raised = plus(times(x, scale), _HALF)
    up = floor(raised)
    odd = compare("ne", up, times(2, floor(times(up, _HALF))))
    nearest = choice(every((compare("eq", up, raised), odd)), minus(up, 1), up)
    return signed_like(times(nearest, 1 / scale), x)


# Choices, which become one term where they can


def choice(test: Condition, then: Value, otherwise: Value) -> Value:
    if isinstance(test, Term) and can_merge(then, otherwise) and current().is_open(test):
        current().picks(2, (test, not_(test)).__getitem__)
        return merged(test, then, otherwise)
    return then if holds(test) else otherwise


def merged(test: Term, then: Value, otherwise: Value) -> Value:
    """One term for both arms."""
    return _noted(ite(test, term(then), term(otherwise)), "one of", then, otherwise)


def can_merge(x: Value, y: Value) -> bool:
    """Whether one term may stand for both. A choice of constants may be an index, so it stays concrete."""
    return is_finite(x) and is_finite(y) and Term in (type(x), type(y))


def extremum(name: str, values: Sequence[Value]) -> Value:
    """The min or max of one value or more. A nan spreads."""
    neutral = math.inf if name == "min" else -math.inf
    if others := [x for x in values if type(x) is float and x != neutral]:
        return math.nan if any(map(is_nan, others)) else -neutral
    finite = [x for x in values if is_finite(x)]
    if not finite:
        return neutral
    if Term not in map(type, finite):
        return _noted(_marked((min if name == "min" else max)(finite), *finite), "one of", *finite)
    current().picks(len(finite), partial(_is_sole_best, name, finite))
    result = (min_ if name == "min" else max_)(*map(term, finite))
    if result.op == name and result.depth > _DEEP:
        result = _flattened(result)
    return _noted(lowered(result), "one of", *finite)


@cache
def _flattened(best: Term) -> Term:
    """min(x, min(y, z) + c) as min(x, y + c, z + c), less what plainly cannot be the least.

    A flow that rises in many small steps would otherwise nest too deep. It is kept only if no wider.
    """
    kept: list[Term] = []

    def beats(x: Term, y: Term) -> bool:
        return normal(le(x, y) if best.op == "min" else le(y, x)) is TRUE

    for part in _spread(best, best.op):
        if not any(beats(other, part) for other in kept):
            kept = [*(other for other in kept if not beats(part, other)), part]
        if len(kept) > _DEEP:
            return best
    return core.rebuild(best, tuple(kept)) if len(kept) <= len(best.args) else best


def _spread(x: Term, op: str) -> Iterable[Term]:
    parts = x.args if x.op == "add" else (x,)
    inner = [part for part in parts if part.op == op]
    if len(inner) != 1:
        yield x
        return
    rest = [part for part in parts if part is not inner[0]]
    for argument in inner[0].args:
        for leaf in _spread(argument, op):
            yield core.add(*(leaf.args if leaf.op == "add" else (leaf,)), *rest)


def is_first_best(name: str, values: Sequence[Value], index: int) -> Condition:
    """Whether the value at the index is the first min or max. None of them is nan."""
    strictly, weakly = ("lt", "le") if name == "min" else ("gt", "ge")
    others = ((strictly if i < index else weakly, x) for i, x in enumerate(values) if i != index)
    return every(compare(relation, values[index], x) for relation, x in others)


def _is_sole_best(name: str, values: Sequence[Value], index: int) -> Condition:
    others = (x for x in values if x is not values[index])
    return every(compare("lt" if name == "min" else "gt", values[index], x) for x in others)


def first_best(name: str, values: Sequence[Value]) -> int:
    """The index of the first min or max, by one fork for each value. None of them is nan."""
    tests = [is_first_best(name, values, index) for index in range(len(values))]
    *earlier, last = [index for index, test in enumerate(tests) if test not in (False, FALSE)]
    return next((index for index in earlier if _decided(tests[index])), last)
