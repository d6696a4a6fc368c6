"""Small rostering instances with any rules, and their solutions by brute force."""

import dataclasses
import itertools

from hypothesis import strategies as st
from ortools.sat.python import cp_model

from lnsexp.problems.rostering.instance import MAX_WEIGHT, Cover, Employee, Request, RosteringInstance, Shift
from lnsexp.problems.rostering.problem import Rostering
from lnsexp.problems.solution import InvalidSolution

PROBLEM = Rostering()

MOST_DAYS = {1: 10, 2: 6, 3: 5}
"""By the number of shifts, so that an employee has about a thousand rows."""


@st.composite
def instances(draw, staff=2, capped=True):
    """Not all of them are feasible."""
    count = draw(st.integers(1, 3))
    days, people = MOST_DAYS[count] - draw(st.sampled_from([0, 0, 1, 4])), draw(st.integers(1, staff))
    indexes, weights = st.integers(0, count - 1), st.sampled_from([1, 0, 2, 3, 100, MAX_WEIGHT])
    shifts = tuple(
        Shift(name, draw(st.sampled_from([480, 600, 720])), tuple(sorted(draw(st.sets(indexes, max_size=2)))))
        for name in "EDL"[:count]
    )

    def employee(name):
        least = 240 * draw(st.integers(0, days))
        maxima = tuple(draw(st.sampled_from([days, 0, 1, 2] if capped else [days, days, 0])) for _ in shifts)
        limits = (draw(st.sampled_from(values)) for values in ([3, 2, 5, 1, 99, 0], [2, 1, 3, 0, 99], [2, 1, 3, 0, 99]))
        days_off = tuple(draw(st.sets(st.integers(0, days - 1), max_size=1)))
        most = least + draw(st.sampled_from([960, 480, 9999, 0]))
        return Employee(name, maxima, most, least, *limits, draw(st.integers(0, 1)), days_off)

    def requests():
        cells = st.tuples(st.integers(0, people - 1), st.integers(0, days - 1), indexes)
        return tuple(Request(*cell, draw(weights)) for cell in sorted(draw(st.sets(cells, max_size=6))))

    covers = st.builds(Cover, st.integers(0, 2), weights, weights)
    cover = tuple(tuple(draw(covers) for _ in shifts) for _ in range(days))
    return RosteringInstance(shifts, tuple(map(employee, "ABC"[:people])), requests(), requests(), cover)


def penalty(instance, roster):
    """None if the roster breaks a rule."""
    try:
        return PROBLEM.check(instance, roster)
    except InvalidSolution:
        return None


def legal_rows(instance, employee):
    alone = dataclasses.replace(instance, employees=(employee,), on_requests=(), off_requests=())
    rows = itertools.product([None, *(shift.id for shift in instance.shifts)], repeat=instance.days)
    return [list(row) for row in rows if penalty(alone, [row]) is not None]


def with_staff(instance, **limits):
    return dataclasses.replace(instance, employees=tuple(each._replace(**limits) for each in instance.employees))


def solutions(model):
    """The roster and the objective of each of the model's solutions."""
    found = []

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.append(list(self.response_proto.solution))

    free, solver = model.cp.clone(), cp_model.CpSolver()
    free.clear_objective()
    solver.parameters.num_workers, solver.parameters.enumerate_all_solutions = 1, True
    assert solver.solve(free, Collector()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return [(model.solution(values), model.objective(values)) for values in found]
