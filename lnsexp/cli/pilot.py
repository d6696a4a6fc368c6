"""`lnsexp plan pilot=STUDY difference=SHARE`: how large a study has to be."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.core.config_loader import ConfigLoader

from lnsexp.design.overrides import parse_overrides
from lnsexp.errors import InputError
from lnsexp.execution.progress import duration
from lnsexp.parameters import Parameters, parameter

KEYS = ("pilot", "difference", "power")


@dataclass(frozen=True)
class Pilot(Parameters):
    """The keys that only `plan` takes."""

    pilot: str | None = parameter(None, "A finished study")
    difference: float | None = parameter(None, "The share of the objective or the time that matters", above=0)
    power: float = parameter(0.8, "The chance of detecting it", minimum=0.1, maximum=0.999)

    @classmethod
    def of(cls, arguments: Sequence[str], loader: ConfigLoader) -> "Pilot":
        """The study's path is taken as it is typed."""
        paths = dict(each.split("=", 1) for each in arguments if each.startswith("pilot="))
        levels = parse_overrides([each for each in arguments if not each.startswith("pilot=")], loader)
        given: dict[str, Any] = {key: values[0] if len(values) == 1 else values for key, values in levels.items()}
        given.update(paths)
        return cls(**given)

    def rows(self, response: str | None) -> Iterator[tuple[str, str]]:
        from lnsexp.analysis.decisions.pilot import sizes
        from lnsexp.analysis.errors import NoAnswer
        from lnsexp.analysis.sources.study_source import open_study
        from lnsexp.analysis.spec import Options

        if self.pilot is None or self.difference is None:
            raise InputError("Give both pilot and difference, as in pilot=outputs/first difference=0.01.")
        for group in open_study(Path(self.pilot).expanduser(), Options(response=response)).groups:
            try:
                found = sizes(group.data, self.difference, self.power)
            except NoAnswer as reason:
                raise InputError(f"pilot={self.pilot}: {reason}") from None
            section = f", {group.data.label}" if group.data.label else ""
            yield (
                "pilot",
                f"{self.pilot}{section}: {found.cells:,} cells, {found.instances:,} instances, {found.seeds:,} seeds",
            )
            yield (
                "to detect",
                f"a difference of {100 * self.difference:g}% in the {found.measure} between any two cells, with a "
                f"power of {100 * self.power:g}% at the significance level {found.alpha:g}",
            )
            seeds = _size(found.seeds_needed, "seeds on each instance", found.instances * found.seconds, "seeds")
            yield "needs", f"on the pilot's instances: {seeds}"
            what = f"instances with {found.seeds:,} seeds each"
            instances = _size(found.instances_needed, what, found.seeds * found.seconds, "instances")
            yield "needs", f"for new instances of their kind: {instances}"


def _size(count: float, what: str, seconds: float, lacking: str) -> str:
    if math.isnan(count):
        return f"this cannot be estimated, since the pilot needs two {lacking} or more"
    if math.isinf(count):
        return f"no practical number of {lacking} is enough"
    return f"{count:,.0f} {what}, which take about {duration(count * seconds)} of CPU time"
