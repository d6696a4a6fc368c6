"""The distance between two schedules, and paths from one to the other. Both are given as operations' ranks."""

from lnsexp.algorithms.tabu.graph import Array, Graph, Index, move_past
from lnsexp.engines.chance import draw
from lnsexp.engines.compiler import kernel


def count_reversed(machine_starts: Array, a: Array, b: Array) -> int:
    """The pairs on a machine that the two order differently."""
    count = 0
    for machine in range(len(machine_starts) - 1):
        for one in range(machine_starts[machine], machine_starts[machine + 1]):
            for other in range(machine_starts[machine], one):
                count += (a[Index(one)] < a[Index(other)]) != (b[Index(one)] < b[Index(other)])
    return count


def approach(graph: Graph, target: Array, swaps: int, random: Array) -> None:
    """Swaps random neighbours on a machine that the target orders the other way. Lengths are left as they were.

    `swaps` must not exceed the distance. Until that is zero some such swap makes no cycle, because sorting one
    topological order into another by exchanging neighbours passes only through topological orders.
    """
    none = len(graph.order)
    while swaps > 0:
        first = Index(draw(random, none))
        second = graph.after.machine[first]
        if second != none and target[second] < target[first] and not _has_detour(graph, first, second):
            move_past(graph, graph.before, graph.after, 1, first, second)
            swaps -= 1


@kernel
def _has_detour(graph: Graph, first: int, second: int) -> bool:
    """Whether a path other than their own arc joins two neighbours on a machine."""
    marked, before = graph.marked, graph.before
    marked[first] = 1
    for place in range(graph.rank[first] + 1, graph.rank[second]):
        operation = graph.order[place]
        marked[operation] = marked[before.job[operation]] | marked[before.machine[operation]]
    found = marked[before.job[second]] == 1
    for place in range(graph.rank[first], graph.rank[second]):
        marked[graph.order[place]] = 0
    return found
