"""The job shop problem, as the rest of lnsexp sees it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from lnsexp.errors import InputError, suggest
from lnsexp.packed import Content
from lnsexp.parameters import parameter
from lnsexp.problems.jobshop.ambiguity import Layout
from lnsexp.problems.jobshop.benchmarks import OR_LIBRARY, benchmarks, recognise
from lnsexp.problems.jobshop.checker import check_schedule
from lnsexp.problems.jobshop.generators import STAGES, from_seeds, generate
from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.jobshop.reader import read_instances
from lnsexp.problems.model import Model
from lnsexp.problems.parsed import ParsedProblem
from lnsexp.problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class JobShop(ParsedProblem[JobShopInstance]):
    """Job shop scheduling: minimise the makespan."""

    name: ClassVar[str] = "jobshop"
    generators: ClassVar[Mapping[str, str]] = dict.fromkeys(STAGES, "20x20")
    public_sets = (OR_LIBRARY,)

    layout: Layout = parameter(
        "auto", "Confirms the layout of a file that could be read in two ways.", identifies=False
    )

    def parse(self, file: Content) -> dict[str, JobShopInstance]:
        return read_instances(file, self.layout)

    def write(self, instance: JobShopInstance, folder: Path) -> Path:
        """The standard format, with machines counted from 0."""
        jobs = (" ".join(f"{machine} {duration}" for machine, duration in route) for route in instance.jobs)
        path = folder / "instance.txt"
        path.write_text("\n".join([f"{len(instance.jobs)} {instance.machines}", *jobs, ""]))
        return path

    def check(self, instance: JobShopInstance, solution: Solution) -> int:
        return check_schedule(instance, solution)

    def builtin_names(self) -> list[str]:
        return [name for name, benchmark in benchmarks().items() if benchmark.seeds]

    def builtin(self, name: str) -> JobShopInstance:
        benchmark = benchmarks().get(name)
        if benchmark is None:
            raise InputError(f"jobshop has no built-in instance {name}. {suggest(name, self.builtin_names())}")
        if benchmark.seeds is None:
            source = f"`lnsexp fetch {self.name}` downloads it" if name in OR_LIBRARY.entries else "it needs its file"
            raise InputError(f"{name} is not built in: {source}.")
        return from_seeds(benchmark.jobs, benchmark.machines, *benchmark.seeds)

    def generate(self, kind: str, arguments: str, seed: int) -> JobShopInstance:
        return generate(kind, arguments, seed)

    def best_known(self, instance: JobShopInstance) -> int | None:
        benchmark = recognise(instance)
        return benchmark.best_known if benchmark else None

    def model(self, instance: JobShopInstance) -> Model:
        from lnsexp.problems.jobshop.model import build_model

        return build_model(instance)

    def draw(self, instance: JobShopInstance, solution: Solution) -> "Figure":
        from lnsexp.problems.jobshop.gantt import draw_gantt

        return draw_gantt(instance, solution)
