"""From a config to the cell that it describes."""

from dataclasses import dataclass
from typing import Any

from lnsexp.algorithms.protocol import Algorithm
from lnsexp.design.components import TARGET, added_defaults, build, settings_of
from lnsexp.design.configs import Config
from lnsexp.design.fingerprint import Fingerprints
from lnsexp.design.options import Budget
from lnsexp.errors import InputError
from lnsexp.parameters import spell
from lnsexp.problems.protocol import Problem
from lnsexp.study.folder import named
from lnsexp.study.identity import Settings, digest, identifying, stream_id
from lnsexp.study.versions import Version


@dataclass(frozen=True)
class Cell:
    id: str
    base: str  # the hash of its settings, which is the same for every version of its code
    stream: str
    settings: Settings
    added: Settings  # the defaults that its hash leaves out
    problem: Problem[Any]
    algorithm: Algorithm
    budget: Budget
    version: Version
    tolerance: float
    name: str | None
    config: Config  # what it is made from

    @property
    def shown(self) -> Settings:
        """Its settings as the report has them."""
        return named(self.settings, self.name)


def make_cell(config: Config, fingerprints: Fingerprints, tolerance: float) -> Cell:
    problem, algorithm = (_part(config, key, kind) for key, kind in (("problem", Problem), ("algorithm", Algorithm)))
    algorithm.validate(problem)
    budget = build("budget", config["budget"], Budget)
    algorithm.validate_budget(budget.time, budget.work)
    parts = {"problem": problem, "algorithm": algorithm, "budget": budget}
    settings = {name: value for key, part in parts.items() for name, value in settings_of(key, part).items()}
    added = {name: value for key, part in parts.items() for name, value in added_defaults(key, part).items()}
    hashed = identifying(settings, added)
    base, version = digest(hashed), fingerprints.version(problem, algorithm)
    return Cell(
        id=version.cell_id(base),
        base=base,
        stream=stream_id(hashed),
        settings=settings,
        added=added,
        problem=problem,
        algorithm=algorithm,
        budget=budget,
        version=version,
        tolerance=tolerance,
        name=_name(config.get("name")),
        config={key: config[key] for key in parts},
    )


def _name(value: Any) -> str | None:
    if isinstance(value, list | dict) or not spell(value).strip() or not spell(value).isprintable():
        raise InputError(f"name={value!r}: must be a short text on one line.")
    return None if value is None else spell(value).strip()


def _part(config: Config, key: str, kind: type) -> Any:
    node = config.get(key)
    if not isinstance(node, dict) or TARGET not in node:
        raise InputError(f"{key}: its config file needs a {TARGET} line that names a class.")
    part = build(key, node)
    if not isinstance(part, kind) or not hasattr(part, "name"):
        raise InputError(f"{key}: {node[TARGET]} must be a subclass of {kind.__name__} with a `name`.")
    return part
