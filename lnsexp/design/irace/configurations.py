"""irace's file of settings to start from: a header of names, and a row for each setting."""

import re
from pathlib import Path
from typing import Any

from lnsexp.design.domains import described
from lnsexp.design.irace.lines import QUOTED, bare, code_lines
from lnsexp.design.space import Parameter, Setting, Space
from lnsexp.design.space.operations import parsed_number
from lnsexp.errors import suggest
from lnsexp.text import Line

_INACTIVE = ("NA", "<NA>")
_BOOKKEEPING = (".ID.", ".PARENT.")


def read_configurations(path: Path, space: Space) -> list[Setting]:
    lines = code_lines(path)
    if (header := next(lines, None)) is None:
        return []
    names = list(map(bare, _words(header)))
    for name in names:
        if name not in (*space.names, *_BOOKKEEPING):
            raise header.error(f"there is no parameter {name}. {suggest(name, space.names)}")
        if names.count(name) > 1:
            raise header.error(f"{name} has two columns.")
    settings = []
    for line in lines:
        words = _words(line)
        if len(words) == len(names) + 1 and bare(words[0]).isdigit():  # R writes a row's number before it.
            del words[0]
        if len(words) != len(names):
            raise line.error(f"this row has {len(words)} values, but the header has {len(names)} names.")
        if space.forbids(setting := _setting(line, dict(zip(names, words, strict=True)), space)):
            line.warn("this setting is forbidden, so it is left out.")
        elif setting not in settings:
            settings.append(setting)
    return settings


def _setting(line: Line, row: dict[str, str], space: Space) -> Setting:
    setting: Setting = {}
    for parameter in space.parameters:
        name, word = parameter.name, row.get(parameter.name, "NA")
        if not parameter.is_active(setting):
            if word not in _INACTIVE and parameter.size != 1:
                raise line.error(f"{name} is inactive in this setting, so it must be NA and not {word}.")
        elif word not in _INACTIVE:
            setting[name] = _value(line, parameter, bare(word), setting)
        elif parameter.size == 1:
            setting[name] = parameter.value(0, setting)
        else:
            raise line.error(f"{name} is active in this setting, so it needs a value.")
    return setting


def _value(line: Line, parameter: Parameter, word: str, setting: Setting) -> Any:
    number = parsed_number(word)
    if parameter.levels:
        alike = [level for level in parameter.levels if number is not None and parsed_number(level) == number]
        value: Any = word if word in parameter.levels or len(alike) != 1 else alike[0]
    else:
        value = number
    if not parameter.takes(value, setting):
        raise line.error(f"{parameter.name} is {word}, which is not in {described(parameter)}.")
    return int(value) if parameter.kind == "integer" else value


def _words(line: Line) -> list[str]:
    return re.findall(rf"{QUOTED}|\S+", line.raw)
