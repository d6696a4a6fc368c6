"""An instance and its current roster as arrays, with incremental (delta) evaluation.

Each schedule's path through its automaton is kept. A changed schedule leaves that path on the first changed day, and
rejoins it once the partial matches that the change touched have ended. So only the days between are evaluated.
"""

from typing import NamedTuple

import numpy as np

from lnsexp.algorithms.ans.patterns.automaton import Effect, automata
from lnsexp.algorithms.ans.ward import COST, OVER, SHORT, UNDER, WORK, Array
from lnsexp.engines.compiler import kernel
from lnsexp.problems.rostering.patterns.instance import MAX_PENALTY, PatternInstance

BARRED = 4 * MAX_PENALTY
"""The cost in `requests` of what an employee may not do on that day."""


class PatternWard(NamedTuple):
    rows: Array  # by employee and day: the shift
    requests: Array  # by employee, day and shift: the weights of the requests that it leaves unmet
    cover: Array  # by day and shift: the requirement minus the staff, and the two weights

    targets: Array  # by state and shift: the next state
    costs: Array  # by state and shift: the cost of the matches that are charged one by one
    gains: Array  # by state and shift: where its entries of `matches` start and end
    matches: Array  # a counted rule, by its place in the contract, and a number of matches
    rules: Array  # by employee: where their entries of `tables` start and end
    tables: Array  # by counted rule: where its entries of `penalties` start
    penalties: Array  # by number of matches

    paths: Array  # by employee and day: the state before it
    so_far: Array  # by employee and day: the costs of arcs and requests before it
    counts: Array  # by employee and counted rule: its matches
    penalty: Array  # by employee: all of it but the cover's

    trial: Array  # room for one row of `rows`
    recounts: Array  # room for one row of `counts`
    totals: Array  # the penalty, and the work that is not yet on the monitor's clock
    random: Array  # the state of `draw`


def first_ward(instance: PatternInstance) -> PatternWard:
    """Everyone works only on their fixed days. `restore` has yet to evaluate that roster."""
    staff, days, shifts = len(instance.employees), instance.days, len(instance.shifts) + 1
    requests = np.full((staff, days, shifts), BARRED, dtype=np.int64)
    for costs, employee in zip(requests, instance.employees, strict=True):
        for day, choices in enumerate(instance.choices(employee)):
            costs[day, [shift + 1 for shift in choices]] = 0
    rows = requests.argmin(axis=2).astype(np.uint8)
    for e, day, shift, weight in instance.on_requests:
        requests[e, day] += weight
        requests[e, day, shift + 1] -= weight
    for e, day, shift, weight in instance.off_requests:
        requests[e, day, shift + 1] += weight
    cover = np.array([[(0, 0, 0), *covers] for covers in instance.cover], dtype=np.int64)
    np.subtract.at(cover[:, :, SHORT], (np.arange(days), rows), 1)
    missing = cover[:, :, SHORT]
    cost = (missing.clip(min=0) * cover[:, :, UNDER] - missing.clip(max=0) * cover[:, :, OVER]).sum()

    built, contracts = automata(instance), [employee.contract for employee in instance.employees]
    first_states = np.cumsum([0, *(len(each.arcs) for each in built)])
    first_rules = np.cumsum([0, *(len(each.counted) for each in built)])
    targets = [
        [first + target for target, _ in arcs]
        for each, first in zip(built, first_states[:-1].tolist(), strict=True)
        for arcs in each.arcs
    ]
    counted = [rule for each in built for rule in each.counted]
    most_counted = max(len(each.counted) for each in built)
    paths = np.zeros((staff, days + 1), dtype=np.int32)
    paths[:, 0] = first_states[contracts]
    return PatternWard(
        rows,
        requests,
        cover,
        np.array(targets, dtype=np.int32),
        *_effects([[effect for _, effect in arcs] for each in built for arcs in each.arcs]),
        np.array([first_rules[contract : contract + 2] for contract in contracts], dtype=np.int64),
        np.cumsum([0, *(rule.places + 1 for rule in counted)], dtype=np.int64),
        np.array([rule.penalty(count) for rule in counted for count in range(rule.places + 1)], dtype=np.int64),
        paths,
        np.zeros((staff, days + 1), dtype=np.int64),
        np.zeros((staff, most_counted), dtype=np.int64),
        np.zeros(staff, dtype=np.int64),
        np.zeros(days, dtype=np.uint8),
        np.zeros(most_counted, dtype=np.int64),
        np.array([cost, 0], dtype=np.int64),
        np.zeros(1, dtype=np.uint64),
    )


def _effects(arcs: list[list[Effect]]) -> tuple[Array, Array, Array]:
    """The arrays `costs`, `gains` and `matches`."""
    matches: list[tuple[int, int]] = []
    places = {}
    for effect in dict.fromkeys(effect for state in arcs for effect in state):
        places[effect] = (len(matches), len(matches) + len(effect.matches))
        matches += effect.matches
    return (
        np.array([[effect.cost for effect in state] for state in arcs], dtype=np.int64),
        np.array([[places[effect] for effect in state] for state in arcs], dtype=np.int32),
        np.array(matches, dtype=np.int32).reshape(-1, 2),
    )


@kernel
def cover_change(ward: PatternWard, day: int, old: int, new: int) -> int:
    """What the cover's penalty gains when somebody changes from one shift to another."""
    leaving = ward.cover[day, old, UNDER] if ward.cover[day, old, SHORT] >= 0 else -ward.cover[day, old, OVER]
    joining = -ward.cover[day, new, UNDER] if ward.cover[day, new, SHORT] > 0 else ward.cover[day, new, OVER]
    return leaving + joining if old != new else 0


@kernel
def put(ward: PatternWard, e: int, day: int, shift: int) -> None:
    """Changes one cell and the cover. `evaluate` must follow."""
    ward.totals[COST] += cover_change(ward, day, ward.rows[e, day], shift)
    ward.cover[day, ward.rows[e, day], SHORT] += 1
    ward.cover[day, shift, SHORT] -= 1
    ward.rows[e, day] = shift


@kernel
def evaluate(ward: PatternWard, e: int) -> None:
    """Follows the whole schedule through the automaton, and keeps its path and its penalty."""
    for rule in range(len(ward.recounts)):
        ward.recounts[rule] = 0
    days = ward.rows.shape[1]
    for day in range(days):
        state, shift = ward.paths[e, day], ward.rows[e, day]
        ward.paths[e, day + 1] = ward.targets[state, shift]
        ward.so_far[e, day + 1] = ward.so_far[e, day] + ward.costs[state, shift] + ward.requests[e, day, shift]
        _count(ward, state, shift, 1)
    for rule in range(len(ward.recounts)):
        ward.counts[e, rule] = ward.recounts[rule]
    penalty = ward.so_far[e, days] + _counted_penalty(ward, e)
    ward.totals[COST] += penalty - ward.penalty[e]
    ward.penalty[e] = penalty
    ward.totals[WORK] += days


def restore(ward: PatternWard, rows: Array) -> None:
    """Makes these rows the roster."""
    for e in range(len(rows)):
        changed = ward.paths[e, 1] == 0  # It has never been evaluated.
        for day in range(rows.shape[1]):
            if rows[e, day] != ward.rows[e, day]:
                put(ward, e, day, rows[e, day])
                changed = True
        if changed:
            evaluate(ward, e)


@kernel
def cost_from(ward: PatternWard, e: int, day: int, state: int) -> int:
    """The costs of arcs and requests from this day on, if the employee's schedule goes on from another state."""
    days, cost = ward.rows.shape[1], 0
    while state != ward.paths[e, day]:  # All paths end in one state.
        shift = ward.rows[e, day]
        cost += ward.costs[state, shift] + ward.requests[e, day, shift]
        state, day = ward.targets[state, shift], day + 1
        ward.totals[WORK] += 1
    return cost + ward.so_far[e, days] - ward.so_far[e, day]


@kernel
def counted_with(ward: PatternWard, e: int, shifts: Array, first: int, last: int) -> int:
    """The penalty of the counted rules if the employee had these shifts on this span of days."""
    for rule in range(len(ward.recounts)):
        ward.recounts[rule] = ward.counts[e, rule]
    day, state = first, ward.paths[e, first]
    while day < last or state != ward.paths[e, day]:
        shift = shifts[day] if day < last else ward.rows[e, day]
        _count(ward, ward.paths[e, day], ward.rows[e, day], -1)
        _count(ward, state, shift, 1)
        state, day = ward.targets[state, shift], day + 1
    ward.totals[WORK] += 2 * (day - first) + len(ward.recounts)
    return _counted_penalty(ward, e)


@kernel
def _count(ward: PatternWard, state: int, shift: int, sign: int) -> None:
    for entry in range(ward.gains[state, shift, 0], ward.gains[state, shift, 1]):
        ward.recounts[ward.matches[entry, 0]] += sign * ward.matches[entry, 1]


@kernel
def _counted_penalty(ward: PatternWard, e: int) -> int:
    first, penalty = ward.rules[e, 0], 0
    for rule in range(ward.rules[e, 1] - first):
        penalty += ward.penalties[ward.tables[first + rule] + ward.recounts[rule]]
    return penalty
