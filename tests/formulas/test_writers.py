import ctypes
import shutil
import subprocess
from fractions import Fraction

import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction.claims.claim import paper_term
from symjunction.terms.evaluate import Evaluator

FORMULAS = {
    "linear": ((1, 1), {}),
    "diverge": ((1, 3), {}),
    "general": ((3, 3), {}),
    "merge cases": ((2, 1), {"cases": True}),
    "general cases": ((3, 3), {"cases": True}),
}


def junctions(m, n):
    """With every demand or every supply zero now and then; the oracle's grid is full of ties already."""

    def zeroed(junction, demand, supply):
        d, s, C, xi = junction
        return [x * demand for x in d], [x * supply for x in s], C, xi

    keep = st.sampled_from([1, 1, 1, 0])
    return st.builds(zeroed, oracle.junctions(m, n), keep, keep)


def exact_fluxes(junction):
    m, n = len(junction[0]), len(junction[1])
    value = Evaluator(m, n, oracle.point(*junction))
    return [value(paper_term(f"f[{a + 1}]")) for a in range(m)]


def python_flux(source):
    namespace = {}
    exec(source, namespace)
    return namespace["flux"]


def c_flux(source, folder):
    (folder / "flux.c").write_text(source)
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["gcc", *flags, "flux.c", "-o", "flux.so"], cwd=folder, check=True)
    library = ctypes.CDLL(str(folder / "flux.so"))

    def flux(d, s, C, xi):
        rows = (d, s, C, [x for row in xi for x in row], [float("nan")] * len(d))
        arrays = [(ctypes.c_double * len(row))(*map(float, row)) for row in rows]
        library.flux(*arrays)
        return list(arrays[-1])

    return flux


needs_gcc = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")


@pytest.mark.slow
@pytest.mark.parametrize(("size", "options"), FORMULAS.values(), ids=FORMULAS)
def test_python_is_exact(derived, size, options):
    source = derived(*size, **options).format("python")
    assert "0 <= d <= C" in source
    assert "import" not in source
    flux = python_flux(source)

    @settings(max_examples=50)
    @given(junctions(*size))
    def check(junction):
        found = flux(*junction)
        assert found == exact_fluxes(junction) == oracle.flux(*junction)[: size[0]]
        assert all(isinstance(x, Fraction) for x in found)

    check()


@pytest.mark.slow
@needs_gcc
@pytest.mark.parametrize(("size", "options"), FORMULAS.values(), ids=FORMULAS)
def test_c_compiles_cleanly_and_agrees(derived, size, options, tmp_path):
    flux = c_flux(derived(*size, **options).format("c"), tmp_path)

    @settings(max_examples=50)
    @given(junctions(*size))
    def check(junction):
        assert flux(*junction) == pytest.approx(exact_fluxes(junction), abs=1e-12)

    check()


@needs_gcc
def test_code_with_numbers_states_its_domain_and_stays_exact(derived, tmp_path):
    result = derived(2, 1, cases=True, set=("C=2,1,2", "s=4/3"))
    for language in ("python", "c"):
        assert "C[1] == C[3] == 2" in result.format(language)
    exact, rounded = python_flux(result.format("python")), c_flux(result.format("c"), tmp_path)
    for d in ([Fraction(i, 9), Fraction(j, 9)] for i in range(19) for j in range(10)):
        junction = d, [Fraction(4, 3)], [2, 1, 2], [[1], [1]]
        assert exact(*junction) == oracle.flux(*junction)[:2]
        assert rounded(*junction) == pytest.approx(exact(*junction), abs=1e-12)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_fits(derived, tmp_path):
    results = [derived(*size, **options) for size, options in FORMULAS.values()]
    results += [derived(2, 1, cases=True, set=("C=2,1,2", "s=4/3")), derived(6, 2)]
    body = "".join(result.format("latex") for result in results)
    document = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "formulas.tex").write_text(document)
    done = subprocess.run(["pdflatex", "-halt-on-error", "formulas.tex"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0
    assert b"Overfull" not in done.stdout
    assert r"f_{1} &= \min\{d_{1}, s_{2}\}" in body


def test_text_fits_a_terminal(derived):
    lines = (derived(3, 3).format() + derived(3, 3, cases=True).format()).splitlines()
    assert max(map(len, lines)) <= 100
    assert "22. links 1, 2 and 3 queue; exit 6 is full" in lines


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("g++"), reason="g++ is not installed")
def test_the_c_is_also_cpp(derived, tmp_path):
    (tmp_path / "flux.cpp").write_text(derived(2, 2).format("c"))
    subprocess.run(["g++", "-pedantic", "-Wall", "-Werror", "-c", "flux.cpp"], cwd=tmp_path, check=True)
