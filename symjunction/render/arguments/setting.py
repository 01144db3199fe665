"""What stands around a proof: the claim in words, and the notation that a reader needs."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from symjunction.claims.claim import Claim, compile_claim
from symjunction.definitions import DEFINITIONS
from symjunction.language.skolemize import RIVAL
from symjunction.render.arguments.prose import Line, Math, Prose, Words, capitalised, listed, sentence
from symjunction.render.statements.glossary import GLOSSARY
from symjunction.render.statements.latex import is_statement, parsed
from symjunction.render.statements.page import block_of
from symjunction.render.statements.parts import Parts, name_of, parts, tidy

_BASICS: Words = (
    "Approaches ", Math("a in A"), " have demands ", Math("d[a]"), ", exits ", Math("b in B"),
    " have supplies ", Math("s[b]"), ", and ", Math("xi[a,b]"), " is the share of ", Math("a"),
    " that turns to ", Math("b"),
    ". Always ", Math("0 <= d <= C"), ", ", Math("0 <= s <= C"), ", capacities ", Math("C > 0"), ", and ",
)  # fmt: skip
_ORDER = {head: place for place, head in enumerate(DEFINITIONS)}  # each comes after those that it uses
_LINKS: Words = (
    "In an m×n junction the approaches are links 1 to ", Math("m"), ", and the exits are links ",
    Math("m + 1"), " to ", Math("m + n"), ". Values are listed in that order.",
)  # fmt: skip
_LETTERS: Words = (
    "A sum, min or max over ", Math("a"), ", ", Math("l"), " or ", Math("a2"),
    " runs over the approaches, one over ", Math("b"), " or ", Math("b2"), " over the exits, and one over ",
    Math("S"), " or ", Math("T"), " over the non-empty sets of approaches.",
)  # fmt: skip
_SIZES: Words = (", where there are ", Math("m"), " approaches and ", Math("n"), " exits.")
_STATES = {("d_star", "s_star"): "stationary", ("d0", "s0"): "interior"}
_MODEL_ROWS = {"sizes": "at sizes with ", "with": "given ", "most": "maximising ", "least": "minimising "}


def framed(claim: Claim, cited: Sequence[Line], proof: Sequence[Line], unfolded: Sequence[str] = ()) -> Prose:
    """The claim's `let` has every name that the lines use. `unfolded` are equations for the notation."""
    lines = (*cited, *proof)
    texts = [x.text for line in lines for x in (*line.words, *line.reason) if isinstance(x, Math)]
    needed = parts(claim, *claim.assume, claim.show, *texts, *unfolded)
    sets = {name for text in texts for name in parsed(text).names if re.fullmatch(r"[ST]\d*", name)}
    kinds = needed.kinds._replace(
        sets=needed.kinds.sets | (sets - needed.kinds.defined - set(needed.variables))
    )
    notation = tuple(dict.fromkeys(_notation(claim, needed, [claim.show, *claim.assume, *texts], unfolded)))
    return Prose(tuple(_statement(claim, parts(claim))), notation, tuple(cited), tuple(proof), (), kinds)


def _statement(claim: Claim, needed: Parts) -> Iterator[Line]:
    if needed.variables:
        yield Line("", ("Take any real ", *listed([(Math(x),) for x in needed.variables]), "."))
    if sizes := compile_claim(claim).size_conditions:
        yield Line("", ("Let ", *sentence(" and ".join(sizes)), *_SIZES))
    for number, text in enumerate(claim.assume, 1):
        yield Line(f"(H{number})", ("Assume ", *sentence(text), "."))
    lead = "it can happen that " if claim.possible else "then " if claim.assume else ""
    words = (lead, *sentence(claim.show), ".")
    yield Line("", capitalised(tuple(x for x in words if x)))


def _notation(claim: Claim, needed: Parts, texts: Iterable[str], unfolded: Sequence[str]) -> Iterator[Line]:
    turns = Math("xi >= 0" if claim.zero_turns else "xi > 0")
    yield Line("", (*_BASICS, turns, " with ", Math("sum(xi[a,b] for b in B) == 1"), "."))
    definitions = (*sorted(needed.vocabulary, key=lambda x: _ORDER.get(x[0], len(_ORDER))), *needed.let)
    met = {name for text in (*texts, *(body for _, body in definitions)) for name in parsed(text).names}
    yield Line("", _LINKS)
    yield Line("", _LETTERS)
    for (demand, supply), state in _STATES.items():
        if met & {demand, supply}:
            yield Line(
                "",
                (
                    Math(f"{demand}[i]"),
                    " and ",
                    Math(f"{supply}[i]"),
                    f" are the demand and supply of a link's {state} state.",
                ),
            )
    if "at" in met:
        yield Line("", ("A formula (... with ... := ...) is worked out anew, with the inputs so replaced.",))
    if "solves" in met:
        yield Line("", ("Flows solve a model if they meet its definition.",))
    if RIVAL in met and not any(name_of(x) == RIVAL for x in (*needed.variables, *dict(needed.let))):
        yield Line("", (Math(RIVAL), " is any other flow, which an optimum has to be as good as."))
    own = {name_of(head) for head, _ in needed.let}
    glossed = set(own)
    formulas = dict(x.split(" == ", 1) for x in unfolded)
    for head, body in definitions:
        name = name_of(head)
        gloss = "" if name in glossed else GLOSSARY.get(name, "").partition(";")[0].partition(":")[0]
        glossed.add(name)
        also = (" = ", Math(formulas.pop(head))) if head in formulas else ()
        words = (*_definition(head, body, needed), *also, ".")
        yield Line("", words, reason=(gloss,) if gloss else (), defines=head)
    for head, formula in formulas.items():
        yield Line("", ("So ", Math(f"{head} == {formula}"), "."))
    for model in map(block_of, needed.models):
        yield Line("", (f"The model {model.words}.",))
        for label, text, head in model.rows:
            if head:
                yield Line("", (*_definition(head, text, needed), "."), 1)
            elif label in ("inputs", "find"):
                yield Line("", ("Its inputs: " if label == "inputs" else "It finds ", Math(text), "."), 1)
            else:
                yield Line("", capitalised((_MODEL_ROWS.get(label, "such that "), *sentence(text), ".")), 1)


def _definition(head: str, body: str, needed: Parts) -> Words:
    tree = parsed(body).tree
    if is_statement(tree, needed.kinds.statements):
        return (Math(head), " means: ", *sentence(body))
    return (Math(f"{head} == ({tidy(body)})"),)


def junction_words(junction: Mapping[str, Any]) -> Words:
    """As in "at the 1×1 junction with C = (1, 1), ...", with the values of any variables and states."""

    def value(entry: Any) -> str:
        return entry if isinstance(entry, str) else f"({', '.join(map(value, entry))})"

    tables = [junction, *(x for key, x in junction.items() if isinstance(x, Mapping) and key != "derived")]
    values = [
        (Math(f"{key} == {value(x)}"),)
        if re.fullmatch(r"[-\d/(), ]+", value(x))
        else (Math(key), f" = {value(x)}")
        for table in tables
        for key, x in table.items()
        if isinstance(x, str | tuple) and key.isidentifier()
    ]
    return (f"at the {len(junction['d'])}×{len(junction['s'])} junction with ", *listed(values))
