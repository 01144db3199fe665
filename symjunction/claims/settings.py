"""Reading `--set` and `--assume` as conditions on the parameters of a junction of one size."""

import ast
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

from symjunction.definitions import PARAMETERS
from symjunction.language.compiler import Compiler
from symjunction.language.context import Notes
from symjunction.language.scope import Scope, paper_scope
from symjunction.language.syntax import parse
from symjunction.support.errors import InputError, did_you_mean, naming
from symjunction.terms.core import TRUE, Symbol, Term, and_, eq, subterms
from symjunction.terms.expand import expand
from symjunction.terms.text import to_text

MAX_CONDITIONS = 200
UNDEFINED = "can divide by zero, take a min or max of nothing, or name a link that does not exist"

Settings = Mapping[str, Any] | Iterable[str]

_NEXT_SETTING = re.compile(r",\s*(?=\w+\s*(?:\[[^][]*\])?\s*=)")


class Parameters(NamedTuple):
    """What a setting or assumption may speak of."""

    m: int
    n: int
    each: Sequence[Term]  # every symbol at every link

    @property
    def symbols(self) -> list[Symbol]:
        return list(dict.fromkeys(x.value for x in self.each))

    @property
    def scope(self) -> Scope:
        """The paper's names, and the other symbols. Those hide any definition of the same name."""
        own = [x for x in self.symbols if x not in PARAMETERS]
        return paper_scope().without(*(x.name for x in own)).with_symbols(*own)

    def require(self, term: Term, notes: Notes) -> None:
        """Refuse a term that speaks of other links or symbols."""
        for exists, problem in notes.sizes.items():
            if expand(exists, self.m, self.n) is not TRUE:
                raise InputError(f"at {self.m}×{self.n}: {problem}")
        for part in subterms(expand(term, self.m, self.n)):
            if part.op == "symbol" and part.value not in self.symbols:
                raise InputError(f"{to_text(part)} is not a parameter of the junction")

    def named(self, name: str) -> list[Term]:
        """The one parameter that a name such as xi[1,3] stands for, or all of those of a name such as C."""
        plain = parse(name).plain.replace(" ", "")
        if found := [x for x in self.each if plain in (x.value.name, to_text(x))]:
            return found
        names = list(dict.fromkeys(x.name for x in self.symbols))
        if family := [to_text(x) for x in self.each if x.value.name == re.split(r"[\W\d_]", plain)[0]]:
            raise InputError(f"there is no {plain} at {self.m}×{self.n}; there are {', '.join(family)}")
        raise InputError(
            f"{plain} is not one of the parameters {', '.join(names)}{did_you_mean(plain, names)}"
        )


class Request(NamedTuple):
    """That the named parameters have the values in the text; or with no name, what the text says."""

    name: str
    text: str

    def __str__(self) -> str:
        return f"set {self.name}={self.text}" if self.name else f"assume {self.text}"

    @property
    def label(self) -> str:
        label = str(self)
        return label if len(label) < 80 else f"{label[:77]}..."

    def condition(self, parameters: Parameters) -> Term:
        with naming(self.label):
            return self._compiled(parameters)

    def _compiled(self, parameters: Parameters) -> Term:
        source, notes = parse(self.text), Notes()
        compiler = Compiler(source, parameters.scope, notes)
        if self.name:
            targets = parameters.named(self.name)
            values = [compiler.real(x).term for x in _entries(source.tree)]
            if len(values) not in (1, len(targets)):
                counts = f"one value or {len(targets)}" if len(targets) > 1 else "one value"
                raise InputError(f"{self.name} takes {counts}, not {len(values)}")
            condition = and_(*(eq(x, value) for x, value in zip(targets, cycle(values))))
        else:
            condition = compiler.truth(source.tree)
        parameters.require(condition, notes)
        return condition


def requests(settings: Settings, assumptions: Iterable[str]) -> list[Request]:
    pairs = settings.items() if isinstance(settings, Mapping) else setting_pairs(map(str, settings))
    wanted = [Request(str(name), _text(value)) for name, value in pairs]
    wanted += [Request("", str(text)) for text in assumptions]
    if len(wanted) > MAX_CONDITIONS:
        raise InputError(f"there are more than the limit of {MAX_CONDITIONS} settings and assumptions")
    return wanted


def setting_pairs(texts: Iterable[str]) -> list[tuple[str, str]]:
    """Names and values from texts such as "C=1", "s[3]=1/2, d[1]=1" or "C[1]=C[2]=1"."""
    pairs = []
    for text in (part for typed in texts for part in _NEXT_SETTING.split(typed)):
        *names, value = (part.strip() for part in re.split("==?", text))
        if not (names and all(names) and value) or re.search("[<>!]", text):
            raise InputError(f"set {text!r}: write NAME=VALUE, as in C=1 or xi[1,3]=1/2; or use assume")
        pairs += [(name, value) for name in names]
    return pairs


def _text(value: Any) -> str:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    return f"[{', '.join(map(_text, value))}]"


def _entries(node: ast.expr) -> list[ast.expr]:
    """The numbers in a list or a table, or the one number."""
    return (
        [x for part in node.elts for x in _entries(part)]
        if isinstance(node, ast.List | ast.Tuple)
        else [node]
    )
