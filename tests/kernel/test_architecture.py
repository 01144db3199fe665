"""What docs/development.md and docs/trust.md say of the source as a whole."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import symjunction

PACKAGE = Path(symjunction.__file__).parent
TREES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in PACKAGE.rglob("*.py")
}


def imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{x.name}" for x in node.names))
        elif isinstance(node, ast.Import):
            yield from (x.name for x in node.names)


def test_no_modules_import_each_other_even_late():
    graph = {name: set(imported(tree)) & TREES.keys() for name, tree in TREES.items()}
    assert set(TopologicalSorter(graph).static_order()) == set(TREES)


def test_audits_formulas_and_cases_write_proved_only_in_their_verdict_modules():
    for name, tree in TREES.items():
        if name.split(".")[-2] in ("audits", "formulas", "cases") and not name.endswith(".verdict"):
            nodes = list(ast.walk(tree))
            reading = [x for x in nodes if isinstance(x, ast.Compare) or getattr(x, "arg", "") == "expect"]
            written = set(nodes).difference(*map(ast.walk, reading))
            assert not [x for x in written if isinstance(x, ast.Constant) and x.value == "proved"], name
