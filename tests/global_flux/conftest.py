import runpy
from functools import cache
from pathlib import Path

import pytest

from symjunction import formula

RULES = Path(__file__).parents[2] / "examples" / "local_rules.py"


@pytest.fixture(scope="session")
def rules():
    return runpy.run_path(str(RULES))


@pytest.fixture(scope="session")
def spec():
    return lambda name: f"{RULES}:{name}"


@pytest.fixture(scope="session")
def global_flux(spec):
    """The global flux of one of the example rules, derived once."""
    return cache(
        lambda name, m, n, **options: formula(m=m, n=n, model=spec(name), global_flux=True, **options)
    )


@pytest.fixture(scope="session")
def as_function():
    def run(found):
        module = {}
        exec(found.format("python"), module)
        return module["flux"]

    return run
