"""The compiler's terms with implications, ∃ and minus signs put back: see `literal.py`."""

from functools import cache

from symjunction.export.lean.literal import conjunction, disjunction, instantiated, quantified, with_args
from symjunction.export.lean.literal import term as build
from symjunction.terms.core import MINUS_ONE, TRUE, Term, implies, not_, num


@cache
def with_notation(term: Term) -> Term:
    op, args = term.op, term.args
    if op == "member" and args[1].op == "set":
        return with_notation(instantiated(args[1].args[0], args[:1]))
    if op == "all":
        where, body = map(with_notation, args)
        return quantified("every", term.value, body if where is TRUE else build("implies", where, body))
    if op == "not" and args[0].op == "all":
        where, body = with_notation(args[0].args[0]), with_notation(not_(args[0].args[1]))
        return quantified("any", args[0].value, body if where is TRUE else build("such_that", where, body))
    if op == "or" and args[0].op == "not" and args[0].args[0].op != "all":
        return build("implies", with_notation(args[0].args[0]), with_notation(disjunction(*args[1:])))
    if op == "and":
        return conjunction(*_with_equivalences(list(args)))
    if op == "add" and (less := _negated(args[-1])):
        rest = args[0] if len(args) == 2 else build("add", *args[:-1])
        return build("sub", with_notation(rest), with_notation(less))
    if op == "mul" and (less := _negated(term)):
        return build("neg", with_notation(less))
    return with_args(term, with_notation)


def _negated(term: Term) -> Term | None:
    if term.op == "num" and term.value < 0:
        return num(-term.value)
    return term.args[1] if term.op == "mul" and len(term.args) == 2 and term.args[0] is MINUS_ONE else None


def _with_equivalences(parts: list[Term]) -> list[Term]:
    found = []
    while parts:
        part = parts.pop(0)
        p, q = not_(part.args[0]) if part.op == "or" else TRUE, disjunction(*part.args[1:])
        if part.op == "or" and parts[:1] == [implies(q, p)]:
            part = build("iff", p, q)
            del parts[0]
        found.append(with_notation(part))
    return found
