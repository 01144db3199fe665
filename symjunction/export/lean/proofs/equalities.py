"""Proofs that two terms are equal: in steps, or because their parts are."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from symjunction.export.lean.literal import instantiated
from symjunction.export.lean.proofs.nodes import Node, function, rule
from symjunction.export.lean.proofs.translation import (
    FROM_THE_LEFT,
    FROM_THE_RIGHT,
    HEADS,
    Scope,
    folded,
    for_each,
    inside,
    is_maximum,
    kind_of,
    lean,
    over,
    parameter,
    spelled_out,
    symbol_kind,
)
from symjunction.terms.core import Term, make


class Equal(NamedTuple):
    left: Term
    right: Term
    scope: Scope
    reason: Node | None = None  # None where Lean sees no difference

    @property
    def sides(self) -> tuple[Node, Node]:
        return lean(self.left, self.scope), lean(self.right, self.scope)

    @property
    def proof(self) -> Node:
        return self.reason or rule("refl", kind_of(self.left), lean(self.left, self.scope))

    def reversed(self) -> "Equal":
        reason = self.reason and rule("symm", kind_of(self.left), *self.sides, self.reason)
        return Equal(self.right, self.left, self.scope, reason)

    def followed_by(self, other: "Equal") -> "Equal":
        reason = self.reason or other.reason
        if self.reason and other.reason:
            last = lean(other.right, other.scope)
            reason = rule("trans", kind_of(self.left), *self.sides, last, self.reason, other.reason)
        return Equal(self.left, other.right, self.scope, reason)

    def then(self, change: "Change") -> "Equal":
        return self.followed_by(change(self.right, self.scope))


Change = Callable[[Term, Scope], Equal]


def by_parts(term: Term, scope: Scope, change: Change) -> Equal:
    """The term with each of its arguments changed."""
    if term.op == "member" and term.args[1].op == "set":
        return Equal(term, instantiated(term.args[1].args[0], term.args[:1]), scope).then(change)
    whole = spelled_out(term)
    op = whole.op
    inner = inside(scope) if op in ("all", "sum", "least", "greatest") else scope
    parts = [change(arg, inner) for arg in whole.args]
    if all(part.right is part.left for part in parts):
        return Equal(term, term, scope)
    args = tuple([part.right for part in parts])
    new = make("mono", args, (-1,)) if op == "inv" else make(op, args, whole.value)
    if not any(part.reason for part in parts):
        return Equal(term, new, scope)
    if inner is not scope:
        reason = _under_binder(whole, new, scope, parts)
    elif op in FROM_THE_LEFT + FROM_THE_RIGHT:
        reason = folded(op, parts, partial(_joined, op, scope)).proof
    elif op == "link":
        reason = parts[0].proof
    elif op == "member":  # of a set that is a variable
        reason = _congruence(lean(whole.args[1], scope), whole, parts[:1])
    elif op == "chosen":
        functions = [function([parameter(whole.value)], x) for x in (*parts[0].sides, parts[0].proof)]
        reason = rule("chosen_congr", symbol_kind(whole.value), *functions)
    else:
        reason = _congruence(parameter(whole.value) if op == "symbol" else HEADS[op], whole, parts)
    return Equal(term, new, scope, reason)


def _joined(op: str, scope: Scope, first: Equal, second: Equal) -> Equal:
    left, right = make(op, (first.left, second.left)), make(op, (first.right, second.right))
    changed = first.reason or second.reason
    return Equal(left, right, scope, changed and _congruence(HEADS[op], left, [first, second]))


def _congruence(head: Node, term: Term, parts: list[Equal]) -> Node:
    kinds = [kind_of(part.left) for part in parts]
    sides = [side for part in parts for side in part.sides]
    return rule(f"congr{len(parts)}", *kinds, kind_of(term), head, *sides, *(part.proof for part in parts))


def _under_binder(old: Term, new: Term, scope: Scope, parts: list[Equal]) -> Node:
    where, body = parts
    reasons = [
        for_each(old.value, scope, lambda _: where.proof),
        for_each(old.value, scope, lambda _: body.proof),
    ]
    if old.op == "all":
        return rule("all_congr", *over(old.value, scope, *old.args, *new.args), *reasons)
    functions = over(old.value, scope, where.left, where.right, body.left, body.right)
    if old.op == "sum":
        return rule("sum_congr", *functions, *reasons)
    return rule("best_congr", *functions, is_maximum(old), *reasons)
