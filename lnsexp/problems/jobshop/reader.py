"""Reads job shop files in the standard layout, the two-matrix layout and Taillard's, told apart by shape."""

import dataclasses
import itertools

from lnsexp.errors import InputError
from lnsexp.packed import Content
from lnsexp.problems.jobshop import ambiguity
from lnsexp.problems.jobshop.ambiguity import Layout
from lnsexp.problems.jobshop.instance import MAX_HORIZON, MAX_OPERATIONS, JobShopInstance, Route
from lnsexp.problems.jobshop.sections import Row, Section, read_sections
from lnsexp.problems.protocol import MAX_INSTANCES
from lnsexp.text import Line

_PADDING = ((-1, -1), (-1, 0))


@dataclasses.dataclass(frozen=True)
class _Job:
    """A route as the file numbers it, with the lines that its machines and its durations came from."""

    route: Route
    machine_line: Line
    duration_line: Line


def read_instances(file: Content, layout: Layout = "auto") -> dict[str, JobShopInstance]:
    """The file's instances in order, under their names, or else their positions from "1"."""
    instances: dict[str, JobShopInstance] = {}
    for position, section in enumerate(read_sections(file), start=1):
        name = section.name or str(position)
        if name in instances:
            raise section.header.error(f"this is the second instance called {name}.")
        if position > MAX_INSTANCES:
            raise section.header.error(f"the file has more instances than the limit of {MAX_INSTANCES:,}.")
        instances[name] = _instance(section, layout)
    if not instances:
        raise InputError(
            f"{file.path}: there is no job shop instance here. An instance starts with a line `JOBS MACHINES`."
        )
    return instances


def _instance(section: Section, layout: Layout) -> JobShopInstance:
    """The shape tells the layout. `layout` says that no other reading of that shape is meant."""
    header, rows = section.header, section.rows
    count, machines = section.jobs, section.machines
    if section.captions or len(rows) == 2 * count:
        jobs = _captioned_jobs(section, count) if section.captions else _matrix_jobs(rows[:count], rows[count:])
        if layout != "matrices" and not section.captions:
            ambiguity.question_order(section)
        instance = _assemble(jobs, machines, usual_first=1)
        if layout != "matrices":
            ambiguity.question_matrices(section)
        return instance
    if len(rows) == count:
        instance = _assemble([_standard_job(row) for row in rows], machines, usual_first=0)
        if layout != "standard":
            ambiguity.question_pairs(section, instance)
        ambiguity.question_short_job(section, instance)
        return instance
    raise (rows[-1].line if rows else header).error(
        f"the data ends after {len(rows)} rows, but the {count} jobs of line {header.number} need {count} rows "
        f"(machine and duration pairs) or {2 * count} (two matrices)."
    )


def _standard_job(row: Row) -> _Job:
    if len(row.numbers) % 2 and row.numbers[-1] != -1:
        raise row.line.error(
            f"a job is a row of machine and duration pairs, but this row has {len(row.numbers)} numbers."
        )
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
    # A duration that is only missing pads no machine 0, or a row that was cut short would lose an operation.
    while route and (route[-1] in _PADDING or (route[-1] == (0, -1) and len(route) <= len(durations))):
        route.pop()
    return tuple(route)


def _assemble(jobs: list[_Job], machines: int, *, usual_first: int) -> JobShopInstance:
    """Checks the numbers, and counts the machines from 0."""
    if any(machine == machines for job in jobs for machine, _ in job.route):
        jobs = [_without_zeros(job) for job in jobs]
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


def _without_zeros(job: _Job) -> _Job:
    """Where machines count from 1, no time on machine 0 is padding too."""
    end = len(job.route)
    while end and job.route[end - 1] == (0, 0):
        end -= 1
    return dataclasses.replace(job, route=job.route[:end])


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
