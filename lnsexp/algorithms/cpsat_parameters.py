"""CP-SAT's own parameters as factors, checked against its protocol buffer and then by the solver."""

import functools
import json
from collections.abc import Mapping
from typing import Any

from google.protobuf import json_format, text_format
from ortools.sat import sat_parameters_pb2
from ortools.sat.python import cp_model

from lnsexp.errors import suggest
from lnsexp.parameters import ParameterError

_FIELDS = sat_parameters_pb2.SatParameters.DESCRIPTOR.fields_by_name


def conformed(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Each value in one spelling, such as an enum's name for its number."""
    solver = cp_model.CpSolver()
    apply(parameters, solver)
    if parameters.get("num_workers") == 0:
        raise ParameterError(
            "parameters.num_workers", 0, "give the number of threads, so that cores can be reserved for them."
        )
    solver.parameters.log_search_progress = solver.parameters.catch_sigint_signal = False
    if solver.solve(cp_model.CpModel()) == cp_model.MODEL_INVALID:
        raise ParameterError("parameters", dict(parameters), f"CP-SAT refuses these: {solver.solution_info()}")
    names = sorted(parameters, key=lambda name: _FIELDS[name].number)
    return {key: value for name in names for key, value in _read(name, json.dumps(parameters[name]))[0].items()}


def default_of(name: str) -> Any:
    """None for a name that CP-SAT lacks, and for a list."""
    field = _FIELDS.get(name)
    if field is None or not isinstance(value := field.default_value, int | float | str):
        return None
    return field.enum_type.values_by_number[value].name if field.enum_type else value


def apply(parameters: Mapping[str, Any], solver: cp_model.CpSolver) -> None:
    lines = (_read(name, json.dumps(value))[1] for name, value in parameters.items())
    solver.parameters.merge_text_format("".join(lines))


@functools.lru_cache(10_000)  # A tuning makes thousands of cells of the same values, and the parser is slow.
def _read(name: str, written: str) -> tuple[dict[str, Any], str]:
    """One parameter from JSON: as a setting, and in the protocol buffer's text format."""
    key, field, value = f"parameters.{name}", _FIELDS.get(name), json.loads(written)
    if field is None:
        raise ParameterError(key, value, f"CP-SAT has no such parameter. {suggest(name, _FIELDS)}")
    try:
        message = json_format.ParseDict({name: value}, sat_parameters_pb2.SatParameters())
    except json_format.ParseError as error:
        hint = suggest(value, field.enum_type.values_by_name) if field.enum_type else str(error).partition(": ")[2]
        raise ParameterError(key, value, f"not a value of this parameter. {hint}") from None
    spelled = json_format.MessageToDict(message, preserving_proto_field_name=True)
    if not field.enum_type and isinstance(plain := getattr(message, name), int | float):
        spelled[name] = plain  # JSON spells 64-bit integers as text.
    return spelled, text_format.MessageToString(message)
