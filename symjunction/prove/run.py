"""Deciding many claims in parallel, and withholding a proof until the lemmas under it are proved."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.guidance import given_use, hints, lemma_id
from symjunction.claims.library import Library
from symjunction.prove.available_lemmas import lemmas_at_hand
from symjunction.prove.task import Options, Task
from symjunction.prove.worker import Reply, decide_task, for_every_size
from symjunction.support.results import DISAGREEMENT, Result
from symjunction.support.workers import WorkerLost, Workers, core_count

Progress = Callable[[int, int], None]

GRACE = 2.0  # seconds for a worker to start, and to report what it established in its time
FAILURES = (WorkerLost, MemoryError, RecursionError)  # these leave one claim unknown, and the run goes on
_TICK = 0.5  # seconds between reports of progress


def run(
    library: Library,
    claims: Sequence[Claim],
    options: Options,
    jobs: int | None,
    progress: Progress | None,
    on_result: Callable[[Claim, Result], None] | None = None,
) -> tuple[list[Result], list[Reply]]:
    """The claims' results in order, and the final replies for them and for every lemma used.

    `on_result` gets each claim's result as soon as it is final.
    """
    planner = _Planner(library, options)
    tasks = [planner.task(claim, options) for claim in claims]
    asked = set(tasks)
    with Workers(jobs, options.timeout + GRACE) as workers:
        session = _Run(planner, workers, jobs or core_count(), tasks)
        for task in session.settle(progress):
            if on_result and task in asked:
                on_result(task.claim, session.settled[task].result)
    return [session.settled[task].result for task in tasks], [session.settled[x] for x in session.wanted]


class _Planner:
    """Makes a task of each claim, with the lemmas that it may use."""

    def __init__(self, library: Library, options: Options) -> None:
        self.library = library
        self.for_lemmas = replace(options, m=None, n=None, direct=False)

    def task(self, claim: Claim, options: Options) -> Task:
        if not self.library.ships(claim):
            self._validate(claim, options)
        return Task(claim, options, lemmas_at_hand(self.library, claim))

    def _validate(self, claim: Claim, options: Options) -> None:
        compiled = compile_claim(claim)
        if options.m and options.n:
            compiled.require_links(options.m, options.n)
        hints(compiled)
        for entry in claim.using:
            given_use(compiled, entry, compile_claim(self.library.claims[lemma_id(entry)]))

    def under(self, task: Task, result: Result) -> list[Task]:
        """The tasks for the lemmas that a result rests on: the very claims that its worker was given."""
        offered = {lemma.id: lemma for lemma in task.lemmas}
        return [self.task(offered[name], self.for_lemmas) for name in result.using]


class _Run:
    def __init__(self, planner: _Planner, workers: Workers, jobs: int, tasks: Sequence[Task]) -> None:
        self.planner, self.workers, self.jobs = planner, workers, jobs
        self.wanted = dict.fromkeys(tasks)
        self.settled: dict[Task, Reply] = {}
        self._queue = deque(self.wanted)
        self._sent: set[Task] = set()
        self._pending: dict[Future[Reply], Task] = {}
        self._waiting: dict[Task, tuple[Reply, list[Task]]] = {}  # for these lemmas
        self._lost: dict[Task, set[str]] = defaultdict(set)  # lemmas that the prover chose, and that failed
        self._failed_proofs: dict[Task, Reply] = {}  # what stands unless a counterexample is found
        # A lemma that is also asked for at a size is decided there first, which usually proves it for all.
        self._at_size = {replace(x, options=planner.for_lemmas): x for x in tasks if x.options.m}
        self._general: dict[Task, Reply] = {}

    def settle(self, progress: Progress | None) -> Iterator[Task]:
        """Each task, once its reply is final."""
        while self._send():
            for future in wait(self._pending, _TICK, FIRST_COMPLETED).done:
                task = self._pending.pop(future)
                self._receive(task, _reply(future, task))
            yield from self._ready()
            if progress:
                progress(len(self.settled), len(self.wanted))
        for task, (reply, _) in self._waiting.items():
            self._conclude(task, _withheld(reply, "its lemmas rest on each other"))
            yield task

    def _send(self) -> bool:
        """Keep the workers busy, and no more, so that a lemma can still go first. Say whether any is."""
        while self._queue and len(self._pending) < 2 * self.jobs:
            task = self._queue.popleft()
            if task not in self._sent:
                self._sent.add(task)
                self._pending[self.workers.submit(decide_task, task)] = task
        return bool(self._pending)

    def _receive(self, task: Task, reply: Reply) -> None:
        if task in self._failed_proofs and reply.result.verdict not in ("refuted", "proved"):
            reply, lemmas = self._failed_proofs[task], []
        else:
            lemmas = self.planner.under(task, reply.result)
        self._waiting[task] = reply, lemmas
        self.wanted |= dict.fromkeys(lemmas)
        for lemma in reversed(lemmas):
            self._ask(lemma)
        as_lemma = replace(task, options=self.planner.for_lemmas)
        if task.options.m and self._at_size.pop(as_lemma, None):
            if general := for_every_size(task, reply):
                self._general[as_lemma] = general
            if as_lemma in self.wanted:
                self._ask(as_lemma)

    def _ask(self, lemma: Task) -> None:
        if lemma in self._general:
            self._sent.add(lemma)
            self._receive(lemma, self._general.pop(lemma))
        else:
            self._queue.appendleft(self._at_size.get(lemma, lemma))

    def _ready(self) -> Iterator[Task]:
        while ready := [
            x for x, (_, under) in self._waiting.items() if all(y in self.settled for y in under)
        ]:
            for task in ready:
                reply, under = self._waiting.pop(task)
                lemmas = [self.settled[lemma].result for lemma in under]
                if failed := [lemma for lemma in lemmas if lemma.verdict != "proved"]:
                    self._without(task, reply, failed)
                else:
                    self._conclude(task, reply)
                    yield task

    def _without(self, task: Task, reply: Reply, failed: list[Result]) -> None:
        """Decide the claim again, now that its proof has lost some lemmas."""
        names = {lemma.id for lemma in failed}
        if names.isdisjoint(task.claim.lemmas):
            self._lost[task] |= names
            again = replace(task, lemmas=tuple(x for x in task.lemmas if x.id not in self._lost[task]))
        else:
            # A false lemma proves anything, so the claim may well be false: look for a counterexample.
            missing = "; ".join(f"{lemma.id}, which is {_standing(lemma)}" for lemma in failed)
            self._failed_proofs[task] = _withheld(reply, f"it rests on {missing}")
            again = Task(replace(task.claim, using=(), expect="refuted"), task.options)
        self._pending[self.workers.submit(decide_task, again)] = task

    def _conclude(self, task: Task, reply: Reply) -> None:
        claim = task.claim
        result = replace(reply.result, source=claim.source, title=claim.title, expected=claim.expect)
        self.settled[task] = reply._replace(result=result)


def _withheld(reply: Reply, reason: str) -> Reply:
    return Reply(replace(reply.result, verdict="unknown", method="", reason=reason))


def _standing(lemma: Result) -> str:
    return f"{lemma.verdict} ({DISAGREEMENT})" if DISAGREEMENT in lemma.reason else lemma.verdict


def _reply(future: Future[Reply], task: Task) -> Reply:
    try:
        return future.result()
    except FAILURES as cause:
        return Reply(Result(task.claim.id, "unknown", m=task.options.m, n=task.options.n, reason=why(cause)))


def why(cause: Exception) -> str:
    """The reason to give for one of the FAILURES."""
    return str(cause) if isinstance(cause, WorkerLost) else "the claim is too large to work on"
