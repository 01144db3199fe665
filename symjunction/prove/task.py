"""One claim to decide, with all that a worker process needs for it."""

from dataclasses import dataclass, field

from symjunction.claims.claim import Claim
from symjunction.support.budget import checked_timeout
from symjunction.support.errors import InputError
from symjunction.terms.expand import MAX_EXPANDED_LINKS
from symjunction.terms.statement import Size

DEFAULT_TIMEOUT = 60.0
MAX_SIZE = 1_000_000


@dataclass(frozen=True)
class Options:
    m: int | None = None
    n: int | None = None
    direct: bool = False
    timeout: float = DEFAULT_TIMEOUT
    up_to: int = 3  # with no size, look for counterexamples up to this many links a side
    seed: int = 0
    keep_scripts: bool = False
    cross_check: bool = False
    lean: bool = False  # whether outcomes come back with their proofs for Lean
    keep_logs: bool = False  # whether theorems come back from the workers with their proofs

    def __post_init__(self) -> None:
        if (self.m is None) != (self.n is None):
            raise InputError("give both m and n, or neither for every size")
        for name, value in (("m", self.m), ("n", self.n)):
            if value is not None and not (isinstance(value, int) and 1 <= value <= MAX_SIZE):
                raise InputError(f"{name} must be a whole number from 1 to {MAX_SIZE:,}, not {value!r}")
        if self.direct and self.m is None:
            raise InputError("a direct proof expands the claim at one size: give m and n")
        if self.direct and not self.can_expand:
            raise InputError(
                f"expansion is limited to {MAX_EXPANDED_LINKS} links a side, not {self.m}×{self.n}"
            )
        if not 1 <= self.up_to <= MAX_EXPANDED_LINKS:
            raise InputError(
                f"the search goes up to between 1 and {MAX_EXPANDED_LINKS} links a side, not {self.up_to}"
            )
        checked_timeout(self.timeout)
        if not 0 <= self.seed < 2**32:
            raise InputError(f"the seed must be from 0 to {2**32 - 1}")

    @property
    def size(self) -> Size:
        return self.m, self.n

    @property
    def can_expand(self) -> bool:
        return self.m is not None and self.n is not None and max(self.m, self.n) <= MAX_EXPANDED_LINKS


@dataclass(frozen=True)
class Task:
    claim: Claim
    options: Options
    lemmas: tuple[Claim, ...] = field(default=(), hash=False)  # all that its proof may rest on

    @property
    def unguided(self) -> bool:
        """Whether this is a user's claim with no `using`: one that may well be false."""
        return bool(self.lemmas) and not self.claim.using
