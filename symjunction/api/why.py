"""`--why`: an argument for each proved claim, and which of its assumptions it needs."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from symjunction.arguments.arguing import SIGN, argue, in_one_step
from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.library import Library
from symjunction.kernel.theorem import Theorem
from symjunction.language.surface_terms import free_symbols, written_name
from symjunction.prove.attempts.rounds import BASIC
from symjunction.prove.run import FAILURES, run
from symjunction.prove.sizes import fixed_sides
from symjunction.prove.task import Options
from symjunction.prove.verdict import Outcome
from symjunction.render.arguments.argument import Argument
from symjunction.render.arguments.prose import Line
from symjunction.render.arguments.setting import framed, junction_words
from symjunction.render.statements.parts import name_of
from symjunction.support.budget import GRACE
from symjunction.support.errors import InputError
from symjunction.support.results import Cause, Frozen, Result
from symjunction.support.runner import Progress, Runner
from symjunction.support.workers import Workers, core_count

_QUICK = 10.0  # seconds for a claim without one of its assumptions


def with_arguments(
    library: Library,
    results: Mapping[Claim, Result],
    outcomes: Sequence[Outcome],
    options: Options,
    jobs: int | None,
    progress: Progress | None = None,
) -> dict[Claim, Result]:
    """The results, each proved one with its argument. The outcomes are theirs, in order, with logs."""
    proved = {
        x: outcome for x, outcome in zip(results, outcomes, strict=False) if results[x].verdict == "proved"
    }
    helped = {x for x, outcome in proved.items() if not library.ships(x) and _is_about_theta(x, outcome)}
    basic = _what_theta_is(library, options, jobs) if helped and not options.direct else {}
    found: dict[Claim, Argument | None] = {}
    with Workers(jobs, options.timeout + GRACE) as workers:
        runner = Runner[Claim](workers, jobs or core_count())
        for claim, outcome in proved.items():
            if outcome.proof and outcome.proof.theorem:
                theorem, lemmas = _before_lemmas(claim, outcome.proof.theorem, library)
                if claim in helped:
                    lemmas = {**lemmas, **basic}
                runner.add(
                    claim, partial(argue, claim, _whole(claim, options), theorem, lemmas, options.timeout)
                )
        for claim, future in runner.finished():
            with suppress(*FAILURES):
                found[claim] = future.result()
            if progress:
                progress(len(found), len(proved))
    argued = dict(results)
    for claim in proved:
        result = results[claim]
        if claim.possible:
            argument = _by_example(claim, result)
        else:
            used = [library.claims[name] for name in result.using]
            argument = found.get(claim) or in_one_step(_whole(claim, options), used)
        own = dict.fromkeys(_own_lemmas(result, library, {x.result.id: x.result for x in outcomes}))
        argued[claim] = replace(result, proof=replace(argument, lemmas=tuple(own)))
    return argued


def _own_lemmas(result: Result, library: Library, results: Mapping[str, Result]) -> Iterator[Claim]:
    """The user's claims that a result rests on, each after those under it."""
    for lemma in (library.claims[name] for name in result.using):
        if not library.ships(lemma):
            yield from _own_lemmas(results[lemma.id], library, results)
            yield lemma


def _is_about_theta(claim: Claim, outcome: Outcome) -> bool:
    """Whether the proof cites what θ is, or is for one size and so may have written it out."""
    theorem = outcome.proof.theorem if outcome.proof else None
    cites = any(name.startswith(f"{BASIC}/") for name in outcome.result.using)
    return theorem is not None and (cites or all(theorem.size) or all(fixed_sides(compile_claim(claim))))


def _what_theta_is(library: Library, options: Options, jobs: int | None) -> dict[str, Claim]:
    """Lemmas that may spare an argument the formula for θ, or the case θ < 0."""
    basic = [x for x in library.shipped if x.group == BASIC or x.id == SIGN]
    results, _ = run(library, basic, Options(timeout=options.timeout), jobs)
    return {x.id: x for x, result in zip(basic, results, strict=True) if result.verdict == "proved"}


def _before_lemmas(claim: Claim, theorem: Theorem, library: Library) -> tuple[Theorem, Mapping[str, Claim]]:
    """The theorem as it was before its lemmas were cut in, and the claims that it may name."""
    while theorem.rule == "cut":
        theorem = theorem.premises[0]
    named = (*(x.name for x in theorem.hypotheses if x.name), *claim.lemmas)
    return theorem, {name: library.claims[name] for name in named}


def _whole(claim: Claim, options: Options) -> Claim:
    """The claim as the last step states it."""
    sizes = f"m == {options.m} and n == {options.n}" if options.m else claim.sizes
    return replace(claim, sizes=sizes, source="", equations=(), erratum=None, expect="proved", file="")


def _by_example(claim: Claim, result: Result) -> Argument:
    """That something is `possible` is the claim that there are values at which it holds."""
    assert result.example
    symbols = free_symbols(compile_claim(claim).original.formula())
    names = dict.fromkeys(written_name(x) for x in symbols if x not in compile_claim(claim).flows.by_symbol)
    holds = " and ".join(f"({x})" for x in (*claim.assume, claim.possible))
    whole = replace(
        _whole(claim, Options(result.m, result.n)),
        show=f"exists({', '.join(names)}, {holds})", assume=(), possible="", using=(),
    )  # fmt: skip
    words = ("It holds, by exact evaluation, ", *junction_words(result.example), ".")
    return Argument((whole,), framed(replace(claim, show=claim.possible), (), [Line("", words)]))


def with_needs(
    library: Library, results: Mapping[Claim, Result], options: Options, jobs: int | None
) -> dict[Claim, Result]:
    """The results, with what becomes of each proved claim without each of its assumptions.

    An assumption that is not needed stays out while the later ones are tried, so all can go together.
    """
    quick = Options(options.m, options.n, options.direct, min(options.timeout, _QUICK), options.up_to)
    claims = [x for x, result in results.items() if result.proof and not x.possible]
    trials: dict[Claim, list[Result | None]] = {claim: [] for claim in claims}
    for place in range(max((len(x.assume) for x in claims), default=0)):
        fewer = {x: _without(x, trials[x], results[x]) for x in claims if place < len(x.assume)}
        tried = list(dict.fromkeys(filter(None, fewer.values())))
        verdicts = dict(zip(tried, run(library, tried, quick, jobs)[0], strict=True))
        positive = {x: _with_positive_variables(x) for x in tried if x.vars and _has_no_value(verdicts[x])}
        retried = run(library, list(positive.values()), quick, jobs)[0] if positive else ()
        pairs = zip(positive, retried, strict=True)
        verdicts |= {x: result for x, result in pairs if result.counterexample and not _has_no_value(result)}
        for claim, variant in fewer.items():
            trials[claim].append(verdicts[variant] if variant else None)
    return dict(results) | {x: _with_trials(x, results[x], trials[x]) for x in claims}


def _has_no_value(trial: Result) -> bool:
    return trial.cause is Cause.UNDEFINED


def _with_positive_variables(claim: Claim) -> Claim:
    """A variable at 0 is the usual reason for a claim to have no value. A false value tells more."""
    compiled, positive = compile_claim(claim), []
    for symbol in free_symbols(compiled.original.formula()):
        name, links = written_name(symbol), [f"link{place}" for place in range(len(symbol.sides))]
        if name in map(name_of, claim.vars):
            clauses = "".join(f" for {x} in {side}" for x, side in zip(links, symbol.sides, strict=True))
            positive.append(f"all({name}[{','.join(links)}] > 0{clauses})" if links else f"{name} > 0")
    return replace(claim, assume=(*positive, *claim.assume))


def _is_spare(trial: Result | None) -> bool:
    return trial is not None and trial.verdict == "proved"


def _without(claim: Claim, earlier: Sequence[Result | None], result: Result) -> Claim | None:
    """The claim without its next assumption, unless it would then speak of fewer sizes, or of nothing."""
    assert isinstance(result.proof, Argument)
    place = len(earlier)
    kept = [text for text, trial in zip(claim.assume, earlier, strict=False) if not _is_spare(trial)]
    # With no lemmas named, a counterexample is looked for first.
    using = () if result.proof.cites(f"(H{place + 1})") else claim.using
    fewer = replace(claim, assume=(*kept, *claim.assume[place + 1 :]), using=using, expect="proved")
    if (compiled := compile_claim(claim)).links:  # the assumption may be what makes link 2 an approach
        fewer = replace(fewer, sizes=" and ".join(compiled.size_conditions))
    with suppress(InputError):
        if compile_claim(fewer).links.keys() <= compiled.links.keys():
            return fewer
    return None


def _with_trials(claim: Claim, result: Result, trials: Sequence[Result | None]) -> Result:
    assert isinstance(result.proof, Argument)
    pairs = list(zip(claim.assume, trials, strict=True))
    needed: list[dict[str, Any]] = [
        {"assume": text, "m": trial.m, "n": trial.n, "counterexample": trial.counterexample}
        | ({"reason": trial.reason} if _has_no_value(trial) else {})
        for text, trial in pairs
        if trial is not None and trial.counterexample
    ]
    return replace(
        result,
        proof=result.proof.remarking(_remarks(trials)),
        unused=tuple(text for text, trial in pairs if _is_spare(trial)),
        needed=tuple(map(Frozen, needed)),
    )


def _remarks(trials: Sequence[Result | None]) -> Iterator[Line]:
    gone: list[str] = []
    for number, trial in enumerate(trials, 1):
        without = " and ".join((*gone, label := f"(H{number})"))
        if _is_spare(trial):
            yield Line(
                label, (f"is not needed: the claim is also proved without {without if gone else 'it'}.",)
            )
            gone.append(label)
        elif trial is not None and trial.counterexample:
            outcome = "has no value (it is not shown to be false)" if _has_no_value(trial) else "fails"
            start = f"is needed: without {without if gone else 'it'}, the claim {outcome} "
            yield Line(label, (start, *junction_words(trial.counterexample), "."))
        else:
            yield Line(
                label, ("may be needed: without it, neither a proof nor a counterexample was found quickly.",)
            )
