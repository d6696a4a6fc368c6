"""The `instances` key: names, ranges, generators, files, folders and globs."""

import glob
import itertools
import os
import re
import shlex
import warnings
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cloudpickle

from lnsexp.catalog.data_folder import data_folder, set_folder, set_with
from lnsexp.design.ranges import expand_range, select
from lnsexp.errors import InputError, InstanceWarning, suggest
from lnsexp.packed import SUFFIXES
from lnsexp.phrases import first_few
from lnsexp.problems.protocol import Problem
from lnsexp.study.identity import digest
from lnsexp.study.records import InstanceRecord, distinct_names
from lnsexp.text import natural_order, warn, warn_of_instances

MAX_GENERATED_BYTES = 256 * 2**20
"""Of all the instances that one loader generates, as they are sent to the workers."""

_PACKED_ENDINGS = [f"{text}{packing}" for packing in SUFFIXES for text in (".txt", "")]
_GENERATOR = re.compile(r"(?P<kind>[a-z_]{2,}):(?P<arguments>[^@]*)(@(?P<seeds>.*))?")


@dataclass(frozen=True)
class LoadedInstance:
    record: InstanceRecord
    data: Any
    """None for one that is only counted."""

    stand_in: bool = False
    """Whether it is only counted and not in the study, so that its ID is made up and none of its runs is stored."""


class InstanceLoader:
    """Loads each instance once, however many cells ask for it. A relative path is tried in `near` first.

    Given `counted`, the instances that the study holds, it makes only the first of a long range of generated ones.
    The rest go by their names, which mean the same instances in every release.
    """

    def __init__(
        self,
        problem: Problem[Any],
        data_dir: str | None = None,
        near: Path | None = None,
        counted: Iterable[InstanceRecord] | None = None,
    ) -> None:
        self._problem = problem
        self._counting = counted is not None
        self._by_name = {
            each.name: LoadedInstance(each, None) for each in counted or () if each.problem == problem.name
        }
        self._roots = [near, Path()] if near else [Path()]
        self._data = data_folder(data_dir)
        sets = [set_folder(self._data, problem, public) for public in problem.public_sets]
        self._data_roots = list(dict.fromkeys([self._data / problem.name, *sets, self._data]))
        self._generated_bytes = 0
        self._builtin = problem.builtin_names()
        self._files: dict[Path, dict[str, Any]] = {}
        self._doubts: dict[Path, list[InstanceWarning]] = {}
        self._file_of: dict[int, Path] = {}  # by the `id` of an instance in `_files`
        self._specs: dict[str, list[LoadedInstance]] = {}
        self._by_content: dict[str, LoadedInstance] = {}

    def load(self, spec: str) -> list[LoadedInstance]:
        if spec not in self._specs:
            self._specs[spec] = [self._identified(name, data) for name, data in self._resolve(spec)]
        return self._specs[spec]

    def warn_of_namesakes(self) -> None:
        """Says which file is which, where different instances have one name."""
        loaded = self._by_content.values()
        names = distinct_names([each.record for each in loaded])
        renamed = [each for each in loaded if names[each.record.id] != each.record.name]
        said = [
            f"{names[each.record.id]} is {self._file_of.get(id(each.data), 'the built-in one')}"
            for each in sorted(renamed, key=lambda each: each.record.name)
        ]
        if said:
            warn(f"Different instances have the same name, so reports add a hash to it: {first_few(said, 6)}.")

    def _identified(self, name: str, data: Any) -> LoadedInstance:
        problem = self._problem
        if data is None or (name in self._by_name and self._by_name[name].stand_in):
            made_up = InstanceRecord(f"{problem.name}/{name}", problem.name, name, None, maximize=False)
            return self._by_name.setdefault(name, LoadedInstance(made_up, None, stand_in=True))
        try:
            key = digest([problem.name, data])
        except TypeError as error:
            raise InputError(f"{name}: an instance of {problem.name} cannot be identified, because {error}.") from None
        record = InstanceRecord(key, problem.name, name, problem.best_known(data), problem.maximizes(data))
        first = self._by_content.setdefault(key, LoadedInstance(record, data))
        self._by_name[name] = first
        if first.record.name != name:
            warn(f"{name} has the same content as {first.record.name}, so it runs once, under that name.")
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
        elif (entry := self._public_entry(spec)) is not None:
            yield spec, entry
        elif generator:
            yield from self._generate(spec, generator["kind"], generator["arguments"], generator["seeds"] or "1")
        elif names := expand_range(spec, spec):
            for name in names:
                yield from self._resolve(name)
        else:
            raise self._not_found(source or spec)

    def _generate(self, spec: str, kind: str, arguments: str, seeds: str) -> Iterator[tuple[str, Any]]:
        if kind not in self._problem.generators:
            hint = suggest(kind, self._problem.generators)
            raise InputError(f"instances={spec}: {self._problem.name} has no generator {kind}. {hint}")
        wanted = expand_range(seeds, spec) or [seeds]
        if not all(re.fullmatch(r"[0-9]{1,9}", seed) and int(seed) for seed in (wanted[0], wanted[-1])):
            raise InputError(
                f"instances={spec}: @ must be followed by a seed of at least 1, or by a range such as 1..10."
            )
        first = self._problem.generate(kind, arguments, int(wanted[0]))
        size = len(wanted) * len(cloudpickle.dumps(first))
        self._generated_bytes += size
        if self._generated_bytes > MAX_GENERATED_BYTES:
            cause = f"the generated instances would take {self._generated_bytes:,} bytes"
            raise InputError(f"instances={spec}: {cause}, and the limit is {MAX_GENERATED_BYTES:,}.")
        only_counted = self._counting and _is_slow_to_make(len(wanted), size)
        yield f"{kind}:{arguments}@{int(wanted[0])}", first
        for seed in map(int, wanted[1:]):
            yield f"{kind}:{arguments}@{seed}", None if only_counted else self._problem.generate(kind, arguments, seed)

    def _public_entry(self, name: str) -> Any:
        """The instance, if it goes by this name in a fetched collection."""
        for public in self._problem.public_sets:
            path = set_folder(self._data, self._problem, public) / public.download
            if name in public.entries and path.is_file():
                return self._contents(path).get(name)
        return None

    def _contents(self, path: Path) -> dict[str, Any]:
        if path not in self._files:
            with warnings.catch_warnings(record=True, action="always") as caught:
                self._files[path] = self._problem.read(path)
            self._doubts[path] = [each.message for each in caught if isinstance(each.message, InstanceWarning)]
            for each in caught:
                if not isinstance(each.message, InstanceWarning):
                    warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
        return self._files[path]

    def _warn_of(self, path: Path, used: list[Any]) -> None:
        """Passes on what the reader has said of these instances, and not of the file's others."""
        identities = set(map(id, used))
        for doubt in self._doubts[path]:
            if chosen := {name: data for name, data in doubt.instances.items() if id(data) in identities}:
                warn_of_instances(chosen, doubt.describe)

    def _read(self, path: Path, entries: str | None) -> Iterator[tuple[str, Any]]:
        found = self._contents(path)
        # A name in a legacy code page is not text.
        stem = os.fsencode(self._problem.instance_name(path)).decode(errors="backslashreplace")
        labels = list(found) if entries is None else select(list(found), entries, path)
        self._warn_of(path, [found[label] for label in labels])
        for label in labels:
            self._file_of[id(found[label])] = path
            yield stem if len(found) == 1 else f"{stem}@{label}", found[label]

    def _paths(self, spec: str) -> list[Path]:
        """The files that a path, a glob or a name in the data folder stands for."""
        try:
            for root in [*self._roots, *self._data_roots]:
                path = root / Path(spec).expanduser()
                if path.is_dir():
                    return self._instance_files(list(path.iterdir()), path)
                if path.is_file():
                    return [path]
                pattern = str(Path(spec).expanduser()) if re.search(r"[*?\[]", spec) else f"{glob.escape(spec)}.txt"
                if matches := glob.glob(pattern, root_dir=root, recursive=True):  # noqa: PTH207 (may be absolute)
                    return self._instance_files([root / match for match in matches], path)
            for root, ending in itertools.product(self._data_roots, _PACKED_ENDINGS):
                if (path := root / f"{spec}{ending}").is_file():
                    return [path]
        except (OSError, RuntimeError, ValueError) as error:
            raise InputError(f"instances={spec}: {getattr(error, 'strerror', None) or error}.") from None
        return []

    def _instance_files(self, paths: Collection[Path], source: Path) -> list[Path]:
        files = sorted((path for path in paths if path.is_file() and not path.name.startswith(".")), key=natural_order)
        others = dict.fromkeys(path for path in files if not self._problem.may_read(path))
        if len(others) == len(files):
            advice = " To read an archive of several files, name the archive itself." * any(
                path.suffix == ".zip" for path in files
            )
            raise InputError(f"{source}: there are no {self._problem.name} instance files here.{advice}")
        if others:
            names = ", ".join(path.name for path in others)
            warn(f"{source}: these files are not taken as instances: {names}.")
        return [path for path in files if path not in others]

    def _not_found(self, name: str) -> InputError:
        problem, folder = self._problem, self._data_roots[0]
        if public := set_with(problem, name):
            return InputError(
                f"instances={name}: this public benchmark is not in {folder}. `{self._fetch_command()}` downloads it. "
                f"Or put the files from {public.url} there yourself, or set data_dir=DIR or LNSEXP_DATA."
            )
        stems = [path.stem for path in sorted(folder.glob("*"))]
        entries = [entry for public in problem.public_sets for entry in (*public.files, *public.entries)]
        examples = [f"{kind}:{example}" for kind, example in problem.generators.items()]
        hint = suggest(name, [*self._builtin, *stems, *entries, *examples])
        if not hint.startswith("Did you mean"):
            hint = "`lnsexp list` shows what is built in, and `lnsexp fetch` what can be downloaded."
        return InputError(
            f"instances={name}: there is no such instance, file or folder. {hint} A file is found by its name alone "
            f"if you put it in {folder}."
        )

    def _fetch_command(self) -> str:
        usual = self._data == data_folder(os.environ.get("LNSEXP_DATA"))
        return shlex.join(["lnsexp", "fetch", self._problem.name, *([] if usual else ["--data-dir", str(self._data)])])


def _is_slow_to_make(count: int, size: int) -> bool:
    """Of a range of generated instances, and their bytes together. A short one is made, and so counted exactly."""
    return size > (2**18 if count > 100 else 2**22)
