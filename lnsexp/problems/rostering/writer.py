"""Writes an instance in the benchmark's text format."""

import csv
import io
from collections.abc import Iterable, Sequence

from lnsexp.problems.rostering.instance import Request, RosteringInstance


def instance_text(instance: RosteringInstance) -> str:
    ids, staff = [shift.id for shift in instance.shifts], instance.employees

    def requests(entries: Iterable[Request]) -> list[Sequence[object]]:
        return [(staff[employee].id, day, ids[shift], weight) for employee, day, shift, weight in entries]

    def maxima(counts: Iterable[int]) -> str:
        return "|".join(f"{shift}={most}" for shift, most in zip(ids, counts, strict=True))

    sections: dict[str, Iterable[Sequence[object]]] = {
        "HORIZON": [[instance.days]],
        "SHIFTS": [
            (name, minutes, "|".join(ids[each] for each in barred)) for name, minutes, barred in instance.shifts
        ],
        "STAFF": [(name, maxima(counts), *limits) for name, counts, *limits, _ in staff],
        "DAYS_OFF": [(employee.id, *employee.days_off) for employee in staff if employee.days_off],
        "SHIFT_ON_REQUESTS": requests(instance.on_requests),
        "SHIFT_OFF_REQUESTS": requests(instance.off_requests),
        "COVER": [
            (day, shift, *cover)
            for day, covers in enumerate(instance.cover)
            for shift, cover in zip(ids, covers, strict=True)
        ],
    }
    text = io.StringIO()
    for name, rows in sections.items():
        csv.writer(text, lineterminator="\n").writerows([[f"SECTION_{name}"], *rows, []])
    return text.getvalue()
