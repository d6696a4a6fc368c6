"""A study folder: the union of every store under it, so that studies merge by copying."""

import collections
import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from lnsexp.errors import InputError
from lnsexp.study.identity import Settings, from_store
from lnsexp.study.records import FAILURES, InstanceRecord, SweepRecord
from lnsexp.study.store import ForeignDatabase, Store

KEY_COLUMNS = ("id", "status", "finished", "environment")


@dataclass
class Contents:
    """What a folder's stores hold, by hash. A run is a named tuple of KEY_COLUMNS and the columns asked for."""

    runs: dict[str, Any] = field(default_factory=dict)
    cells: dict[str, Settings] = field(default_factory=dict)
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
        blocks = (block for sweep in self.current_sweeps for block in sweep.blocks)
        return {run.id for block in blocks for run in block.runs() if run.id not in self.runs}


def read_folder(folder: Path, columns: Sequence[str] = ()) -> Contents:
    """The union of the stores under a folder, which may have none or not exist."""
    contents = Contents()
    # Names that start with "._" are the resource forks that macOS leaves on other file systems.
    for path in sorted(path for path in folder.rglob("*.sqlite") if not path.name.startswith("._")):
        with contextlib.suppress(ForeignDatabase), Store(path) as store:
            _merge(contents, store, columns)
    contents.cells = from_store(contents.cells)
    contents.sweeps.sort(key=lambda sweep: sweep.started)
    return contents


def read_study(folder: Path, columns: Sequence[str] = ()) -> Contents:
    """Like read_folder, but refuses a folder that is no study."""
    if not folder.is_dir():
        raise InputError(f"{folder}: {'a study is a folder, not a file' if folder.exists() else 'no such folder'}.")
    contents = read_folder(folder, columns)
    if not contents.cells:
        raise InputError(f"{folder}: there is no study in this folder.")
    return contents


def _merge(contents: Contents, store: Store, columns: Sequence[str]) -> None:
    row = cast(Any, collections.namedtuple("Row", [*KEY_COLUMNS, *columns]))
    # Runs go first: what they refer to was stored before them, even if the study is still running.
    for run in map(row._make, store.runs(row._fields)):
        rival = contents.runs.setdefault(run.id, run)
        if rival is not run and _precedence(run) < _precedence(rival):
            contents.runs[run.id] = run
    contents.cells.update(store.cells())
    contents.instances.update({instance.id: instance for instance in store.instances()})
    contents.environments.update(store.environments())
    sweeps = store.sweeps()
    contents.sweeps += sweeps
    contents.current_sweeps += sweeps[-1:]


def _precedence(run: Any) -> tuple[bool, float]:
    """Of two copies of a run, the first that did not fail counts. Taking the better one would bias the study."""
    return run.status in FAILURES, run.finished
