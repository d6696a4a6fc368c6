"""What the class behind a config key says of it: its default, and whether it takes a value."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from lnsexp.design.components import PASSED_ON, TARGET, locate, passthrough_of
from lnsexp.design.configs import Config
from lnsexp.design.grid import flatten
from lnsexp.design.options import Budget
from lnsexp.design.space import UNKNOWN
from lnsexp.parameters import ParameterError, Parameters, conformed_value


def default_of(config: Config, key: str) -> Any:
    """The value that a cell has where the sweep gives none, or UNKNOWN."""
    value = flatten(config).get(key, UNKNOWN)
    if value is UNKNOWN and key.startswith(PASSED_ON) and (solver := passthrough_of(config)):
        known = solver.solver_default(key.removeprefix(PASSED_ON))
        value = UNKNOWN if known is None else known
    elif value is UNKNOWN and (found := _field(config, key)) and found[1].default is not dataclasses.MISSING:
        value = found[1].default
    try:
        return value if value is UNKNOWN else conformed(config, key, value)
    except ParameterError:  # as for an interpolation
        return UNKNOWN


def conformed(config: Config, key: str, value: Any) -> Any:
    """The value as a cell would spell it. One that the key takes in no cell raises ParameterError."""
    try:
        if key.startswith(PASSED_ON) and (solver := passthrough_of(config)):
            return solver.solver_value(key.removeprefix(PASSED_ON), value)
        found = _field(config, key)
        return value if found is None or isinstance(found[1].default, Parameters) else conformed_value(*found, value)
    except ParameterError as error:
        raise ParameterError(key, value, error.reason) from None


def _field(config: Config, key: str) -> tuple[type, dataclasses.Field[Any]] | None:
    top, *path = key.split(".")
    node: Any = config.get(top)
    owner: Any = Budget if top == "budget" else None
    found = None
    for name in path:
        node = node if isinstance(node, Mapping) else {}
        owner = locate(str(node[TARGET])) if TARGET in node else owner
        fields = {field.name: field for field in dataclasses.fields(owner)} if dataclasses.is_dataclass(owner) else {}
        if name not in fields:
            return None
        found, owner, node = (owner, fields[name]), type(fields[name].default), node.get(name)
    return found
