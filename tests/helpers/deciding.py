"""Deciding a claim in this process, with no lemmas."""

from fractions import Fraction

from symjunction.api.reporting import reported
from symjunction.claims.claim import Claim
from symjunction.prove.task import Options, Task
from symjunction.prove.worker import decide_task


def decided(claim, size=(None, None), **keys):
    claim = Claim("c", claim, **keys) if isinstance(claim, str) else claim
    return reported(claim, decide_task(Task(claim, Options(*size, timeout=120, up_to=2))).result)


def numbers(data):
    return Fraction(data) if isinstance(data, str) else [numbers(x) for x in data]
