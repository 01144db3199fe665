"""Numbers to text and back, at any length: `str` and `int` refuse more than 4,300 digits."""

from decimal import Decimal
from fractions import Fraction


def digits(value: int) -> str:
    return str(value if value.bit_length() < 2000 else Decimal(value))  # Decimal is the slower


def whole(text: str) -> int:
    return int(text) if len(text) < 600 else int(Decimal(text))


def fraction(text: str) -> Fraction:
    top, _, bottom = text.partition("/")
    return Fraction(whole(top), whole(bottom or "1"))


def spelt(value: object) -> str:
    """What `str` would give, were there no limit."""
    if isinstance(value, bool) or not isinstance(value, int | Fraction):
        return str(value)
    top = digits(value.numerator)
    return top if value.denominator == 1 else f"{top}/{digits(value.denominator)}"
