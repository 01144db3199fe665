"""Nothing false is proved. These call the provers alone: no search for a counterexample shields them."""

import ast
import os
import random
import time
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from meaning import on_the_grid

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.library import Library, paper_claims
from symjunction.kernel.theorem import prove
from symjunction.language.syntax import parse
from symjunction.prove.attempts.rounds import Prover
from symjunction.prove.task import Options, Task
from symjunction.search import find
from symjunction.tactics.strategy import Strategy

# A longer run: SYMJUNCTION_SOUNDNESS=30 pytest tests/prover
EFFORT = int(os.environ.get("SYMJUNCTION_SOUNDNESS", "1"))
LIBRARY = Library()
SIZES = [(1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (3, 2), (2, 3)]


def proved_at(claim, m, n, seconds=60, thorough=False):
    return prove(compile_claim(claim).statement, (m, n), (), Strategy(time.monotonic() + seconds, thorough))


def proved_for_every_size(claim, seconds, thorough=True):
    task = Task(claim, Options(), tuple(LIBRARY.claims[name] for name in claim.lemmas))
    prover, deadline = Prover(task, compile_claim(claim).statement), time.monotonic() + seconds
    return prover.rounds(2, deadline) if thorough else prover.briefly(deadline)


def fails_on_the_grid(claim, m, n, points):
    statement, rng = compile_claim(claim).statement, random.Random(0)
    return any(find.breaks(statement, m, n, on_the_grid(statement, m, n, rng)) for _ in range(points))


# Random claims compare quantities of one kind, so that a good share are true or nearly so.
LEVELS = ["0", "1", "theta", "Theta", "delta[a]", "f[a] / C[a]", "gamma(b, {a})", "gamma(b, A)", "Gamma[b]"]
LEVELS += ["max(delta[l] for l in A)", "min(delta[l] for l in A if l <= a)", "f[a] / d[a]", "xi[a,b]"]
FLOWS = ["0", "d[a]", "f[a]", "C[a]", "theta * C[a]", "f[a] * xi[a,b]", "d[a] * xi[a,b]", "f[b]", "s[b]"]
FLOWS += ["sum(d[l] for l in A)", "sum(f[l] for l in A if l != a)", "pi[b]", "sum(f[l] for l in A)"]


@st.composite
def comparisons(draw):
    kind = st.sampled_from(draw(st.sampled_from([LEVELS, FLOWS])))
    left, right = draw(kind), draw(kind)
    left = draw(st.sampled_from([left, left, f"min({left}, {draw(kind)})", f"{left} - {draw(kind)}"]))
    right = draw(st.sampled_from([right, right, f"max({right}, {draw(kind)})", f"{right} + {draw(kind)}"]))
    return f"{left} {draw(st.sampled_from(['<=', '<=', '<=', '<', '==']))} {right}"


@st.composite
def random_claims(draw):
    body = draw(comparisons())
    body = draw(st.sampled_from([body, body, f"implies({draw(comparisons())}, {body})"]))
    outer, inner = draw(st.sampled_from([("all", "all"), ("all", "all"), ("all", "any"), ("any", "all")]))
    return Claim("random", f"{outer}({inner}({body} for a in A) for b in B)")


@pytest.mark.slow
def test_no_random_claim_proved_at_a_size_fails_on_an_exact_grid():
    proved = []

    @settings(max_examples=120 * EFFORT)
    @given(random_claims(), st.sampled_from(SIZES[:5]))
    def run(claim, size):
        if proved_at(claim, *size):
            proved.append(claim)
            assert not fails_on_the_grid(claim, *size, points=40)

    run()
    assert len(proved) > 10


@pytest.mark.slow
def test_no_random_claim_proved_for_every_size_fails_at_a_size():
    proved = []

    @settings(max_examples=50 * EFFORT)
    @given(random_claims())
    def run(claim):
        if proved_for_every_size(claim, 2, thorough=False):
            proved.append(claim)
            assert not any(fails_on_the_grid(claim, *size, points=6) for size in SIZES)
            assert proved_at(claim, 2, 2, thorough=True)

    run()
    assert len(proved) > 5


RELATIONS = {
    ast.LtE: [ast.Lt, ast.GtE], ast.GtE: [ast.Gt, ast.LtE], ast.Lt: [ast.Gt, ast.LtE],
    ast.Gt: [ast.Lt, ast.GtE], ast.Eq: [ast.Lt, ast.Gt],
}  # fmt: skip
NAMES = {"min": "max", "max": "min", "any": "all", "theta": "Theta", "Theta": "theta"}


def changed(text):
    """The text with one relation flipped or tightened, or one name swapped, in each possible way."""
    tree = parse(text).tree
    for node in ast.walk(tree):
        for index, relation in enumerate(node.ops if isinstance(node, ast.Compare) else ()):
            for other in RELATIONS.get(type(relation), ()):
                node.ops[index] = other()
                yield ast.unparse(tree)
            node.ops[index] = relation
        if isinstance(node, ast.Name) and (name := node.id) in NAMES:
            node.id = NAMES[name]
            yield ast.unparse(tree)
            node.id = name


def mutants():
    found = []
    for claim in (claim for claim in paper_claims() if claim.expect == "proved"):
        found += [replace(claim, show=text) for text in changed(claim.show)]
        found += [replace(claim, assume=tuple(h for h in claim.assume if h != x)) for x in claim.assume]
    random.Random(0).shuffle(found)
    return found


@pytest.mark.slow
@pytest.mark.parametrize("part", range(2))
def test_no_false_mutant_of_the_library_is_proved(part):
    false, chosen = 0, mutants()[part::2][: 40 * EFFORT]
    for mutant in chosen:
        compiled = compile_claim(mutant)
        for size in (size for size in SIZES[:4] if compiled.stated_for(*size)):
            if find.counterexample(compiled.statement, *size, time.monotonic() + 60, False) is not None:
                false += 1
                assert not proved_at(mutant, *size), (mutant.id, mutant.show, mutant.assume)
                assert not proved_for_every_size(mutant, 0.3), (mutant.id, mutant.show, mutant.assume)
                break
    assert false > len(chosen) / 2


TRAPS = {
    # Each holds at the first size and fails at the second.
    "all(a == 1 or a == m for a in A)": ((2, 1), (3, 1)),
    "sum(d[a] for a in A) <= 2 * max(d[a] for a in A)": ((2, 2), (3, 1)),
    "sum(f[a] for a in A) <= 4 * max(C[a] for a in A)": ((4, 1), (5, 1)),
    "all(any(xi[a,b] >= 1/2 for b in B) for a in A)": ((3, 2), (1, 3)),
    "all(len(S) <= 4 for S in subsets(A))": ((4, 1), (5, 1)),
    "all(S == A or len(S) == 1 for S in subsets(A))": ((2, 1), (3, 1)),
    "implies(all(d[a] * d[1] >= 4 for a in A), m < 4 or d[1] >= 4)": ((3, 1), (4, 1)),
    # Weights that may be zero or negative
    "all(sum(d[a] * C[a] for a in S) > 0 for S in subsets(A))": (None, (1, 1)),
    "sum((d[a] - 1) * f[a] for a in A) <= sum((d[a] - 1) * d[a] for a in A)": (None, (1, 1)),
    "implies(sum(d[a] * f[a] for a in A) == 0, all(f[a] == C[a] or d[a] == 0 for a in A))": (None, (1, 1)),
    "sum(pi[b] * f[b] for b in B) <= sum(pi[b] * s[b] for b in B)": (None, (1, 2)),
    # Filters that may keep nothing
    "sum(C[a] for a in A if d[a] > 0) > 0": (None, (1, 1)),
    "max(delta[a] for a in A if delta[a] > theta) >= 0": (None, (1, 1)),
    "all(gamma(b, A - S) <= Gamma[b] for b in B for S in subsets(A))": (None, (1, 1)),
    "all(min(C[l] for l in A if l != a) >= 0 for a in A)": ((2, 1), (1, 1)),
    "all(C[a + 1] > 0 and d[a + 1] == d[a + 1] for a in A)": (None, (1, 1)),
    "d[1] / d[1] == 1 or d[1] == 0": (None, (1, 1)),
    "0 * (1 / d[1]) == 0": (None, (1, 1)),
    "any(1 / (2 - a) > 0 for a in {1, 2})": (None, (1, 1)),
    "any(C[i] / (m + 1 - i) > 0 for i in A | B)": (None, (1, 1)),
    "all(at(d[a + 1], d=lambda a: 0) == 0 for a in A)": (None, (1, 1)),
}


@pytest.mark.slow
@pytest.mark.parametrize("text", TRAPS)
def test_a_trap_is_not_proved(text):
    claim, (holds, fails) = Claim("trap", text), TRAPS[text]
    statement = compile_claim(claim).statement
    assert find.counterexample(statement, *fails, time.monotonic() + 60, thorough=True) is not None
    assert not proved_at(claim, *fails)
    assert not proved_for_every_size(claim, 0.5)
    assert holds is None or proved_at(claim, *holds, thorough=True)
