"""The user's own modules that a plan depends on. They travel to the workers, and their hashes go into the store."""

import ast
import contextlib
import dataclasses
import importlib.util
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lnsexp.parameters import Parameters


@dataclass(frozen=True)
class UserCode:
    """Source files by their path below an entry of `sys.path`, and that entry for each."""

    sources: dict[str, bytes] = field(default_factory=dict)
    roots: dict[str, str] = field(default_factory=dict)

    def import_path(self, scratch: Path) -> list[str]:
        """Folders to import from: the originals where this machine has the same files, or else a copy in `scratch`."""
        with contextlib.suppress(OSError):
            if all(Path(self.roots[name], name).read_bytes() == source for name, source in self.sources.items()):
                return list(dict.fromkeys(self.roots.values()))
        for name, source in self.sources.items():
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name).write_bytes(source)
        return [str(scratch)]


def import_from_working_folder() -> None:
    """Makes the user's modules importable, behind the installed ones."""
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))


def collect(parts: Iterable[Any]) -> UserCode:
    """The modules that define these problems and algorithms, and all they import that is not an installed package."""
    code = UserCode()
    pending = list({module for part in parts for module in _defining_modules(part)})
    seen = set(pending)
    while pending:
        for root, path in _files(pending.pop()):
            name = path.relative_to(root).as_posix()
            code.sources[name], code.roots[name] = path.read_bytes(), str(root)
            pending += set(_imports(code.sources[name])) - seen
            seen.update(pending)
    return code


def _defining_modules(part: Any) -> Iterator[str]:
    if isinstance(part, Parameters):
        yield type(part).__module__.partition(".")[0]
        for each in dataclasses.fields(part):
            yield from _defining_modules(getattr(part, each.name))


def _files(module: str) -> Iterator[tuple[Path, Path]]:
    """The import root and the path of each file of a top-level module or package, unless it is installed."""
    if module in ("lnsexp", "__main__") or module in sys.stdlib_module_names:
        return
    if (spec := importlib.util.find_spec(module)) is None:
        return
    installed = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    for location in map(Path, spec.submodule_search_locations or [spec.origin or ""]):
        if not any(location.is_relative_to(folder) for folder in installed):
            paths = sorted(location.rglob("*.py")) if location.name == module else [location]
            yield from ((location.parent, path) for path in paths if path.suffix == ".py")


def _imports(source: bytes) -> Iterator[str]:
    """Reads the source, since an import inside a function has not run yet."""
    with contextlib.suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module.partition(".")[0]
