"""The version of a cell: a hash of each piece of the user's code that decides its results."""

import contextlib
import csv
import functools
import hashlib
import importlib.machinery
import importlib.metadata
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from lnsexp.algorithms.protocol import Algorithm
from lnsexp.design import user_code
from lnsexp.design.reach import from_main, in_module
from lnsexp.errors import InputError
from lnsexp.problems.protocol import Problem
from lnsexp.study.versions import Version
from lnsexp.system.files import sha256

Parts = dict[str, str]


class Fingerprints:
    """Hashes each file and each definition once, however many cells use it."""

    def __init__(self) -> None:
        self._file = functools.cache(_file_hash)
        self._definition = functools.cache(_definition_parts)
        self._versions: dict[Any, Version] = {}

    def version(self, problem: Problem[Any], algorithm: Algorithm) -> Version:
        definitions = tuple(each for part in (problem, algorithm) for each in user_code.definitions(part))
        paths = tuple(algorithm.files())
        if (definitions, paths) not in self._versions:
            files = {str(path): self._file(path) for path in dict.fromkeys(_with_imports(paths))}
            parts = {file_name(Path(path)): content[:20] for path, content in files.items()}
            if type(algorithm).__module__.startswith("lnsexp.") and not files:
                parts |= Version.built_in(algorithm.name, algorithm.results_revision).parts
            for definition in definitions:
                parts |= self._definition(*_home(definition, algorithm))
            self._versions[definitions, paths] = Version(parts, files)
        return self._versions[definitions, paths]


def file_name(path: Path) -> str:
    """A name that survives a move of the working folder, or of a program to another place on PATH."""
    if path.is_absolute() and shutil.which(path.name) == str(path):
        return path.name
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _home(definition: Any, algorithm: Algorithm) -> tuple[str, str]:
    """The module and the name. A function may have been made elsewhere, so it goes by the name that the user gave."""
    if definition is getattr(type(algorithm), "function", None):
        module, _, name = algorithm.name.rpartition(".")
        return module, name
    return definition.__module__, definition.__name__


def _definition_parts(module: str, name: str) -> Parts:
    top = module.partition(".")[0]
    if top == "lnsexp":
        return {}
    if module == "__main__":
        texts, imported = from_main(name)
        return _hashed(texts) | _module_parts(imported)
    files = list(user_code.files_of(top))
    if module != top or len(files) != 1:
        return _module_parts([top])
    path = files[0][1]
    texts, imported = in_module(sys.modules[module], path.name, user_code.source_of(path), name)
    return _hashed(texts) | _module_parts(imported)


def _module_parts(names: Iterable[str]) -> Parts:
    """The user's own modules and packages whole, with all that they import, and installed ones by their build."""
    parts: Parts = {}
    pending = list(seen := set(names))
    while pending:
        module = pending.pop()
        files = list(user_code.files_of(module, (".py", *importlib.machinery.EXTENSION_SUFFIXES)))
        if not files:
            parts |= _installed(module)
        for root, path in files:
            source = user_code.source_of(path)
            is_text = path.suffix == ".py"
            parts |= _hashed({path.relative_to(root).as_posix(): source.replace(b"\r\n", b"\n") if is_text else source})
            pending += set(user_code.imports(source) if is_text else ()) - seen
            seen.update(pending)
    return parts


def _installed(module: str) -> Parts:
    """What lnsexp itself depends on is left out, so that upgrading it reruns nothing. Provenance warns of those."""
    if module in ("lnsexp", "__main__", *sys.stdlib_module_names):
        return {}
    parts: Parts = {}
    for name in _distributions().get(module, ()):
        if _normal(name) not in _our_dependencies():
            distribution = importlib.metadata.distribution(name)
            rows = csv.reader((distribution.read_text("RECORD") or "").splitlines())
            own = sorted(row[1] for row in rows if len(row) > 1 and row[1] and re.match(rf"{module}[/.]", row[0]))
            parts |= _hashed({f"the package {name}": " ".join([distribution.version, *own]).encode()})
    return parts


_distributions = functools.cache(importlib.metadata.packages_distributions)


@functools.cache
def _our_dependencies() -> set[str]:
    required = []
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        required = importlib.metadata.requires("lnsexp") or []
    return {_normal(re.split(r"[^\w.-]", each)[0]) for each in required if "extra ==" not in each}


def _normal(distribution: str) -> str:
    return re.sub(r"[-_.]+", "-", distribution).lower()


def _with_imports(paths: Iterable[Path]) -> Iterator[Path]:
    """The files, and the modules beside a Python script that it imports."""
    pending = list(paths)
    seen = set(pending)
    while pending:
        yield (path := pending.pop(0))
        for module in user_code.imports(path.read_bytes()) if path.suffix == ".py" else ():
            beside = [path.with_name(f"{module}.py"), *sorted(path.with_name(module).rglob("*.py"))]
            pending += [each for each in beside if each not in seen and each.is_file()]
            seen.update(pending)


def _file_hash(path: Path) -> str:
    try:
        return sha256(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}, so the solver's version cannot be determined.") from None


def _hashed(texts: dict[str, bytes]) -> Parts:
    return {name: hashlib.sha256(text).hexdigest()[:20] for name, text in texts.items()}
