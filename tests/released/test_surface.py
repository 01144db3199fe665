"""A later release may add to what `surface.py` recorded, and may take nothing away."""

import json

import pytest
from surface import COMMANDS, HERE, json_shape, library_verdicts, python_names

RELEASED = json.loads((HERE / "surface.json").read_text("utf-8"))


@pytest.mark.slow
def test_every_library_claim_keeps_its_verdict():
    now = library_verdicts()
    assert {name: now.get(name) for name in RELEASED["verdicts"]} == RELEASED["verdicts"]


@pytest.mark.slow
@pytest.mark.parametrize("name", COMMANDS)
def test_json_keeps_its_keys_and_types(name):
    assert set(RELEASED["json"][name]) - set(json_shape(name)) == set()


def test_python_keeps_its_names_and_parameters():
    assert set(RELEASED["python"]) - set(python_names()) == set()
