"""The commands, with the options that all of them take."""

import inspect
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Annotated, Any

import typer

from symjunction.cli.failures import reported
from symjunction.cli.help import Command
from symjunction.support.logs import logged
from symjunction.support.workers import stop_unused

COMMANDS = ("verify", "show", "check", "errata", "formula", "audit", "solve")


def _print_version(wanted: bool) -> None:
    if wanted:
        from symjunction.support.versions import versions_line

        print(versions_line())
        raise typer.Exit


Verbose = Annotated[bool, typer.Option("-v", "--verbose", help="Log what is tried, and for how long.")]
Version = Annotated[
    bool, typer.Option("--version", is_eager=True, callback=_print_version, help="Print the versions.")
]


def _with_shared_options(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(verbose: bool, version: bool, **options: Any) -> None:
        with reported(verbose), logged(verbose):
            try:
                command(**options)
            finally:
                stop_unused()

    shared = {"verbose": Verbose, "version": Version}
    signature = inspect.signature(command)
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=False, annotation=kind)
        for name, kind in shared.items()
    ]
    run.__annotations__ = command.__annotations__ | shared
    vars(run)["__signature__"] = signature.replace(parameters=[*signature.parameters.values(), *added])
    return run


app = typer.Typer(
    help="Machine-checked traffic junction theory.",
    epilog="Start with `symjunction verify`. Each command has its own --help, with examples.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.callback()
def _before_any_command(version: Version = False) -> None:
    pass


for name in COMMANDS:
    app.command(name, cls=Command)(
        _with_shared_options(getattr(import_module(f"symjunction.cli.{name}"), name))
    )
