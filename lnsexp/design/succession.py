"""Which stored runs a plan continues, when the code behind its cells may have changed since they ran."""

import collections
import dataclasses
import functools
from collections.abc import Iterable
from pathlib import Path

from lnsexp.design import user_code
from lnsexp.design.cells import Cell
from lnsexp.design.fingerprint import file_name
from lnsexp.design.plan import Plan
from lnsexp.study import provenance
from lnsexp.study.folder import Contents, read_folder
from lnsexp.study.records import FAILURES
from lnsexp.study.versions import REVISION, Version
from lnsexp.text import warn

_AFRESH = (
    "So {cells} will start afresh. The earlier runs stay in the study, and --all-versions includes them in the report "
    "and the export."
)
_NEWS = {
    "changed": f"Changed since this study last ran: {{what}}. {_AFRESH} If the change cannot affect results, add "
    "on_change=keep.",
    "revised": f"This release of lnsexp changes the results of {{what}}, and the study is being extended. {_AFRESH}",
    "kept": "Changed since this study last ran: {what}. Under on_change=keep, the runs of {cells} are kept.",
    "back": "Changed back to an earlier version: {what}. That version's runs of {cells} count again.",
    "unsure": "The release of lnsexp that began this study did not distinguish {what} from another file of the "
    "same name. The file is assumed to be unchanged. If it has changed, use a new folder with out=DIR.",
}


def follow_study(plan: Plan) -> None:
    """Gives each cell of the plan the ID under which it belongs in the plan's study, and says what has changed."""
    stored = read_folder(plan.folder(), prefix=None)
    if stored.cells:
        succession = _Succession(plan, stored)
        plan.replace_cells({key: succession.place(cell) for key, cell in plan.cells.items()})
        succession.announce()
        plan.place = succession.place


class _Succession:
    def __init__(self, plan: Plan, stored: Contents) -> None:
        self._plan, self._stored = plan, stored
        self._ids = {(origin.base, origin.version.id): cell for cell, origin in stored.origins.items()}
        self._versions = {origin.version.id: origin.version for origin in stored.origins.values()}
        self._aliases = {new: old for sweep in stored.sweeps for new, old, _ in sweep.kept}
        old = stored.superseded()
        self._current = {origin.base: cell for cell, origin in stored.origins.items() if cell not in old}
        self._in_use = {version.id: version for version in map(self._version_of, self._current.values())}
        self._news: collections.Counter[tuple[str, str]] = collections.Counter()  # cells, by event and what changed

    def place(self, cell: Cell) -> Cell:
        version, current = self._without_outputs(cell.version), self._current.get(cell.base)
        version = _standing_for(version, self._versions.get(self._aliases.get(version.id, ""), version))
        earlier = self._earlier(cell, version)
        if found := self._ids.get((cell.base, version.id)):
            if found != current and earlier is not None:
                self._tell("back", version.changes(earlier))
            return dataclasses.replace(cell, id=found, version=version)
        if cell.base in self._stored.origins and not self._stored.origins[cell.base].config and not self._revised(cell):
            edited = self._edited_since_format_1(cell)
            if not edited or (self._keeps and current == cell.base):
                if edited:
                    self._keep(version, version, edited)
                return dataclasses.replace(cell, id=cell.base, version=version)
            if current == cell.base:
                self._tell("changed", edited)
                earlier = None
        if earlier is not None:
            changes = version.changes(earlier)
            if earlier.revision != version.revision:
                if len(changes) == 1 and self._finished(cell.algorithm.name):
                    return dataclasses.replace(cell, id=self._current[cell.base], version=earlier)
                self._tell("revised", [cell.algorithm.name])
            elif self._keeps:
                self._keep(version, earlier, changes)
                version = _standing_for(version, earlier)
            else:
                self._tell("changed", changes)
        return dataclasses.replace(
            cell, id=self._ids.get((cell.base, version.id)) or version.cell_id(cell.base), version=version
        )

    def announce(self) -> None:
        total = len(self._plan.cells)
        for (event, what), count in self._news.items():
            cells = f"all {total:,} cells" if count == total else f"{count:,} of {total:,} cells"
            warn(_NEWS[event].format(what=what, cells="the cell" if total == 1 else cells))

    @property
    def _keeps(self) -> bool:
        return self._plan.options.on_change == "keep"

    @functools.cached_property
    def _runs(self) -> Contents:
        """These are read only if something differs."""
        return read_folder(self._plan.folder())

    def _version_of(self, cell: str) -> Version:
        return self._stored.origins[cell].version

    def _earlier(self, cell: Cell, version: Version) -> Version | None:
        """The version that the study has of this cell's solver, if it has another one."""
        if cell.base in self._current:
            return self._version_of(self._current[cell.base])
        alike = (each for each in self._in_use.values() if each.parts.keys() == version.parts.keys())
        return None if version.id in self._in_use else next(alike, None)

    def _revised(self, cell: Cell) -> bool:
        return cell.version.revision not in (None, "1")

    def _tell(self, event: str, changes: Iterable[str]) -> None:
        self._news[event, ", ".join(name.removeprefix(REVISION) for name in changes)] += 1

    def _keep(self, version: Version, earlier: Version, changes: list[str]) -> None:
        self._tell("kept", changes)
        entry = [version.id, earlier.id, {name: version.parts.get(name) for name in changes}]
        if entry not in self._plan.kept:
            self._plan.kept.append(entry)

    @functools.cache  # noqa: B019 (it lives for one plan)
    def _finished(self, algorithm: str) -> bool:
        """Whether the study has all that the plan asks of a built-in algorithm, at the revision that it ran."""
        runs, retry = self._runs.runs, self._plan.options.retry_failed
        for block in self._plan.blocks:
            if (cell := self._plan.cells[block.cell]).algorithm.name == algorithm:
                found = (runs.get(run.id) for run in block._replace(cell=self._current.get(cell.base, "")).runs())
                if any(run is None or (retry and run.status in FAILURES) for run in found):
                    return False
        return True

    def _without_outputs(self, version: Version) -> Version:
        if not version.files.keys() & self._outputs:
            return version
        names = {file_name(Path(path)) for path in self._outputs}
        return Version(
            {name: value for name, value in version.parts.items() if name not in names},
            {path: value for path, value in version.files.items() if path not in self._outputs},
        )

    @functools.cached_property
    def _outputs(self) -> set[str]:
        """Files in a solver's arguments that first appeared while its runs went on, so that it writes them itself."""
        pairs = {
            (self._version_of(self._current[cell.base]).id, path)
            for cell in self._plan.cells.values()
            if cell.base in self._current
            for path in cell.version.files
        }
        new = {
            path
            for version, path in pairs
            if (parts := self._versions[version].parts) and file_name(Path(path)) not in parts
        }
        if not new:
            return set()
        last = max((run.finished for run in self._runs.runs.values()), default=self._stored.sweeps[-1].started)
        if self._runs.remaining():  # A run that was cut short may have written later.
            last += max(self._plan.options.limits.search_seconds(cell.budget) for cell in self._plan.cells.values())
        return {path for path in new if Path(path).stat().st_mtime <= last}

    def _edited_since_format_1(self, cell: Cell) -> list[str]:
        """Format 1 hashed all of a sweep's code together, and knew an executable's files by name, not by path."""
        then = self._format_1_hashes.get(cell.base, {})
        edited = []
        for name, content in user_code.collect([cell.problem, cell.algorithm]).contents().items():
            if then.get(name, now := provenance.short_hash([content])) != now:
                twins = {path: value for path, value in self._files.items() if Path(path).name == name}
                if then[name] in (provenance.short_hash([bytes.fromhex(value)]) for value in twins.values()):
                    self._tell("unsure", twins.keys() & cell.version.files.keys())
                else:
                    edited.append(name)
        return edited

    @functools.cached_property
    def _files(self) -> dict[str, str]:
        return {path: value for cell in self._plan.cells.values() for path, value in cell.version.files.items()}

    @functools.cached_property
    def _format_1_hashes(self) -> dict[str, dict[str, str]]:
        """By cell, as of its last run."""
        runs = sorted(self._runs.runs.values(), key=lambda run: run.finished)
        return {run.cell: self._runs.environments[run.environment].get("modules", {}) for run in runs}


def _standing_for(version: Version, earlier: Version) -> Version:
    """The earlier version's name, and the files as they are now."""
    return version if earlier.id == version.id else Version(earlier.parts, version.files)
