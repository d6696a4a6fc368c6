"""The single-machine total weighted tardiness problem, as the rest of lnsexp sees it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from lnsexp.packed import Content
from lnsexp.parameters import parameter
from lnsexp.problems.model import Model
from lnsexp.problems.parsed import ParsedProblem
from lnsexp.problems.smtwtp.benchmarks import OR_LIBRARY, best_known
from lnsexp.problems.smtwtp.checker import check_order
from lnsexp.problems.smtwtp.generators import EXAMPLES, generate
from lnsexp.problems.smtwtp.instance import MAX_JOBS, TardinessInstance
from lnsexp.problems.smtwtp.reader import COMPANIONS, read_instances
from lnsexp.problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Smtwtp(ParsedProblem[TardinessInstance]):
    """Jobs on a single machine: minimise the total weighted tardiness."""

    name: ClassVar[str] = "smtwtp"
    generators: ClassVar[Mapping[str, str]] = EXAMPLES
    public_sets = OR_LIBRARY

    jobs: int | None = parameter(
        None, "The number of jobs in each instance of a file that does not state its size.", minimum=1, maximum=MAX_JOBS
    )

    def parse(self, file: Content) -> dict[str, TardinessInstance]:
        return read_instances(file, self.jobs)

    def write(self, instance: TardinessInstance, folder: Path) -> Path:
        """A stream: the number of jobs, then a line each of processing times, weights and due dates."""
        rows = ([instance.jobs], instance.durations, instance.weights, instance.due_dates)
        path = folder / "instance.txt"
        path.write_text("".join(f"{' '.join(map(str, row))}\n" for row in rows))
        return path

    def is_instance_file(self, name: Path, head: bytes) -> bool:
        as_text = name.with_suffix(".txt") if name.suffix.lower() == ".csv" else name
        return super().is_instance_file(as_text, head) and not COMPANIONS.fullmatch(name.stem)

    def check(self, instance: TardinessInstance, solution: Solution) -> int:
        return check_order(instance, solution)

    def generate(self, kind: str, arguments: str, seed: int) -> TardinessInstance:
        return generate(kind, arguments, seed)

    def best_known(self, instance: TardinessInstance) -> int | None:
        return best_known(instance)

    def model(self, instance: TardinessInstance) -> Model:
        from lnsexp.problems.smtwtp.model import build_model

        return build_model(instance)

    def draw(self, instance: TardinessInstance, solution: Solution) -> "Figure":
        from lnsexp.problems.smtwtp.picture import draw_order

        return draw_order(instance, solution)
