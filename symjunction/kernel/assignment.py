"""The values with which z3 satisfied an open obligation. They guide tactics, and no proof rests on them.

They are read through z3's C interface, which is many times the faster.
"""

from typing import Any

import z3

from symjunction.terms.numbers import whole

Declarations = dict[str, Any]  # z3's handle for each name, from one answer to the next


class Assignment:
    def __init__(self, model: Any, declarations: Declarations) -> None:
        self._model, self._context, self._declarations = model, model.ctx.ref(), declarations
        self._numbers: dict[int | None, tuple[int, int]] = {None: (0, 1)}  # z3 stores equal numbers once

    def __call__(self, name: str) -> tuple[int, int]:
        """The numerator and denominator of a real constant: 0 if it is not set."""
        value = self._read(name, z3.Z3_mk_real_sort)
        if value.value not in self._numbers:
            top, _, bottom = z3.Z3_get_numeral_string(self._context, value).partition("/")
            self._numbers[value.value] = whole(top), whole(bottom or "1")
        return self._numbers[value.value]

    def holds(self, name: str) -> bool:
        """The value of a Boolean constant: False if it is not set."""
        value = self._read(name, z3.Z3_mk_bool_sort)
        return bool(value.value and z3.Z3_get_bool_value(self._context, value) == z3.Z3_L_TRUE)

    def _read(self, name: str, sort: Any) -> Any:
        if name not in self._declarations:
            context, symbol = self._context, z3.Z3_mk_string_symbol(self._context, name)
            self._declarations[name] = z3.Z3_mk_func_decl(context, symbol, 0, None, sort(context))
            z3.Z3_inc_ref(context, self._declarations[name])
        return z3.Z3_model_get_const_interp(self._context, self._model.model, self._declarations[name])
