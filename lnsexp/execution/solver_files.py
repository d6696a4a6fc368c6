"""Sees to it that runs use the very files that their version names, on whichever machine."""

import contextlib
import os
import platform
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from lnsexp.design.cells import Cell
from lnsexp.errors import InputError
from lnsexp.system.files import sha256
from lnsexp.text import warn

_Looks = tuple[int, ...] | None


@dataclass(frozen=True)
class WorkingFolder:
    """Where runs start, and the solvers' files below it, each with its mode and content, by its relative path."""

    path: Path
    files: Mapping[Path, tuple[int, bytes]]

    @classmethod
    def packed(cls, cells: Iterable[Cell]) -> Self:
        """Programs on PATH and files of a virtual environment stay behind, since they are of no use alone."""
        folder, files = Path.cwd(), {}
        for name in {name for cell in cells for name in cell.version.files}:
            path = Path(os.path.normpath(folder / name))
            installed = any((each / "pyvenv.cfg").exists() for each in path.parents if folder in each.parents)
            if path.is_relative_to(folder) and not installed and shutil.which(path.name) != name:
                files[path.relative_to(folder)] = path.stat().st_mode & 0o777, path.read_bytes()
        return cls(folder, files)

    def unpacked(self, spare: Path) -> Path:
        """The folder itself where this machine has it with the same files, or else a copy of them in `spare`."""
        try:
            if all((self.path / name).read_bytes() == content for name, (_, content) in self.files.items()):
                os.scandir(self.path).close()
                return self.path
        except OSError:
            pass
        spare.mkdir()
        for name, (mode, content) in self.files.items():
            (spare / name).parent.mkdir(parents=True, exist_ok=True)
            (spare / name).write_bytes(content)
            (spare / name).chmod(mode)
        return spare

    def translation(self, copy: Path) -> dict[str, str]:
        """Where each file is in the copy, by its full path on the driver's machine."""
        return {str(self.path / name): str(copy / name) for name in self.files} if copy != self.path else {}


class FileCheck:
    """Hashes each file once, and again only when it looks changed."""

    def __init__(self, translate: Callable[[str], str]) -> None:
        self._translate, self._folder = translate, Path.cwd()
        self._hashes: dict[Path, tuple[_Looks, str]] = {}
        self._outputs: set[str] = set()

    def admit(self, cells: Iterable[Cell]) -> None:
        """Refuses a machine that lacks a file or has another."""
        for cell in cells:
            for name, path in self._wrong(cell).items():
                has = f"has a different version of {name} from the study's" if path.exists() else f"lacks {name}"
                raise InputError(f"{platform.node()} {has}. Install the same files on every node.")

    @contextlib.contextmanager
    def unchanged(self, cell: Cell) -> Iterator[list[str]]:
        """Around a run. Raises InputError if a file is no longer the one that the cell's version names.

        But an argument may name a file that the solver writes. That shows when a file which is wrong already changes
        again during a run. If this run cannot tell, the list is not empty afterwards, and the run has to be repeated.
        """
        before = {name: _looks(self._data_file(name, path)) for name, path in self._wrong(cell).items()}
        suspects: list[str] = []
        yield suspects
        for name, looks in before.items():
            if _looks(self._here(cell, name)) == looks:
                raise _changed(name)
            self._outputs.add(name)
            warn(
                f"The solver writes to {name}, which is named in its arguments and so counts as part of its version. "
                "Delete that file before you repeat the command."
            )
        suspects += [name for name, path in self._wrong(cell).items() if self._data_file(name, path)]

    @staticmethod
    def _data_file(name: str, path: Path) -> Path:
        if os.access(path, os.X_OK) or path.suffix == ".py":
            raise _changed(name)
        return path

    def _wrong(self, cell: Cell) -> dict[str, Path]:
        paths = {name: self._here(cell, name) for name in cell.version.files if name not in self._outputs}
        return {name: path for name, path in paths.items() if self._hash(path) != cell.version.files[name]}

    def _here(self, cell: Cell, name: str) -> Path:
        """The file that a run would use. Each machine has its own PATH, and maybe a copy of the working folder."""
        if cell.algorithm.name != "command":
            return self._folder / name
        program = cell.algorithm.program()  # type: ignore[attr-defined]
        if program == Path(name).name and name == next(iter(cell.version.files)):
            return self._folder / (shutil.which(program) or f"{os.devnull}/{program}")
        return self._folder / self._translate(name)

    def _hash(self, path: Path) -> str | None:
        looks = _looks(path)
        try:
            if path not in self._hashes or self._hashes[path][0] != looks:
                self._hashes[path] = looks, sha256(path)
        except OSError:
            return None
        return self._hashes[path][1]


def _looks(path: Path) -> _Looks:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _changed(name: str) -> InputError:
    return InputError(
        f"{name} has changed since the study started, so the study stops rather than mix the runs of two versions. "
        "Finished runs are stored; repeat the command to resume."
    )
