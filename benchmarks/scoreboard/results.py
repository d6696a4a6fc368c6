"""What is kept of a sweep's studies, which are not in the repository: a JSON file for each sweep."""

import dataclasses
import functools
import json
import re
from dataclasses import dataclass, field
from pathlib import Path

from lnsexp.analysis.items import Claim
from lnsexp.analysis.kinds import name_of
from lnsexp.analysis.spec import parse
from lnsexp.design.sweep import Sweep, load_sweep
from lnsexp.study.identity import digest

JUDGED = ("matched", "paper", "quick")
"""The scales that give verdicts, the best first."""


@dataclass
class Verdict:
    claim: str
    verdict: str
    published: str
    ours: str
    evidence: str = ""
    deciding: str = ""  # what would decide it
    rule: str = ""  # see `rule_of`
    late: bool = False  # whether the study was started without this rule

    @property
    def title(self) -> str:
        return split_title(self.claim)[0]

    @property
    def variant(self) -> str:
        return split_title(self.claim)[1]


@dataclass
class Table:
    title: str
    rows: list[str]  # in Markdown
    notes: str


@dataclass
class Figure:
    title: str
    file: str
    notes: str


@dataclass
class Study:
    runs: int
    measured: str  # the CPU time of its searches
    command: str = ""
    design: str = ""  # see `design_of`
    release: str = ""  # the commit that ran it, for a study of which only the cost is kept
    partial: bool = False  # whether it left out all the runs of some claim
    sizes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)


@dataclass
class Plan:
    design: str
    runs: str
    budget: str


@dataclass
class Results:
    """Both by scale."""

    plans: dict[str, Plan] = field(default_factory=dict)
    studies: dict[str, Study] = field(default_factory=dict)

    @property
    def best_scale(self) -> str | None:
        return next((scale for scale in JUDGED if scale in self.studies and self.studies[scale].verdicts), None)


def read(folder: Path, sweep: str) -> Results:
    path = _path(folder, sweep)
    if not path.exists():
        return Results()
    stored = json.loads(path.read_text("utf-8"))
    parts = {"verdicts": Verdict, "tables": Table, "figures": Figure}
    studies = {
        scale: Study(**study | {key: [kind(**each) for each in study.get(key, [])] for key, kind in parts.items()})
        for scale, study in stored["studies"].items()
    }
    return Results({scale: Plan(**plan) for scale, plan in stored["plans"].items()}, studies)


def write(folder: Path, sweep: str, results: Results) -> None:
    required = {"published", "ours", "rows", "notes", "plans", "studies"}
    data = dataclasses.asdict(results, dict_factory=lambda own: {k: v for k, v in own if v or k in required})
    _path(folder, sweep).parent.mkdir(parents=True, exist_ok=True)
    _path(folder, sweep).write_text(json.dumps(data, indent=1, ensure_ascii=False) + "\n", "utf-8")


def _path(folder: Path, sweep: str) -> Path:
    return folder / "results" / f"{sweep}.json"


def split_title(claim: str) -> tuple[str, str]:
    """`TITLE [VARIANT]`, as `each` writes it."""
    found = re.fullmatch(r"(.*?) \[(.*)\]", claim)
    return (found[1], found[2]) if found else (claim, "")


def with_variant(claim: str, label: str) -> str:
    """The label joins any variant that the claim has already."""
    title, variant = split_title(claim)
    return f"{title} [{variant}, {label}]" if variant else f"{title} [{label}]"


@functools.cache
def sweep_at(name: str, scale: str | None = None) -> Sweep:
    return load_sweep(name, scale)


@functools.cache
def claims_at(name: str, scale: str | None) -> list[Claim]:
    return list(parse({}, sweep_at(name, scale).claims, name).claims)


def rule_of(claim: Claim) -> str:
    """A hash of what a claim tests, whatever its words."""
    keys = {each.name: getattr(claim, each.name) for each in dataclasses.fields(claim)}
    given = {each.name: keys[each.name] for each in dataclasses.fields(claim) if keys[each.name] != each.default}
    return digest({"kind": name_of(claim), **given, "title": None, "published": None})[:8]


def design_of(sweep: Sweep) -> str:
    """A hash of what a sweep runs at its scale."""
    return digest([[grid.levels, grid.ties, grid.exclusions] for grid in sweep.grids])[:8]
