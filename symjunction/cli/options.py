"""The arguments and options that several commands take."""

from typing import Annotated

import typer

Targets = Annotated[
    list[str] | None,
    typer.Argument(metavar="[ID|FILE]...", help="Ids, groups, places such as 'Lemma 3.5', or claim files."),
]
M = typer.Option("-m", metavar="M", help="Number of upstream links.")
N = typer.Option("-n", metavar="N", help="Number of downstream links.")
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Direct = Annotated[bool, typer.Option("--direct", help="Decide by expansion at the size alone.")]
Cases = Annotated[bool, typer.Option("--cases", help="Decide it in each regime too.")]
Why = Annotated[bool, typer.Option("--why", help="Print a proof to read, and what it needs.")]
ZeroTurns = Annotated[bool, typer.Option("--zero-turns", help="Let turning proportions be zero.")]
Model = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Whose flux f is: a name, file.toml:name or file.py:function."),
]
Assume = Annotated[list[str] | None, typer.Option(metavar="EXPR", help="A hypothesis. Repeat it for more.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Fix parameters: C=1, xi[1,3]=1/3, s=1,2."),
]
Variables = Annotated[
    list[str] | None,
    typer.Option("--var", metavar="NAME", help="Range over a keyword parameter, such as 'green[a]'."),
]
FreeTurns = Annotated[bool, typer.Option("--free-turns", help="Let the interior turning proportions differ.")]
Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="Time limit for each claim.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Worker processes. [default: one per core]")]
Lean = Annotated[
    str | None, typer.Option(metavar="DIR", help="Write the proofs as a project for Lean to check.")
]
