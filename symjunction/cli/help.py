"""The help pages: examples for each command, and arguments as the manual writes them."""

from typing import Any

from typer.core import TyperCommand

EXAMPLES = {
    "verify": ("", "thm-4.3 -m 3 -n 2", "my-claims.toml --report report.html"),
    "show": ("", "thm-3.8/minmax --format latex", "solution"),
    "check": ("'all(f[b] <= s[b] for b in B)'", "'f[1] == d[1]' --assume 'd[1] <= s[3]' -m 2 -n 1"),
    "errata": ("", "two-by-two --format markdown"),
    "formula": ("-m 2 -n 1 --cases", "-m 2 -n 2 --set C=1 --format python"),
    "audit": ("jin-zhang -m 2 -n 1", "my_model.py:flux --against tampere"),
    "solve": ("counts.csv", "junction.toml --model tampere --json"),
}


class Command(TyperCommand):
    """A command with its own help page. Some versions of typer would print an argument's Python type."""

    def _arguments(self) -> list[Any]:
        return [param for param in self.params if param.param_type_name == "argument"]

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(argument.metavar for argument in self._arguments())]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        options = [param for param in self.get_params(ctx) if param.param_type_name == "option"]
        sections = {
            "Arguments": [(x.metavar, x.help or "") for x in self._arguments()],
            "Options": [row for option in options if (row := option.get_help_record(ctx))],
        }
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    # Old versions also escape brackets, for a markup that is switched off.
                    formatter.write_dl([(name, words.replace("\\[", "[")) for name, words in rows])

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Examples"):
            for arguments in EXAMPLES[str(self.name)]:
                formatter.write(f"  symjunction {self.name} {arguments}".rstrip() + "\n")
