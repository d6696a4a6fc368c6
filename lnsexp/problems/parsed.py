"""What the built-in problems share in reading: packed files, and a name for a file in some other format."""

from abc import abstractmethod
from pathlib import Path
from typing import ClassVar

from lnsexp.errors import InputError
from lnsexp.packed import MAX_FILE_BYTES, Content, pieces, plain_name, read_all
from lnsexp.problems.lookalikes import ReadsTwoWays, other_format
from lnsexp.problems.protocol import MAX_INSTANCES, Instance, Problem
from lnsexp.text import natural_order, warn


class ParsedProblem(Problem[Instance]):
    """A zip archive of several files reads as one file of several instances, which go by the files' names."""

    max_bytes: ClassVar[int] = MAX_FILE_BYTES

    @abstractmethod
    def parse(self, file: Content) -> dict[str, Instance]:
        """What `read` gives for a file that is not packed."""

    def is_instance_file(self, name: Path, head: bytes) -> bool:
        """What `may_read` says of a file that has this name and starts with these bytes when it is unpacked."""
        return super().may_read(name)

    def may_read(self, path: Path) -> bool:
        """An archive of several files is passed over, as a folder within a folder is."""
        try:
            name, head = next(pieces(path, max_bytes=self.max_bytes))
        except InputError:  # If it counts, reading it says what is wrong.
            return path.suffix.lower() != ".zip" and self.is_instance_file(plain_name(path), b"")
        return self.is_instance_file(plain_name(name), head)

    def instance_name(self, path: Path) -> str:
        return plain_name(path).stem

    def read(self, path: Path) -> dict[str, Instance]:
        files = read_all(path, max_bytes=self.max_bytes)
        if len(files) > 1:
            files = self._instance_files(path, files)
        if len(files) == 1:
            return self._parsed(files[0])
        stems = [file.path.stem for file in files]
        if len(set(stems)) < len(stems):
            stems = [file.path.relative_to(path).as_posix() for file in files]
        instances: dict[str, Instance] = {}
        for stem, file in zip(stems, files, strict=True):
            found = self._parsed(file)
            instances |= {stem if len(found) == 1 else f"{stem}/{label}": each for label, each in found.items()}
            if len(instances) > MAX_INSTANCES:
                raise InputError(f"{path}: the archive has more instances than the limit of {MAX_INSTANCES:,}.")
        return instances

    def _instance_files(self, archive: Path, files: list[Content]) -> list[Content]:
        others = dict.fromkeys(file.path for file in files if not self.is_instance_file(*file))
        if len(others) == len(files):
            raise InputError(f"{archive}: there are no {self.name} instance files in this archive.")
        if others:
            warn(f"{archive}: these files are not taken as instances: {', '.join(path.name for path in others)}.")
        return sorted((file for file in files if file.path not in others), key=lambda file: natural_order(file.path))

    def _parsed(self, file: Content) -> dict[str, Instance]:
        try:
            return self.parse(file)
        except ReadsTwoWays:
            raise
        except InputError:
            if refusal := other_format(file, self.name):
                raise refusal from None
            raise
