"""Obligations as standalone SMT-LIB 2, for export and for a second solver."""

import time
from dataclasses import replace
from importlib.util import find_spec

from symjunction.export.spot_check import objection
from symjunction.kernel.obligation import Obligation, Proof
from symjunction.support.errors import InputError
from symjunction.support.results import DISAGREEMENT, Result


def standalone(obligation: Obligation) -> str:
    logic, *lines = obligation.smtlib
    head = ["(set-info :smt-lib-version 2.6)", logic, "(set-info :status unsat)"]
    return "\n".join([*head, *lines, "(check-sat)", "(exit)", ""])


def require_cvc5() -> None:
    if find_spec("cvc5") is None:
        raise InputError('cross-checking needs cvc5; in the checkout, run: pip install ".[cvc5]"')


def ask_cvc5(script: str, seconds: float) -> str:
    """cvc5's answer: "unsat", "sat" or "unknown". It checks its own proof of a linear problem."""
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("tlimit-per", str(max(int(seconds * 1000), 1)))
    if "(set-logic QF_L" in script:
        solver.setOption("check-proofs", "true")
        # Proving its own simplifications can take cvc5 for ever, past any time limit.
        solver.setOption("simplification", "none")
    parser = cvc5.InputParser(solver)
    # Told the expected status, cvc5 would abort on a disagreement and not report it.
    text = script.replace("(set-info :status unsat)", "").replace("(check-sat)\n(exit)", "")
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "obligation")
    while not (command := parser.nextCommand()).isNull():
        if error := command.invoke(solver, parser.getSymbolManager()).strip():
            raise RuntimeError(error)
    answer = solver.checkSat()
    return "unsat" if answer.isUnsat() else "sat" if answer.isSat() else "unknown"


def cross_checked(result: Result, proof: Proof, deadline: float) -> Result:
    """The result, which stands only if the proof's steps evaluate to true and cvc5 agrees."""
    if problem := objection(proof):
        return replace(result, verdict="unknown", reason=f"{DISAGREEMENT}: by exact evaluation, {problem}")
    for script in map(standalone, proof.obligations):
        try:
            answer = ask_cvc5(script, deadline - time.monotonic())
        except RuntimeError as error:
            return replace(result, verdict="unknown", reason=f"z3 proved it, but cvc5 failed: {error}")
        if answer == "sat":
            reason = f"{DISAGREEMENT}: cvc5 satisfies an obligation that z3 found contradictory"
            return replace(result, verdict="unknown", reason=reason)
        if answer == "unknown":
            return replace(result, verdict="unknown", reason="z3 proved it, but cvc5 gave no answer in time")
    return replace(result, method=f"{result.method}; confirmed by cvc5")
