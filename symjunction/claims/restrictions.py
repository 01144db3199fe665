"""The sizes that a claim leaves out because it names a link by number, with no guard on the size."""

from functools import cache
from itertools import product

from symjunction.kernel.normal import polynomial
from symjunction.language.guards import for_all, wherever_reached
from symjunction.language.surface_terms import has
from symjunction.terms.binding import instantiate
from symjunction.terms.core import FALSE, SIDES, TRUE, M, Term, and_, implies, not_, rebuild, subterms, truth
from symjunction.terms.evaluate import Evaluator, Undefined
from symjunction.terms.statement import conjuncts

_SMALL = 4  # every count up to this is looked at, and those next to a number in the text
_MOST_NUMBERS = 6


def holds_at(condition: Term, m: int, n: int) -> bool:
    try:
        return bool(Evaluator(m, n, {})(condition))
    except Undefined:
        return False


def unguarded(link: Term, statements: list[Term]) -> bool:
    """Whether the evaluation of one of the statements can reach the link at every size.

    A wrong answer is no wrong verdict: a restriction is printed, and a missing link refutes the claim.
    """
    avoided = (wherever_reached(x, lambda part: truth(part is not link)) for x in statements)
    return any(follows(_by_size(not_(x), True), TRUE) for x in avoided)


def follows(condition: Term, given: Term) -> bool:
    """Whether one condition on m and n holds at each telling size that meets another."""
    if condition is TRUE:
        return True
    numbers = sorted({abs(int(x.value)) for x in subterms(condition, given) if x.op == "num"})
    near = {count + step for count in numbers[-_MOST_NUMBERS:] for step in (-1, 0, 1)}
    most = 3 * _SMALL if has(and_(condition, given), "all", "sum", "least", "greatest") else max(near | {0})
    counts = {*range(1, _SMALL + 1), *(count for count in near if 1 <= count <= most)}
    return all(holds_at(condition, *size) for size in product(counts, counts) if holds_at(given, *size))


@cache
def _by_size(term: Term, hoped: bool) -> Term:
    """The statement, with each part that depends on more than m and n taken to go as hoped."""
    if term.op == "not":
        return not_(_by_size(term.args[0], not hoped))
    if term.op in ("and", "or"):
        parts = [_by_size(arg, hoped) for arg in term.args]
        decisive = FALSE if term.op == "and" else TRUE
        return decisive if decisive in parts else rebuild(term, tuple(parts))
    if term.op == "all" and term.value in SIDES:
        return for_all(term.value, _by_size(implies(*term.args), hoped))
    if term.op == "member" and term.args[1].op == "set":
        return _by_size(instantiate(term.args[1].args[0], term.args[:1]), hoped)
    return truth(hoped) if term.op == "all" or has(term, "symbol", "link") else term


def in_words(conditions: list[Term], given: Term) -> list[str]:
    """The conditions as text, without those that follow from the given one or from the others."""
    parts = list(dict.fromkeys(part for condition in conditions for part in conjuncts(condition)))
    for part in list(parts):
        if follows(part, and_(given, *(other for other in parts if other is not part))):
            parts.remove(part)
    sides = [_sides(part) for part in parts if part.op == "le"]
    words: dict[str, None] = {}
    for left, relation, right in sides:
        both = {(left, "<=", right), (left, ">=", right)} <= set(sides)
        words[f"{left} {'==' if both else relation} {right}"] = None
    return sorted(words, key=lambda text: (len(text), text.replace("<", "~")))


def _sides(comparison: Term) -> tuple[str, str, str]:
    """The comparison with the sizes on the left, as in ("m + n", ">=", "3")."""
    terms = {
        _monomial(mono): count for mono, count in polynomial(comparison.args[1] - comparison.args[0]).items()
    }
    constant = terms.pop("", 0)
    sign = -1 if all(count < 0 for count in terms.values()) else 1
    parts = [name if sign * count == 1 else f"{sign * count}*{name}" for name, count in sorted(terms.items())]
    return " + ".join(parts).replace("+ -1*", "- ") or "0", ">=" if sign > 0 else "<=", str(-sign * constant)


def _monomial(mono: Term) -> str:
    powers = zip(mono.args, mono.value, strict=True)
    return "*".join(sorted("m" if atom is M else "n" for atom, power in powers for _ in range(power)))
