"""Reading `--set` and `--assume` into a domain."""

import ast
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.syntax import parse
from symjunction.errors import InputError, did_you_mean
from symjunction.formulas.domain import Domain, parameters_in
from symjunction.terms.core import Term, and_, eq
from symjunction.terms.statement import defined
from symjunction.terms.text import to_text

MAX_CONDITIONS = 200

_NEXT_SETTING = re.compile(r",\s*(?=\w+\s*(?:\[[^][]*\])?\s*=)")


class Step(NamedTuple):
    label: str
    meaningful: Term  # that the condition is defined
    before: Domain
    after: Domain


def setting_pairs(texts: Iterable[str]) -> list[tuple[str, str]]:
    """Names and values from texts such as "C=1", "s[3]=1/2, d[1]=1" or "C[1]=C[2]=1"."""
    pairs = []
    for text in (part for typed in texts for part in _NEXT_SETTING.split(typed)):
        *names, value = (part.strip() for part in re.split("==?", text))
        if not (names and all(names) and value) or re.search("[<>!]", text):
            raise InputError(f"set {text!r}: write NAME=VALUE, as in C=1 or xi[1,3]=1/2; or use assume")
        pairs += [(name, value) for name in names]
    return pairs


def specialised(
    domain: Domain, settings: Mapping[str, Any] | Iterable[str], assumptions: Iterable[str]
) -> tuple[Domain, list[Step]]:
    """The smaller domain, and the steps to it, which the solver has yet to check."""
    pairs = settings.items() if isinstance(settings, Mapping) else setting_pairs(settings)
    wanted = [(f"set {name}={_text(value)}", str(name), _text(value)) for name, value in pairs]
    wanted += [(f"assume {text}", "", text) for text in assumptions]
    if len(wanted) > MAX_CONDITIONS:
        raise InputError(f"there are more than the limit of {MAX_CONDITIONS} settings and assumptions")
    steps = []
    for label, name, text in wanted:
        label = label if len(label) < 80 else f"{label[:77]}..."
        try:
            condition = _equations(domain, name, text) if name else _compiled(domain, text)
        except InputError as error:
            raise InputError(f"{label}: {str(error).removeprefix('assume: ')}") from None
        steps.append(
            Step(label, domain.restrict(defined(condition)), domain, domain.assuming(condition, label))
        )
        domain = steps[-1].after
    return domain, steps


def _text(value: Any) -> str:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    return f"[{', '.join(map(_text, value))}]"


def _compiled(domain: Domain, text: str) -> Term:
    if not isinstance(text, str):
        raise InputError("write it as text in the claim language")
    own = [x.name for x in domain.symbols if x.name == "p"]
    positive = [f"all({name}[a] > 0 for a in A)" for name in own]
    compiled = compile_claim(Claim("", "True", assume=(*positive, text), vars=tuple(f"{x}[a]" for x in own)))
    compiled.require_links(domain.m, domain.n)
    condition = compiled.statement.hypotheses[-1]
    for stranger in (x for x in parameters_in(domain.restrict(condition)) if x not in domain.parameters):
        raise InputError(f"{to_text(stranger)} is not a parameter of the formula")
    return condition


def named_parameters(domain: Domain, name: str) -> list[Term]:
    """The one parameter that a name such as xi[1,3] stands for, or all of those of a name such as C."""
    plain = parse(name).plain.replace(" ", "")
    if found := [x for x in domain.parameters if plain in (x.value.name, to_text(x))]:
        return found
    names = list(dict.fromkeys(x.name for x in domain.symbols))
    if family := [to_text(x) for x in domain.parameters if x.value.name == re.split(r"[\W\d_]", plain)[0]]:
        raise InputError(f"there is no {plain} at {domain.m}×{domain.n}; there are {', '.join(family)}")
    raise InputError(f"{plain} is not one of the parameters {', '.join(names)}{did_you_mean(plain, names)}")


def _equations(domain: Domain, name: str, text: str) -> Term:
    targets, source = named_parameters(domain, name), parse(text)

    def entries(node: ast.expr) -> list[str]:
        listed = isinstance(node, ast.List | ast.Tuple)
        return (
            [x for part in getattr(node, "elts", ()) for x in entries(part)]
            if listed
            else [source.text(node)]
        )

    values = entries(source.tree)
    if len(values) not in (1, len(targets)):
        raise InputError(
            f"{name} takes {'one value or ' * (len(targets) > 1)}{len(targets)}, not {len(values)}"
        )
    terms = [_compiled(domain, f"({value}) <= C[1]").args[0] for value in values]
    pairs = zip(targets, terms * (len(targets) // len(terms)), strict=True)
    return and_(*(eq(x, value) for x, value in pairs if x is not value))
