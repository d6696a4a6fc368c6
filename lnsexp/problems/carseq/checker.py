"""Verifies a sequence and counts its filled slots. It shares no code with any search.

In the relaxation of Mairy, Schaus and Deville, cars of one class may share a slot. So every class with a demand fills
from one slot to as many as it has cars. The empty slots must admit classes too: all at once, and whatever the demands.
"""

import collections
import reprlib
from collections.abc import Iterator, Sequence

from lnsexp.problems.carseq.instance import CarInstance, Lineup
from lnsexp.problems.solution import InvalidSolution, Solution

MOST_TRIES = 200_000
"""Filling the empty slots is a search. With windows of up to five slots, it seldom takes two tries a slot."""


def check_sequence(instance: CarInstance, sequence: Solution) -> int:
    """The number of filled slots. Messages count slots, classes and options from 0, as the sequence does."""
    _check_form(instance, sequence)
    counts: collections.Counter[int | None] = collections.Counter(sequence)
    for kind, demand in enumerate(instance.demands):
        if counts[kind] > demand:
            raise InvalidSolution(f"Class {kind} fills {counts[kind]} slots, but its demand is {demand}.")
        if demand and not counts[kind]:
            raise InvalidSolution(f"Class {kind} fills no slot, but every class with a demand must fill at least one.")
    line = _Line(instance, sequence)
    for option, (p, q) in enumerate(instance.ratios):
        for start, load in enumerate(line.loads[option]):
            if load > p:
                raise InvalidSolution(
                    f"Slots {start} to {start + q - 1} have option {option} on {load} cars, where at most {p} may "
                    "have it."
                )
    _check_empty_slots(line, [slot for slot, kind in enumerate(sequence) if kind is None])
    return len(sequence) - counts[None]


def _check_form(instance: CarInstance, sequence: Solution) -> None:
    if not isinstance(sequence, list | tuple):
        raise InvalidSolution(f"The sequence must be a list of classes, not {type(sequence).__name__}.")
    if len(sequence) != instance.cars:
        raise InvalidSolution(f"The sequence needs an entry per slot, {instance.cars} in all, but has {len(sequence)}.")
    last = len(instance.demands) - 1
    for slot, kind in enumerate(sequence):
        if kind is not None and (type(kind) is not int or not 0 <= kind <= last):
            raise InvalidSolution(f"Slot {slot}: {reprlib.repr(kind)} is neither null nor a class from 0 to {last}.")


class _Line:
    """How many cars have each option in each of its windows."""

    def __init__(self, instance: CarInstance, sequence: Lineup) -> None:
        self.ratios = instance.ratios
        self.reach = max((q - 1 for _, q in self.ratios), default=0)
        self.loads = []
        for option, (_, q) in enumerate(self.ratios):
            flags = [0 if kind is None else instance.options[kind][option] for kind in sequence]
            self.loads.append([sum(flags[start : start + q]) for start in range(len(flags) - q + 1)])
        # Where a class fits, so does one with only some of its options.
        kinds = {frozenset(option for option, flag in enumerate(flags) if flag) for flags in instance.options}
        self._lightest = sorted((kind for kind in kinds if not any(other < kind for other in kinds)), key=sorted)

    def admitted(self, slot: int) -> list[frozenset[int]]:
        """The sets of options that the slot could take."""
        full = {
            option
            for option, (p, _) in enumerate(self.ratios)
            if any(self.loads[option][start] >= p for start in self._windows(option, slot))
        }
        return [kind for kind in self._lightest if not kind & full]

    def add(self, slot: int, options: frozenset[int], cars: int) -> None:
        for option in options:
            for start in self._windows(option, slot):
                self.loads[option][start] += cars

    def _windows(self, option: int, slot: int) -> range:
        return range(max(0, slot - self.ratios[option][1] + 1), min(slot + 1, len(self.loads[option])))


def _check_empty_slots(line: _Line, empty: Sequence[int]) -> None:
    for slot in empty:
        if not line.admitted(slot):
            raise InvalidSolution(f"Slot {slot} is empty, and no class fits there.")
    for group in _groups(empty, line.reach):
        if not _can_fill(line, group):
            raise InvalidSolution(f"No classes fit all of the empty slots from {group[0]} to {group[-1]} at once.")


def _groups(slots: Sequence[int], reach: int) -> Iterator[Sequence[int]]:
    """Cuts the slots wherever no window holds two neighbours."""
    first = 0
    for end in range(1, len(slots) + 1):
        if end == len(slots) or slots[end] - slots[end - 1] > reach:
            yield slots[first:end]
            first = end


def _can_fill(line: _Line, slots: Sequence[int]) -> bool:
    """Depth first from left to right. What lies ahead depends only on the last few choices, so dead ends are kept."""
    chosen: list[frozenset[int]] = []
    untried, dead = [line.admitted(slots[0])], set()

    def situation() -> tuple[object, ...]:
        return len(chosen), *chosen[max(0, len(chosen) - line.reach) :]

    for _ in range(MOST_TRIES):
        if untried[-1]:
            chosen.append(untried[-1].pop())
            if len(chosen) == len(slots):
                return True
            line.add(slots[len(chosen) - 1], chosen[-1], 1)
            untried.append([] if situation() in dead else line.admitted(slots[len(chosen)]))
        elif chosen:
            dead.add(situation())
            untried.pop()
            line.add(slots[len(chosen) - 1], chosen.pop(), -1)
        else:
            return False
    raise InvalidSolution(
        f"{MOST_TRIES:,} tries were not enough to decide whether classes fit the empty slots from {slots[0]} to "
        f"{slots[-1]}."
    )
