"""irace's table of parameters, with its forbidden combinations in the same file or in another."""

import dataclasses
import functools
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lnsexp.design.irace.lines import QUOTED, bare, code_lines, expression_at, statements
from lnsexp.design.space import Parameter, Space
from lnsexp.design.space.checks import expressions_of, ordered_texts, try_out, warn_of_strangers
from lnsexp.design.space.parameter import Kind
from lnsexp.errors import InputError, suggest
from lnsexp.parameters import MAX_NUMBER
from lnsexp.text import Line, warn

DIGITS = 4
MAX_DIGITS = 15

_KINDS: dict[str, Kind] = {"c": "categorical", "o": "ordinal", "i": "integer", "r": "real"}
_PARTS = {
    "a name": r"[\w.]++",
    'the switch in quotes, such as "--size " or ""': QUOTED,
    "a type (c, o, i, r, i,log or r,log)": r"(?:[ir]\s*,\s*log|[coir])\b",
    "the values in brackets": r"\(",
}
_PIECE = re.compile(rf"{QUOTED}|[^\"'(),]++|.")
_SECTION = re.compile(r"\[\s*(\w+)\s*\]")


@dataclass(frozen=True)
class ParameterFile:
    space: Space
    switches: dict[str, str]  # in the file's order


def read_parameters(path: Path, forbidden: Path | None = None, digits: int = DIGITS) -> ParameterFile:
    """The file's own `digits` wins over the scenario's."""
    sections = _sections(path)
    for line in sections["global"]:
        found = re.fullmatch(r"digits\s*(?:=|<-)\s*([0-9]{1,2})L?", line.raw)
        if not found or not 1 <= (digits := int(found[1])) <= MAX_DIGITS:
            raise line.error(f"[global] takes only digits = N, with N from 1 to {MAX_DIGITS}, and not {line.raw[:60]}.")
    parameters, switches = [], {}
    for line in sections[""]:
        parameter, switch = _parameter(line, digits)
        if parameter.name in switches:
            raise line.error(f"{parameter.name} is declared twice.")
        parameters.append(parameter)
        switches[parameter.name] = switch
    if not parameters:
        raise InputError(f"{path}: this file declares no parameters.")
    others = [line for line in code_lines(forbidden) if line.raw != "[forbidden]"] if forbidden else []
    rules = [expression_at(line, line.raw) for lines in (sections["forbidden"], others) for line in statements(lines)]
    find = functools.partial(_declared, switches)
    space = Space((each.resolved(find) for each in parameters), (rule.resolved(find) for rule in rules))
    try_out(space)
    for expression in expressions_of(space):
        warn_of_strangers(expression, space, {})
        for name in dict.fromkeys(ordered_texts(expression, space)):
            cause = f'as in R, the levels of {name} are compared as text, so that "10" < "9".'
            warn(str(expression.error(f"{cause} To compare them as numbers, write as.numeric({name}).")))
    return ParameterFile(space, switches)


def _sections(path: Path) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = {"": [], "forbidden": [], "global": []}
    current = ""
    for line in code_lines(path):
        if not (heading := _SECTION.fullmatch(line.raw)):
            sections[current].append(line)
        elif (current := heading[1]) not in sections:
            raise line.error(f"the section [{current}] is not supported. Only [forbidden] and [global] are.")
    return sections


def _parameter(line: Line, digits: int) -> tuple[Parameter, str]:
    rest, parts = line.raw, []
    for wanted, pattern in _PARTS.items():
        if not (found := re.match(pattern, rest := rest.lstrip())):
            raise line.error(f"expected {wanted}, and found {rest[:30] or 'the end of the line'}.")
        parts.append(found[0])
        rest = rest[found.end() :]
    name, switch, kind, _ = parts
    values, rest = _values(line, rest)
    if rest and not rest.startswith("|"):
        raise line.error(f"expected | and a condition after the values of {name}, and found {rest[:30]}.")
    condition = expression_at(line, rest[1:]) if rest else None
    parameter = Parameter(name, _KINDS[kind[0]], log=kind.endswith("log"), condition=condition, alias=name)
    parameter = _listed(line, parameter, values) if kind in "co" else _ranged(line, parameter, values, digits)
    for text in (switch := bare(switch), *parameter.levels):
        if sign := re.search(r"[$`]", text):
            raise line.error(f"{sign[0]} in {text[:60]} is not supported, since no shell reads the command line.")
    return parameter, switch


def _values(line: Line, text: str) -> tuple[list[str], str]:
    """Those before the closing bracket, and what follows it."""
    values, depth = [""], 0
    for piece in _PIECE.finditer(text):
        depth += (piece[0] == "(") - (piece[0] == ")")
        if depth < 0:
            return [value.strip() for value in values], text[piece.end() :].strip()
        if piece[0] in "\"'":
            raise line.error("a quote among the values is never closed.")
        if piece[0] == "," and not depth:
            values.append("")
        else:
            values[-1] += piece[0]
    raise line.error("the bracket around the values is never closed.")


def _listed(line: Line, parameter: Parameter, values: list[str]) -> Parameter:
    if not all(values):
        raise line.error(f'{parameter.name} lacks a level between its commas or brackets. An empty one is written "".')
    levels = tuple(map(bare, values))
    if len(set(levels)) < len(levels):
        raise line.error(f"{parameter.name} has a level twice.")
    return dataclasses.replace(parameter, levels=levels)


def _ranged(line: Line, parameter: Parameter, values: list[str], digits: int) -> Parameter:
    name, whole = parameter.name, parameter.kind == "integer"
    if len(values) != 2:
        raise line.error(f"{name} needs two bounds, and has {len(values)}. Decimals are written with a point.")
    numbers = []
    ends: dict[str, Any] = {}
    for text, end, dependent in zip(values, ("low", "high"), ("lower", "upper"), strict=True):
        bound = expression_at(line, bare(text))
        if bound.names:
            ends[dependent] = bound
            continue
        if not isinstance(number := bound.value({}), float) or not abs(number) < MAX_NUMBER:
            raise line.error(f"the bound {text[:40]} of {name} is not a finite number.")
        if whole and number != int(number):
            raise line.error(f"{name} is of type i, so its bound {text} must be a whole number.")
        if parameter.log and number <= 0:
            raise line.error(f"{name} is on a log scale, so its bounds must be above 0.")
        numbers.append(int(number) if whole else number)
        ends[end] = numbers[-1]
    if len(numbers) == 2 and numbers[0] >= numbers[1]:
        raise line.error(f"the first bound of {name} must be below the second.")
    reached = all(round(number, digits) == number for number in numbers)  # If not, it gets the digits that it needs.
    return dataclasses.replace(parameter, decimals=digits if reached and not whole else None, **ends)


def _declared(names: Collection[str], name: str) -> str:
    if name not in names:
        raise InputError(f"there is no parameter {name}. {suggest(name, names)}")
    return name
