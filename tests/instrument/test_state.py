"""State between calls, clocks and random sources: named where they matter, and let be where they do not."""

import linecache
import time
from fractions import Fraction

import pytest

from symjunction import audit
from symjunction.models.domain import Domain
from symjunction.models.loading import load
from symjunction.models.model import Impure, Untraceable
from symjunction.symexec.paths.tracing import trace

IMPORTS = "import collections, datetime, functools, itertools, random, time, types, numpy as np"


def source_of(setup, body):
    lines = "".join(f"    {line}\n" for line in body.split("\n"))
    return f"{IMPORTS}\n{setup}\ndef flux(d, s, C, xi):\n    f = min(d[0], s[0])\n{lines}    return [f]\n"


def model_of(setup, body):
    source, space = source_of(setup, body), {"__name__": "stateful"}
    linecache.cache["node.py"] = (len(source), None, source.splitlines(keepends=True), "node.py")
    exec(compile(source, "node.py", "exec"), space)
    return load(space["flux"])


def traced(setup, body):
    return trace(model_of(setup, body), Domain(1, 1), time.monotonic() + 300)


COUNTER = (
    "def counter():\n n = 0\n def tick():\n  nonlocal n\n  n += 1\n  return n\n return tick\ntick = counter()"
)
SLOTS = "class Node:\n __slots__ = ('queue',)\nnode = Node()\nnode.queue = 0"


@pytest.mark.parametrize(
    ("setup", "body", "named"),
    [
        ("STEP = 0", "global STEP\nSTEP += 1\nif STEP == 5000: f = d[0]", "`STEP`"),
        ("LAST = None", "global LAST\nif LAST is not None: f = (f + LAST) / 2\nLAST = f", "`LAST`"),
        ("JAM = False", "global JAM\nif JAM: f = 0\nif d[0] > 6000: JAM = True", "`JAM`"),
        ("SEEN = set()", "if len(SEEN) == 2: f = 0\nif d[0] > 6000: SEEN.add(s[0] > 9000)", "`SEEN`"),
        ("FULL = [False]", "if FULL[0] is True: f = 0\nif d[0] > 6000: FULL[0] = True", "`FULL`"),
        ("LOG = []", "LOG.append(1)\nif len(LOG) > 5000: f = 0", "`LOG`"),
        ("LAST = collections.deque(maxlen=3)", "LAST.append(f)\nf = min(LAST)", "`LAST`"),
        ("QUEUE = np.zeros(2)", "QUEUE[0] += max(d[0] - 6000, 0)\nf += QUEUE[0]", "`QUEUE`"),
        ("ROWS = (np.zeros(2),)", "if d[0] > 6000: ROWS[0][0] += 1\nf += ROWS[0][0]", "ndarray"),
        (COUNTER, "if tick() > 5000: f = 0", "`n`"),
        (SLOTS, "node.queue += d[0] - f\nf = min(node.queue, f)", "`queue`"),
        ("class Node: calls = 0", "Node.calls += 1\nif Node.calls > 5000: f = 0", "`calls`"),
        ("def first(x, kept=[]):\n kept += [x][len(kept):]\n return kept[0]", "f = first(f)", "`kept`"),
        ("STEPS = itertools.count()", "if next(STEPS) == 5000: f = 0", "`STEPS`"),
        ("N = [0]", "N[0] += 1\nspare = 1 / (5000 - N[0])", "`N`"),
        ("MEMO = {}", "key = (*d, *s)\nMEMO[key] = MEMO.get(key, 0) + 1\nf *= MEMO[key] < 5000", "`MEMO`"),
        ("MEMO = {}", "if s[0] > 6000: MEMO[d[0], s[0]] = f\nelif len(MEMO) > 5000: f = 0", "`MEMO`"),
        ("MEMO = {}", "f = MEMO.setdefault(tuple(d), f)", "`MEMO`"),
        ("MEMO = {}", "key = (*d, *s)\nif key in MEMO: return [2 * MEMO[key]]\nMEMO[key] = f", "`MEMO`"),
        ("@functools.cache\ndef box(): return [0]", "box()[0] += d[0] > 6000\nf += box()[0]", "`box`"),
        (
            "CAP = {}\n@functools.lru_cache(1)\ndef level(x): return x / CAP['in']",
            "CAP['in'] = C[0]\nf = level(f) * C[0]",
            "`level`, which reads .*`CAP`",
        ),
        (
            "RUSH = [1]\n@functools.cache\ndef sent(x): return x / RUSH[0]",
            "RUSH[0] = 1\nif s[0] > 6000: RUSH[0] = 2\nf = sent(d[0])",
            "`sent`, which reads .*`RUSH`",
        ),
        (
            "class Node:\n @functools.cache\n def send(self, x): return min(x, self.room)\nNODE = Node()",
            "NODE.room = s[0]\nf = NODE.send(d[0])",
            "`send`, which reads .*`room`",
        ),
        ("", "get = functools.cache(lambda: f)\nget()\nf = 0 * f\nf = get()", "which reads .*`f`"),
        ("", "if random.random() < 1e-9: f = 0", r"random\(\) at line 5"),
        ("", "f += np.random.normal(0, 1e-12, 1)[0]", r"normal\(\) at line 5"),
        ("RNG = np.random.default_rng(0)", "f *= 1 + 1e-12 * RNG.random()", r"random\(\) at line 5"),
        ("", "if np.random.default_rng().random() < 1e-9: f = 0", r"random\(\) at line 5"),
        ("", "random.shuffle(C)", r"shuffle\(\) at line 5"),
        ("import array\nSTEP = array.array('d', [0])", "STEP[0] += 1\nf *= STEP[0] < 5000", "`STEP`"),
        ("import queue\nPAST = queue.Queue()", "PAST.put(1)\nf *= PAST.qsize() < 5000", "`PAST`"),
        ("tick = itertools.count().__next__", "f *= tick() < 5000", "`count`"),
        ("", "f *= collections.defaultdict(random.random)[0] < 2", "`random`"),
        ("", "if time.time() < 0: f = 0", r"time\(\) at line 5"),
        ("", "if datetime.datetime.now().hour == 25: f = 0", r"now\(\) at line 5"),
    ],
)
def test_what_is_not_a_function_of_its_inputs_is_named(setup, body, named):
    with pytest.raises(Impure, match=named):
        traced(setup, body)


@pytest.mark.parametrize(
    ("setup", "body"),
    [
        ("CALLS = 0", "global CALLS\nCALLS += 1"),
        ("TOTAL = types.SimpleNamespace(flow=0.0)", "TOTAL.flow += f"),
        ("LOG = []", "LOG.append({'flow': f, 'at': time.time()})"),
        ("WORK = [0.0]", "WORK[0] = f\nf = WORK[0]"),
        ("WORK = []", "WORK.clear()\nWORK.append(f)\nf = sum(WORK)"),
        ("WORK = [np.zeros(2)]", "WORK[0][:] = f\nf = WORK[0].max()"),
        ("PEAK = [0.0]", "PEAK[0] = max(PEAK[0], f)"),
        ("FULL = np.zeros(4, bool)", "FULL[:] = np.array([*d, *s, *C]) > 1"),
        ("WORK = {}", "WORK['f'] = f\nf = max(WORK.values())"),
        ("ONES = None", "global ONES\nif ONES is None: ONES = np.ones(2)\nf *= ONES[0]"),
        ("BY_SIZE = {}", "f *= BY_SIZE.setdefault(len(d), [1.0])[0]"),
        (
            "MEMO = {}",
            "key = (tuple(d), tuple(s), tuple(C))\nif key not in MEMO: MEMO[key] = f\nf = MEMO[key]",
        ),
        ("@functools.cache\ndef least(*x): return [min(x)]", "f = least(*d, *s)[0]"),
        ("GREEN = [1]\n@functools.cache\ndef sent(x): return x * GREEN[0]", "f = sent(f)"),
        ("", "get = functools.cache(lambda a: min(d[a], s[0]))\nf = get(0)"),
        (
            "class Node:\n @functools.cache\n def send(self, x): return min(x, self.room)",
            "node = Node()\nnode.room = s[0]\nf = node.send(d[0])",
        ),
        ("", "start = time.perf_counter()\nprint(f'{time.perf_counter() - start:.3f}')"),
        ("import logging\nLOG = logging.getLogger('node')", "LOG.warning(f'sent {f:.1f} of {d}')"),
        ("import warnings", "warnings.warn(f'sent {f}')"),
        ("", "f *= random.Random(1).random() < 2"),
        ("", "f *= np.random.default_rng(1).random() < 2"),
        ("", "np.random.seed(1)\nf *= np.random.rand() < 2"),
    ],
)
def test_state_that_changes_no_result_is_let_be(setup, body):
    found = traced(setup, body)
    assert len(found.paths) == 1 and found.paths[0].flows


def test_a_log_may_get_another_entry_on_each_path():
    assert len(traced("LOG = []", "LOG.append(sum(d[0] > k for k in range(12)))").paths) == 13


def test_a_call_leaves_nothing_behind():
    model = model_of("SENT = [0]", "SENT[0] += f\nf = SENT[0]")
    assert [model.flows([1], [1], [1, 1], [[1]]).out for _ in range(2)] == [(Fraction(1),)] * 2


def test_a_table_of_results_cannot_be_counted():
    with pytest.raises(Untraceable, match="counting"):
        traced("MEMO = {}", "MEMO[d[0], s[0]] = f\nif len(MEMO) > 5000: f = 0")


@pytest.mark.slow
def test_an_audit_gives_the_cause_for_every_requirement(tmp_path):
    (tmp_path / "node.py").write_text(source_of("STEP = [0]", "STEP[0] += 1\nf *= STEP[0] < 5000"))
    results = audit(f"{tmp_path}/node.py:flux", m=1, n=1, jobs=1).results
    reason = (
        "it is not a function of its inputs: it uses state from earlier calls, in `STEP` at line 5 of node.py"
    )
    assert {(x.verdict, x.reason) for x in results} == {("unknown", reason)}
