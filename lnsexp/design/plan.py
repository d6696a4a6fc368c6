"""A sweep and its overrides as cells, instances and runs. Making a plan refuses all the bad input it can."""

import dataclasses
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from lnsexp.design.cells import Cell, make_cell
from lnsexp.design.components import build, settings_of
from lnsexp.design.expansion import Expander, Point
from lnsexp.design.fingerprint import Fingerprints
from lnsexp.design.grid import Levels
from lnsexp.design.instances import InstanceLoader, LoadedInstance
from lnsexp.design.options import Options
from lnsexp.design.points import Expansion, expand, options_of
from lnsexp.design.rounding import as_stored
from lnsexp.design.space import Space
from lnsexp.design.sweep import Sweep
from lnsexp.design.template import Template
from lnsexp.errors import InputError
from lnsexp.parameters import Parameters, parameter
from lnsexp.study import factors
from lnsexp.study.folder import read_folder
from lnsexp.study.identity import digest
from lnsexp.study.records import Block, Run
from lnsexp.system.cores import allowed_cpus, cores

MAX_RUNS = 5_000_000
FIRST_SEEDS = 2
"""Of an adaptive study: the fewest that show how much a run varies."""

_MOST_NAMED = 4  # of a space's parameters, in its folder's name


@dataclass
class Plan:
    sweep: Sweep
    options: Options
    cells: dict[str, Cell] = field(default_factory=dict)
    instances: dict[str, LoadedInstance] = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)  # the config behind each block
    growing: set[str] = field(default_factory=set)  # the bases of the cells whose blocks are only a first round
    template: Template | None = None
    tuning: bool = False  # If so, its one cell is only where the tuning starts.
    test_instances: list[str] = field(default_factory=list)  # of a tuning
    least_cores: int = 1  # for the cells that are yet to be made
    place: Callable[[Cell], Cell] | None = None  # gives a new cell the ID under which it belongs in the study
    # These go into the SweepRecord.
    sources: dict[str, list[str]] = field(default_factory=dict)
    kept: list[Any] = field(default_factory=list)
    best_known: dict[str, float] = field(default_factory=dict)
    features: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def space(self) -> Space | None:
        """What its cells are drawn from. A grid has none."""
        return self.template.space if self.template else None

    def cell_of(self, setting: Mapping[str, Any]) -> Cell:
        """The cell for a setting of the space. It raises InputError if the algorithm refuses the combination."""
        assert self.template is not None
        cell = self.template.cell(setting, self.options.tolerance)
        return self.place(cell) if self.place else cell

    def allows(self, setting: Mapping[str, Any]) -> bool:
        """Whether neither the space forbids a setting nor the algorithm refuses it."""
        assert self.template is not None
        return self.template.allows(setting)

    def replace_cells(self, cells: Mapping[str, Cell]) -> None:
        """Takes a cell for each present ID. It may have another."""
        self.cells = {cell.id: cell for cell in cells.values()}
        self.blocks = [block._replace(cell=cells[block.cell].id) for block in self.blocks]

    def grow_all(self) -> None:
        """Makes every cell adaptive, whatever its `seeds`."""
        self.growing = {cell.base for cell in self.cells.values()}
        self.blocks = [block._replace(seeds=FIRST_SEEDS) for block in self.blocks]

    def runs(self) -> list[Run]:
        return list(dict.fromkeys(run for block in self.blocks for run in block.runs()))

    def factors(self) -> list[str]:
        return factors.varying_keys([cell.shown for cell in self.cells.values()])

    def cores(self) -> int:
        """What each worker reserves. Any worker may get any run, which keeps their order shuffled."""
        return max(self.least_cores, *(cell.algorithm.cores() for cell in self.cells.values()))

    def workers_here(self) -> int:
        """How many runs go at once on this machine. Runs with several threads never share their cores."""
        wanted, room = self.options.workers, max(1, cores() // self.cores())
        return min(wanted or room, room) if self.cores() > 1 else wanted or room

    def levels(self) -> dict[str, list[str]]:
        return factors.levels(cell.shown for cell in self.cells.values())

    def folder(self) -> Path:
        """The default does not depend on levels, seeds or instances, so that asking for more extends the study."""
        if self.options.out is not None:
            return Path(self.options.out).expanduser()
        if self.sweep.name is not None:
            words = [self.sweep.name, self.sweep.scale or ""]
        else:
            unnamed = [cell.settings for cell in self.cells.values()]
            levels = factors.levels(unnamed)
            varying = factors.varying_keys(unnamed) if self.space is None else list(self.space.names)
            words = [levels[key][0] for key in ("problem", "algorithm") if key not in varying]
            names = sorted(map(factors.column_name, varying))
            words += [f"{len(names)} parameters"] if self.space is not None and len(names) > _MOST_NAMED else names
        if self.space is not None:
            words.insert(0, "tune" if self.tuning else self.options.design)
        return Path("outputs", re.sub(r"[^\w.]+", "-", " ".join(words).strip())[:120])


@dataclass(frozen=True)
class _Repeats(Parameters):
    seeds: int | Literal["auto"] = parameter(1, "Runs of each cell on each instance", minimum=1)


def make_plan(
    expander: Expander, overrides: Levels, *, counting: bool = False, tuning: bool = False, space: Space | None = None
) -> Plan:
    """The plan for a command line. One made for `counting` leaves most of a long range of instances ungenerated.

    `space` has further parameters for the algorithm, as the key of that name would give them.
    """
    return _plan(expand(expander, overrides, tuning=tuning, imported=space), counting)


def plan_points(sweep: Sweep, points: list[Point]) -> Plan:
    return _plan(Expansion(sweep, points), counting=False)


def _plan(expansion: Expansion, counting: bool) -> Plan:
    sweep, points = expansion.sweep, expansion.points
    plan = Plan(sweep, options_of(points), template=expansion.template, tuning=expansion.tuning)
    plan.least_cores = expansion.cores
    if plan.options.response is not None:
        plan.sweep = dataclasses.replace(sweep, analysis=sweep.analysis | {"response": plan.options.response})
    cells = _set_cells(plan, points)
    stored = read_folder(plan.folder(), prefix=None)
    if (adopted := as_stored(points, stored.cells.values())) is not points:
        points, cells = adopted, _set_cells(plan, adopted)
    counted = stored.instances.values() if counting else None
    near = sweep.home.parent if sweep.home else None
    loaders: dict[str, InstanceLoader] = {}
    merged: dict[tuple[str, int], tuple[Point, dict[str, list[LoadedInstance]]]] = {}
    for point, cell in zip(points, cells, strict=True):
        problem = digest([settings_of("problem", cell.problem), repr(cell.problem)])  # with how it reads files
        if problem not in loaders:
            loaders[problem] = InstanceLoader(cell.problem, plan.options.data_dir, near, counted)
        seeds = build("", {"seeds": point.config["seeds"]}, _Repeats).seeds
        if seeds == "auto":
            seeds = FIRST_SEEDS
            plan.growing.add(cell.base)
        specs = merged.setdefault((cell.id, seeds), (point, {}))[1]
        specs |= {spec: loaders[problem].load(spec) for spec in _specs(point.config["instances"])}
    runs = 0
    for (cell_id, seeds), (point, specs) in merged.items():
        instances = {each.record.id: each for loaded in specs.values() for each in loaded}
        if (runs := runs + seeds * len(instances)) > MAX_RUNS:
            raise InputError(f"The sweep has {runs:,} runs or more, and the limit is {MAX_RUNS:,}.")
        for spec in specs.keys() - plan.sources.keys():
            plan.sources[spec] = [each.record.id for each in specs[spec]]
        plan.instances |= instances
        plan.blocks.append(Block(cell_id, list(instances), seeds))
        plan.points.append(dataclasses.replace(point, values=point.values | {"instances": list(specs)}))
    if plan.tuning and plan.options.test_instances is not None:
        _add_test_instances(plan, *loaders.values())
    for loader in loaders.values():
        loader.warn_of_namesakes()
    if plan.cores() > (cpus := max(cores(), len(allowed_cpus()))) and plan.options.ray.address is None:
        raise InputError(f"A run needs {plan.cores()} cores for its threads, and this machine has {cpus}.")
    return plan


def _add_test_instances(plan: Plan, loader: InstanceLoader) -> None:
    for spec in _specs(plan.options.test_instances):
        loaded = {each.record.id: each for each in loader.load(spec)}
        plan.sources[spec] = list(loaded)
        plan.instances |= loaded
        plan.test_instances += [key for key in loaded if key not in plan.test_instances]


def _set_cells(plan: Plan, points: list[Point]) -> list[Cell]:
    """Returns the cell of each point."""
    fingerprints = Fingerprints()
    cells = [make_cell(point.config, fingerprints, plan.options.tolerance) for point in points]
    plan.cells = {}
    for cell in cells:
        first = plan.cells.setdefault(cell.id, cell)
        if first.name is None:
            plan.cells[cell.id] = cell
        elif cell.name not in (None, first.name):
            raise InputError(
                f"name: {first.name} and {cell.name} name the same cell. Use `tie` to pair `name` with the keys that "
                "differ between the cells."
            )
    return cells


def _specs(value: Any) -> Iterator[str]:
    if value is None or value in ([], ""):
        raise InputError("instances: name some, such as instances=ta11..ta13, or name a sweep, such as sweep=demo.")
    if isinstance(value, list):
        yield from (spec for item in value for spec in _specs(item))
    else:
        yield str(value)
