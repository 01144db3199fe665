import json
import subprocess
import sys
from pathlib import Path

import pytest

from symjunction import InputError, solve

EXAMPLES = Path(__file__).parents[2] / "examples"
MERGE, DENSITIES = EXAMPLES / "merge.toml", EXAMPLES / "densities.toml"


def test_one_bad_file_does_not_hide_the_others(cli):
    done = cli("solve", MERGE, "missing.toml", DENSITIES, "--json")
    first, bad, last = json.loads(done.stdout)["results"]
    assert done.returncode == 2 and "missing.toml: cannot be read" in done.stderr
    assert (first["f"], first["theta"], first["full_exits"]) == (["2200", "800", "3000"], "11/20", [3])
    assert set(bad) == {"file", "error"}
    assert last["links"][1]["wave"] == {
        "kind": "shock",
        "left": "20",
        "right": "3840/59",
        "speeds": ["-300/133"],
    }


def test_text_has_decimals_beside_exact_values(cli):
    done = cli("solve", DENSITIES, "--godunov", 20)
    assert (done.returncode, done.stderr) == (0, "")
    assert "θ = 36/59 ≈ 0.610169" in done.stdout and "Godunov run, 20 cells" in done.stdout


def test_a_model_in_a_file_may_print(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "def flux(d, s, C, xi):\n    print('hi')\n    return [0.5 * s[0], d[1]]\n"
    )
    done = cli("solve", MERGE, "--model", "mine.py:flux", "--json")
    assert json.loads(done.stdout)["results"][0]["local_flux"] == ["1500", "800", "2300"]


def test_solving_imports_no_heavy_library():
    code = f"import sys, symjunction; print(symjunction.solve({str(DENSITIES)!r}), *sys.modules)"
    words = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "rarefaction," in words and not {"z3", "sympy", "matplotlib", "numpy"} & set(words.split())


@pytest.mark.slow
def test_plot_writes_a_picture(cli, tmp_path):
    assert cli("solve", MERGE, "--plot", "merge.svg").returncode == 0
    picture = (tmp_path / "merge.svg").read_text()
    assert "link 1: SOC (congested)" in picture and "No densities were given" in picture


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--plot", "x.doc"], "must end in"),
        ([MERGE, "--plot", "x.png"], "draws one junction"),
        (["--figure", "gamma"], "give --plot FILE too"),
        (["--plot", "x.png", "--figure", "gama"], "did you mean 'gamma'"),
        (["--model", "tampre"], "did you mean 'tampere'"),
    ],
)
def test_bad_usage_is_refused_before_any_result(cli, arguments, message):
    done = cli("solve", MERGE, *arguments)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr


def curves(axes):
    return {line.get_label(): list(line.get_ydata()) for line in axes.lines}


def test_the_waves_figure_has_a_plane_for_each_link():
    titles = [axes.get_title() for axes in solve(DENSITIES).plot().axes if axes.get_title()]
    assert titles == [
        "link 1: rarefaction, speeds -60 to -49.95",
        "link 2: shock, speed -2.256",
        "link 3: rarefaction, speeds 33.14 to 50",
        "link 4: no wave",
    ]


def test_the_profiles_figure_shows_the_interior_state_on_the_last_cell():
    solution = solve(EXAMPLES / "interior-state.toml", model="jin-zhang")
    drawn = curves(solution.plot(figure="profiles", godunov=solution.godunov(60)).axes[1])
    assert drawn["interior state"] == pytest.approx(drawn["Godunov, 60 cells"][-1:], rel=1e-4)


def test_the_papers_figures():
    solution = solve(EXAMPLES / "ten-approaches.json")
    gamma = curves(solution.plot(figure="gamma").axes[0])[r"$\gamma_{11}(l)$"]
    assert gamma[:5] == pytest.approx([-0.4, 0.25, 13 / 30, 0.5, 0.5])
    levels = curves(solution.plot(figure="levels").axes[0])
    assert levels[r"stationary $\delta^*$"][:6] == [1, 1, 1, 1, 0.5, 0.45]
    assert levels[r"flux $\tilde\delta$"][:6] == [0.5] * 5 + [0.45]


def test_pictures_that_cannot_be_drawn_are_refused():
    with pytest.raises(InputError, match="at most 12 links"):
        solve(C=[1] * 14, d=[1] * 13, s=[1], xi=[[1]] * 13).plot()
    with pytest.raises(InputError, match="no Riemann solution was found"):
        solve(MERGE, model=lambda d, s, C, xi: d).plot()


def test_a_saved_counterexample_can_be_solved(cli):
    assert (
        cli("check", "implies(solution, d0[1] == d[1])", "-m", 2, "-n", 1, "--save", "found.toml").returncode
        == 1
    )
    done = cli("solve", "found.toml")
    assert done.returncode == 0 and "2×1 junction" in done.stdout
