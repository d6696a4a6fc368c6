"""At least n values: the cars must fill enough different slots (Petit, Régin and Bessière, 2001).

The most that a node can fill is its filled slots plus a maximum matching of waiting cars to empty slots. The cars of a
class are matched as one vertex that takes several slots.
"""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.bits import count, lowest
from lnsexp.engines.native.carseq.sets import bit_of, meet, size, unite, word_of
from lnsexp.engines.native.carseq.state import NONE, WORD, State
from lnsexp.engines.native.carseq.trail import rule_out_cars

_UNREACHED = -2


@kernel
def mend_matching(state: State) -> int:
    """Makes the last matching a maximum one of this node, and returns the most slots that can be filled."""
    for kind in range(len(state.matched)):
        _drop_lost_slots(state, kind)
    while _augment(state):
        pass
    return 2 * len(state.place) - size(state.empty) - size(state.free)


@kernel
def keep_maximum_matchings(state: State) -> None:
    """With no slot to spare, a car keeps the values that it has in some maximum matching.

    A class can do without one of its slots if an alternating path leads from it to a free slot, or to one that is
    given up in exchange. Its span is all the slots that such paths reach.
    """
    spans, matched, keep = state.spans, state.matched, state.seen
    active = state.queue[: _trace_spans(state)]
    for kind in active:
        if _has_spare_car(state, kind, len(active)):
            continue  # Some maximum matching leaves one of its cars out, and that car may go anywhere.
        for word in range(len(keep)):
            keep[word] = state.free[word] & state.empty[word]
        for other in active:
            if meet(spans[other], matched[kind]) or meet(spans[other], state.free):
                unite(keep, matched[other])
        for word in range(len(keep)):
            rule_out_cars(state, kind, word, ~keep[word])


@kernel
def _drop_lost_slots(state: State, kind: int) -> None:
    short = state.waiting[kind]
    for word in range(len(state.free)):
        before = state.matched[kind, word]
        kept = before & state.places[kind, word] & state.empty[word]
        while count(kept) > short:
            kept &= kept - 1
        short -= count(kept)
        state.matched[kind, word] = kept
        state.free[word] |= before & ~kept
    state.short[kind] = short


@kernel
def _augment(state: State) -> bool:
    """Matches one more car if it can, by a breadth-first search from all the classes that are short of slots."""
    queue, via, tail = state.queue, state.via, 0
    for kind in range(len(state.short)):
        via[kind, 0] = NONE if state.short[kind] else _UNREACHED
        if state.short[kind]:
            queue[tail] = kind
            tail += 1
    for word in range(len(state.seen)):
        state.seen[word] = 0
    head = 0
    while head < tail:
        kind = queue[head]
        head += 1
        for word in range(len(state.seen)):
            available = state.places[kind, word] & state.empty[word] & state.free[word]
            if available:
                _shift(state, kind, word * WORD + lowest(available))
                return True
        for word in range(len(state.seen)):
            taken = state.places[kind, word] & state.empty[word]
            while taken & ~state.seen[word]:
                slot = word * WORD + lowest(taken & ~state.seen[word])
                other = state.owner[slot]
                unite(state.seen, state.matched[other])
                if via[other, 0] == _UNREACHED:
                    via[other, 0], via[other, 1], queue[tail] = kind, slot, other
                    tail += 1
    return False


@kernel
def _shift(state: State, kind: int, slot: int) -> None:
    """The class takes a free slot, and hands one of its own back along the path that reached it."""
    state.free[word_of(slot)] &= ~bit_of(slot)
    while True:
        state.matched[kind, word_of(slot)] |= bit_of(slot)
        state.owner[slot] = kind
        taker, slot = state.via[kind, 0], state.via[kind, 1]
        if taker == NONE:
            break
        state.matched[kind, word_of(slot)] &= ~bit_of(slot)
        kind = taker
    state.short[kind] -= 1


@kernel
def _trace_spans(state: State) -> int:
    """Lists the classes with waiting cars in `queue`, closes their spans as Warshall does, and says how many."""
    spans, total = state.spans, 0
    for kind in range(len(spans)):
        if state.waiting[kind]:
            state.queue[total] = kind
            total += 1
            for word in range(len(state.empty)):
                spans[kind, word] = state.places[kind, word] & state.empty[word]
    for middle in state.queue[:total]:
        for kind in state.queue[:total]:
            if meet(spans[kind], state.matched[middle]):
                unite(spans[kind], spans[middle])
    return total


@kernel
def _has_spare_car(state: State, kind: int, active: int) -> bool:
    for other in state.queue[:active]:
        if state.short[other] and (other == kind or meet(state.spans[other], state.matched[kind])):
            return True
    return False
