"""Compare and name functions. Left alone, a `partial` equals only itself, and has no name."""

from collections.abc import Hashable
from functools import partial


def operator_key(operator: object) -> Hashable:
    """Give the key by which an operator is compared. It can always be hashed."""
    if type(operator) is partial:
        settings = (
            (name, operator_key(value)) for name, value in sorted(operator.keywords.items())
        )
        return operator_key(operator.func), *map(operator_key, operator.args), *settings
    try:
        hash(operator)
    except TypeError:  # such as a list, or a record that holds one
        return id(operator)
    return operator


def objective_key(objective: object) -> object:
    """Give the key by which an objective is compared. It keeps any equality of its own."""
    return operator_key(objective) if isinstance(objective, partial) else objective


def operator_name(operator: object) -> str:
    function = operator.func if isinstance(operator, partial) else operator
    return str(getattr(function, "__name__", type(function).__name__)).lstrip("_")
