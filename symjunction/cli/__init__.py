"""The command line: presentation only. Each command imports its work late, to keep --help quick."""

import sys
from importlib import import_module

import typer

from symjunction.cli.common import printable
from symjunction.errors import InputError

COMMANDS = ("verify", "show", "check", "errata", "formula", "audit", "solve")

app = typer.Typer(
    help="Machine-checked traffic junction theory.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback()(lambda: None)
for name in COMMANDS:
    app.command(name)(getattr(import_module(f"symjunction.cli.{name}"), name))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="symjunction")
    except InputError as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
