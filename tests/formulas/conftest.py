from functools import cache

import pytest

from symjunction import formula


@pytest.fixture(scope="session")
def derived():
    """`formula`, remembering its results: each costs a second or more."""
    return cache(lambda m, n, **options: formula(m=m, n=n, **options))
