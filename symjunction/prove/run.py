"""Deciding many claims in parallel, and cutting each proof's lemmas in once they are proved."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial

from symjunction.claims.claim import Claim, compile_claim, lemma_id
from symjunction.claims.guidance import given_use, hints
from symjunction.claims.library import Library
from symjunction.prove.available_lemmas import available_lemmas
from symjunction.prove.sizes import describe
from symjunction.prove.task import Options, Task
from symjunction.prove.verdict import Outcome, concluded
from symjunction.prove.worker import decide_task
from symjunction.support.budget import GRACE
from symjunction.support.results import DISAGREEMENT, Cause, Method, Result
from symjunction.support.runner import InProcess, Progress, Runner
from symjunction.support.workers import WorkerLost, Workers, core_count

FAILURES = (WorkerLost, MemoryError, RecursionError)  # these leave one claim unknown, and the run goes on


def run(
    library: Library,
    claims: Sequence[Claim],
    options: Options,
    jobs: int | None = None,
    progress: Progress | None = None,
    on_result: Callable[[Claim, Result], None] | None = None,
) -> tuple[list[Result], list[Outcome]]:
    """The claims' results in order, and the final outcomes: theirs first, then that of every lemma used.

    `on_result` gets each claim's result as soon as it is final.
    """
    with Workers(jobs, options.timeout + GRACE) as workers:
        session = _Run(library, claims, options, Runner(workers, 2 * (jobs or core_count())))
        asked = set(session.tasks)
        for task in session.settle(progress):
            if on_result and task in asked:
                on_result(task.claim, session.settled[task].result)
    return [session.settled[task].result for task in session.tasks], [
        session.settled[x] for x in session.wanted
    ]


def run_here(ids: Sequence[str], options: Options) -> list[Outcome]:
    """The outcomes of some of the library's claims, decided with their lemmas in this process."""
    library = Library()
    session = _Run(library, [library.claims[name] for name in ids], options, Runner(InProcess(), 1))
    list(session.settle(None))
    return [session.settled[task] for task in session.tasks]


def _validate(claim: Claim, options: Options, library: Library) -> None:
    compiled = compile_claim(claim)
    if options.m and options.n:
        compiled.require_links(options.m, options.n)
    hints(compiled)
    for entry in claim.using:
        given_use(compiled, entry, compile_claim(library.claims[lemma_id(entry)]))


class _Run:
    def __init__(
        self, library: Library, claims: Sequence[Claim], options: Options, runner: Runner[Task]
    ) -> None:
        self.library, self.runner = library, runner
        self.for_lemmas = replace(options, m=None, n=None, direct=False)
        self.tasks = [self._task(claim, options) for claim in claims]
        self.wanted = dict.fromkeys(self.tasks)
        self.settled: dict[Task, Outcome] = {}
        self._asked = set(self.wanted)
        self._waiting: dict[Task, tuple[Outcome, list[Task]]] = {}  # for these lemmas
        self._lost: dict[Task, set[str]] = defaultdict(set)  # lemmas that the prover chose, and that failed
        self._failed_proofs: dict[Task, Outcome] = {}  # what stands unless a counterexample is found
        # A lemma that is also asked for at a size is decided there first, which usually proves it for all.
        self._at_size = {replace(x, options=self.for_lemmas): x for x in self.tasks if x.options.m}
        self._general: dict[Task, Outcome] = {}
        for task in self.wanted:
            runner.add(task, partial(decide_task, task))

    def _task(self, claim: Claim, options: Options) -> Task:
        if not self.library.ships(claim):
            _validate(claim, options, self.library)
        return Task(claim, options, available_lemmas(self.library, claim))

    def settle(self, progress: Progress | None) -> Iterator[Task]:
        """Each task, once its outcome is final."""

        def tick() -> None:
            if progress:
                progress(len(self.settled), len(self.wanted))

        for task, future in self.runner.finished(tick):
            self._receive(task, _outcome(future, task))
            yield from self._ready()
        for task, (outcome, _) in self._waiting.items():
            self._conclude(task, outcome.withheld("its lemmas rest on each other"))
            yield task

    def _receive(self, task: Task, outcome: Outcome) -> None:
        if task in self._failed_proofs and outcome.result.verdict not in ("refuted", "proved"):
            outcome, lemmas = self._failed_proofs[task], []
        else:
            offered = {lemma.id: lemma for lemma in task.lemmas}
            lemmas = [self._task(offered[name], self.for_lemmas) for name in outcome.result.using]
        self._waiting[task] = outcome, lemmas
        self.wanted |= dict.fromkeys(lemmas)
        for lemma in reversed(lemmas):
            self._ask(lemma)
        as_lemma = replace(task, options=self.for_lemmas)
        if task.options.m and self._at_size.pop(as_lemma, None):
            if outcome.proof and outcome.proof.witness and outcome.result.way is Method.EVERY_SIZE:
                result = replace(outcome.result, m=None, n=None, sizes=describe(compile_claim(task.claim)))
                self._general[as_lemma] = outcome._replace(result=result)
            if as_lemma in self.wanted:
                self._ask(as_lemma)

    def _ask(self, lemma: Task) -> None:
        """Have a lemma decided next, unless that is under way or done."""
        if lemma in self._general:
            self._asked.add(lemma)
            self._receive(lemma, self._general.pop(lemma))
            return
        task = self._at_size.get(lemma, lemma)
        if task not in self._asked or self.runner.drop(task):
            self._asked.add(task)
            self.runner.add(task, partial(decide_task, task), first=True)

    def _ready(self) -> Iterator[Task]:
        while ready := [
            x for x, (_, under) in self._waiting.items() if all(y in self.settled for y in under)
        ]:
            for task in ready:
                outcome, under = self._waiting.pop(task)
                lemmas = [self.settled[lemma] for lemma in under]
                outcome = concluded(
                    outcome, *(x.proof.theorem for x in lemmas if x.proof and x.proof.theorem)
                )
                theorem = outcome.proof and outcome.proof.theorem
                still_open = {x.name for x in theorem.hypotheses} if theorem else set()
                if failed := [
                    x.result for x in lemmas if x.result.verdict != "proved" or x.result.id in still_open
                ]:
                    self._without(task, outcome, failed)
                else:
                    self._conclude(task, outcome)
                    yield task

    def _without(self, task: Task, outcome: Outcome, failed: list[Result]) -> None:
        """Decide the claim again, now that its proof has lost some lemmas."""
        names = {lemma.id for lemma in failed}
        if names.isdisjoint(task.claim.lemmas):
            self._lost[task] |= names
            again = replace(task, lemmas=tuple(x for x in task.lemmas if x.id not in self._lost[task]))
        else:
            # A false lemma proves anything, so the claim may well be false: look for a counterexample.
            missing = "; ".join(f"{lemma.id}, which is {_standing(lemma)}" for lemma in failed)
            disputes = (Cause.SOLVERS_DISAGREE, Cause.READINGS_DISAGREE)
            cause = next((lemma.cause for lemma in failed if lemma.cause in disputes), None)
            self._failed_proofs[task] = outcome.withheld(f"it rests on {missing}", cause)
            again = Task(replace(task.claim, using=(), expect="refuted"), task.options)
        self.runner.add(task, partial(decide_task, again), first=True)

    def _conclude(self, task: Task, outcome: Outcome) -> None:
        claim = task.claim
        result = replace(outcome.result, source=claim.source, title=claim.title, expected=claim.expect)
        self.settled[task] = outcome._replace(result=result)


def _standing(lemma: Result) -> str:
    if lemma.verdict == "proved":
        return "proved only with witnesses that its text does not give"
    return f"{lemma.verdict} ({DISAGREEMENT})" if lemma.cause is Cause.SOLVERS_DISAGREE else lemma.verdict


def _outcome(future: Future[Outcome], task: Task) -> Outcome:
    try:
        return future.result()
    except FAILURES as cause:
        (m, n), assumes = task.options.size, compile_claim(task.claim).assumes
        return Outcome(Result(task.claim.id, "unknown", m=m, n=n, reason=why(cause), assumes=assumes))


def why(cause: Exception) -> str:
    """The reason to give for one of the FAILURES."""
    return str(cause) if isinstance(cause, WorkerLost) else "the claim is too large to work on"
