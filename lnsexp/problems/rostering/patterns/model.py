"""The CP-SAT model of an instance with pattern rules: a literal for each shift on a day, and one for each match."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LiteralT

from lnsexp.problems.model import Model
from lnsexp.problems.rostering.model import roster_model
from lnsexp.problems.rostering.patterns.instance import FREE, Cell, PatternInstance, Rule


def build_pattern_model(instance: PatternInstance) -> Model:
    """Every literal is defined in both directions, so the objective of each solution is the penalty of its roster."""
    cp = CpModel()
    schedules = [_Schedule(cp, instance.choices(employee)) for employee in instance.employees]
    penalties = [
        schedule.penalty(rule)
        for schedule, employee in zip(schedules, instance.employees, strict=True)
        for rule in instance.contracts[employee.contract]
    ]
    return roster_model(cp, instance, [schedule.shifts for schedule in schedules], penalties)


class _Schedule:
    """One employee's literals."""

    def __init__(self, cp: CpModel, choices: Sequence[Cell]) -> None:
        self._cp = cp
        self._choices = [{shift: cp.new_bool_var("") for shift in shifts} for shifts in choices]
        self.shifts = [{shift: day[shift] for shift in day if shift != FREE} for day in self._choices]
        self._groups: dict[tuple[int, Cell], IntVar] = {}
        for literals in self._choices:
            cp.add_exactly_one(literals.values())

    def penalty(self, rule: Rule) -> LinearExpr:
        matches = [self._match(cells, start) for cells, starts in rule.patterns for start in starts]
        if rule.weight_per_match is not None:
            return LinearExpr.weighted_sum(matches, [rule.weight_per_match] * len(matches))
        # A literal for each count gives any penalty function its convex hull in the linear relaxation.
        counts = range(len(matches) + 1)
        is_count = [self._cp.new_bool_var("") for _ in counts]
        self._cp.add_exactly_one(is_count)
        self._cp.add(LinearExpr.weighted_sum(is_count, counts) == LinearExpr.sum(matches))
        return LinearExpr.weighted_sum(is_count, [rule.penalty(count) for count in counts])

    def _match(self, cells: Sequence[Cell], start: int) -> LiteralT:
        fits = [self._fits(day, cell) for day, cell in enumerate(cells, start)]
        if len(fits) == 1:
            return fits[0]
        match = self._cp.new_bool_var("")
        self._cp.add_bool_and(fits).only_enforce_if(match)
        self._cp.add_bool_or([match, *(~literal for literal in fits)])
        return match

    def _fits(self, day: int, cell: Cell) -> IntVar:
        inside = [literal for shift, literal in self._choices[day].items() if shift in cell]
        outside = [literal for shift, literal in self._choices[day].items() if shift not in cell]
        if len(inside) == 1:
            return inside[0]
        if len(outside) == 1:
            return ~outside[0]  # type: ignore[return-value]
        if (day, cell) not in self._groups:
            self._groups[day, cell] = self._cp.new_bool_var("")
            self._cp.add_exactly_one([~self._groups[day, cell], *inside])
        return self._groups[day, cell]
