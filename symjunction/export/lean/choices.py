"""Facts that tie each `exists` to particular values: a witness where it is shown, a new symbol elsewhere."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

from symjunction.export.lean.literal import implication, substituted
from symjunction.export.lean.proofs.deduction import Fact
from symjunction.export.lean.proofs.nodes import Node, NotExported, function, rule
from symjunction.export.lean.proofs.rewriting import supposed, supposition
from symjunction.export.lean.proofs.translation import lean, parameter, symbol_kind, value_for
from symjunction.language.skolemize import Candidate
from symjunction.language.surface_terms import has, itself
from symjunction.terms.binding import substitute
from symjunction.terms.core import ZERO, Symbol, Term


class Choices:
    def __init__(
        self,
        tried: Callable[[Term], Iterable[Candidate]],
        new_symbols: Callable[[Term], Mapping[Symbol, Symbol]],
    ) -> None:
        self._tried, self._new_symbols = tried, new_symbols
        self.facts: list[Fact] = []
        self._supposed: dict[
            Symbol, tuple[Term, Term]
        ] = {}  # each new symbol: its ∃, and what is known of it

    def relate(self, original: Term, written: Term, to_show: bool = True) -> None:
        """`written` is the compiler's formula as it is stated in Lean, without notation."""
        nodes, choices = (list(_outermost(x, to_show)) for x in (original, written))
        if len(nodes) != len(choices):  # one of the two may repeat a part
            nodes, choices = list(dict.fromkeys(nodes)), list(dict.fromkeys(choices))
        if len(nodes) != len(choices):
            raise NotExported("the export could not follow its `exists`")
        # What is supposed comes first, since a witness may be made of it.
        for (node, is_shown), (choice, _) in sorted(zip(nodes, choices, strict=True), key=lambda x: x[0][1]):
            if is_shown:
                for candidate in self._tried(node):
                    self._relate_at(node, choice, candidate, self._witness, True)
            elif new := self._new_symbols(node):
                self._relate_at(
                    node, choice, Candidate({x: itself(new[x]) for x in new}), self._suppose, False
                )

    def _relate_at(
        self,
        node: Term,
        choice: Term,
        candidate: Candidate,
        step: Callable[[Term, Term, Term], None],
        to_show: bool,
    ) -> None:
        if candidate.over:
            raise NotExported("the witness of an `exists` is one of several, which the export cannot follow")
        values = {symbol: candidate.values.get(symbol, ZERO) for symbol in node.value.symbols}
        for value in values.values():
            body = substituted(choice.args[0], {choice.value: value})
            step(choice, value, body)
            choice = body
        self.relate(substitute(node.args[0], values), choice, to_show)

    def _witness(self, choice: Term, value: Term, body: Term) -> None:
        proof = partial(rule, "chosen_intro", *predicate_of(choice), value_for(choice.value, value, ()))
        self.facts.append(Fact(implication(body, choice), proof))

    def _suppose(self, choice: Term, value: Term, body: Term) -> None:
        self._supposed[value.value] = choice, implication(choice, body)
        self.facts.append(supposition(implication(choice, body)))

    def around(self, goal: Node, proof: Node) -> Node:
        """The proof of the goal, from one that supposes the new symbols."""
        for symbol, (choice, known) in reversed(self._supposed.items()):
            each = function([parameter(symbol), supposed(known)], proof)
            proof = rule("chosen_cases", *predicate_of(choice), goal, value_for(symbol, ZERO, ()), each)
        return proof


def predicate_of(choice: Term) -> tuple[Node, Node]:
    return symbol_kind(choice.value), function([parameter(choice.value)], lean(choice.args[0], ()))


def _outermost(term: Term, to_show: bool) -> Iterator[tuple[Term, bool]]:
    """Each `exists` that is in no other, and whether it has to be shown or may be supposed."""
    if term.op in ("exists", "chosen"):
        yield term, to_show
    elif term.op == "all" and has(term, "exists", "chosen"):
        raise NotExported("it has an `exists` or an optimum inside a `for`, which the export cannot follow")
    elif has(term, "exists", "chosen"):
        for arg in term.args:
            yield from _outermost(arg, to_show != (term.op == "not"))
