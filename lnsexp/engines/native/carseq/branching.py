"""Which decision comes next: first the cars' slots, as in Figure 1, and then a class for each slot left empty."""

from typing import Any

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.bits import count, lowest
from lnsexp.engines.native.carseq.sets import holds, nth, size
from lnsexp.engines.native.carseq.state import NONE, WORD, State
from lnsexp.engines.native.walk import draw


@kernel
def choose(state: State, choice: Any) -> bool:
    """False at a solution."""
    registers = state.registers[0]
    choice["refuted"], choice["ceiling"] = False, registers["ceiling"]
    choice["changes"], choice["placed"] = registers["changes"], registers["placed"]
    if registers["placed"] < len(state.place):
        car = _most_constrained_car(state)
        choice["car"], choice["kind"], choice["slot"] = car, state.kinds[car], _slot_for(state, state.kinds[car])
        return True
    slot = _first_undecided_slot(state)
    if slot == NONE or _starts_afresh(state, slot):
        _keep_stand_ins(state)
    if slot != NONE:
        choice["car"], choice["kind"], choice["slot"] = NONE, _lightest_class(state, slot), slot
    return slot != NONE


@kernel
def _pick(state: State, among: int) -> int:
    return draw(state, among) if state.registers[0]["randomized"] else 0


@kernel
def _most_constrained_car(state: State) -> int:
    """One of the waiting cars with the smallest domain."""
    chosen, smallest, tied = 0, len(state.place) + 1, 0
    for kind in range(len(state.places)):
        if not state.waiting[kind]:
            continue
        values = size(state.places[kind])
        if values <= smallest:
            tied = state.waiting[kind] + (tied if values == smallest else 0)
            if values < smallest or _pick(state, tied) >= tied - state.waiting[kind]:
                chosen, smallest = kind, values
    car = state.firsts[chosen] - 1
    for _ in range(_pick(state, state.waiting[chosen]) + 1):
        car += 1
        while state.place[car] != NONE:
            car += 1
    return car


@kernel
def _slot_for(state: State, kind: int) -> int:
    """The guide's slot, or else one from the matching, or else the first in the domain."""
    if state.registers[0]["guided"]:
        for word in range(len(state.empty)):
            slots = state.guide[kind, word] & state.places[kind, word] & state.empty[word]
            if slots:
                return word * WORD + lowest(slots)
    matches = state.waiting[kind] - state.short[kind]
    if matches:
        return nth(state.matched[kind], _pick(state, matches))
    return nth(state.places[kind], 0)


@kernel
def _first_undecided_slot(state: State) -> int:
    for word in range(len(state.empty)):
        once = twice = 0
        for kind in range(len(state.fits)):
            twice |= once & state.fits[kind, word]
            once |= state.fits[kind, word]
        if twice:
            return word * WORD + lowest(twice)
    return NONE


@kernel
def _lightest_class(state: State, slot: int) -> int:
    chosen, fewest = 0, len(state.ratios) + 1
    for kind in range(len(state.fits)):
        if holds(state.fits[kind], slot) and count(state.options[kind]) < fewest:
            chosen, fewest = kind, count(state.options[kind])
    return chosen


@kernel
def _starts_afresh(state: State, slot: int) -> bool:
    """Whether no window holds both this slot and an empty one before it."""
    for option in range(len(state.ratios)):
        for before in range(max(slot - state.ratios[option, 1] + 1, 0), slot):
            if holds(state.empty, before):
                return False
    return True


@kernel
def _keep_stand_ins(state: State) -> None:
    """Closes the choices of classes for empty slots so far, since no other choice there could help."""
    for level in range(state.registers[0]["depth"] - 1, -1, -1):
        if state.path[level]["car"] != NONE:
            break
        state.path[level]["open"] = False
