"""Obligations as standalone SMT-LIB 2, for export and for a second solver."""

import time
from importlib.util import find_spec

from symjunction.export.spot_check import false_step
from symjunction.kernel.log import obligations
from symjunction.kernel.obligation import Obligation
from symjunction.kernel.theorem import Theorem
from symjunction.support.errors import InputError
from symjunction.support.results import DISAGREEMENT, Cause


def standalone(obligation: Obligation) -> str:
    logic, *lines = obligation.smtlib
    head = ["(set-info :smt-lib-version 2.6)", logic, "(set-info :status unsat)"]
    return "\n".join([*head, *lines, "(check-sat)", "(exit)", ""])


def scripts_of(theorem: Theorem) -> tuple[tuple[str, str], ...]:
    """Each obligation's name and text."""
    return tuple((obligation.goal.name, standalone(obligation)) for _, obligation in obligations(theorem))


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


def objection(theorem: Theorem, deadline: float) -> tuple[str, Cause | None] | None:
    """Why a proof is not confirmed; None if its steps evaluate to true and cvc5 agrees."""
    for step, obligation in obligations(theorem):
        if problem := false_step(step, obligation):
            return f"{DISAGREEMENT}: by exact evaluation, {problem}", Cause.SOLVERS_DISAGREE
        try:
            answer = ask_cvc5(standalone(obligation), deadline - time.monotonic())
        except RuntimeError as error:
            return f"z3 proved it, but cvc5 failed: {error}", None
        if answer == "sat":
            problem = "cvc5 satisfies an obligation that z3 found contradictory"
            return f"{DISAGREEMENT}: {problem}", Cause.SOLVERS_DISAGREE
        if answer == "unknown":
            return "z3 proved it, but cvc5 gave no answer in time", None
    return None
