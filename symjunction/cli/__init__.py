"""The command line: presentation only. Each command imports its work late, to keep --help quick."""

import sys

from symjunction.cli.streams import prepare_streams
from symjunction.support.workers import start_early, stop_unused


def main() -> None:
    prepare_streams()
    try:
        if sys.argv[1:2] in (["verify"], ["check"]):
            start_early("symjunction.prove.worker", 1)
        from symjunction.cli.app import app  # late, so that the worker starts meanwhile

        app(prog_name="symjunction")
    except KeyboardInterrupt:  # before a command is there to report it
        sys.exit(130)
    finally:
        stop_unused()
