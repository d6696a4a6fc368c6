"""Sets of slots, as rows of words."""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.bits import count, lowest
from lnsexp.engines.native.carseq.state import WORD
from lnsexp.engines.native.walk import Array


@kernel
def word_of(slot: int) -> int:
    return slot >> 6


@kernel
def bit_of(slot: int) -> int:
    return 1 << (slot & (WORD - 1))


@kernel
def between(start: int, end: int, word: int) -> int:
    """The slots from `start` up to `end` that lie in the word, which must hold one of them."""
    low, high = max(start - word * WORD, 0), min(end - word * WORD, WORD)
    return (-1 << low) & ~(-2 << (high - 1))


@kernel
def holds(slots: Array, slot: int) -> bool:
    return slots[word_of(slot)] & bit_of(slot) != 0


@kernel
def size(slots: Array) -> int:
    total = 0
    for word in range(len(slots)):
        total += count(slots[word])
    return total


@kernel
def meet(a: Array, b: Array) -> bool:
    common = 0
    for word in range(len(a)):
        common |= a[word] & b[word]
    return common != 0


@kernel
def unite(target: Array, source: Array) -> None:
    for word in range(len(target)):
        target[word] |= source[word]


@kernel
def nth(slots: Array, position: int) -> int:
    """The slot at this position of the set, from 0."""
    word = 0
    while count(slots[word]) <= position:
        position -= count(slots[word])
        word += 1
    rest = slots[word]
    for _ in range(position):
        rest &= rest - 1
    return word * WORD + lowest(rest)
