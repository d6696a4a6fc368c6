"""The CP-SAT model: a literal for each shift that an employee may work on a day, and one for resting."""

from collections import defaultdict
from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from lnsexp.problems.model import Model
from lnsexp.problems.rostering.instance import SATURDAY, Employee, Roster, RosteringInstance, Staffing

Row = Sequence[dict[int, IntVar]]
"""An employee's literals, by day and then by shift."""


def build_model(instance: RosteringInstance) -> Model:
    """The decisions are the shifts' literals. Fixed days off and shifts with a maximum of 0 have none."""
    cp = CpModel()
    return roster_model(cp, instance, [_row(cp, instance, employee) for employee in instance.employees])


def roster_model(cp: CpModel, instance: Staffing, rows: Sequence[Row], penalties: Sequence[LinearExpr] = ()) -> Model:
    """Completes a model of the employees' schedules with the requests, the cover and the objective."""
    cp.minimize(sum(penalties, _unmet_requests(instance, rows) + _wrong_cover(cp, instance, rows)))
    cells = [(e, day, shift) for e, row in enumerate(rows) for day, literals in enumerate(row) for shift in literals]

    def decode(values: list[int]) -> Roster:
        roster: Roster = [[None] * instance.days for _ in rows]
        for (employee, day, shift), value in zip(cells, values, strict=True):
            if value:
                roster[employee][day] = instance.shifts[shift].id
        return roster

    def encode(roster: Roster) -> list[int]:
        return [int(roster[employee][day] == instance.shifts[shift].id) for employee, day, shift in cells]

    return Model(cp, [rows[employee][day][shift] for employee, day, shift in cells], decode, encode)


def _row(cp: CpModel, instance: RosteringInstance, employee: Employee) -> Row:
    """One employee's literals, under all the hard constraints."""
    allowed = [shift for shift, most in enumerate(employee.max_shifts) if most]
    row = [
        {} if day in employee.days_off else {shift: cp.new_bool_var("") for shift in allowed}
        for day in range(instance.days)
    ]
    works = [cp.new_bool_var("") for _ in row]
    for literals, working in zip(row, works, strict=True):
        cp.add_exactly_one([~working, *literals.values()])
    _successions(cp, instance, row)
    _totals(cp, instance, employee, row, works)
    _runs(cp, employee, works)
    return row


def _successions(cp: CpModel, instance: RosteringInstance, row: Row) -> None:
    """One clique for each set of barred shifts, with all the shifts that bar the whole set."""
    for barred in sorted({shift.not_before for shift in instance.shifts} - {()}):
        barring = [index for index, shift in enumerate(instance.shifts) if set(barred) <= set(shift.not_before)]
        for day in range(instance.days - 1):
            today = [row[day][shift] for shift in barring if shift in row[day]]
            tomorrow = [row[day + 1][shift] for shift in barred if shift in row[day + 1]]
            if today and tomorrow:
                cp.add_at_most_one(today + tomorrow)


def _totals(cp: CpModel, instance: RosteringInstance, employee: Employee, row: Row, works: Sequence[IntVar]) -> None:
    # Minutes are counted on the working days, plus what a shift has over the shortest: far fewer terms.
    shortest = min(shift.minutes for shift in instance.shifts)
    minutes = shortest * LinearExpr.sum(works)
    for index, (shift, most) in enumerate(zip(instance.shifts, employee.max_shifts, strict=True)):
        count = LinearExpr.sum([literals[index] for literals in row if index in literals])
        minutes += (shift.minutes - shortest) * count
        if 0 < most < instance.days:
            cp.add(count <= most)
    cp.add(minutes >= employee.min_minutes)
    cp.add(minutes <= employee.max_minutes)

    weekends = []
    for saturday in range(SATURDAY, instance.days, 7):
        weekends.append(cp.new_bool_var(""))
        cp.add_max_equality(weekends[-1], works[saturday : saturday + 2])
    cp.add(LinearExpr.sum(weekends) <= employee.max_weekends)


def _runs(cp: CpModel, employee: Employee, works: Sequence[IntVar]) -> None:
    rests = [~working for working in works]
    for first in range(len(works) - employee.max_run):
        cp.add_bool_or(rests[first : first + employee.max_run + 1])
    for inside, least in ((works, employee.min_run), (rests, employee.min_rest)):
        for first in range(1, len(works)):  # A stretch that starts here goes on for its minimum, or to the last day.
            for later in inside[first + 1 : first + least]:
                cp.add_bool_or([inside[first - 1], ~inside[first], later])


def _unmet_requests(instance: Staffing, rows: Sequence[Row]) -> LinearExpr:
    on = [weight * (1 - rows[employee][day].get(shift, 0)) for employee, day, shift, weight in instance.on_requests]
    off = [weight * rows[employee][day].get(shift, 0) for employee, day, shift, weight in instance.off_requests]
    return LinearExpr.sum(on + off)


def _wrong_cover(cp: CpModel, instance: Staffing, rows: Sequence[Row]) -> LinearExpr:
    candidates = defaultdict(list)
    for row in rows:
        for day, literals in enumerate(row):
            for shift, literal in literals.items():
                candidates[day, shift].append(literal)
    terms = []
    for day, covers in enumerate(instance.cover):
        for shift, cover in enumerate(covers):
            surplus = LinearExpr.sum(candidates[day, shift]) - cover.required
            under, over = cp.new_int_var(0, cover.required, ""), cp.new_int_var(0, len(candidates[day, shift]), "")
            cp.add(over - under == surplus)
            # An equality, so that the objective of every solution on the way is the penalty of its roster.
            cp.add_max_equality(under, [0, -surplus])
            terms.append(cover.under * under + cover.over * over)
    return LinearExpr.sum(terms)
