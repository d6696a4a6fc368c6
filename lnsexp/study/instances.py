"""The `instances` key: names, ranges, generators, files, folders and globs."""

import glob
import re
import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lnsexp.errors import InputError, InputWarning, suggest
from lnsexp.problems.protocol import Problem
from lnsexp.study.identity import digest
from lnsexp.study.records import InstanceRecord

MAX_INSTANCES = 100_000

_RANGE = re.compile(r"(?P<stem>.*?)(?P<first>\d{1,12})(?P<tail>\D*)\.\.(?P=stem)?(?P<last>\d{1,12})(?P=tail)")
_GENERATOR = re.compile(r"(?P<kind>[a-z_]{2,}):(?P<arguments>[^@]*)(@(?P<seeds>.*))?")


@dataclass(frozen=True)
class LoadedInstance:
    record: InstanceRecord
    data: Any


class InstanceLoader:
    """Loads each instance once, however many cells ask for it. A relative path is tried in `near` first."""

    def __init__(self, problem: Problem[Any], data_dir: str | None = None, near: Path | None = None) -> None:
        self._problem = problem
        self._roots = [near, Path()] if near else [Path()]
        self._data = [Path(data_dir).expanduser() / folder for folder in (problem.name, "")] if data_dir else []
        self._builtin = problem.builtin_names()
        self._files: dict[Path, dict[str, Any]] = {}
        self._specs: dict[str, list[LoadedInstance]] = {}
        self._by_content: dict[str, LoadedInstance] = {}

    def load(self, spec: str) -> list[LoadedInstance]:
        if spec not in self._specs:
            self._specs[spec] = [self._identified(name, data) for name, data in self._resolve(spec)]
        return self._specs[spec]

    def _identified(self, name: str, data: Any) -> LoadedInstance:
        problem = self._problem
        try:
            key = digest([problem.name, data])
        except TypeError as error:
            raise InputError(f"{name}: an instance of {problem.name} cannot be identified, because {error}.") from None
        record = InstanceRecord(key, problem.name, name, problem.best_known(data), problem.maximizes(data))
        first = self._by_content.setdefault(key, LoadedInstance(record, data))
        if first.record.name != name:
            message = f"{name} has the same content as {first.record.name}, so it runs once, under that name."
            warnings.warn(message, InputWarning, stacklevel=1)
        return first

    def _resolve(self, spec: str) -> Iterator[tuple[str, Any]]:
        source, _, entries = spec.rpartition("@")
        generator = _GENERATOR.fullmatch(spec)
        if spec in self._builtin:
            yield spec, self._problem.builtin(spec)
        elif paths := self._paths(spec):
            for path in paths:
                yield from self._read(path, None)
        elif source and (paths := self._paths(source)):
            for path in paths:
                yield from self._read(path, entries)
        elif generator:
            yield from self._generate(spec, generator["kind"], generator["arguments"], generator["seeds"] or "1")
        elif names := _expand_range(spec):
            for name in names:
                yield from self._resolve(name)
        else:
            raise self._not_found(source or spec)

    def _generate(self, spec: str, kind: str, arguments: str, seeds: str) -> Iterator[tuple[str, Any]]:
        if kind not in self._problem.generators:
            hint = suggest(kind, self._problem.generators)
            raise InputError(f"instances={spec}: {self._problem.name} has no generator {kind}. {hint}")
        for seed in _expand_range(seeds) or [seeds]:
            if not re.fullmatch(r"[0-9]{1,9}", seed) or int(seed) < 1:
                raise InputError(f"instances={spec}: after @ comes a number from 1, or a range such as 1..10.")
            yield f"{kind}:{arguments}@{int(seed)}", self._problem.generate(kind, arguments, int(seed))

    def _read(self, path: Path, entries: str | None) -> Iterator[tuple[str, Any]]:
        if path not in self._files:
            self._files[path] = self._problem.read(path)
        found = self._files[path]
        for label in found if entries is None else _select(list(found), entries, path):
            yield path.stem if len(found) == 1 else f"{path.stem}@{label}", found[label]

    def _paths(self, spec: str) -> list[Path]:
        """The files that a path, a glob or a name in the data folder stands for."""
        try:
            for root in [*self._roots, *self._data]:
                path = root / Path(spec).expanduser()
                if path.is_dir():
                    return self._instance_files(list(path.iterdir()), path)
                if path.is_file():
                    return [path]
                pattern = str(Path(spec).expanduser()) if re.search(r"[*?\[]", spec) else f"{glob.escape(spec)}.txt"
                if matches := glob.glob(pattern, root_dir=root, recursive=True):  # noqa: PTH207 (may be absolute)
                    return self._instance_files([root / match for match in matches], path)
        except (OSError, RuntimeError) as error:
            raise InputError(f"instances={spec}: {getattr(error, 'strerror', None) or error}.") from None
        return []

    def _instance_files(self, paths: Collection[Path], source: Path) -> list[Path]:
        files = sorted((path for path in paths if path.is_file() and not path.name.startswith(".")), key=_natural)
        others = [path for path in files if not self._problem.may_read(path)]
        if len(others) == len(files):
            raise InputError(f"{source}: there are no {self._problem.name} instance files here.")
        if others:
            names = ", ".join(path.name for path in others)
            warnings.warn(f"{source}: not taken as instances: {names}.", InputWarning, stacklevel=1)
        return [path for path in files if path not in others]

    def _not_found(self, name: str) -> InputError:
        stems = [path.stem for folder in self._data[:1] if folder.is_dir() for path in sorted(folder.iterdir())]
        known = [*self._builtin, *stems, *(f"{kind}:{example}" for kind, example in self._problem.generators.items())]
        hint = suggest(name, known)
        if not hint.startswith("Did you mean"):
            hint = "`lnsexp list` shows what is built in."
        folder = self._data[0] if self._data else f"DIR/{self._problem.name} and set data_dir=DIR or LNSEXP_DATA"
        return InputError(
            f"instances={name}: there is no such instance, file or folder. {hint} For a public benchmark, put its "
            f"file in {folder}."
        )


def _select(labels: list[str], entries: str, path: Path) -> list[str]:
    """The labels that a name, a position from 1, or a range of either picks."""

    def position(entry: str) -> int:
        if entry in labels:
            return labels.index(entry)
        if re.fullmatch(r"[0-9]{1,9}", entry) and 1 <= int(entry) <= len(labels):
            return int(entry) - 1
        hint = "" if entry.isdigit() else f" {suggest(entry, labels)}"
        raise InputError(f"{path}: there is no entry {entry}. The file has {len(labels)}, counted from 1.{hint}")

    first, dots, last = entries.partition("..")
    if not dots or entries in labels:
        return [labels[position(entries)]]
    if position(first) > position(last):
        raise InputError(f"{path}@{entries}: the range runs backwards.")
    return labels[position(first) : position(last) + 1]


def _expand_range(spec: str) -> list[str]:
    """`ta09..ta11` is ta09, ta10 and ta11. Anything but a range is empty."""
    if not (match := _RANGE.fullmatch(spec)):
        return []
    numbers = range(int(match["first"]), int(match["last"]) + 1)
    if not 0 < len(numbers) <= MAX_INSTANCES:
        raise InputError(f"instances={spec}: a range must run upwards, over at most {MAX_INSTANCES:,} instances.")
    return [f"{match['stem']}{number:0{len(match['first'])}}{match['tail']}" for number in numbers]


def _natural(path: Path) -> list[str]:
    """Sorts Instance2 before Instance10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(path))]
