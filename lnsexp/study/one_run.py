"""One stored run, found by the start of its ID."""

from dataclasses import dataclass
from pathlib import Path

from lnsexp.errors import InputError
from lnsexp.study.folder import Contents, read_study
from lnsexp.study.identity import random_seed, stream_id
from lnsexp.study.records import RunRecord


@dataclass(frozen=True)
class StoredRun:
    folder: Path
    record: RunRecord
    study: Contents  # with no other run

    @property
    def random_stream(self) -> int:
        return random_seed(stream_id(self.study.hashed[self.record.cell]), self.record.instance, self.record.seed)


def find_run(folder: Path, prefix: str) -> StoredRun:
    """It may be of any version."""
    prefix = prefix.strip().lower()
    found = sorted(read_study(folder, prefix=prefix).runs)
    if not found:
        raise InputError(f"{folder}: no run's ID starts with {prefix}. The report and `lnsexp export` list them.")
    if len(found) > 1:
        raise InputError(
            f"{folder}: the IDs of {len(found):,} runs start with {prefix!r}, such as {found[0]} and {found[1]}. Give "
            "more characters of the ID."
        )
    study = read_study(folder, RunRecord._fields, prefix=found[0])
    return StoredRun(folder.resolve(), RunRecord(**study.runs[found[0]]._asdict()), study)
