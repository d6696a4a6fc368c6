"""The spaces of SMAC and ParamILS, which the optional package ConfigSpace reads from PCS, JSON and YAML files."""

import bisect
import dataclasses
import importlib
import json
import operator
import re
import warnings
from pathlib import Path
from typing import Any

from lnsexp.design.space import Parameter, Space, parse
from lnsexp.design.space.syntax import quoted
from lnsexp.design.yaml_file import MAX_BYTES, read_yaml
from lnsexp.errors import InputError
from lnsexp.parameters import spell, unquoted
from lnsexp.text import Line, read_text, warn

_TYPED = re.compile(r"\S+\s+(real|integer|categorical|ordinal)\s*[\[{]")
_HEADINGS = ("conditionals:", "forbidden:")
_SIGNS = {"NotEquals": "!=", "LessThanEquals": "<=", "LessThan": "<", "GreaterThanEquals": ">=", "GreaterThan": ">"}
_TESTS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}


def read_configspace(path: Path) -> Space:
    with warnings.catch_warnings(action="ignore"):  # It deprecates its readers of PCS, and what they use.
        try:
            library = importlib.import_module("ConfigSpace")
        except ImportError:
            raise InputError(
                f"{path}: reading this needs ConfigSpace. Install it with `pip install ConfigSpace`."
            ) from None
        typed = path.suffix.lower() in (".json", ".yaml", ".yml")
        declared = _from_document(path, library) if typed else _from_pcs(path)
    if not len(declared):
        raise InputError(f"{path}: this file declares no parameters.")
    if shaped := [name for name, each in declared.items() if _has_prior(each)]:
        warn(
            f"{path}: values are drawn uniformly, so the weights or the distribution of {', '.join(shaped)} are "
            "not used."
        )
    return _Translation(path, typed).space(declared)


def _from_document(path: Path, library: Any) -> Any:
    try:
        document = (
            json.loads(read_text(path, max_bytes=MAX_BYTES)) if path.suffix.lower() == ".json" else read_yaml(path)
        )
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: this is nested too deep, or has a number that is too long.") from None
    if not isinstance(document, dict) or "hyperparameters" not in document:
        raise InputError(
            f"{path}: this file has no `hyperparameters`, which ConfigSpace's files list. If it is a sweep file, name "
            "it with sweep=FILE."
        )
    try:
        return library.ConfigurationSpace.from_serialized_dict(document)
    except Exception as error:  # It raises many kinds.
        raise InputError(f"{path}: {_cause(error)}") from None


def _from_pcs(path: Path) -> Any:
    """ConfigSpace names no line, and passes over what it does not understand. So each line meets its grammar first."""
    text = read_text(path, max_bytes=MAX_BYTES).replace("\N{NO-BREAK SPACE}", " ")
    bare = (re.sub(r"#.*|['\"]", "", raw).strip() for raw in text.split("\n"))
    lines = [Line(path, number, raw) for number, raw in enumerate(bare, 1) if raw and raw.lower() not in _HEADINGS]
    newer = any(_TYPED.match(line.raw) for line in lines)
    reader = importlib.import_module(f"ConfigSpace.read_and_write.{'pcs_new' if newer else 'pcs'}")
    kinds = ["cont_param", "cat_param", "condition", "forbidden_clause", *["ord_param"] * newer]
    for line in lines:
        if not any(getattr(reader, f"pp_{kind}").matches(line.raw) for kind in kinds):
            example = "size integer [1, 50] [10] log" if newer else "size [1, 50] [10]il"
            raise line.error(
                f"this line is not a condition, a forbidden clause or a parameter such as `{example}`: {line.raw[:60]}"
            )
    lines.sort(key=lambda line: "|" in line.raw or line.raw.startswith("{"))

    def read(count: int) -> Any:
        try:
            return reader.read([line.raw for line in lines[:count]])
        except Exception as error:
            return error

    if isinstance(declared := read(len(lines)), Exception):
        count = bisect.bisect(range(len(lines)), False, key=lambda count: isinstance(read(count), Exception))
        raise lines[count - 1].error(_cause(read(count)))
    return declared


def _cause(error: Exception) -> str:
    return f"ConfigSpace refuses this ({type(error).__name__}: {' '.join(str(error).split())[:300]})."


def _has_prior(declared: Any) -> bool:
    return (
        type(declared).__name__.startswith(("Normal", "Beta")) or len(set(getattr(declared, "weights", ()) or ())) > 1
    )


@dataclasses.dataclass(frozen=True)
class _Translation:
    path: Path
    typed: bool  # In PCS all levels are text, and they are read as on the command line.

    def space(self, declared: Any) -> Space:
        conditions = {_child(each): parse(self._text(each), str(self.path)) for each in declared.conditions}
        parameters = (
            dataclasses.replace(self._parameter(each), condition=conditions.get(name))
            for name, each in declared.items()
        )
        return Space(parameters, (parse(self._text(each), str(self.path)) for each in declared.forbidden_clauses))

    def _parameter(self, declared: Any) -> Parameter:
        name, default = declared.name, self._value(declared.default_value)
        if levels := _levels(declared):
            kind: Any = "ordinal" if hasattr(declared, "sequence") else "categorical"
            return Parameter(name, kind, levels=tuple(map(self._value, levels)), default=default, alias=name)
        kind = "integer" if "Integer" in type(declared).__name__ else "real"
        low, high = self._value(declared.lower), self._value(declared.upper)
        return Parameter(name, kind, low, high, bool(declared.log), default=default, alias=name)

    def _value(self, value: Any) -> Any:
        value = value.item() if hasattr(value, "item") else value
        if (
            isinstance(value, str)
            and not self.typed
            and spell(read := unquoted(value)) in (value, value.removesuffix(".0"))
        ):
            return read
        return value

    def _text(self, rule: Any) -> str:
        kind = type(rule).__name__
        if hasattr(rule, "components"):
            return (" or " if "Or" in kind else " and ").join(f"({self._text(each)})" for each in rule.components)
        sign = next((sign for words, sign in _SIGNS.items() if words in kind), "==")
        if "Relation" in kind:
            for side in (rule.left, rule.right):
                levels = list(map(self._value, _levels(side)))
                if sign != "==" and (any(isinstance(level, str) for level in levels) or levels != sorted(levels)):
                    raise InputError(f"{self.path}: {rule} is not supported, since {side.name} is not numeric.")
            return f"`{rule.left.name}` {sign} `{rule.right.name}`"
        subject = rule.parent if "Condition" in kind else rule.hyperparameter
        if hasattr(rule, "values"):
            chosen = list(rule.values)
        elif sign in ("==", "!=") or not hasattr(subject, "sequence"):
            return f"`{subject.name}` {sign} {quoted(self._value(rule.value))}"
        else:
            levels = _levels(subject)
            chosen = [level for place, level in enumerate(levels) if _TESTS[sign](place, levels.index(rule.value))]
        return f"`{subject.name}` in [{', '.join(quoted(self._value(level)) for level in chosen)}]"


def _levels(declared: Any) -> list[Any]:
    if type(declared).__name__ in ("Constant", "UnParametrizedHyperparameter"):
        return [declared.value]
    return list(getattr(declared, "choices", None) or getattr(declared, "sequence", ()))


def _child(condition: Any) -> str:
    return _child(condition.components[0]) if hasattr(condition, "components") else condition.child.name
