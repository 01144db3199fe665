"""Numbers of more digits than `str` and `int` will convert."""

from fractions import Fraction

from symjunction.claims.claim import Claim
from symjunction.prove.task import Options, Task
from symjunction.prove.worker import decide_task
from symjunction.search.algebraic import real_roots
from symjunction.terms.numbers import fraction, spelt


def decided(show):
    return decide_task(Task(Claim("c", show), Options(1, 1))).result


def test_to_text_and_back():
    number = Fraction(-(10**6400), 3)
    assert spelt(number) == f"-1{'0' * 6400}/3"
    assert fraction(spelt(number)) == number


def test_a_claim_with_a_long_coefficient_is_decided():
    assert decided("((1e100*d[1])**8)**8 >= -s[2]").verdict == "proved"
    refuted = decided("((1e100*d[1])**8)**8 <= s[2]")
    assert refuted.verdict == "refuted"
    assert (10**100 * Fraction(refuted.counterexample["d"][0])) ** 64 > Fraction(
        refuted.counterexample["s"][0]
    )


def test_an_irrational_number_that_no_float_holds():
    (root,) = real_roots([([Fraction(1), Fraction(0), Fraction(-2)], 1)])
    assert f"{root * 10**400:.6g}" == "1.41421e+400"
