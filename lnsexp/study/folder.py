"""A study folder: the union of every store under it, so that studies merge by copying."""

import collections
import contextlib
import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from lnsexp.errors import InputError
from lnsexp.study import format1
from lnsexp.study.identity import Settings, from_store, hashed_part
from lnsexp.study.records import FAILURES, InstanceRecord, Origin, SweepRecord, distinct_names
from lnsexp.study.store import ForeignDatabase, Store
from lnsexp.tolerance import Tolerance

KEY_COLUMNS = ("id", "cell", "status", "finished", "environment")


@dataclass
class Contents:
    """What a folder's stores hold, by hash. A run is a named tuple of KEY_COLUMNS and the columns asked for."""

    runs: dict[str, Any] = field(default_factory=dict)
    cells: dict[str, Settings] = field(default_factory=dict)
    hashed: dict[str, Settings] = field(default_factory=dict)  # the settings of each cell that identify it
    origins: dict[str, Origin] = field(default_factory=dict)  # of every cell
    instances: dict[str, InstanceRecord] = field(default_factory=dict)
    environments: dict[str, dict[str, Any]] = field(default_factory=dict)
    sweeps: list[SweepRecord] = field(default_factory=list)  # oldest first
    current_sweeps: list[SweepRecord] = field(default_factory=list)  # each store's last

    def used_environments(self) -> dict[str, dict[str, Any]]:
        """The environments of the runs that did not fail."""
        used = {run.environment for run in self.runs.values() if run.status not in FAILURES}
        return {key: facts for key, facts in self.environments.items() if key in used}

    def remaining(self) -> set[str]:
        """The runs that the last sweep into each store asked for, and that have not finished."""
        blocks = (block for sweep in self.current_sweeps for block in sweep.blocks if block.cell in self.cells)
        return {run.id for block in blocks for run in block.runs() if run.id not in self.runs}

    def tolerance(self) -> Tolerance:
        return Tolerance(self.sweeps[-1].tolerance) if self.sweeps else Tolerance()

    def best_known(self) -> dict[str, float]:
        """By instance: the value that the user last gave, or else the published one."""
        published = {key: each.best_known for key, each in self.instances.items() if each.best_known is not None}
        return published | {key: value for sweep in self.sweeps for key, value in sweep.best_known.items()}

    def instance_names(self) -> dict[str, str]:
        return distinct_names(self.instances.values())

    def named_cells(self) -> dict[str, Settings]:
        """A cell's short name stands in for its algorithm. So what that name fixes is no factor."""
        names = {base: name for sweep in self.sweeps for base, name in sweep.names.items()}
        return {key: named(settings, names.get(self.origins[key].base)) for key, settings in self.cells.items()}

    def superseded(self) -> set[str]:
        """The cells of which, or of whose code, a later sweep ran another version."""
        harmless = {(old, *part) for sweep in self.sweeps for _, old, parts in sweep.kept for part in parts.items()}
        planned = [[block.cell for block in sweep.blocks] for sweep in reversed(self.sweeps)]
        bases: set[str] = set()
        parts: dict[str, str] = {}  # as the latest sweep that has each found it
        stands: dict[str, bool] = {}
        for cells in [*planned, list(self.cells)]:
            later, seen = dict(parts), set()
            for cell in cells:
                if cell not in stands:
                    base, version, _ = self.origins[cell]
                    edits = [(version.id, name, later[name]) for name in version.conflicts(later)]
                    stands[cell] = base not in bases and harmless.issuperset(edits)
                    if stands[cell]:
                        bases.add(base)
                        if version.id not in seen:
                            seen.add(version.id)
                            parts = {**version.parts, **parts}
        old = {cell for cell in self.cells if not stands[cell]}
        unrecorded = [cell for cell in self.cells if not self.origins[cell].version.parts]
        # Where the code was not recorded, the cells of one solver stand and fall together.
        solvers = {cell: [self.cells[cell].get(key) for key in ("algorithm", "algorithm.args")] for cell in unrecorded}
        changed = {str(solver) for cell, solver in solvers.items() if cell in old}
        return old | {cell for cell, solver in solvers.items() if str(solver) in changed}

    def without(self, cells: set[str]) -> "Contents":
        if not cells:
            return self
        return dataclasses.replace(
            self,
            runs={key: run for key, run in self.runs.items() if run.cell not in cells},
            cells={key: settings for key, settings in self.cells.items() if key not in cells},
        )


def named(settings: Settings, name: str | None) -> Settings:
    return settings if name is None else {**settings, "algorithm": name, "name": name}


def read_folder(folder: Path, columns: Sequence[str] = (), *, prefix: str | None = "") -> Contents:
    """The union of the stores under a folder, which may have none or not exist.

    It has the runs whose IDs start with `prefix`, and none if that is None.
    """
    contents = Contents()
    needed = ("time_to_solve", *format1.NEEDED) if "answer" in columns else ()
    row = cast(Any, collections.namedtuple("Row", dict.fromkeys([*KEY_COLUMNS, *columns, *needed])))
    # Names that start with "._" are the resource forks that macOS leaves on other file systems.
    for path in sorted(path for path in folder.rglob("*.sqlite") if not path.name.startswith("._")):
        with contextlib.suppress(ForeignDatabase), Store(path) as store:
            _merge(contents, store, row, prefix)
    contents.hashed = {key: hashed_part(stored) for key, stored in contents.cells.items()}
    contents.cells = from_store(contents.cells)
    contents.sweeps.sort(key=lambda sweep: sweep.started)
    for cell in contents.cells.keys() - contents.origins.keys():
        contents.origins[cell] = format1.origin(cell, contents.cells[cell])
    for run in contents.runs.values() if needed else ():
        if run.answer is None:
            answer, seconds = format1.outcome(run, contents.cells[run.cell], contents.instances[run.instance])
            contents.runs[run.id] = run._replace(answer=answer, time_to_solve=seconds)
    return contents


def read_study(folder: Path, columns: Sequence[str] = (), *, prefix: str | None = "") -> Contents:
    """Like read_folder, but refuses a folder that is no study."""
    if not folder.is_dir():
        raise InputError(f"{folder}: {'a study is a folder, not a file' if folder.exists() else 'no such folder'}.")
    contents = read_folder(folder, columns, prefix=prefix)
    if not contents.cells:
        raise InputError(f"{folder}: there is no study in this folder.")
    return contents


def _merge(contents: Contents, store: Store, row: Any, prefix: str | None) -> None:
    # What a table refers to was stored before it or with it, even if the study is still running. Hence this order.
    for run in map(row._make, () if prefix is None else store.runs(row._fields, prefix)):
        rival = contents.runs.setdefault(run.id, run)
        if rival is not run and _precedence(run) < _precedence(rival):
            contents.runs[run.id] = run
    sweeps = store.sweeps()
    contents.sweeps += sweeps
    contents.current_sweeps += sweeps[-1:]
    contents.cells.update(store.cells())
    contents.origins.update(store.origins())
    contents.instances.update({instance.id: instance for instance in store.instances()})
    contents.environments.update(store.environments())


def _precedence(run: Any) -> tuple[bool, bool, float]:
    """Of two copies of a run, the first that did not fail counts. Taking the better one would bias the study."""
    return run.status in FAILURES, run.status == "capped", run.finished
