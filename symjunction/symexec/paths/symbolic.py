"""The hooks that let a model compute with symbolic numbers along one path."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from symjunction.instrument import real_arithmetic
from symjunction.instrument.context import CannotMerge
from symjunction.instrument.hooks import Hooks
from symjunction.instrument.numbers import Parts, number, parts
from symjunction.models.model import Flows, Inputs, Model
from symjunction.terms.core import Term, ite, not_


class Run(Hooks, ABC):
    """The hooks for tracing. A subclass says which way each branch goes."""

    merges = True

    @abstractmethod
    def decide(self, condition: Term) -> bool: ...

    @abstractmethod
    def is_open(self, condition: Term) -> bool: ...

    def once(self, model: Model, inputs: Inputs) -> Flows:
        """The flows on one path, as terms like the inputs. Raises ModelFailed, WrongShape or Interruption."""
        return model.hooked(self, inputs).map(real_arithmetic.term)

    def choose(self, relation: str, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
        """`then() if left <relation> right else otherwise()`, as one term where both arms are numbers."""
        x, y = parts(left), parts(right)
        test = x and y and real_arithmetic.compare(relation, x.value, y.value)
        if isinstance(test, Term) and self.is_open(test):
            first, second = self._ahead(test, then), self._ahead(not_(test), otherwise)
            if first and second and real_arithmetic.can_merge(first.value, second.value):
                return number(
                    ite(test, real_arithmetic.term(first.value), real_arithmetic.term(second.value)),
                    real_arithmetic.either(test, first.numpy, second.numpy),
                    real_arithmetic.either(test, first.whole, second.whole),
                )
        return then() if getattr(operator, relation)(left, right) else otherwise()

    def _ahead(self, guard: Term, arm: Callable[[], Any]) -> Parts | None:
        self.guards += (guard,)
        try:
            result = arm()
            return None if type(result).__name__.startswith("bool") else parts(result)
        except (CannotMerge, Exception):
            return None
        finally:
            self.guards = self.guards[:-1]

    def container(self, value: Any) -> Any:
        """Reading from a defaultdict changes it, so that cannot be done ahead."""
        plain = type(value) in (list, tuple, dict) or type(value).__name__ in ("ndarray", "TracedArray")
        if self.guards and not plain:
            raise CannotMerge
        return value
