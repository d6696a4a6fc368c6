"""The space that a grid declares: its varying keys as parameters, checked against the classes that take them."""

import dataclasses
from collections.abc import Iterator
from typing import Any

from lnsexp.design import owners
from lnsexp.design.components import PASSED_ON, passthrough_of
from lnsexp.design.configs import with_values
from lnsexp.design.domains import Tagged, as_parameter, described, is_range, varies
from lnsexp.design.expansion import Expander, Frame
from lnsexp.design.grid import Grid, Levels, dotted, flatten
from lnsexp.design.options import Options
from lnsexp.design.rules import Names, Rules, rules_of
from lnsexp.design.space import UNKNOWN, Expression, Parameter, Space, parse
from lnsexp.design.space.checks import check_expressions
from lnsexp.design.space.syntax import quoted
from lnsexp.errors import InputError
from lnsexp.parameters import ParameterError, spell

CELL_SECTIONS = ("problem", "algorithm", "budget")

_NOT_WHOLE = 0.3183  # a place in a range at which a real is no whole number
_MOST_CHECKED = 200  # levels of one parameter


class SpaceBuilder:
    """Of one grid's frames. `mentioned` has all that the sweep and the command line set, in this grid or not."""

    def __init__(self, expander: Expander, frames: list[Frame], mentioned: Levels, imported: Space | None) -> None:
        self._expander, self._frames, self._mentioned = expander, frames, mentioned
        self._levels: Levels = {}
        for frame in frames:
            for key, values in frame.levels().items():
                known = self._levels.setdefault(dotted(key), values)
                if known != values:
                    self._levels[dotted(key)] = list({spell(value): value for value in known + values}.values())
        self._keys = [key for frame in frames for key in [*map(dotted, frame.base.groups), *frame.base.keys]]
        self._keys = [key for key in self._keys if key.partition(".")[0] in CELL_SECTIONS and key[-1] not in "._"]
        self._imported = self._renamed(imported or Space([]))
        given = [*mentioned, *self._levels, *self._imported.names]
        self._names = Names((key for key in given if not hasattr(Options, key.partition(".")[0])), self._keys)

    def for_grid(self) -> Space:
        """Only tells which of the grid's own points are forbidden, and which of their keys are inactive."""
        rules = self._rules()
        return self._space(self._parameters(rules), rules)

    def for_drawing(self) -> Space:
        rules = self._rules()
        rules.forbidden += filter(None, map(_forbidding, self._frames[0].grid.exclusions))
        self._levels.pop("instances", None)
        parameters = self._parameters(rules)
        for name in parameters:
            if name.partition(".")[0] not in CELL_SECTIONS:
                raise InputError(
                    f"{name}: in a sample or a tuning, only keys of the problem, the algorithm and the budget can vary."
                )
        # Groups come first, since their defaults decide which config file gives the others theirs.
        for name in sorted(parameters, key=lambda name: (not self._is_group(name), name.count("."))):
            parameter = self._respelled(parameters[name])
            parameters[name] = dataclasses.replace(parameter, default=self._default(parameter, rules))
            if self._is_group(name):
                usual = parameters[name].default
                self._frames = sorted(self._frames, key=lambda frame: frame.choice(name) not in (None, usual))
        space = self._space(parameters, rules)
        for parameter in space.parameters:
            self._check_range(parameter)
        return space

    def _rules(self) -> Rules:
        return rules_of({key: values for frame in self._frames for key, values in frame.rules.items()}, self._names)

    def _parameters(self, rules: Rules) -> dict[str, Parameter]:
        """What the sweep says of an imported parameter replaces that part of it."""
        parameters = {each.name: each for each in self._imported.parameters}
        for name, levels in self._levels.items():
            earlier = parameters.get(name)
            if earlier and earlier.levels and not is_range(levels):
                levels = Tagged(map(earlier.level, levels), getattr(levels, "tags", ()))
            if varies(levels) or rules.conditions.get(name) or (earlier and earlier.condition):
                kept = {key: getattr(earlier, key) for key in ("condition", "default", "alias") if earlier}
                parameters[name] = dataclasses.replace(as_parameter(name, levels).resolved(self._names.any), **kept)
            elif earlier:
                del parameters[name]
        for name in parameters.keys() & rules.conditions.keys():
            parameters[name] = dataclasses.replace(parameters[name], condition=rules.conditions[name])
        return parameters

    def _space(self, parameters: dict[str, Parameter], rules: Rules) -> Space:
        forbidden = [*self._imported.forbidden, *rules.forbidden]
        read = [name for each in parameters.values() for name in each.needs]
        read += [name for rule in forbidden for name in rule.names]
        fixed = {}
        for name in (name for name in dict.fromkeys(read) if name not in parameters):
            if (value := self._fixed(name)) is UNKNOWN:
                continue
            if len(self._having(name)) == len(self._frames):
                fixed[name] = value
            else:
                parameters[name] = dataclasses.replace(as_parameter(name, [value]), default=value)
        groups = [name for name in parameters if self._is_group(name)]
        space = Space((self._where_it_applies(each, groups) for each in parameters.values()), forbidden, fixed)
        own = [*filter(None, rules.conditions.values()), *rules.forbidden]
        check_expressions(space, own, self._mentioned)
        return space

    def _fixed(self, name: str) -> Any:
        """The one value of a key that an expression reads, or UNKNOWN if this grid lacks the key."""
        if name in self._levels:
            value = self._levels[name][0]
            if "${" in str(value):
                others = {
                    key: each[0] for key, each in self._levels.items() if not (varies(each) or self._is_group(key))
                }
                value = flatten(with_values(self._having(name)[0].base.config, others)).get(name, value)
            value = self._conformed(name, value)
            return self._imported[name].level(value) if name in self._imported.names else value
        usual = [frame.choice(name) or owners.default_of(frame.base.config, name) for frame in self._having(name)]
        if len(set(map(spell, usual))) > 1:
            raise InputError(f"{name} is in an expression, but the cells' defaults for it differ. Give it a value.")
        return usual[0] if usual else UNKNOWN

    def _having(self, name: str) -> list[Frame]:
        return [frame for frame in self._frames if frame.base.has_group(name) or frame.base.takes(name)]

    def _is_group(self, name: str) -> bool:
        return any(frame.base.has_group(name) for frame in self._frames)

    def _where_it_applies(self, parameter: Parameter, groups: list[str]) -> Parameter:
        """A key that only some choices of algorithm have is active under just those."""
        name, having = parameter.name, self._having(parameter.name)
        if len(having) == len(self._frames):
            return parameter
        above = [group for group in groups if name.startswith(f"{group}.") or group not in self._keys]
        cases = ({group: [frame.choice(group)] for group in above if frame.choice(group)} for frame in having)
        text = " or ".join(dict.fromkeys(filter(None, map(_matching, cases)))) or "TRUE"
        if (own := parameter.condition) is None:
            return dataclasses.replace(parameter, condition=parse(text))
        ending = "\n" * ("#" in own.text)
        return dataclasses.replace(
            parameter, condition=dataclasses.replace(own, text=f"({text}) and ({own.text}{ending})")
        )

    def _respelled(self, parameter: Parameter) -> Parameter:
        """With its levels checked, and as cells spell them. Those from a file stay as its conditions name them."""
        checked = [self._conformed(parameter.name, level) for level in parameter.levels[:_MOST_CHECKED]]
        levels = (*map(parameter.level, checked), *parameter.levels[_MOST_CHECKED:])
        return parameter if parameter.alias else dataclasses.replace(parameter, levels=levels)

    def _check_range(self, parameter: Parameter) -> None:
        name = parameter.name
        for unit in () if parameter.levels else (0, 1, _NOT_WHOLE):
            try:
                self._conformed(name, parameter.value(unit))
            except ParameterError as error:
                whole = " For whole numbers, write int(interval(...))." * (unit == _NOT_WHOLE)
                cause = f"this includes {spell(error.value)}, which is refused: {error.reason}{whole}"
                raise InputError(f"{name}={described(parameter)}: {cause}") from None

    def _conformed(self, name: str, value: Any) -> Any:
        if self._is_group(name) or "${" in str(value):
            return value
        configs = {id(frame.base): frame.base.config for frame in self._having(name)}
        spellings = [owners.conformed(config, name, value) for config in configs.values()]
        return spellings[0] if spellings else value

    def _default(self, parameter: Parameter, rules: Rules) -> Any:
        name = parameter.name
        if len(parameter.levels) == 1:
            return parameter.levels[0]
        if name in rules.defaults:
            try:
                value = self._conformed(name, rules.defaults[name])
            except ParameterError as error:
                raise InputError(f"default.{error}") from None
            if self._is_group(name) and not parameter.takes(value):
                raise InputError(f"default.{name}={spell(value)}: this must be one of {described(parameter)}.")
        elif parameter.has_default:
            value = parameter.default
        elif self._is_group(name):
            value = self._usual_choice(parameter)
        else:
            value = owners.default_of(self._having(name)[0].base.config, name)
        return parameter.level(value)

    def _usual_choice(self, parameter: Parameter) -> Any:
        name = parameter.name
        choices = self._having(name)[0].base.choices
        above = {group: [option] for group, option in choices.items() if name.startswith(f"{dotted(group)}.")}
        usual = next(self._expander.frames(Grid(above))).choice(name)
        return usual if parameter.takes(usual) or (above and usual is not None) else UNKNOWN

    def _renamed(self, space: Space) -> Space:
        """A file's parameters under their config keys."""
        if all(passthrough_of(frame.base.config) for frame in self._frames):
            keys = {name: PASSED_ON + name.removeprefix(PASSED_ON) for name in space.names}
        else:
            keys = dict(zip(space.names, self._own_keys(space), strict=True))

        def find(name: str) -> str:
            if name not in keys:
                raise InputError(f"there is no parameter {name}.")
            return keys[name]

        parameters = (each.resolved(find) for each in space.parameters)
        forbidden = (rule.resolved(find) for rule in space.forbidden)
        return Space((dataclasses.replace(each, name=keys[each.name]) for each in parameters), forbidden)

    def _own_keys(self, space: Space) -> Iterator[str]:
        names = Names([key for key in self._keys if key.startswith("algorithm.") and not self._is_group(key)], [])
        for name in space.names:
            try:
                yield names.given(name)
            except InputError as error:
                cause = str(error).replace("the sweep does not set", "the algorithm has no parameter")
                raise InputError(f"space: {cause}") from None


def _matching(pattern: Levels) -> str:
    return " and ".join(f"`{dotted(key)}` in [{', '.join(map(quoted, values))}]" for key, values in pattern.items())


def _forbidding(exclusion: Levels) -> Expression | None:
    return parse(_matching(exclusion), "exclude") if exclusion else None
