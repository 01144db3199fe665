"""A claim's result as its author put the question: with its domain, and an example for a `possible`."""

import re
from collections.abc import Iterator
from dataclasses import replace

from symjunction.api.chosen_model import checked_on_the_function
from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.model_tables import library_models
from symjunction.definitions import STATES
from symjunction.language.models import JIN
from symjunction.language.surface_terms import free_symbols
from symjunction.prove.verdict import as_asked
from symjunction.support.results import Cause, Result


def reported(claim: Claim, result: Result) -> Result:
    """Only for the reader: what a lemma has to be is settled before this."""
    result = replace(checked_on_the_function(claim, result), domain=_domain(claim))
    if not claim.possible:
        return replace(result, explanation=(*result.explanation, *_hints(claim, result)))
    return as_asked(claim, result)


def _hints(claim: Claim, result: Result) -> Iterator[str]:
    """What a claim takes for granted, or does not, where that may be why the verdict surprises."""
    if result.as_expected:
        return
    supposed = set(re.findall(r"\w+", " ".join((*claim.assume, *(body for _, body in claim.let)))))
    if result.verdict == "vacuous" or result.cause is Cause.VACUOUS_WHEN_SMALL:
        turns = "xi >= 0" if claim.zero_turns else "xi > 0"
        yield f"standing hypotheses: C > 0, 0 <= d <= C, 0 <= s <= C, {turns}, and each row of xi sums to 1"
        if "xi" in supposed and not claim.zero_turns:
            way = "zero_turns = true" if claim.file else "--zero-turns"
            yield f"hint: xi > 0 rules out a turn of 0, and {way} allows one"
    elif result.verdict == "refuted" and "solution" not in {*supposed, *re.findall(r"\w+", claim.show)}:
        states = {x.name for x in STATES} - set(re.findall(r"\w+", " ".join(claim.vars)))
        if any(x.name in states for x in free_symbols(compile_claim(claim).original.formula())):
            way = 'assume = ["solution"]' if claim.file else "--assume solution"
            yield f"hint: the states are free without {way}"


def _domain(claim: Claim) -> str:
    words = []
    own_jin = any(x.name == JIN and x != library_models().get(JIN) for x in claim.models)
    if claim.model == JIN and own_jin:
        words.append("your own model jin")
    elif claim.model and claim.model != JIN:
        words.append(f"model {claim.model}")
    if claim.zero_turns:
        water_level = "" if claim.model not in ("", JIN) else ", with θ as a water level"
        words.append(f"zero turns allowed{water_level}")
    return "; ".join(words + _caveats(claim))


def _caveats(claim: Claim) -> list[str]:
    texts = (claim.show, *claim.assume, *(body for _, body in claim.let))
    if not (claim.model or claim.zero_turns or any(re.search(r"\.(?!\d)|solves", text) for text in texts)):
        return []  # which spares the paper's claims a second compiling
    compiled = compile_claim(claim)
    words = [f"where {text}" for text in compiled.model_conditions]
    # A function has flows wherever it is asked for them, and so has the water level at a valid junction.
    copies = [x for x in compiled.flows.copies.values() if not x.bound and x.model.conditions]
    if any(x.model.name != JIN or not x.present for x in copies) and not claim.possible:
        words.append("any flows that meet the definition")
    return words
