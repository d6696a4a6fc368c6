"""The keys that speak of other keys: `conditions.KEY`, `forbidden` and `default.KEY`."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from lnsexp.design.grid import FORBIDDEN, Assignment, Levels
from lnsexp.design.space import Expression, parse
from lnsexp.errors import InputError, suggest
from lnsexp.parameters import spell

CONDITIONS, DEFAULT = "conditions", "default"


def is_rule(key: str) -> bool:
    return key.partition(".")[0] in (CONDITIONS, FORBIDDEN, DEFAULT)


class Names:
    """A key goes by its full name or by its last words. Those that the sweep sets come before the others."""

    def __init__(self, given: Iterable[str], others: Iterable[str]) -> None:
        self._given, self._others = list(dict.fromkeys(given)), list(dict.fromkeys(others))

    def given(self, name: str) -> str:
        if (key := _ending_in(name, self._given)) is None:
            raise InputError(f"the sweep does not set {name}. {_hint(name, self._given)}")
        return key

    def any(self, name: str) -> str:
        key = name if name in self._others else _ending_in(name, self._given) or _ending_in(name, self._others)
        if key is None:
            hint = _hint(name, self._given or self._others)
            raise InputError(f'there is no parameter {name}. {hint} If it is a level, it needs quotes, as in "{name}".')
        return key


@dataclass
class Rules:
    conditions: dict[str, Expression | None] = field(default_factory=dict)
    forbidden: list[Expression] = field(default_factory=list)
    defaults: Assignment = field(default_factory=dict)


def rules_of(levels: Levels, names: Names) -> Rules:
    """With every name made a full key. Of two spellings of one, the later counts."""
    rules = Rules()
    for key, values in levels.items():
        section, _, name = key.partition(".")
        if key == FORBIDDEN:
            for text in (each for value in values for each in (value if isinstance(value, list) else [value])):
                rules.forbidden = [] if text is None else [*rules.forbidden, _expression(text, key, names)]
        elif section == FORBIDDEN:
            raise InputError(
                f"{key}: forbidden takes a list of expressions, such as a > b. To leave out a combination of levels, "
                "use `exclude`."
            )
        elif not name:
            if values != [None]:
                raise InputError(f"{key}: this is a section, so name a key inside it, as in {key}.algorithm.p.")
        elif len(values) > 1:
            raise InputError(f"{key}: this takes one value.")
        else:
            try:
                target = names.given(name)
            except InputError as error:
                raise InputError(f"{key}: {error}") from None
            if section == DEFAULT:
                rules.defaults[target] = values[0]
            else:
                rules.conditions[target] = None if values[0] is None else _expression(values[0], key, names)
    return rules


def _expression(text: Any, key: str, names: Names) -> Expression:
    if isinstance(text, list | dict):
        raise InputError(
            f'{key}: {spell(text)[:60]} is not an expression. Write one as text, such as method == "tabu".'
        )
    return parse(spell(text), key).resolved(names.any)


def _ending_in(name: str, keys: list[str]) -> str | None:
    found = [name] if name in keys else [key for key in keys if key.endswith(f".{name}")]
    if len(found) > 1:
        raise InputError(f"{name} could be {' or '.join(found)}. Write the full key.")
    return found[0] if found else None


def _hint(name: str, keys: list[str]) -> str:
    return suggest(name, keys if "." in name else dict.fromkeys(key.rpartition(".")[2] for key in keys))
