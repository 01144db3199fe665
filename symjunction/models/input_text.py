"""A model's inputs and flows, for a reader and as JSON."""

from typing import Any

from symjunction.models.model import Inputs

_INPUT_KEYS = ("C", "d", "s", "xi", "p")
_LONGEST_FRACTION = 11  # characters. A longer one is shown as a decimal


def named(inputs: Inputs) -> dict[str, Any]:
    return {key: value for key in _INPUT_KEYS if (value := getattr(inputs, key))} | dict(inputs.extra)


def interior_states(given: Inputs, interior: Inputs) -> dict[str, Any]:
    """The interior states by name. Turning proportions are named only if they are not those given."""
    turns = {} if strings(interior.xi) == strings(given.xi) else {"xi0": interior.xi}
    return {"d0": interior.d, "s0": interior.s} | turns


def strings(values: Any) -> Any:
    if isinstance(values, dict):
        return {key: strings(value) for key, value in values.items()}
    return [*map(strings, values)] if isinstance(values, list | tuple) else str(values)


def to_json(inputs: Inputs) -> dict[str, Any]:
    data: dict[str, Any] = strings(named(inputs._replace(extra=())))
    return data | ({"variables": strings(dict(inputs.extra))} if inputs.extra else {})


def text(values: Any, digits: int = 13) -> str:
    if isinstance(values, list | tuple):
        return f"({', '.join(map(text, values))})"
    short = len(str(values)) <= _LONGEST_FRACTION or abs(values) > 10**300
    return str(values) if short else f"{float(values):.{digits}g}"


def listing(values: dict[str, Any]) -> str:
    return ", ".join(f"{key} = {text(value)}" for key, value in values.items())


def describe(inputs: Inputs) -> str:
    return listing(named(inputs))
