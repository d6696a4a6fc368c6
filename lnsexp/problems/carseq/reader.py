"""Reads CSPLib's format: one instance, or several, each named by a comment `# Problem NAME`."""

import re
from collections.abc import Iterator

from lnsexp.errors import InputError
from lnsexp.packed import Content
from lnsexp.problems.carseq.instance import MAX_CARS, MAX_CLASSES, MAX_OPTIONS, STANDARD_RATIOS, CarInstance
from lnsexp.text import Line, read_lines, warn_of_instances

_NAME = re.compile(r'[\s"]*#+\s*problem[\s:]+([^\s,;"]+)', re.IGNORECASE)
_ROW = re.compile(r"[^a-zA-Z]*[0-9]([^a-zA-Z]|[eE][-+0-9])*")


def read_instances(file: Content) -> dict[str, CarInstance]:
    """By name, or by position where a name is lacking. Prose before the first instance is passed over."""
    instances: dict[str, CarInstance] = {}
    path, assumed = file.path, []
    lines = read_lines(file, comments=True)
    naming: tuple[Line, str] | None = None
    for line in lines:
        if match := _NAME.match(line.raw):
            naming = line, match[1]
        elif line.words() and (instances or _ROW.fullmatch(line.text)):
            name = naming[1] if naming else str(len(instances) + 1)
            if name in instances:
                raise line.error(f"this is the second instance named {name}.")
            instances[name], has_ratios = _instance(line, lines, follows=bool(instances))
            assumed += [] if has_ratios else [name]
            naming = None
    if not instances:
        raise InputError(
            f"{path}: there is no instance in this file. An instance starts with the numbers of cars, options and "
            "classes."
        )
    if naming:
        raise naming[0].error(f"the file ends before the instance {naming[1]}.")
    if assumed:
        ratios = ", ".join(f"{p}/{q}" for p, q in STANDARD_RATIOS)
        warn_of_instances(
            {name: instances[name] for name in assumed},
            lambda names: (
                f"{path}: no ratios are given{f' for {names}' * (len(instances) > 1)}, "
                f"so the standard {ratios} are used."
            ),
        )
    return instances


def _instance(head: Line, lines: Iterator[Line], follows: bool) -> tuple[CarInstance, bool]:
    """The instance that starts at this line, and whether it states its ratios."""

    def take(what: str) -> Line:
        for line in lines:
            if _NAME.match(line.raw):
                raise line.error(f"the instance from line {head.number} still lacks {what}.")
            if line.words():
                return line
        raise head.error(f"the file ends before this instance's {what}.")

    cars, options, classes = _sizes(head, follows)
    first = take("capacities")
    has_ratios = len(first.words()) != options + 2
    if not has_ratios and options != len(STANDARD_RATIOS):
        raise first.error(f"the two lines of ratios are missing, and there are no standard ones for {options} options.")
    ratios = _ratios(first, take("window lengths"), options) if has_ratios else STANDARD_RATIOS
    rows = [_class(take(f"class {kind}") if kind or has_ratios else first, kind, options) for kind in range(classes)]
    instance = CarInstance(ratios, tuple(row[0] for row in rows), tuple(row[1:] for row in rows))
    if instance.cars != cars:
        raise head.error(f"this line says {cars:,} cars, but the demands of its classes add up to {instance.cars:,}.")
    return instance, has_ratios


def _sizes(line: Line, follows: bool) -> tuple[int, int, int]:
    if (count := len(line.whole_numbers())) != 3:
        advice = " Does the instance before it have more classes than it says?" if follows else ""
        raise line.error(f"an instance starts with 3 numbers (cars, options, classes), not {count}.{advice}")
    cars, options, classes = line.words()
    return (
        line.whole_number(cars, "the number of cars", minimum=1, maximum=MAX_CARS),
        line.whole_number(options, "the number of options", minimum=1, maximum=MAX_OPTIONS),
        line.whole_number(classes, "the number of classes", minimum=1, maximum=MAX_CLASSES),
    )


def _ratios(first: Line, second: Line, options: int) -> tuple[tuple[int, int], ...]:
    capacities = first.whole_numbers("a capacity", minimum=0, maximum=MAX_CARS)
    lengths = second.whole_numbers("a window length", minimum=1, maximum=MAX_CARS)
    for line, numbers, what in ((first, capacities, "capacities"), (second, lengths, "window lengths")):
        if len(numbers) != options:
            raise line.error(f"{options} options need {options} {what}, not {len(numbers)}.")
    ratios = tuple(zip(capacities, lengths, strict=True))
    for option, (p, q) in enumerate(ratios):
        if p > q:
            raise second.error(f"option {option} allows {p} cars in {q} slots. The line of capacities comes first.")
    return ratios


def _class(line: Line, kind: int, options: int) -> tuple[int, ...]:
    """The demand, then the flags."""
    numbers = line.whole_numbers(minimum=0)
    if len(numbers) != options + 2:
        wanted = f"{options + 2} numbers (its index, its demand and a flag for each option)"
        raise line.error(f"class {kind} needs {wanted}, not {len(numbers)}.")
    if numbers[0] != kind:
        raise line.error(f"this should be class {kind}, not {numbers[0]}. Classes come in order, from 0.")
    if max(numbers[2:]) > 1:
        raise line.error(f"an option's flag must be 0 or 1, not {max(numbers[2:])}.")
    return tuple(numbers[1:])
