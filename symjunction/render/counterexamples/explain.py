"""Why a claim fails at a point: the links that break it, and the sides that disagree or the zero divisor."""

import ast
import time
from collections.abc import Iterator
from itertools import islice, pairwise

from symjunction.language.scope import application
from symjunction.render.counterexamples.text_values import Reader, approximately, spelt

_MOST_CASES = 4


def _where(reader: Reader) -> str:
    return f"for {', '.join(reader.bindings)}: " if reader.bindings else ""


def _generator(node: ast.expr) -> ast.GeneratorExp | ast.ListComp | None:
    match node:
        case ast.Call(_, [ast.GeneratorExp() | ast.ListComp() as generator]):
            return generator
    return None


def why(reader: Reader, node: ast.expr, deadline: float) -> Iterator[str]:
    """Lines that account for a statement's truth value."""
    truth = reader(node)
    name, arguments = application(node)
    verdict = f"{_where(reader)}{reader.quote(node)} is {spelt(truth)}"
    generator = _generator(node)

    def explained(parts: list[tuple[Reader, ast.expr]]) -> Iterator[str]:
        for inner, part in parts[:_MOST_CASES]:
            yield from why(inner, part, deadline)

    if time.monotonic() > deadline:
        yield verdict
    elif isinstance(node, ast.Compare):
        yield from _comparison(reader, node, truth)
    elif isinstance(node, ast.UnaryOp):
        yield from explained([(reader, node.operand)])
    elif isinstance(node, ast.BoolOp):
        # One operand settles a false `and` or a true `or`. Otherwise it takes them all.
        settled = isinstance(node.op, ast.Or) == truth
        parts = [next(x for x in node.values if reader.finds(x, truth))] if settled else node.values
        yield from explained([(reader, part) for part in parts])
    elif isinstance(node, ast.IfExp):
        yield from explained([(reader, node.test), (reader, node.body if reader(node.test) else node.orelse)])
    elif name in ("implies", "iff") and arguments:
        parts = [arguments[reader(arguments[0])]] if name == "implies" and truth else arguments
        yield from explained([(reader, part) for part in parts])
    elif name == "at" and isinstance(node, ast.Call) and (there := reader.moved(node)):
        yield from explained([(there, arguments[0])])
    elif name == "solves" and isinstance(node, ast.Call) and not truth and (broken := reader.unmet(node)):
        yield verdict
        yield from (f"  {line}" for line in explained([broken]))
    elif generator and name == "unique":
        found = [x.bindings[-1] for x in reader.cases(generator.generators) if x(generator.elt)]
        yield f"{verdict}: it holds for {' and for '.join(found[:_MOST_CASES]) or 'none'}"
    elif generator and (name == "any") == truth:
        culprit = next((x for x in reader.cases(generator.generators) if x.finds(generator.elt, truth)), None)
        yield from explained([(culprit, generator.elt)]) if culprit else [verdict]
    elif generator and not truth:
        cases = list(islice(reader.cases(generator.generators), _MOST_CASES + 1))
        few = 0 < len(cases) <= (_MOST_CASES if isinstance(generator.elt, ast.Compare) else 2)
        yield from explained([(inner, generator.elt) for inner in cases]) if few else [verdict]
    else:
        yield verdict
        if not truth and (body := reader.unfolded(node)):
            yield from (f"  {line}" for line in explained([body]))


def _comparison(reader: Reader, node: ast.Compare, truth: bool) -> Iterator[str]:
    links = list(zip(node.ops, pairwise([node.left, *node.comparators]), strict=True))
    if truth and len(links) > 1:
        pairs = [reader.sides(*pair, isinstance(op, ast.In | ast.NotIn)) for op, pair in links]
        values = ", ".join(map(approximately, [pairs[0][0], *(y for _, y in pairs)]))
        yield f"{_where(reader)}{reader.quote(node)} is true: the values are {values}"
        return
    relation, (left, right) = next((op, pair) for op, pair in links if reader.holds(op, *pair) == truth)
    sign = ast.unparse(ast.Compare(ast.Name("x"), [relation], [ast.Name("y")]))[1:-1]
    x, y = reader.sides(left, right, isinstance(relation, ast.In | ast.NotIn))
    text = reader.quote(node) if len(links) == 1 else reader.quote(left) + sign + reader.quote(right)
    sides = f"the left side is {approximately(x)}, the right {approximately(y)}"
    yield f"{_where(reader)}{text} is {spelt(truth)}: {sides}"
    pieces = {
        reader.quote(part): part for side in (left, right) for part in _pieces(side) if part is not side
    }
    if shown := [
        f"{text} = {spelt(reader(part))}" for text, part in pieces.items() if reader.is_defined(part)
    ]:
        yield f"  where {', '.join(shown[:_MOST_CASES])}"


def _pieces(node: ast.expr) -> Iterator[ast.expr]:
    """The calls in a sum or product: values that no table of links shows."""
    if isinstance(node, ast.BinOp):
        yield from (*_pieces(node.left), *_pieces(node.right))
    elif isinstance(node, ast.UnaryOp):
        yield from _pieces(node.operand)
    elif isinstance(node, ast.Call):
        plain = application(node)[0] in ("min", "max", "abs") and not _generator(node)
        yield from (piece for part in node.args for piece in _pieces(part)) if plain else [node]


def why_undefined(reader: Reader, node: ast.expr, cause: str) -> Iterator[str]:
    """Lines that lead to the innermost piece with no value."""
    for inner, part in _evaluated(reader, node):
        if not inner.is_defined(part):
            yield from why_undefined(inner, part, cause)
            return
    start = f"{_where(reader)}{reader.quote(node)} is undefined"
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div | ast.Pow):
        zero = node.right if isinstance(node.op, ast.Div) else node.left
        yield f"{start}: the denominator {reader.quote(zero)} is 0"
    elif body := reader.unfolded(node):
        yield start
        yield from (f"  {line}" for line in why_undefined(*body, cause))
    else:
        yield f"{start}: {cause}"


def _evaluated(reader: Reader, node: ast.expr) -> Iterator[tuple[Reader, ast.expr]]:
    """The node's parts in the order of evaluation, for as long as each has a value."""
    name, arguments = application(node)
    if generator := _generator(node) or (node if isinstance(node, ast.SetComp) else None):
        yield from _elements(reader, generator.generators, generator.elt)
    elif isinstance(node, ast.IfExp):
        yield reader, node.test
        yield reader, node.body if reader(node.test) else node.orelse
    elif name == "at" and isinstance(node, ast.Call):
        if there := reader.moved(node):
            yield there, arguments[0]
    else:
        parts = arguments if name else ast.iter_child_nodes(node)
        yield from ((reader, part) for part in parts if isinstance(part, ast.expr))


def _elements(
    reader: Reader, clauses: list[ast.comprehension], element: ast.expr
) -> Iterator[tuple[Reader, ast.expr]]:
    if not clauses:
        yield reader, element
        return
    name, arguments = application(clauses[0].iter)
    yield reader, arguments[0] if name == "subsets" else clauses[0].iter
    for inner in reader.each(clauses[0]):
        for test in clauses[0].ifs:
            yield inner, test
            if not inner(test):
                break
        else:
            yield from _elements(inner, clauses[1:], element)
