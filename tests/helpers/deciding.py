"""Deciding a claim in this process."""

from dataclasses import replace
from fractions import Fraction

from symjunction.api.reporting import reported
from symjunction.claims.claim import Claim
from symjunction.prove.task import Options, Task
from symjunction.prove.worker import decide_task


def decided(claim, size=(None, None), timeout=120, **keys):
    claim = Claim("c", claim, **keys) if isinstance(claim, str) else claim
    return reported(claim, decide_task(Task(claim, Options(*size, timeout=timeout, up_to=2))).result)


def granting_lemmas(task):
    """The result that a task gets if the lemmas that its proof leaves open are proved."""
    result, proof, *_ = decide_task(task)
    return replace(result, verdict="proved" if proof.witness else "vacuous") if proof else result


def numbers(data):
    return Fraction(data) if isinstance(data, str) else [numbers(x) for x in data]
