"""The command line, in Hydra's override grammar, as a grid."""

import contextlib
import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from hydra.core.config_loader import ConfigLoader

from lnsexp.design import grammar
from lnsexp.design.domains import Interval, Tagged
from lnsexp.design.grid import Grid, Levels, flatten, laid_over
from lnsexp.errors import InputError

# Their values are names and paths, which may hold spaces, accents and brackets that the grammar would refuse.
_PATH_KEYS = re.compile(r"\+*(sweep|out|data_dir|instances|best_known|features|baseline|space)=(.+)", re.DOTALL)
# An expression is in a language of its own, unless it comes in the grammar's quotes.
_EXPRESSION = re.compile(
    r"""\+*(forbidden|conditions\.[^=]+)=(?!null$|\[|'[^']*'$|"(?:[^"\\]|\\.)*"$)(.+)""", re.DOTALL
)
_PARAMS = re.compile(r"\+*hydra\.sweeper\.params(\.|=(?!null$))")
_CALL = re.compile(rf"({'|'.join(grammar.FUNCTIONS)})\(.*\)", re.DOTALL)


def for_hydra(arguments: Sequence[str]) -> list[str]:
    """Those that configure Hydra itself. It could not compose the others, where a key fits only some cells."""
    return [each for each in arguments if _is_for_hydra(each) and not _PARAMS.match(each)]


def parse_overrides(arguments: Sequence[str], loader: ConfigLoader) -> Levels:
    """The last mention of a key wins. A leading `+` changes nothing, since we know which keys may be added."""
    implied: Levels = {}
    levels: Levels = {}
    for argument in arguments:
        if not _is_for_hydra(argument):
            levels = laid_over(levels, _parse(argument, loader))
        elif folder := re.fullmatch(r"\+*hydra\.sweep\.dir=(.+)", argument):
            implied |= _parse(f"out={folder[1]}", loader)
        elif _PARAMS.match(argument):
            implied |= _typed_params(argument, loader)
    return Grid(implied).under(Grid(levels)).levels if implied else levels


def parse_params(params: Any, loader: ConfigLoader) -> Levels:
    """The levels under `hydra.sweeper.params`, which maps each key to the text of its override."""
    if not isinstance(params, Mapping):
        raise InputError("hydra.sweeper.params must map keys to their levels, as in `algorithm.p: 0,0.5,1`.")
    levels: Levels = {}
    try:
        for key, value in flatten(params).items():
            levels |= _parse(f"{key}={value}" if isinstance(value, str) else as_argument(key, value), loader)
    except InputError as error:
        raise InputError(f"hydra.sweeper.params: {error}") from None
    return levels


def as_argument(key: str, *values: Any) -> str:
    """The override that gives a key these levels."""
    return f"{key}={','.join(map(_as_element, values))}"


def levels_argument(key: str, levels: list[Any]) -> str:
    """Likewise, with their tags."""
    if not isinstance(levels, Tagged):
        return as_argument(key, *levels)
    return f"{key}=tag({','.join(levels.tags)},choice({','.join(map(_as_element, levels))}))"


def _parse(argument: str, loader: ConfigLoader) -> Levels:
    if (path := _PATH_KEYS.fullmatch(argument)) and (levels := _paths(path[1], path[2])):
        return {path[1]: levels}
    if expression := _EXPRESSION.fullmatch(argument):
        return {expression[1]: [expression[2]]}
    override = grammar.parse(argument, loader)
    key = override.key_or_group
    if override.is_delete() or override.package is not None:
        raise InputError(f"{argument}: a key cannot be deleted or moved to a package. To unset it, use {key}=null.")
    try:
        levels = grammar.levels_of(override, loader)
    except InputError as error:
        raise InputError(f"{argument}: {error}") from None
    if override.is_sweep_override():
        return {key: levels}
    return {key: [value] for key, value in flatten({key: levels[0]}).items()}


def _is_for_hydra(argument: str) -> bool:
    return argument.lstrip("+~").startswith(("hydra.", "hydra/"))


def _typed_params(argument: str, loader: ConfigLoader) -> Levels:
    levels: Levels = {}
    for name, values in _parse(argument, loader).items():
        if key := name.removeprefix("hydra.sweeper.params").lstrip("."):
            levels |= parse_params({key: values[0]}, loader) if len(values) == 1 else {key: values}
        else:
            raise InputError(f"{argument}: give each key as an override of its own, as in algorithm.p=0,0.5,1.")
    return levels


def _paths(key: str, text: str) -> list[Any] | None:
    """The levels as they are typed, or None for a text that is meant in the grammar."""
    if text == "null":
        return None
    if _is_on_disk(text):
        return [text]
    if key == "instances" and (listed := re.fullmatch(r"\[([^\[\]'\"]+)\]", text)):
        return [_split(listed[1], ",")]
    if text.startswith(("'", '"', "[")) or (_CALL.fullmatch(text) and not os.path.lexists(text)):
        return None
    return _split(text, "," if key == "instances" else ",(?! )") if "," in text else [text]


def _split(text: str, comma: str) -> list[str]:
    """A comma within an interpolation's braces is its own."""
    return [item.strip() for item in re.split(rf"{comma}(?![^{{]*\}})" if "${" in text else comma, text)]


def _is_on_disk(text: str) -> bool:
    """Whether what looks like a comma, a quote or a bracket of the grammar is in the name of a real file or folder."""
    with contextlib.suppress(OSError, RuntimeError):
        parts = [Path(text), Path(text.rpartition("@")[0]), *Path(text).parents]
        return any(re.search(r"^['\"\[]|,", str(part)) and part.expanduser().exists() for part in parts)
    return False


def _as_element(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_as_element, value))}]"
    return str(value) if isinstance(value, Interval) else json.dumps(value, ensure_ascii=False)
