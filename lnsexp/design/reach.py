"""What a function or class can reach in the module, script or notebook that defines it.

Each way gives the texts that stand for that, by a name to show the user, and the top-level modules that they import.
In doubt a thing is taken in: a needless rerun is announced, while a missed change would pool two solvers.
"""

import ast
import contextlib
import dis
import functools
import inspect
import re
import sys
import weakref
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from types import CodeType, FunctionType, ModuleType
from typing import Any

from lnsexp.design import user_code
from lnsexp.study.identity import digest

Reach = tuple[dict[str, bytes], set[str]]

_LOOKS_NAMES_UP = {"globals", "vars", "eval", "exec", "modules", "__subclasses__", "__dict__"}
_DIFFERS_EVERY_TIME = {"time", "datetime", "perf_counter", "monotonic", "random", "uuid", "getpid", "tempfile"}
_DIFFERS_BY_MACHINE = {"cpu_count", "sched_getaffinity", "platform", "gethostname", "argv", "__file__"}
_DEEPEST = 20

_on_import: weakref.WeakKeyDictionary[ModuleType, dict[str, bytes]] = weakref.WeakKeyDictionary()
"""The values that a module's globals had when they were first seen. Runs in this process may change them later."""


def in_module(module: ModuleType, file: str, source: bytes, name: str) -> Reach:
    """The module's text without the definitions that `name` never leads to, and the globals that it computes."""
    lines = source.replace(b"\r\n", b"\n").split(b"\n")
    statements = ast.parse(source).body

    def span(node: ast.stmt) -> range:
        first = min(each.lineno for each in [node, *getattr(node, "decorator_list", ())])
        return range(first - 1, node.end_lineno or first)

    def words(node: ast.AST) -> set[str]:
        return set(re.findall(r"\w+", ast.unparse(node)))

    loaded = [node for node in statements if not _is_main_block(node)]
    unused = [node for node in loaded if _does_nothing_unless_named(node)]
    named = {name}.union(*(words(node) for node in loaded if node not in unused))
    while used := [node for node in unused if node.name in named or named & _LOOKS_NAMES_UP]:  # type: ignore[attr-defined]
        unused = [node for node in unused if node not in used]
        named = named.union(*map(words, used))
    cut = {line for node in statements if node in unused or node not in loaded for line in span(node)}
    text = b"\n".join(line for number, line in enumerate(lines) if number not in cut and line.strip())

    texts = {f"{name} in {file}": text}
    values = _on_import.setdefault(module, {})
    for node in loaded:
        if _is_computed(node) and not words(node) & (_DIFFERS_EVERY_TIME | _DIFFERS_BY_MACHINE):
            for key in _assigned(node):
                with contextlib.suppress(KeyError, TypeError, ValueError):  # It is gone, or is not plain data.
                    if key not in values:
                        values[key] = digest(vars(module)[key]).encode()
                    texts[f"{key} in {file}"] = values[key]
    kept = ast.Module([node for node in loaded if node not in unused], [])
    return texts, set(user_code.imports(ast.unparse(kept).encode()))


def _assigned(node: ast.stmt) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)}


def _is_main_block(node: ast.stmt) -> bool:
    return isinstance(node, ast.If) and not node.orelse and ast.unparse(node.test) == "__name__ == '__main__'"


def _does_nothing_unless_named(node: ast.stmt) -> bool:
    """A decorator or a base class could enter it in a registry."""
    if not isinstance(node, ast.FunctionDef | ast.ClassDef):
        return False
    hooks = map(ast.unparse, [*node.decorator_list, *getattr(node, "bases", ()), *getattr(node, "keywords", ())])
    return all(re.match(r"(\w+\.)?(dataclass|Algorithm|Problem)\b", hook) for hook in hooks)


def _is_computed(node: ast.stmt) -> bool:
    """Whether it may set a global from outside the text, as from a file or the environment."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return False
    return any(isinstance(each, ast.Call | ast.Subscript) for each in ast.walk(node))


def from_main(name: str) -> Reach:
    """A script or a notebook is no file that a worker imports: its definitions and globals travel as they now are."""
    namespace = vars(sys.modules["__main__"])
    texts: dict[str, bytes] = {}
    modules: set[str] = set()
    assigned: set[str] = set()
    pending = [name]

    def spelled(value: Any, depth: int = 0) -> Any:
        """The value as plain data. Whatever code it holds is followed."""
        inner = functools.partial(spelled, depth=depth + 1)
        value = getattr(value, "py_func", value) if callable(value) else value  # compiled by Numba
        if value is None or isinstance(value, bool | int | float | str | bytes) or depth > _DEEPEST:
            return value if depth <= _DEEPEST else None
        if isinstance(value, ModuleType):
            modules.add(value.__name__.partition(".")[0])
            return value.__name__
        if isinstance(value, Mapping):
            return [[inner(key), inner(item)] for key, item in value.items()]
        if isinstance(value, list | tuple):
            return list(map(inner, value))
        if isinstance(value, set | frozenset):
            return sorted(digest(inner(item)) for item in value)
        if isinstance(value, functools.partial):
            return inner([value.func, value.args, value.keywords])
        if isinstance(value, PurePath | range | complex):
            return str(value)
        if hasattr(value, "__array__") and not isinstance(value, type):
            return inner(value.__array__().tolist())
        value = inspect.unwrap(value) if callable(value) else value
        home = (value if isinstance(value, type | FunctionType) else type(value)).__module__ or ""
        if home != "__main__":
            modules.add(home.partition(".")[0])
            return getattr(value, "__qualname__", type(value).__qualname__)
        if isinstance(value, FunctionType):
            return code_of(value, inner)
        if isinstance(value, type):
            members = {key: getattr(each, "fget", getattr(each, "__func__", each)) for key, each in vars(value).items()}
            own = {key: each for key, each in members.items() if key[:1] != "_" or _is_written(each)}
            return inner([value.__name__, value.__bases__, own])
        return inner([type(value), getattr(value, "__dict__", None)])

    def code_of(function: FunctionType, inner: Any) -> Any:
        instructions = list(_instructions(function.__code__))
        pending.extend(each.argval for each in instructions if each.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
        assigned.update(each.argval for each in instructions if each.opname == "STORE_GLOBAL")
        modules.update(each.argval.partition(".")[0] for each in instructions if each.opname == "IMPORT_NAME")
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        held = [cell.cell_contents for key, cell in cells if key != "__class__" and cell.cell_contents is not function]
        try:
            source: Any = inspect.getsource(function)
        except OSError:  # as at Python's prompt
            source = [[each.opname, inner(each.argval)] for each in instructions]
        return [source, inner([function.__defaults__, function.__kwdefaults__, held])]

    while pending:
        if (key := pending.pop()) in namespace and key not in texts:
            texts[key] = digest(spelled(namespace[key])).encode()
    # A global that the solver sets itself is its state, and a module's name says nothing that its parts do not.
    return {
        key: text for key, text in texts.items() if key not in assigned and not inspect.ismodule(namespace[key])
    }, modules


def _is_written(member: Any) -> bool:
    """Whether a private member of a class is a method in its text, and not one that `dataclass` has made."""
    return (
        isinstance(member, FunctionType)
        and inspect.unwrap(member).__code__.co_filename != "<string>"
        and member.__module__ == "__main__"
    )


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
