"""The sequence constraints: at most p of any q consecutive slots have an option, whether they hold a car or not."""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.bits import lowest
from lnsexp.engines.native.carseq.sets import between, holds, word_of
from lnsexp.engines.native.carseq.state import WORD, State
from lnsexp.engines.native.carseq.trail import mark_required, rule_out_class


@kernel
def propagate_windows(state: State) -> bool:
    """Runs to a fixpoint. False if some slot is left with no class."""
    revised = True
    while revised:
        revised = False
        for word in range(len(state.changed)):
            if state.changed[word]:
                state.changed[word], revised = False, True
                if not _revise(state, word):
                    return False
    return True


@kernel
def _revise(state: State, word: int) -> bool:
    """A slot has an option once all of its classes do."""
    possible = 0
    for kind in range(len(state.fits)):
        possible |= state.fits[kind, word]
    if possible != state.slots[word]:
        return False
    for option in range(len(state.ratios)):
        required = state.spared[option, word]
        for kind in range(len(state.fits)):
            required &= -1 if state.needs[option, kind] else ~state.fits[kind, word]
        while required:
            if not _require(state, option, word * WORD + lowest(required)):
                return False
            required &= required - 1
    return True


@kernel
def _require(state: State, option: int, slot: int) -> bool:
    """Counts the slot in its windows. The other slots of a window that is full lose the classes with the option."""
    mark_required(state, option, slot)
    p, q, spared = state.ratios[option, 0], state.ratios[option, 1], state.spared[option]
    first, last = max(slot - q + 1, 0), min(slot, len(state.place) - q)
    if last < first:
        return True
    load, start, end = 0, last, 0
    for each in range(first, first + q - 1):
        load += not holds(spared, each)
    for window in range(first, last + 1):
        load += not holds(spared, window + q - 1)
        if load > p:
            return False
        if load == p:  # The full windows all hold the slot, so together they are one stretch.
            start, end = min(start, window), window + q
        load -= not holds(spared, window)
    for word in range(word_of(start), word_of(end - 1) + 1):
        closed = between(start, end, word) & spared[word]
        for kind in range(len(state.fits)):
            if state.needs[option, kind]:
                rule_out_class(state, kind, word, closed)
    return True
