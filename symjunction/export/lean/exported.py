"""What is exported of one claim, on its way from a worker to the project's files."""

from typing import NamedTuple

from symjunction.terms.statement import Size


class Example(NamedTuple):
    kind: str  # as in `example_of`
    size: tuple[int, int]
    certificate: str
    reason: str  # why there is no certificate


class Exported(NamedTuple):
    size: Size = (None, None)
    proof: str = ""  # the certificate of the kernel's theorem, which is what other proofs cite
    lemmas: tuple[str, ...] = ()
    bridge: str = ""  # the certificate that the readable statement follows
    reason: str = ""  # why one of those is missing
    example: Example | None = None

    @property
    def is_general(self) -> bool:
        """Whether it is about a theorem for every size, as a lemma has to be."""
        return self.size == (None, None) and bool(self.proof or self.reason)


def quoted(namespace: str, claim_id: str) -> str:
    """A full name in Lean. No id has a guillemet in it."""
    return f"Symjunction.{namespace}.«{claim_id}»"


def proof_name(claim_id: str, size: Size) -> str:
    return quoted("Proof", f"{claim_id} at {size[0] or 'm'}x{size[1] or 'n'}")
