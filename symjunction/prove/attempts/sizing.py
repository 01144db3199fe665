"""Moving a theorem between one size and many, by a case split on whether the size is that one."""

from symjunction.kernel.theorem import Theorem, by_cases, prove, size_as_premise
from symjunction.tactics.strategy import Strategy
from symjunction.terms.core import FALSE, M, N, not_
from symjunction.terms.statement import Size, Statement, covers, size_is


def generalized(theorem: Theorem, size: Size, deadline: float) -> Theorem | None:
    """The theorem at a more general size, if its own hypotheses allow only the size that it has."""
    if covers(theorem.size, size):
        return theorem
    statement, there = theorem.statement, size_is(theorem.size)
    conditions = statement.denial()
    # The conditions after those that fix the size need have no value at other sizes.
    ends = [index for index, x in enumerate(conditions, 1) if x.op == "eq" and {M, N} & set(x.args)]
    for end in ends:
        elsewhere = Statement((not_(there), *conditions[:end]), FALSE)
        if impossible := prove(elsewhere, size, (), Strategy(deadline, thorough=False)):
            return by_cases(statement, size, there, size_as_premise(theorem), impossible)
    return None


def specialized(theorem: Theorem, statement: Statement, size: Size, deadline: float) -> Theorem | None:
    """The statement at one size, from a theorem that first assumes that size."""
    there = size_is(size)
    impossible = prove(Statement((not_(there),), FALSE), size, (), Strategy(deadline))
    return impossible and by_cases(statement, size, there, theorem, impossible)
