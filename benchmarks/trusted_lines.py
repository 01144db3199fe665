"""The lines of code that each command trusts, without comments, docstrings and blank lines."""

import ast
from pathlib import Path

from measure import header, row

PACKAGE = Path(__file__).parents[1] / "symjunction"

PARTS = {
    "the kernel": "terms/core terms/binding terms/statement terms/expand terms/numbers kernel/polynomials "
    "kernel/normal kernel/rules kernel/smtlib kernel/obligation kernel/equations kernel/theorem",
    "evaluation": "terms/evaluate terms/symmetry_reduction search/algebraic",
    "claims": "definitions language/* claims/claim claims/files claims/library claims/model_tables "
    "claims/restrictions claims/tables claims/rivals",
    "verdicts": "prove/verdict prove/run prove/open_claim prove/stages prove/sizes prove/quantified/cegis "
    "prove/quantified/literals prove/quantified/claim api/reporting api/chosen_model",
    "sympy": "claims/from_sympy terms/symbolic api/junction",
    "cases": "api/cases/* formulas/reduction algebra/choices formulas/splitting",
    "formulas": "formulas/verdict formulas/sources formulas/optima formulas/equations formulas/names "
    "formulas/writers/* algebra/fractions claims/settings terms/text",
    "tracing": "models/* instrument/* instrument/*/* symexec/* symexec/*/*",
    "global flux": "global_flux/problem global_flux/proofs global_flux/findings global_flux/fixed_point "
    "global_flux/existence global_flux/derivation",
    "audits": "audits/* claims/settings",
}


def lines_of_code(path):
    text = path.read_text("utf-8")
    lines = text.splitlines()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            lines[node.lineno - 1 : node.end_lineno] = [""] * (node.end_lineno - node.lineno + 1)
    return sum(line.strip()[:1] not in ("", "#") for line in lines)


if __name__ == "__main__":
    header("part", "lines")
    for part, patterns in PARTS.items():
        found = [list(PACKAGE.glob(f"{pattern}.py")) for pattern in patterns.split()]
        assert all(found), f"a file of {part} has moved"
        row(part, sum(lines_of_code(path) for paths in found for path in paths))
