"""Deciding one conjecture, from Python."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from symjunction.api.chosen_model import ChosenModel, ModelSpec
from symjunction.api.reporting import reported
from symjunction.api.verify import check_claim
from symjunction.claims.claim import Claim, Compiled, compile_claim
from symjunction.prove.task import DEFAULT_TIMEOUT, Options
from symjunction.support.errors import InputError
from symjunction.support.logs import heeds_verbose
from symjunction.support.results import Result
from symjunction.terms.core import subterms
from symjunction.terms.expand import MAX_EXPANDED_LINKS

_MAX_HYPOTHESES = 100


@heeds_verbose
def check(
    claim: Any,
    assume: Any = (),
    *,
    m: int | None = None,
    n: int | None = None,
    vars: str | Iterable[str] = (),
    let: Mapping[str, str] | None = None,
    up_to: int = Options.up_to,
    direct: bool = False,
    cases: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    jobs: int | None = None,
    model: ModelSpec | None = None,
    zero_turns: bool = False,
    why: bool = False,
    lean: str | os.PathLike[str] | None = None,
    verbose: bool = False,
) -> Result:
    """Decide a conjecture, given as claim text or as a sympy relation between a Junction's expressions.

    `assume` is one hypothesis or several, in either form. `vars` declares variables, such as "s2[b]", and
    `let` maps the heads of definitions to their bodies. Text with no size is checked for every size, with a
    search for the least counterexample up to `up_to` links a side. A relation is checked at its Junction's
    size, and as sympy left it, which the result's `title` shows: sympy cancels x/x, so a claim about where
    a quotient is defined has to be text.

    `model` makes f the flux of another node model: a name, "file.toml:name", "file.py:function" or a
    function. `zero_turns` lets turning proportions be zero. With `why`, a proved result has an argument to
    read as its `proof`, and names the assumptions that are `unused`.

    `lean` is a folder in which to write the proof or counterexample as a Lean project.
    """
    stated = [claim, *_several(assume)]
    variables, definitions = _several(vars), tuple(let.items()) if isinstance(let, Mapping) else ()
    words = [*variables, *(part for pair in definitions for part in pair)]
    if (let and not definitions) or not all(isinstance(x, str) for x in words):
        raise InputError('vars and let take text, as in vars=["t"], let={"g[a]": "f[a] / C[a]"}')
    if len(stated) > _MAX_HYPOTHESES + 1:
        raise InputError(f"there are more hypotheses than the limit of {_MAX_HYPOTHESES}")
    from_sympy = not all(isinstance(x, str) for x in stated)
    if from_sympy:
        from symjunction.claims.from_sympy import translate

        # A Junction's f is always the paper's formula, so under another model it is written out.
        own, named = [*variables, *dict(definitions)], model is None and not zero_turns
        texts, size, symbols, signs = translate(stated, own, named)
        if size and (m, n) not in (size, (None, None)):
            raise InputError(
                f"the relation is of a {size[0]}×{size[1]} junction, but m={m} and n={n} are given"
            )
        m, n = size or (m, n)
        stated = [texts[0], *signs, *texts[1:]]
        variables += [name for name in symbols if name not in variables]
    options = Options(m, n, direct, timeout, up_to)
    chosen = ChosenModel(model, zero_turns, options)
    show, *hypotheses = stated
    conjecture = Claim(
        "conjecture",
        show,
        title=" ".join(show.split()),
        assume=tuple(hypotheses),
        vars=tuple(variables),
        let=definitions,
        model=chosen.name,
    )
    conjecture = chosen(conjecture)
    if m is None:
        _require_some_size(compile_claim(conjecture))
    result = reported(conjecture, check_claim(conjecture, options, jobs, cases, why, lean))
    checked = ", assuming ".join(" ".join(text.split()) for text in stated)
    if from_sympy:
        checked = f"as sympy left it: {checked}"
        result = replace(result, explanation=(checked, *result.explanation))
    return replace(result, checked=checked)


def _several(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _require_some_size(compiled: Compiled) -> None:
    """Refuse links that no junction has, such as d[m + 2], or d[3] together with s[3]."""
    numbers = {abs(int(part.value)) for part in subterms(*compiled.links) if part.op == "num"}
    counts = sorted({*range(1, MAX_EXPANDED_LINKS + 1), *sorted(numbers - {0})[-MAX_EXPANDED_LINKS:]})
    sizes = [(m, n) for m in counts for n in counts]
    links = list(compiled.links.items())
    for condition, problem in links:
        alone = replace(compiled, links={condition: problem})
        if not (sizes := [size for size in sizes if alone.stated_for(*size)]):
            others = ", given the other links named" if condition is not links[0][0] else ""
            raise InputError(f"at every size{others}: {problem}")
