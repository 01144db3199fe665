"""A short condition for several regimes of the paper's flux: who queues, and which exit is full."""

from collections.abc import Sequence

from symjunction.formulas.verdict import RegimeCase


def union_text(wanted: Sequence[RegimeCase], unwanted: Sequence[RegimeCase]) -> str:
    """Claim text that holds in the wanted regimes and in none of the unwanted. Nothing here proves that."""
    avoided, clauses = [set(_facts(x)) for x in unwanted], list[list[str]]()
    for facts in map(_facts, wanted):
        if not any(set(clause) <= set(facts) for clause in clauses):
            for fact in reversed(facts.copy()):
                if not any(set(facts) - {fact} <= other for other in avoided):
                    facts.remove(fact)
            clauses = [*(x for x in clauses if not set(facts) <= set(x)), facts]
    texts = [" and ".join(clause) for clause in clauses]
    return " or ".join(f"({x})" if len(texts) > 1 and " and " in x else x for x in texts)


def _facts(case: RegimeCase) -> list[str]:
    """What singles the regime out. A link queues if its demand is above its effective supply."""
    full, _, queued = case.pattern
    facts = [f"d[{a}] {'>' if a in queued else '<='} s_plus[{a}]" for a in case.domain.A]
    if full:
        b, exits = full[0], case.domain.B
        first = (f"Gamma[{b}] {'<' if other < b else '<='} Gamma[{other}]" for other in exits if other != b)
        facts += ["any(pi[b] < 0 for b in B)", " and ".join((f"pi[{b}] < 0", *first))]
    return facts
