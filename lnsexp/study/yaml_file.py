"""YAML as people mean it, within limits."""

import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from lnsexp.errors import InputError
from lnsexp.text import read_text

MAX_DEPTH = 30
MAX_NODES = 200_000


def read_yaml(path: Path) -> Any:
    text = read_text(path)
    try:
        data = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        cause = "YAML is indented with spaces, not tabs" if "'\\t'" in str(error.problem) else error.problem
        raise InputError(f"{path}{line}: {cause}.") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path}: {str(error).splitlines()[0]}.") from None
    except RecursionError:
        raise InputError(f"{path}: nested more than {MAX_DEPTH} deep.") from None
    _check_size(data, path)
    return data


class _Loader(yaml.SafeLoader):
    """Reads scalars as the command line does: `1e-3` is a number, and `off`, `10:30` and `2024-01-01` are text."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode) or key.value in seen:
                cause = f"{key.value} is given twice" if isinstance(key, yaml.ScalarNode) else "a key must be a name"
                raise yaml.MarkedYAMLError(problem=cause, problem_mark=key.start_mark)
            seen.add(key.value)
        return super().construct_mapping(node, deep)


for _tag, _pattern in {
    "null": r"~|null|",
    "bool": r"true|false",
    "int": r"[-+]?(0|[1-9](_?[0-9])*)",
    "float": r"[-+]?(([0-9]+\.[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|[0-9]+e[-+]?[0-9]+)",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(rf"({_pattern})\Z", re.IGNORECASE), None)


def _check_size(data: Any, path: Path) -> None:
    """Counts with aliases written out, since a few lines of them can stand for billions of values."""
    stack, nodes = [(data, 0)], 0
    while stack:
        node, depth = stack.pop()
        children = list(node.values()) if isinstance(node, dict) else node if isinstance(node, list) else []
        nodes += len(children)
        if depth > MAX_DEPTH:
            raise InputError(f"{path}: nested more than {MAX_DEPTH} deep.")
        if nodes > MAX_NODES:
            raise InputError(f"{path}: more than {MAX_NODES:,} values.")
        if not isinstance(node, dict | list | str | int | float | None):
            raise InputError(f"{path}: only text, numbers, lists and mappings are allowed, not {type(node).__name__}.")
        stack += [(child, depth + 1) for child in children]
