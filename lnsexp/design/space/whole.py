"""A space, and the map between its settings and the unit cube."""

import dataclasses
import functools
import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

from lnsexp.design.space.expression import Expression
from lnsexp.design.space.parameter import UNKNOWN, Parameter, Setting
from lnsexp.errors import InputError
from lnsexp.parameters import MAX_NUMBER

MAX_PARAMETERS = 1000

_EXPRESSIONS = ("condition", "lower", "upper")
_MOST_CORNERS = 4096


class Space:
    """Its parameters keep their order, except that each comes after those that it depends on.

    `fixed` has the values of other keys that the expressions read.
    """

    def __init__(
        self,
        parameters: Iterable[Parameter],
        forbidden: Iterable[Expression] = (),
        fixed: Mapping[str, Any] | None = None,
    ) -> None:
        self.forbidden, self.fixed = tuple(forbidden), dict(fixed or {})
        self._by_name: dict[str, Parameter] = {}
        for parameter in _in_order(list(parameters)):
            self._by_name[parameter.name] = self._widened(parameter)
        self.parameters, self.names = tuple(self._by_name.values()), tuple(self._by_name)

    def __len__(self) -> int:
        return len(self.parameters)

    def __getitem__(self, name: str) -> Parameter:
        return self._by_name[name]

    def decode(self, units: Iterable[float]) -> Setting:
        """The setting at a point of the unit cube. NaN stands for a parameter's default, or else its middle."""
        place = dict(zip(self.names, units, strict=True))
        return self._walk(
            lambda each, known: (
                _usual(each, known) if math.isnan(place[each.name]) else each.value(place[each.name], known)
            )
        )

    def encode(self, setting: Mapping[str, Any]) -> list[float]:
        """The inverse of `decode`, with NaN for an inactive parameter."""
        known = {**self.fixed, **setting}
        return [each.position(known[each.name], known) if each.name in known else math.nan for each in self.parameters]

    def active(self, values: Mapping[str, Any]) -> Setting:
        """The values without those of inactive parameters. One that is missing gets its default, or else its middle."""
        return self._walk(lambda each, known: values[each.name] if each.name in values else _usual(each, known))

    def forbids(self, setting: Mapping[str, Any]) -> bool:
        """Whether it is a forbidden combination, or breaks a bound that depends on another parameter."""
        known = {**self.fixed, **setting}
        bounded = (each for each in self.parameters if (each.lower or each.upper) and each.name in setting)
        return any(rule.holds(known) for rule in self.forbidden) or not all(
            each.takes(setting[each.name], known) for each in bounded
        )

    def contains(self, setting: Mapping[str, Any]) -> bool:
        """Whether it has just the active parameters, each within its range, and is not forbidden."""
        known = {**self.fixed, **setting}
        return (
            self.active(setting).keys() == setting.keys()
            and all(self[name].takes(value, known) for name, value in setting.items())
            and not self.forbids(setting)
        )

    @property
    def default(self) -> Setting | None:
        """None if an active parameter has no known default. It need not be within the ranges."""
        setting = self.active({})
        return setting if all(self[name].has_default for name in setting) else None

    @property
    def categories(self) -> list[int]:
        """Each parameter's number of levels, or 0 if its values have an order."""
        return [len(each.levels) if each.kind == "categorical" else 0 for each in self.parameters]

    def as_data(self) -> dict[str, Any]:
        """For JSON."""
        parameters = [
            {
                field.name: _plain(value)
                for field in dataclasses.fields(each)
                if (value := getattr(each, field.name)) is not field.default
            }
            for each in self.parameters
        ]
        return {"parameters": parameters, "forbidden": list(map(_plain, self.forbidden)), "fixed": self.fixed}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        def parameter(fields: dict[str, Any]) -> Parameter:
            rebuilt: dict[str, Any] = {key: Expression(**fields[key]) for key in _EXPRESSIONS if key in fields}
            rebuilt["levels"] = tuple(fields.get("levels", ()))
            return Parameter(**fields | rebuilt)

        forbidden = (Expression(**each) for each in data["forbidden"])
        return cls(map(parameter, data["parameters"]), forbidden, data["fixed"])

    def _walk(self, choose: Callable[[Parameter, Setting], Any]) -> Setting:
        known = dict(self.fixed)
        for parameter in self.parameters:
            if parameter.is_active(known):
                known[parameter.name] = choose(parameter, known)
        return {name: known[name] for name in self.names if name in known}

    def _widened(self, parameter: Parameter) -> Parameter:
        """With the extremes that its dependent bounds take at the ends of the ranges that they read."""
        for bound, end, pick in ((parameter.lower, "low", min), (parameter.upper, "high", max)):
            if bound is None:
                continue
            names = [name for name in bound.names if name in self._by_name]
            corners = itertools.islice(itertools.product(*(self[name].examples() for name in names)), _MOST_CORNERS)
            values = [bound.value(self.fixed | dict(zip(names, corner, strict=True))) for corner in corners]
            if not all(isinstance(value, int | float) and abs(value) < MAX_NUMBER for value in values):
                raise bound.error("a bound must be a finite number, whatever the other parameters are.")
            if parameter.log and min(values) <= 0:
                raise bound.error("a range on a log scale must stay above 0.")
            parameter = dataclasses.replace(parameter, **{end: pick(values)})
        if (bound := parameter.upper or parameter.lower) and parameter.low >= parameter.high:
            raise bound.error("this bound leaves an empty range, whatever the other parameters are.")
        return parameter


def _usual(parameter: Parameter, known: Setting) -> Any:
    return parameter.value(0.5, known) if parameter.default is UNKNOWN else parameter.default


def _plain(value: Any) -> Any:
    if isinstance(value, Expression):
        return {"text": value.text, "keys": dict(value.keys)}
    return list(value) if isinstance(value, tuple) else value


def _in_order(parameters: list[Parameter]) -> list[Parameter]:
    if len(parameters) > MAX_PARAMETERS:
        raise InputError(f"The space has {len(parameters):,} parameters, and the limit is {MAX_PARAMETERS:,}.")
    waiting = {each.name: each for each in parameters}
    ordered = []
    while waiting:
        ready = next((each for each in waiting.values() if waiting.keys().isdisjoint(each.needs)), None)
        if ready is None:
            raise _circle(waiting)
        ordered.append(waiting.pop(ready.name))
    return ordered


def _circle(waiting: dict[str, Parameter]) -> InputError:
    path = [next(iter(waiting))]
    while path[-1] not in path[:-1]:
        path.append(next(name for name in waiting[path[-1]].needs if name in waiting))
    first, second, *_ = circle = [waiting[name] for name in path[path.index(path[-1]) :]]
    expressions = filter(None, map(functools.partial(getattr, first), _EXPRESSIONS))
    culprit = next(each for each in expressions if second.name in each.names)
    return culprit.error(f"the dependencies form a cycle: {' needs '.join(each.label for each in circle)}.")
