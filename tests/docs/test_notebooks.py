"""Each notebook runs from a fresh kernel, typesets its results, and ends with the values it speaks of."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[2] / "notebooks"

KEY_RESULTS = {
    "1-the-paper": (
        {"text/latex", "text/html"},
        """
assert {(claim.verdict, claim.m) for claim in theorem} == {("proved", None)}
assert paper.exit_code == 0 and paper["cor-4.5/regimes-as-printed"].verdict == "refuted"
assert found and found["two-by-two/both-queued-as-printed"].counterexample
""",
    ),
    "2-closed-forms": (
        {"text/markdown", "image/png"},
        """
assert flux == 2200
assert len(regimes.cases) == 4 and str(regimes.cases[-1].f[1]) == "2/5"
""",
    ),
    "3-conjectures-and-audits": (
        {"text/html"},
        """
assert guess.verdict == "refuted" and solve(guess).f[0] < solve(guess).f[1]
assert (mended.verdict, mended.m) == ("proved", None)
assert [result.id for result in first if result.verdict != "proved"] == ["defined", "invariance"]
replayed = solve(first["invariance"], model=proportional)
assert replayed.is_riemann_solution and replayed.f != replayed.local_flux
assert second and same
""",
    ),
    "4-waves": (
        {"text/html", "text/latex", "image/png"},
        """
assert [link.wave.kind for link in solution.links] == ["shock", "none", "rarefaction"]
assert errors[25] > 2 * errors[100] > 4 * errors[400]
assert proportional.f == solution.f and interior == (4 - sympy.sqrt(7)) / 8
assert abs(run.next_to_junction[1] - interior) < 1e-3
assert [link.link for link in ten.links if link.interior_may_differ] == [5]
""",
    ),
    "5-global-flux": (
        {"text/markdown", "image/png"},
        """
assert fair.equals == routed.equals == "jin" and priority.results and not constant.results["invariant"]
assert max(misses) < 1e-3
assert [result.verdict for result in drop.results] == ["refuted"] * 3
""",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebook(path):
    formats, assertions = KEY_RESULTS[path.stem]
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(assertions))
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": FOLDER}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert formats <= {kind for output in outputs for kind in output.get("data", ())}
