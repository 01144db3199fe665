"""Links as numbers: which side each is on, and the sizes at which one named by number exists."""

import ast
from collections.abc import Sequence

from symjunction.language.context import Context
from symjunction.language.denotations import Links, Real, evaluated
from symjunction.terms.binding import bound, bounds
from symjunction.terms.core import ONE, SIDES, M, N, Term, and_, eq, ite, le, make, or_, subterms

_SIDE_NAMES = {"A": "an upstream", "B": "a downstream"}
_NUMBERING = "upstream links are 1 to m, and downstream links are m + 1 to m + n"


def number(term: Term, integer: bool) -> Real:
    """A number, with its side if it is a link of that side at every size."""
    side = "A" if term is ONE else "B" if term in (M + 1, M + N) else None
    return Real(term, integer, side if integer else None)


def is_fixed(link: Term) -> bool:
    """Whether the link depends on the size alone."""
    return all(part.op not in ("placeholder", "link") for part in subterms(link))


def integer(compiler: Context, node: ast.expr) -> Real:
    link = compiler.real(node)
    if not link.integer:
        raise compiler.source.error(node, "a link is a whole number, such as 1, a, l + 1 or m + 1")
    return link


def on_side(compiler: Context, node: ast.expr, link: Real, side: str) -> Real:
    """The link, which must be on that side."""
    text = compiler.source.text(node)
    if link.side and link.side != side:
        wrong = f"{text} is {_SIDE_NAMES[link.side]} link, but {_SIDE_NAMES[side]} one is needed"
        raise compiler.source.error(node, f"{wrong}; {_NUMBERING}" if is_fixed(link.term) else wrong)
    checked = make("link", (link.term,), side)
    if not is_fixed(link.term):
        return Real(link.term if link.side else checked, True, side)
    if link.term in ((ONE, M) if side == "A" else (M + 1, M + N)):
        return Real(link.term, True, side)
    _require(compiler, node, bounds(side, link.term), checked, f"{text} is not {_SIDE_NAMES[side]} link")
    return Real(checked if compiler.notes.strict else link.term, True, side)


def require_link(compiler: Context, node: ast.expr, link: Real) -> list[Term]:
    """The link may be on either side, but has to exist. It returns what has to be evaluated to see that."""
    if link.term in (ONE, ONE + 1):
        return []
    exists = and_(le(ONE, link.term), le(link.term, M + N))
    checked = ite(le(link.term, M), *(make("link", (link.term,), side) for side in SIDES))
    _require(compiler, node, exists, checked, f"there is no link {compiler.source.text(node)}")
    return [checked] if compiler.notes.strict else []


def _require(compiler: Context, node: ast.expr, condition: Term, checked: Term, problem: str) -> None:
    error = compiler.source.error(node, f"{problem}; {_NUMBERING}")
    written = integer_literal(node)
    if written is not None and written < 1:
        raise error
    compiler.notes.sizes.setdefault(condition, str(error))
    compiler.notes.checks[condition] = checked


def integer_literal(node: ast.expr) -> int | None:
    match node:
        case ast.Constant(int(value)):
            return value
        case ast.UnaryOp(ast.USub(), ast.Constant(int(value))):
            return -value
    return None


def listed(compiler: Context, elements: Sequence[ast.expr], side: str) -> Links:
    """A set such as {1, 2} or {a}. A link whose side is not plain from its form is taken to be on `side`."""
    placed = []
    for node in elements:
        link = integer(compiler, node)
        after_m = link.term.op == "add" and link.term.args[0] is M and link.term.args[1].op == "num"
        guess = "B" if after_m and link.term.args[1].value > 0 else side
        placed.append(on_side(compiler, node, link, link.side or guess))
    tests = {s: [eq(bound(0, s), link.term) for link in placed if link.side == s] for s in SIDES}
    parts = tuple((s, make("set", (or_(*tests[s]),), s)) for s in tests if tests[s])
    return Links(parts, evaluated(*(link.term for link in placed if link.term.op == "link")))
