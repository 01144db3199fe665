import json as json_text
from collections.abc import Mapping
from typing import Annotated, Any

import typer

from symjunction.cli import options
from symjunction.cli.output import print_json, say, say_exported, tell, verdict_text
from symjunction.support.case_table import case_lines
from symjunction.support.errors import InputError
from symjunction.support.files import require_writable, write_atomically
from symjunction.support.results import Report, Result, thaw


def check(
    claim: Annotated[str, typer.Argument(metavar="EXPR", help="Such as 'all(f[b] <= s[b] for b in B)'.")],
    assume: options.Assume = None,
    var: Annotated[
        list[str] | None, typer.Option("--var", metavar="NAME", help="A real variable, such as t or 's2[b]'.")
    ] = None,
    let: Annotated[
        list[str] | None,
        typer.Option("--let", metavar="HEAD=EXPR", help="A definition, such as 'g[a] = f[a] / C[a]'."),
    ] = None,
    m: Annotated[int | None, options.M] = None,
    n: Annotated[int | None, options.N] = None,
    model: options.Model = None,
    zero_turns: options.ZeroTurns = False,
    up_to: Annotated[
        int, typer.Option(metavar="N", help="With no size, search up to this many links a side.")
    ] = 3,
    direct: options.Direct = False,
    cases: options.Cases = False,
    why: options.Why = False,
    lean: options.Lean = None,
    timeout: options.Timeout = 60,
    jobs: options.Jobs = None,
    save: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write the counterexample to a .json or .toml junction file."),
    ] = None,
    json: options.Json = False,
) -> None:
    """Prove one conjecture, or find a small counterexample. No size means every size.

    Put -- before an EXPR that starts with a minus sign.
    """
    from symjunction.api import check as api

    if save is not None:
        require_writable(save, ".json", ".toml")
    result = api.check(
        claim, assume or (), m=m, n=n, vars=var or (), let=_definitions(let or []),
        up_to=up_to, direct=direct, cases=cases, timeout=timeout, jobs=jobs,
        model=model, zero_turns=zero_turns, why=why, lean=lean,
    )  # fmt: skip
    report = Report((result,))
    if json:
        print_json(report.to_json())
    else:
        _print(result)
        if result.proof:
            say(f"\n{result.proof}")
        if lean is not None:
            say_exported(report, lean)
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
    where = f" at {result.m}×{result.n}" if result.m else ""
    if not result.m and result.verdict != "unknown":
        where = f" for {result.sizes}"
    say(verdict_text(result), where, f" ({result.method})" if result.method and result.m else "")
    for line in filter(None, (result.domain, result.assuming, result.reason, *result.explanation)):
        say("  ", line)
    if result.using:
        say("  using ", ", ".join(result.using))
    for line in case_lines(result.cases, result.holds_if):
        say("  ", line)


def _save(path: str, result: Result) -> None:
    if result.counterexample is None:
        tell(f"there is no counterexample, so {path} is not written")
        return
    data = thaw(result.counterexample)
    text = _toml(data) if path.lower().endswith(".toml") else json_text.dumps(data, indent=2) + "\n"
    write_atomically(path, text)
    tell(f"saved the counterexample to {path}")


def _toml(data: Mapping[str, Any]) -> str:
    """The data as TOML. Values are lists of ASCII strings, which it writes just as JSON does."""
    lines, tables = [], []
    for key, value in data.items():
        if isinstance(value, dict):
            tables.append(f"\n[{key}]\n{_toml(value)}")
        else:
            lines.append(
                f"{key if key.isidentifier() else json_text.dumps(key)} = {json_text.dumps(value)}\n"
            )
    return "".join(lines + tables)
