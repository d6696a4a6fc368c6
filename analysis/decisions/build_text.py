"""A comparison of builds, for a terminal and as Markdown for a pull request."""

import math
import re

from lnsexp.analysis import words
from lnsexp.analysis.decisions.builds import Build, Comparison

_INSTANCES_NAMED = 10
_INSTANCES_LISTED = 30


def lines(found: Comparison) -> list[str]:
    said = [_heading(found)]
    for build in found.builds:
        said.append(f"{build.name}: {_verdict(build, found)}")
        if build.worse_on:
            named = [f"{name} ({_signed(build.instances[name])})" for name in build.worse_on]
            said.append(f"  It got worse by more than the margin on {words.listing(named, _INSTANCES_NAMED)}.")
        if any(build.lacking):
            said.append(
                f"  Runs that are unsolved or have no result: {build.lacking[1]:,} of its own, and "
                f"{build.lacking[0]:,} of the baseline's."
            )
    return [*said, *found.notes]


def markdown(found: Comparison, ending: str) -> str:
    header = [
        "Build",
        "Verdict",
        "Change",
        f"{words.confidence(found.alpha)} confidence interval",
        "Runs",
        "Instances that got worse",
    ]
    rows = [
        [
            _text(build.name),
            f"**{build.standing}**" if build.standing == "worse" else build.standing,
            _signed(build.change.estimate) if build.change else "",
            _limits(build),
            f"{build.runs:,}",
            _text(words.listing(build.worse_on, _INSTANCES_NAMED)) if build.worse_on else "",
        ]
        for build in found.builds
    ]
    faults = [f"- {_text(build.name)}: {_text(build.fault)}." for build in found.builds if build.fault]
    names = {name: None for build in found.builds for name in build.instances}
    worst = sorted(names, key=lambda name: -max(build.instances.get(name, -math.inf) for build in found.builds))
    by_instance = [
        [_text(name), *(_signed(build.instances[name]) if name in build.instances else "" for build in found.builds)]
        for name in worst[:_INSTANCES_LISTED]
    ]
    title = (
        "The change on each instance" if len(worst) <= _INSTANCES_LISTED else f"The {_INSTANCES_LISTED} worst instances"
    )
    details = [
        f"<details><summary>{title}</summary>",
        _table(["Instance", *(row[0] for row in rows)], by_instance),
        "</details>",
    ]
    parts = [_text(_heading(found)), _table(header, rows), "\n".join(faults), _text(" ".join([*found.notes, ending]))]
    return "\n\n".join(filter(None, [*parts, *(details if worst else [])])) + "\n"


def _heading(found: Comparison) -> str:
    mean = "geometric mean" if found.geometric else "mean"
    return (
        f"Each build's {mean} {found.measure} is compared with that of {found.baseline}, on these instances. A "
        f"positive change is worse, and the margin is {100 * found.margin:g}%."
    )


def _verdict(build: Build, found: Comparison) -> str:
    if build.fault:
        return f"{build.standing}, since {build.fault}."
    phrases = {
        "worse": "worse by more than the margin",
        "no worse": "no worse than the margin allows",
        "undecided": "undecided",
    }
    limits = (
        f"with a {words.confidence(found.alpha)} confidence interval of {span}"
        if (span := _limits(build))
        else "but there are too few runs for a confidence interval"
    )
    estimate = build.change.estimate if build.change else math.nan
    return f"{phrases[build.standing]}. The change is {_signed(estimate)}, {limits}."


def _limits(build: Build) -> str:
    if build.change is None or (build.change.lower <= -1 and build.change.upper == math.inf):
        return ""
    return f"{_signed(build.change.lower)} to {_signed(build.change.upper)}"


def _signed(share: float) -> str:
    if math.isinf(share):
        return "+infinite" if share > 0 else "-infinite"
    return f"{share:+,.{2 if abs(share) < 0.1 else 1 if abs(share) < 1 else 0}%}"


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _text(text: str) -> str:
    """Names and messages from the user stay text: no markup, HTML, table cell or mention comes from them."""
    return re.sub(r"([\\`*_\[\]<>|~&#$!])", r"\\\1", words.printable(text)).replace("@", "@\N{ZERO WIDTH SPACE}")
