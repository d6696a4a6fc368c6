"""YAML as people mean it, within limits."""

import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from lnsexp.errors import InputError
from lnsexp.text import line_at, read_text, without_title

MAX_BYTES = 2**20
MAX_DEPTH = 30
MAX_VALUES = 50_000

_TAB_WIDTHS = (2, 4, 8)
_INDENT = re.compile(r"(?m)^[ \t]+(?=[^\s#])")


def read_yaml(path: Path) -> Any:
    # Text from a web page or a word processor has no-break spaces.
    text = without_title(read_text(path, max_bytes=MAX_BYTES).replace("\N{NO-BREAK SPACE}", " "), path)
    tabbed = next((indent for indent in _INDENT.finditer(text) if "\t" in indent[0]), None)
    if not tabbed:
        return _load(text, path)
    readings, refusals = [], []
    for width in _TAB_WIDTHS:
        try:
            readings.append(_load(_indented(text, width), path))
        except InputError as refusal:
            refusals.append(refusal)
    if not readings:
        raise refusals[0]
    if any(reading != readings[0] for reading in readings):
        where = f"{path}, line {line_at(text, tabbed.start())}"
        raise InputError(f"{where}: the nesting depends on how wide a tab is. Indent with spaces, not tabs.")
    return readings[0]


def _indented(text: str, tab_width: int) -> str:
    return _INDENT.sub(lambda indent: indent[0].expandtabs(tab_width), text)


def _load(text: str, path: Path) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: {error.problem}.") from None
    except yaml.reader.ReaderError as error:
        raise InputError(f"{path}, line {line_at(text, error.position)}: {str(error).splitlines()[0]}.") from None
    except (ValueError, OverflowError) as error:  # from an escape that is no character
        raise InputError(f"{path}: {error}.") from None


class _Loader(yaml.SafeLoader):
    """Reads scalars as the command line does: `1e-3` is a number, and `off`, `10:30` and `2024-01-01` are text.

    It measures the document while reading it, with aliases written out, since a few lines of them can stand for
    billions of values.
    """

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._values = self._depth = self._deepest = 0
        self._anchored: dict[str, tuple[int, int]] = {}  # the values and the height of what each alias stands for

    def peek(self, index: int = 0) -> str:
        """PyYAML takes only spaces as blanks between words."""
        character = self.buffer[self.pointer + index]
        return " " if character == "\t" else character

    def compose_node(self, parent: yaml.Node | None, index: yaml.Node | int | None) -> yaml.Node:
        event = self.peek_event()
        if isinstance(event, yaml.AliasEvent):
            unfinished = (0, MAX_DEPTH + 1) if event.anchor in self.anchors else (0, 0)
            self._count(event, *self._anchored.get(str(event.anchor), unfinished))
            return super().compose_node(parent, index)
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise _refusal(event, f"only text, numbers, lists and mappings are allowed, not the tag {event.tag}")
        before, deepest, self._deepest = self._values, self._deepest, self._depth
        self._count(event, 1 + len(getattr(event, "value", "")) // 100, 0)
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        self._anchored[event.anchor] = (self._values - before, self._deepest - self._depth)
        self._deepest = max(self._deepest, deepest)
        if isinstance(node, yaml.MappingNode):
            _check_keys(node)
        return node

    def _count(self, event: yaml.Event, values: int, height: int) -> None:
        self._values += values
        self._deepest = max(self._deepest, self._depth + height)
        if self._deepest > MAX_DEPTH:
            raise _refusal(event, f"the values are nested more than {MAX_DEPTH} deep")
        if self._values > MAX_VALUES:
            raise _refusal(event, f"the file has more than {MAX_VALUES:,} values, once its aliases are expanded")

    def fetch_more_tokens(self) -> None:
        """The scanner looks ahead through open brackets, at a cost that grows with the square of their number."""
        if self.flow_level > MAX_DEPTH + 1:
            raise yaml.MarkedYAMLError(
                problem=f"the values are nested more than {MAX_DEPTH} deep", problem_mark=self.get_mark()
            )
        super().fetch_more_tokens()


for _tag, _pattern in {
    "null": r"~|null|",
    "bool": r"true|false",
    "int": r"[-+]?(0|[1-9](_?[0-9]){0,99})",
    "float": r"[-+]?(([0-9]+\.[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|[0-9]+e[-+]?[0-9]+)",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(rf"(?ai)({_pattern})\Z"), None)


def _check_keys(node: yaml.MappingNode) -> None:
    seen = set()
    for key, _ in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise _refusal(key, "a key must be a name")
        if key.value in seen:
            raise _refusal(key, f"{key.value} is given twice")
        seen.add(key.value)


def _refusal(where: Any, cause: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=cause, problem_mark=where.start_mark)
