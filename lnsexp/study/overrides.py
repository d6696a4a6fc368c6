"""The command line, in Hydra's override grammar, as a grid."""

import itertools
import json
import re
from collections.abc import Sequence
from typing import Any

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, QuotedString
from hydra.errors import HydraException

from lnsexp.errors import InputError
from lnsexp.study.grid import Levels, flatten

MAX_LEVELS = 100_000

# Their values are names and paths, which may hold spaces, accents and brackets that the grammar would refuse.
_PATH_KEYS = re.compile(r"\+*(sweep|out|data_dir|instances)=([^'\"\[].*)", re.DOTALL)


def is_for_hydra(argument: str) -> bool:
    return argument.lstrip("+~").startswith(("hydra.", "hydra/"))


def parse_overrides(arguments: Sequence[str], loader: ConfigLoader) -> Levels:
    """The last mention of a key wins. A leading `+` changes nothing, since we know which keys may be added."""
    levels: Levels = {}
    for argument in arguments:
        if not is_for_hydra(argument):
            levels |= _parse(argument, loader)
    return levels


def as_argument(key: str, *values: Any) -> str:
    """The override that gives a key these levels."""
    return f"{key}={','.join(map(_as_element, values))}"


def _parse(argument: str, loader: ConfigLoader) -> Levels:
    path = _PATH_KEYS.fullmatch(argument)
    if path and "," not in path[2] and path[2] != "null" and not path[2].startswith(("choice(", "range(")):
        return {path[1]: [path[2]]}
    try:
        (override,) = OverridesParser.create(loader).parse_overrides([argument])
    except HydraException as error:
        if path:
            return {path[1]: path[2].split(",")}
        cause = str(error).splitlines()[0] if "=" in argument else "expected KEY=VALUE"
        raise InputError(f"{argument}: {cause}. Text with special characters needs quotes: \"key='a (b)'\".") from None
    key = override.key_or_group
    if override.is_delete() or override.package is not None:
        raise InputError(f"{argument}: a key cannot be deleted or moved to a package. To unset it, use {key}=null.")
    if not override.is_sweep_override():
        return {key: [value] for key, value in flatten({key: override.value()}).items()}
    return {key: _sweep_levels(override, argument)}


def _sweep_levels(override: Override, argument: str) -> list[Any]:
    if not override.is_discrete_sweep():
        raise InputError(f"{argument}: a factor needs a list of levels, such as 1,4,8 or range(1,9).")
    values = list(itertools.islice(override.sweep_iterator(), MAX_LEVELS + 1))
    if not 0 < len(values) <= MAX_LEVELS:
        raise InputError(f"{argument}: a factor needs between 1 and {MAX_LEVELS:,} levels.")
    return [_unquoted(value) for value in values]


def _unquoted(value: Any) -> Any:
    if isinstance(value, list):
        return [_unquoted(item) for item in value]
    if isinstance(value, dict):
        return {key: _unquoted(item) for key, item in value.items()}
    return value.text if isinstance(value, QuotedString) else value


def _as_element(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_as_element, value))}]"
    return json.dumps(value, ensure_ascii=False)
