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
from symjunction.render.counterexamples.points import UNDEFINED_THERE
from symjunction.support.results import Result


def reported(claim: Claim, result: Result) -> Result:
    """Only for the reader: what a lemma has to be is settled before this."""
    result = replace(checked_on_the_function(claim, result), domain=_domain(claim))
    if not claim.possible:
        return replace(result, explanation=(*result.explanation, *_hints(claim, result)))
    if result.verdict == "refuted" and UNDEFINED_THERE in result.reason:
        reason = f"found no example, but a junction where it has no value ({result.reason})"
        result = replace(result, verdict="unknown", method="", reason=reason, counterexample=None)
    if result.verdict == "refuted":
        result = replace(result, example=result.counterexample)
    if claim.as_denial:
        return result
    result = replace(result, expected="proved")
    if result.verdict == "refuted":
        return replace(result, verdict="proved", method="exact example", counterexample=None, reason="")
    if result.verdict == "proved":
        return replace(result, verdict="refuted", reason="it is proved to be impossible")
    if result.verdict == "unknown" and UNDEFINED_THERE not in result.reason:
        return replace(result, reason=f"found no example; of its denial: {result.reason}")
    return result


def _hints(claim: Claim, result: Result) -> Iterator[str]:
    """What a claim takes for granted, or does not, where that may be why the verdict surprises."""
    if result.as_expected:
        return
    supposed = set(re.findall(r"\w+", " ".join((*claim.assume, *(body for _, body in claim.let)))))
    if result.verdict == "vacuous" or "cannot hold" in result.reason:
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
    if not (claim.model or claim.zero_turns or any(re.search(r"\.(?!\d)", text) for text in texts)):
        return []  # which spares the paper's claims a second compiling
    compiled = compile_claim(claim)
    words = [f"where {' '.join(text.split())}" for text in compiled.model_conditions]
    # A function has flows wherever it is asked for them, and so has the water level at a valid junction.
    copies = [x for x in compiled.flows.copies.values() if not x.bound and x.model.conditions]
    if any(x.model.name != JIN or not x.present for x in copies) and not claim.possible:
        words.append("any flows that meet the definition")
    return words
