"""Every change to a node goes through here, so that backtracking can take it back."""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.carseq.sets import bit_of, word_of
from lnsexp.engines.native.carseq.state import NONE, State


@kernel
def rule_out_class(state: State, kind: int, word: int, slots: int) -> None:
    """The slots cannot have the class, and so by the channel its cars cannot go there."""
    if _remove(state, kind, word, slots):
        rule_out_cars(state, kind, word, slots)
        state.changed[word] = True


@kernel
def rule_out_cars(state: State, kind: int, word: int, slots: int) -> None:
    _remove(state, len(state.fits) + kind, word, slots)


@kernel
def mark_required(state: State, option: int, slot: int) -> None:
    _remove(state, 2 * len(state.fits) + option, word_of(slot), bit_of(slot))


@kernel
def assign_class(state: State, kind: int, slot: int) -> None:
    for other in range(len(state.fits)):
        if other != kind:
            rule_out_class(state, other, word_of(slot), bit_of(slot))


@kernel
def bind(state: State, car: int, slot: int) -> None:
    """Puts a waiting car in a slot, which by the channel takes its class."""
    registers, kind = state.registers[0], state.kinds[car]
    state.place[car], state.rank[car] = slot, registers["placed"]
    state.placed[registers["placed"]] = car
    registers["placed"] += 1
    state.waiting[kind] -= 1
    _remove(state, len(state.sets) - 1, word_of(slot), bit_of(slot))
    assign_class(state, kind, slot)


@kernel
def undo(state: State, changes: int, placed: int) -> None:
    """Returns to the node at which the two registers had these values."""
    registers = state.registers[0]
    for position in range(registers["changes"] - 1, changes - 1, -1):
        change = state.trail[position]
        state.sets[change["row"], change["word"]] = change["before"]
    for position in range(placed, registers["placed"]):
        car = state.placed[position]
        state.place[car], state.rank[car] = NONE, len(state.rank)
        state.waiting[state.kinds[car]] += 1
    registers["changes"], registers["placed"] = changes, placed


@kernel
def _remove(state: State, row: int, word: int, slots: int) -> bool:
    """Whether the set had any of the slots."""
    before = state.sets[row, word]
    if not before & slots:
        return False
    registers = state.registers[0]
    change = state.trail[registers["changes"]]
    change["row"], change["word"], change["before"] = row, word, before
    registers["changes"] += 1
    state.sets[row, word] = before & ~slots
    return True
