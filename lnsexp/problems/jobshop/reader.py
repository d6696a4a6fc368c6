"""Reads job shop files in the standard layout, the two-matrix layout and Taillard's, told apart by shape."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from lnsexp.errors import InputError
from lnsexp.problems.jobshop.instance import MAX_HORIZON, MAX_OPERATIONS, JobShopInstance, Route
from lnsexp.problems.jobshop.sections import Row, Section, read_sections
from lnsexp.problems.protocol import MAX_INSTANCES
from lnsexp.text import Line

_PADDING = ((-1, -1), (-1, 0))


@dataclass(frozen=True)
class _Job:
    """A route as the file numbers it, with the lines that its machines and its durations came from."""

    route: Route
    machine_line: Line
    duration_line: Line


def read_instances(path: Path) -> dict[str, JobShopInstance]:
    """The file's instances in order, under their names, or else their positions from "1"."""
    instances: dict[str, JobShopInstance] = {}
    for position, section in enumerate(read_sections(path), start=1):
        name = section.name or str(position)
        if name in instances:
            raise section.header.error(f"this is the second instance called {name}.")
        if position > MAX_INSTANCES:
            raise section.header.error(f"the file has more instances than the limit of {MAX_INSTANCES:,}.")
        instances[name] = _instance(section)
    if not instances:
        raise InputError(f"{path}: no job shop instance here. One starts with a line `JOBS MACHINES`.")
    return instances


def _instance(section: Section) -> JobShopInstance:
    header, rows = section.header, section.rows
    count, machines = section.jobs, section.machines
    if section.captions:
        return _assemble(_captioned_jobs(section, count), machines, usual_first=1)
    if len(rows) == 2 * count:
        _refuse_doubtful_matrices(section, count, machines)
        return _assemble(_matrix_jobs(rows[:count], rows[count:]), machines, usual_first=1)
    if len(rows) == count:
        _refuse_lone_matrix(section, machines)
        jobs = [_standard_job(row) for row in rows]
        instance = _assemble(jobs, machines, usual_first=0)
        _question_short_job(section, jobs, machines)
        return instance
    raise (rows[-1].line if rows else header).error(
        f"the data ends after {len(rows)} rows, but the {count} jobs of line {header.number} need {count} rows "
        f"(machine and duration pairs) or {2 * count} (two matrices)."
    )


def _standard_job(row: Row) -> _Job:
    if len(row.numbers) % 2 and row.numbers[-1] != -1:
        raise row.line.error(f"a job is machine and duration pairs, but this row has {len(row.numbers)} numbers.")
    return _Job(_route(row.numbers[::2], row.numbers[1::2]), row.line, row.line)


def _captioned_jobs(section: Section, count: int) -> list[_Job]:
    rows = section.rows
    ends = [start for _, start in section.captions[1:]] + [len(rows)]
    matrices = {caption: rows[start:end] for (caption, start), end in zip(section.captions, ends, strict=True)}
    if len(section.captions) != 2 or len(matrices) != 2 or section.captions[0][1] != 0:
        raise section.header.error("this header must be followed by one Times matrix and one Machines matrix.")
    for caption, matrix in matrices.items():
        if len(matrix) != count:
            raise (matrix[-1].line if matrix else section.header).error(
                f"the {caption.title()} matrix has {len(matrix)} rows, but the header gives {count} jobs."
            )
    return _matrix_jobs(matrices["times"], matrices["machines"])


def _matrix_jobs(durations: list[Row], machines: list[Row]) -> list[_Job]:
    jobs = []
    for duration_row, machine_row in zip(durations, machines, strict=True):
        route = _route(machine_row.numbers, duration_row.numbers)
        if len(route) > min(len(machine_row.numbers), len(duration_row.numbers)):
            raise machine_row.line.error(
                f"{len(machine_row.numbers)} machines here, but {len(duration_row.numbers)} durations "
                f"for the same job on line {duration_row.line.number}."
            )
        jobs.append(_Job(route, machine_row.line, duration_row.line))
    return jobs


def _route(machines: list[int], durations: list[int]) -> Route:
    route = list(itertools.zip_longest(machines, durations, fillvalue=-1))
    while route and route[-1] in _PADDING:
        route.pop()
    return tuple(route)


def _assemble(jobs: list[_Job], machines: int, *, usual_first: int) -> JobShopInstance:
    """Checks the numbers, and counts the machines from 0."""
    first = _first_machine(jobs, machines, usual_first)
    operations = horizon = 0
    for job in jobs:
        if not job.route:
            raise job.machine_line.error("this job has no operations.")
        for machine, duration in job.route:
            if not first <= machine < first + machines:
                raise job.machine_line.error(
                    f"there is no machine {machine}: the header's {machines} machines "
                    f"are numbered from {first} to {first + machines - 1} here."
                )
            if duration < 0:
                raise job.duration_line.error(f"the duration {duration} is negative.")
            horizon += duration
        operations += len(job.route)
        if horizon > MAX_HORIZON:
            raise job.duration_line.error(f"the durations add up to more than the limit of {MAX_HORIZON:,}.")
        if operations > MAX_OPERATIONS:
            raise job.duration_line.error(f"there are more operations than the limit of {MAX_OPERATIONS:,}.")
    return JobShopInstance(tuple(tuple((machine - first, time) for machine, time in job.route) for job in jobs))


def _first_machine(jobs: list[_Job], machines: int, usual: int) -> int:
    """If neither end of the range is used, the choice only relabels machines, and the layout's custom decides."""
    zero = next((job for job in jobs if any(machine == 0 for machine, _ in job.route)), None)
    last = next((job for job in jobs if any(machine == machines for machine, _ in job.route)), None)
    if zero and last:
        raise last.machine_line.error(
            f"machine {machines} here and machine 0 on line {zero.machine_line.number}, "
            f"but the header gives only {machines} machines."
        )
    return 0 if zero else 1 if last else usual


def _refuse_doubtful_matrices(section: Section, count: int, machines: int) -> None:
    """Without captions durations come first, unless that gives revisits which another reading does not."""
    rows = [row.numbers for row in section.rows]
    if _are_plain_routes(rows[count:], machines):
        return
    if all(len(row) == machines for row in rows) and _are_plain_routes(rows[:count], machines):
        other = "its first matrix looks more like machines than its second does"
    elif all(len(row) % 2 == 0 for row in rows) and _are_plain_routes((row[::2] for row in rows), machines):
        other = f"its rows also read as {2 * count} jobs of machine and duration pairs"
    else:
        return
    raise section.header.error(
        f"ambiguous: this has the shape of {count} jobs in two matrices, durations first, but {other}. "
        "Correct the header, or put a line `Times` and a line `Machines` above the matrices."
    )


def _are_plain_routes(rows: Iterable[list[int]], machines: int) -> bool:
    routes = ([machine for machine in row if machine != -1] for row in rows)
    return all(len(set(route)) == len(route) and max(route, default=0) <= machines for route in routes)


def _refuse_lone_matrix(section: Section, machines: int) -> None:
    rows = [row.numbers for row in section.rows]
    if all(len(row) == machines and min(row) >= 0 and 0 not in row[::2] for row in rows):
        raise section.rows[-1].line.error(
            f"ambiguous: rows of {machines} numbers for {machines} machines may be a matrix of durations whose matrix "
            "of machines is missing, or short jobs of machine and duration pairs. If pairs, end one row with -1 -1."
        )


def _question_short_job(section: Section, jobs: list[_Job], machines: int) -> None:
    """A last row cut between two pairs looks like a short job, so one among complete jobs is suspect."""
    *others, last = jobs
    row = section.rows[-1]
    if not others or len(last.route) >= machines or -1 in row.numbers:
        return
    if all(len(job.route) == machines for job in others):
        doubt = (
            f"the last job has {len(last.route)} operations and every other has {machines}, so the file may be "
            "truncated. If the job is meant to be shorter, end it with -1 -1."
        )
        if not row.line.ended:
            raise row.line.error(doubt)
        row.line.warn(doubt)
