import json

import pytest

from symjunction import InputError, check


@pytest.mark.slow
def test_a_true_conjecture_exits_0(cli):
    done = cli(
        "check",
        "all(g[a] ≤ t for a in A)",
        "--var",
        "t",
        "--let",
        "g[a] = f[a]/C[a]",
        "--assume",
        "t ≥ θ",
        "-m",
        2,
        "-n",
        2,
        "--direct",
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("proved at 2×2")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["found.json", "found.TOML"])
def test_a_saved_counterexample_is_a_junction_file(cli, name):
    done = cli(
        "check",
        "all(f[a] * k == d[a] for a in A)",
        "--var",
        "k",
        "--assume",
        "k == 1",
        "--save",
        name,
        "--json",
    )
    (result,) = json.loads(done.stdout)["results"]
    assert (done.returncode, result["verdict"], result["m"], result["n"]) == (1, "refuted", 1, 1)
    solved = json.loads(cli("solve", name, "--json").stdout)["results"][0]
    assert solved["f"] == result["counterexample"]["derived"]["f"]


def test_contradictory_assumptions_are_vacuous_and_save_nothing(cli, tmp_path):
    (tmp_path / "kept.json").write_text("mine")
    done = cli("check", "theta > 2", "--assume", "d[1] > C[1]", "-m", 2, "-n", 2, "--save", "kept.json")
    assert done.returncode == 3 and done.stdout.startswith("vacuous")
    assert (tmp_path / "kept.json").read_text() == "mine"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["thetta <= 1"], "column 1: unknown name 'thetta'"),
        (["theta <= 1", "--let", "t == 1"], "--let takes a name"),
        (["theta <= 1", "--save", "out.txt"], "must end in .json or .toml"),
        (["theta <= 1", "--save", "missing/out.json"], "its folder does not exist"),
    ],
)
def test_bad_input_exits_2(cli, arguments, message):
    done = cli("check", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_quotient_that_may_divide_by_zero_is_refuted():
    result = check("d[1]/d[1] == 1")
    assert not result and "divides by zero" in result.reason


@pytest.mark.slow
def test_a_claim_that_holds_at_small_sizes_only_stays_unknown_until_the_search_reaches_its_size():
    result = check("m < 3", up_to=2, timeout=8)
    assert result.verdict == "unknown" and "1×1, 2×1, 1×2, 2×2" in result.reason
    with pytest.raises(TypeError):
        bool(result)
    assert check("m < 3").sizes == "3×1"


@pytest.mark.parametrize(
    "options",
    [{"m": 2}, {"up_to": 0}, {"vars": [1]}, {"let": {"t": 1}}, {"let": "t = 1"}, {"assume": ["True"] * 101}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        check("theta <= 1", **options)
