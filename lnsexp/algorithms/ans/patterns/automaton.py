"""A contract's rules as one deterministic automaton, unrolled over the days. Planning uses it, so it is plain Python.

The construction is the subset construction, done by the shift-and method of string matching: a state is the set of
partial matches that are under way, with a bit for each cell of each pattern. A schedule is a path with one arc a day.
"""

import functools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lnsexp.errors import InputError
from lnsexp.problems.rostering.patterns.instance import PatternInstance, Rule

MAX_ARCS = 2 * 10**6
"""Of all an instance's contracts together."""


class Effect(NamedTuple):
    """Of the matches that end on an arc."""

    cost: int
    """Of those whose rules charge for each match."""

    matches: tuple[tuple[int, int], ...]
    """For the other rules, an index among `counted` and a number of matches."""


class Automaton(NamedTuple):
    """State 0 is the start. A state's arcs are those of the free day and then of each shift."""

    arcs: list[list[tuple[int, Effect]]]
    counted: list[Rule]
    """The rules whose penalty depends on the total of their matches."""


@functools.lru_cache(maxsize=8)
def automata(instance: PatternInstance) -> list[Automaton]:
    """By contract. An instance is refused if they would be too large."""
    built: list[Automaton] = []
    symbols = len(instance.shifts) + 1
    for rules in instance.contracts:
        room = MAX_ARCS // symbols - sum(len(each.arcs) for each in built)
        built.append(_automaton(rules, instance.days, symbols, room))
    return built


def _automaton(rules: Sequence[Rule], days: int, symbols: int, most_states: int) -> Automaton:
    fits, starts, last_cells = _bit_masks(rules, days, symbols)
    ends = sum(1 << bit for bit in last_cells)
    counted = [index for index, rule in enumerate(rules) if rule.weight_per_match is None]
    position = {index: place for place, index in enumerate(counted)}

    @functools.cache
    def effect(completed: int) -> Effect:
        matches = Counter(last_cells[bit] for bit in _bits(completed))
        cost = sum(count * (rules[index].weight_per_match or 0) for index, count in matches.items())
        return Effect(cost, tuple((position[index], count) for index, count in matches.items() if index in position))

    arcs: list[list[tuple[int, Effect]]] = []
    layer = {0: 0}  # The number of each of a day's states, by its partial matches.
    for day in range(days):
        first, following = len(arcs) + len(layer), dict[int, int]()
        for state in layer:
            advanced = [(state << 1 | starts[day]) & fit for fit in fits]
            targets = [following.setdefault(each & ~ends, first + len(following)) for each in advanced]
            arcs.append([(target, effect(each & ends)) for target, each in zip(targets, advanced, strict=True)])
            if first + len(following) > most_states:
                raise InputError(
                    f"The automaton that matches the contracts' patterns would have more than {MAX_ARCS:,} arcs. "
                    "That grows with the days, the shifts and the length of the patterns. Use algorithm=cpsat."
                )
        layer = following
    arcs += [[(0, effect(0))] * symbols] * len(layer)  # No path goes on from the last day's states.
    return Automaton(arcs, [rules[index] for index in counted])


def _bit_masks(rules: Sequence[Rule], days: int, symbols: int) -> tuple[list[int], list[int], dict[int, int]]:
    """The cells that each symbol fits, the first cells that may start on each day, and the rule of each last cell."""
    fits, starts, last_cells, bit = [0] * symbols, [0] * days, {}, 0
    for index, rule in enumerate(rules):
        for pattern in rule.patterns:
            for day in pattern.starts:
                starts[day] |= 1 << bit
            for cell in pattern.cells:
                for shift in cell:
                    fits[shift + 1] |= 1 << bit
                bit += 1
            last_cells[bit - 1] = index
    return fits, starts, last_cells


def _bits(number: int) -> Iterator[int]:
    while number:
        yield (bit := number.bit_length() - 1)
        number ^= 1 << bit
