"""A run as `show` and `replay` print it."""

import json
import shlex
from collections.abc import Iterator

from lnsexp.cli.rows import Row
from lnsexp.parameters import spell
from lnsexp.study.factors import on_wall_clock
from lnsexp.study.identity import Settings
from lnsexp.study.records import FAILURES, RunRecord, unpack_log, unpack_trace
from lnsexp.text import printable

_POINTS_SHOWN = 40


def clock_name(settings: Settings) -> str:
    """The clock on which a cell's traces are timed."""
    return "wall" if on_wall_clock(settings) else "CPU"


def outcome_rows(record: RunRecord, clock: str) -> Iterator[Row]:
    if record.command:
        yield "command", shlex.join(json.loads(record.command))
    yield "status", record.status
    if record.status not in FAILURES:
        solved = record.time_to_solve
        yield (
            "answer",
            f"{record.answer}, " + ("not solved" if solved is None else f"solved after {solved:.3f} {clock} s"),
        )
    numbers = {"objective": record.objective, "bound": record.bound, "work": record.work}
    yield from ((label, spell(value)) for label, value in numbers.items() if value is not None)
    spent = {
        "{:.3f} CPU s": record.cpu_seconds,
        "{:.3f} wall s": record.wall_seconds,
        "{:.0f} MB of memory at the peak": record.peak_memory_mb,
    }
    if any(value is not None for value in spent.values()):
        yield "used", ", ".join(form.format(value) for form, value in spent.items() if value is not None)
    yield from (("metric", f"{name} {spell(value)}") for name, value in json.loads(record.metrics or "{}").items())
    if record.error:
        yield "error" if record.status in FAILURES else "note", record.error


def print_trace(record: RunRecord, clock: str) -> None:
    """Solutions and bounds in order of time. A long trace keeps its two ends."""
    points = [(seconds, work, spell(value), "") for seconds, work, value in unpack_trace(record.trace)]
    points += [(seconds, work, "", spell(value)) for seconds, work, value in unpack_trace(record.bounds)]
    points.sort(key=lambda point: point[0])
    lines = ["{:>10.3f} {:>14,.0f} {:>18} {:>18}".format(*point).rstrip() for point in points]
    if len(lines) > _POINTS_SHOWN + 1:
        half = _POINTS_SHOWN // 2
        lines[half:-half] = [f"{'...':>10} {len(lines) - _POINTS_SHOWN:,} more"]
    if lines:
        header = f"{f'{clock} s':>10} {'work':>14} {'objective':>18} {'bound' * bool(record.bounds):>18}"
        print("\nTrace", header.rstrip(), *lines, sep="\n")


def print_output(record: RunRecord) -> None:
    if output := printable(unpack_log(record.log)).rstrip():
        print("\nOutput", output, sep="\n")
