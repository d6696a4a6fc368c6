"""Spaces that a sweep does not spell out: the one in the file that `space` names, and a solver's own."""

import dataclasses
import re
from pathlib import Path

from lnsexp.algorithms.protocol import Passthrough
from lnsexp.design.configspace import read_configspace
from lnsexp.design.domains import as_parameter
from lnsexp.design.grammar import levels_in
from lnsexp.design.irace.lines import code_lines
from lnsexp.design.irace.parameter_file import read_parameters
from lnsexp.design.space import Space, parse


def read_space(path: Path) -> Space:
    """irace's table is told from PCS by the quoted switch that follows each name."""
    if path.suffix.lower() not in (".pcs", ".json", ".yaml", ".yml"):  # noqa: SIM102
        if any(re.match(r"[\w.]+\s*[\"']", line.raw) for line in code_lines(path)):
            return read_parameters(path).space
    return read_configspace(path)


def influential_space(solver: type[Passthrough]) -> Space:
    return Space(
        dataclasses.replace(as_parameter(name, levels_in(name, values)), condition=parse(text) if text else None)
        for name, (values, text) in solver.influential().items()
    )
