"""Real products on the paths of a small junction: what they drop, and the points that they find."""

import time

from symjunction.decide import schedules
from symjunction.decide.questions import Question, decide
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import check_sat
from symjunction.symexec.path_schedule import path_schedule
from symjunction.symexec.paths.oracles import KernelOracle
from symjunction.terms.core import ZERO, eq, floor, lt, not_, num, or_
from symjunction.terms.evaluate import Evaluator
from symjunction.terms.statement import Statement

DOMAIN = Domain(2, 2)
d, s, C, xi = DOMAIN.inputs[:4]


def soon():
    return time.monotonic() + 60


def test_a_point_on_the_start_of_a_path_keeps_only_the_branch_that_it_takes():
    pruning = KernelOracle(DOMAIN, (), soon())
    start = (lt(d[0] * xi[0][0], s[0]), lt(ZERO, d[0]))
    assert not pruning.impossible(start, 0)
    assert pruning.impossible((*start, eq(s[0], ZERO)), 0)
    assert not pruning.impossible((*start, lt(s[0], d[0])), 0)
    assert not pruning.impossible((*start, lt(d[0], s[0])), 0)


def test_a_path_that_only_irrational_inputs_take_is_kept():
    assert not KernelOracle(DOMAIN, (), soon()).impossible((eq(d[0] * d[0], num(2)),), 0)


def test_a_point_that_rests_on_a_forgotten_floor_is_not_believed():
    question = Question(Statement(DOMAIN.hypotheses, not_(lt(d[0], floor(d[0])))), 2, 2)
    assert not decide(schedules.ONE_PATH, soon(), question).refuted


def test_one_possible_path_among_impossible_ones_is_found():
    impossible = [lt(d[a], d[a] * xi[a][b]) for a in range(2) for b in range(2)]
    assert check_sat(DOMAIN, or_(*impossible), path_schedule(DOMAIN), soon()).proved
    thin = eq(d[0] * 7, C[0] * 3 + s[1])
    point = check_sat(DOMAIN, or_(*impossible, thin), path_schedule(DOMAIN), soon()).point
    assert Evaluator(2, 2, point)(thin)
