"""A claim's `rivals`: flows that its proof compares each assumed optimum with."""

import ast
import re
from dataclasses import replace

from symjunction.language.built_in import substitution
from symjunction.language.compiler import Compiler
from symjunction.language.context import Context
from symjunction.language.denotations import Real
from symjunction.language.scope import Scope
from symjunction.language.skolemize import RIVAL, Candidate
from symjunction.language.surface_terms import Choice, variable, written_name
from symjunction.language.syntax import parse
from symjunction.terms.core import SIDES, Symbol, Term


def with_rival(scope: Scope) -> Scope:
    """With a name for the arbitrary flows that an optimum in the conclusion has to be as good as."""
    if RIVAL in scope.names:
        return scope
    return scope.with_names({RIVAL: tuple(Symbol(f"{RIVAL}@", (side,)) for side in SIDES)})


def named_rivals(texts: tuple[str, ...], scope: Scope, choice: Choice) -> list[Candidate]:
    """Each text is a value of f, or values by name as in `g=..., h=...`."""
    unknowns: dict[str, tuple[Symbol, ...]] = {}
    for symbol in choice.symbols:
        unknowns[written_name(symbol)] = (*unknowns.get(written_name(symbol), ()), symbol)
    found = []
    for text in texts:
        by_name = re.match(r"\s*\w+\s*=(?!=)", text)
        compiler, node, over = ranged(scope, f"_({text})" if by_name else text, text)
        keywords = [ast.copy_location(ast.keyword(next(iter(unknowns)), node), node)]
        if by_name and isinstance(node, ast.Call):
            keywords = node.keywords
        values = dict(substitution(compiler, keywords, Scope({**unknowns})))
        if values.keys() != set(choice.symbols):
            example = ", ".join(f"{name}=..." for name in unknowns)
            raise compiler.source.error(node, f"give every unknown of {choice.rival_of}, as in {example}")
        found.append(Candidate(values, over[:1] if over else ()))
    return found


def ranged(scope: Scope, text: str, shown: str) -> tuple[Context, ast.expr, tuple[Term, str] | None]:
    """Parse text that may end in one `for`. That gives a placeholder, and the side that it runs over."""
    source = parse(f"({text})")
    compiler = Compiler(replace(source, typed=f"({shown})".rjust(len(source.typed))), scope)
    if not isinstance(source.tree, ast.GeneratorExp):
        return compiler, source.tree, None
    clause, *others = source.tree.generators
    side = source.text(clause.iter)
    if others or clause.ifs or side not in SIDES or not isinstance(clause.target, ast.Name):
        problem = "this may end in one `for a in A` or `for b in B`, and no `if`"
        raise compiler.source.error(clause.iter, problem)
    link = variable("each", side)
    return compiler.binding(clause.target.id, Real(link, True, side)), source.tree.elt, (link, side)
