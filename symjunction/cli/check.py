import json as json_text
import os
from collections.abc import Mapping
from typing import Annotated, Any

import typer

from symjunction.cli.common import (
    Downstream,
    Jobs,
    Json,
    Timeout,
    Upstream,
    print_json,
    say,
    tell,
    verdict_text,
)
from symjunction.support.case_table import case_lines
from symjunction.support.errors import InputError
from symjunction.support.files import write_atomically
from symjunction.support.results import Report, Result, thaw

ModelOption = Annotated[
    str | None,
    typer.Option(
        "--model", metavar="NAME", help="Whose flux f is: a name, file.toml:name or file.py:function."
    ),
]
ZeroTurns = Annotated[bool, typer.Option("--zero-turns", help="Let turning proportions be zero.")]


def check(
    claim: Annotated[str, typer.Argument(metavar="EXPR", help="Such as 'all(f[b] <= s[b] for b in B)'.")],
    assume: Annotated[
        list[str] | None, typer.Option("--assume", metavar="EXPR", help="A hypothesis. Repeat it for more.")
    ] = None,
    var: Annotated[
        list[str] | None, typer.Option("--var", metavar="NAME", help="A real variable, such as t or 's2[b]'.")
    ] = None,
    let: Annotated[
        list[str] | None,
        typer.Option("--let", metavar="HEAD=EXPR", help="A definition, such as 'g[a] = f[a] / C[a]'."),
    ] = None,
    m: Upstream = None,
    n: Downstream = None,
    model: ModelOption = None,
    zero_turns: ZeroTurns = False,
    up_to: Annotated[
        int, typer.Option(metavar="N", help="With no size, search up to this many links a side.")
    ] = 3,
    direct: Annotated[bool, typer.Option("--direct", help="Decide by expansion at the size alone.")] = False,
    cases: Annotated[bool, typer.Option("--cases", help="Decide it in each regime too.")] = False,
    timeout: Timeout = 60,
    jobs: Jobs = None,
    save: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write the counterexample to a .json or .toml junction file."),
    ] = None,
    json: Json = False,
) -> None:
    """Prove one conjecture, or find a small counterexample. No size means every size.

    Put -- before an EXPR that starts with a minus sign.
    """
    from symjunction.api import check as api

    if save is not None:
        _require_savable(save)
    result = api.check(
        claim, assume or (), m=m, n=n, vars=var or (), let=_definitions(let or []),
        up_to=up_to, direct=direct, cases=cases, timeout=timeout, jobs=jobs,
        model=model, zero_turns=zero_turns,
    )  # fmt: skip
    report = Report((result,))
    if json:
        print_json(report.to_json())
    else:
        _print(result)
    if save is not None:
        _save(save, result)
    raise typer.Exit(report.exit_code)


def _definitions(entries: list[str]) -> dict[str, str]:
    definitions: dict[str, str] = {}
    for entry in entries:
        head, sign, body = (part.strip() for part in entry.partition("="))
        if not sign or body.startswith("="):
            raise InputError(
                f"--let takes a name, one =, and its meaning, as in 'g[a] = 2 * d[a]', not {entry!r}"
            )
        if head in definitions:
            raise InputError(f"--let defines {head} twice")
        definitions[head] = body
    return definitions


def _print(result: Result) -> None:
    where = (
        f" at {result.m}×{result.n}"
        if result.m
        else (f" for {result.sizes}" if result.verdict != "unknown" else "")
    )
    say(verdict_text(result), where, f" ({result.method})" if result.method and result.m else "")
    for line in filter(None, (result.domain, result.reason, *result.explanation)):
        say("  ", line)
    if result.using:
        say("  using ", ", ".join(result.using))
    for line in case_lines(result.cases, result.holds_if):
        say("  ", line)


def _require_savable(path: str) -> None:
    if not path.lower().endswith((".json", ".toml")):
        raise InputError(f"--save {path}: the name must end in .json or .toml")
    if os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or "."):
        problem = "it is a folder" if os.path.isdir(path) else "its folder does not exist"
        raise InputError(f"--save {path}: cannot be written: {problem}")


def _save(path: str, result: Result) -> None:
    if result.counterexample is None:
        tell(f"there is no counterexample, so {path} is not written")
        return
    data = thaw(result.counterexample)
    write_atomically(
        path, _toml(data) if path.lower().endswith(".toml") else json_text.dumps(data, indent=2) + "\n"
    )
    tell(f"saved the counterexample to {path}")


def _key(name: str) -> str:
    return name if name.isidentifier() else json_text.dumps(name)


def _toml(data: Mapping[str, Any]) -> str:
    """Keys are names and values are lists of ASCII strings, which TOML writes just as JSON does."""
    lines = [
        f"{_key(key)} = {json_text.dumps(value)}\n"
        for key, value in data.items()
        if not isinstance(value, dict)
    ]
    tables = [f"\n[{key}]\n{_toml(value)}" for key, value in data.items() if isinstance(value, dict)]
    return "".join(lines + tables)
