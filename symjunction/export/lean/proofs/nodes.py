"""Lean expressions with shared parts, and the text in which `certificate` reads them."""

import json
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from typing import Any

_NODES: dict[tuple[Any, ...], "Node"] = {}
_MOST_NODES = 300_000
FORGETTING: list[Callable[[], None]] = []  # each empties a cache that holds nodes


class NotExported(Exception):
    """There is no Lean proof of this. The message says why."""


class Node:
    """Equal nodes are one object. `Certificate.lean` says what each kind means."""

    __slots__ = ("args", "kind", "text")

    def __init__(self, kind: str, text: Any, args: tuple["Node", ...]) -> None:
        self.kind, self.text, self.args = kind, text, args

    def __call__(self, *args: "Node") -> "Node":
        if not args:
            return self
        if self.kind == "use":
            return _node("use", "", (*self.args, *args))
        return _node("use" if self.kind == "constant" else "apply", "", (self, *args))


def _node(kind: str, text: Any, args: tuple[Node, ...] = ()) -> Node:
    key = (kind, text, args)
    return _NODES.get(key) or _NODES.setdefault(key, Node(kind, text, args))


@cache
def _lasting() -> int:
    """How many nodes the modules made for themselves, before any proof."""
    return len(_NODES)


def forget_if_many() -> None:
    """Call this before each certificate. Proofs share much, but a whole library's would fill the memory."""
    if len(_NODES) - _lasting() > _MOST_NODES:
        for forget in FORGETTING:
            forget()
        while len(_NODES) > _lasting():
            _NODES.popitem()


def constant(name: str) -> Node:
    return _node("constant", name)


def rule(name: str, *args: Node) -> Node:
    """A lemma or definition of `Rules.lean`, applied."""
    return constant(f"Symjunction.Rule.{name}")(*args)


def notation(name: str, *args: Node) -> Node:
    return constant(f"Symjunction.Op.{name}")(*args)


def natural(value: int) -> Node:
    return _node("number", value)


def boolean(value: bool) -> Node:
    return constant("Bool.true" if value else "Bool.false")


def variable(label: Hashable, kind: Node) -> Node:
    return _node("variable", label, (kind,))


def function(variables: Sequence[Node], body: Node) -> Node:
    return _node("fun", "", (body, *variables)) if variables else body


def for_all(variables: Sequence[Node], body: Node) -> Node:
    return _node("forall", "", (body, *variables)) if variables else body


def having(values: dict[Node, Node], body: Node) -> Node:
    """The body, with a value for each variable. A value may use the variables before it."""
    return _node("have", "", (body, *values, *values.values())) if values else body


def theorem(name: str, statement: Node, proof: Node) -> Node:
    """A theorem for Lean to check. As a node, it stands for its name."""
    return _node("theorem", name, (statement, proof))


FIELD, PROP, NATURAL = notation("field"), notation("prop"), constant("Nat")


def list_of(kind: Node, elements: Sequence[Node]) -> Node:
    found = notation("nil", kind)
    for element in reversed(elements):
        found = notation("cons", kind, element, found)
    return found


def parts(root: Node, into_theorems: bool = True) -> Iterator[Node]:
    """Each node under the root, after its arguments."""
    seen: set[Node] = set()
    stack = [(root, iter(root.args))]
    while stack:
        for arg in stack[-1][1]:
            if arg not in seen and (into_theorems or arg.kind != "theorem"):
                seen.add(arg)
                stack.append((arg, iter(arg.args)))
                break
        else:
            yield stack.pop()[0]


def certificate(root: Node) -> str:
    """The Lean command that checks every theorem under the root."""
    places: dict[Node, int] = {}
    lines = []
    for node in parts(root):
        text = "" if node.kind == "variable" else str(node.text)
        lines.append([node.kind, text, [places[arg] for arg in node.args]])
        places[node] = len(places)
    return f'certificate r#"{json.dumps(lines, separators=(",", ":"))}"#\n'
