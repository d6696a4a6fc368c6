"""The shift scheduling problem, as the rest of lnsexp sees it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from lnsexp.packed import Content
from lnsexp.problems.model import Model
from lnsexp.problems.parsed import ParsedProblem
from lnsexp.problems.rostering.benchmarks import CURTOIS_AND_QU, best_known
from lnsexp.problems.rostering.checker import check_roster
from lnsexp.problems.rostering.generators import EXAMPLES, generate
from lnsexp.problems.rostering.instance import RosteringInstance
from lnsexp.problems.rostering.patterns.checker import check_pattern_roster
from lnsexp.problems.rostering.patterns.instance import PatternInstance
from lnsexp.problems.rostering.patterns.reader import read_pattern_instance
from lnsexp.problems.rostering.reader import read_instance
from lnsexp.problems.rostering.writer import instance_text
from lnsexp.problems.solution import Solution
from lnsexp.text import read_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Instance: TypeAlias = RosteringInstance | PatternInstance
"""From the text format of Curtois and Qu, or from XML."""


@dataclass(frozen=True)
class Rostering(ParsedProblem[Instance]):
    """Shifts for employees under their contracts: minimise the penalty for wrong cover and unmet requests."""

    name: ClassVar[str] = "rostering"
    generators: ClassVar[Mapping[str, str]] = EXAMPLES
    public_sets = (CURTOIS_AND_QU,)
    max_bytes = 8 * 2**20

    def parse(self, file: Content) -> dict[str, Instance]:
        text = read_text(file)
        if text.lstrip().startswith("<"):
            return {"1": read_pattern_instance(file.path, text)}
        return {"1": read_instance(Content(file.path, text.encode()))}

    def write(self, instance: Instance, folder: Path) -> Path:
        if isinstance(instance, PatternInstance):
            path, text = folder / "instance.xml", instance.text
        else:
            path, text = folder / "instance.txt", instance_text(instance)
        path.write_text(text, encoding="utf-8")
        return path

    def check(self, instance: Instance, solution: Solution) -> int:
        if isinstance(instance, PatternInstance):
            return check_pattern_roster(instance, solution)
        return check_roster(instance, solution)

    def generate(self, kind: str, arguments: str, seed: int) -> RosteringInstance:
        return generate(kind, arguments, seed)

    def best_known(self, instance: Instance) -> int | None:
        return best_known(instance)

    def model(self, instance: Instance) -> Model:
        from lnsexp.problems.rostering.model import build_model
        from lnsexp.problems.rostering.patterns.model import build_pattern_model

        return build_pattern_model(instance) if isinstance(instance, PatternInstance) else build_model(instance)

    def draw(self, instance: Instance, solution: Solution) -> "Figure":
        from lnsexp.problems.rostering.picture import draw_roster

        return draw_roster(instance, solution, self.check(instance, solution))
