"""What a worker needs in order to carry out any run of a plan."""

import io
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import cloudpickle

from lnsexp.design import user_code
from lnsexp.design.cells import Cell
from lnsexp.design.options import Limits
from lnsexp.design.plan import Plan
from lnsexp.errors import InputError
from lnsexp.execution.solver_files import WorkingFolder
from lnsexp.execution.watchdog import Allowance
from lnsexp.study.records import Run


class Batch(NamedTuple):
    """Some runs, with those of their cells that came into being after the Workload."""

    runs: Sequence[Run]
    allowances: Mapping[str, Allowance] = {}
    parcel: bytes = b""


@dataclass(frozen=True)
class Workload:
    """It is sent to each worker once, so workers need no file of the driver's."""

    code: user_code.UserCode
    limits: Limits
    cores: int
    allowances: dict[str, Allowance]  # by cell
    folder: WorkingFolder
    for_cluster: bool
    payload: bytes  # the cells and instances, which can be unpickled only once `code` is importable

    @classmethod
    def of(cls, plan: Plan, code: user_code.UserCode) -> Self:
        limits = plan.options.limits
        try:
            payload = cloudpickle.dumps((plan.cells, plan.instances, _definitions(plan)))
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(
                f"The study cannot be sent to workers ({error}). With workers=0, it runs in this process."
            ) from None
        allowances = {key: Allowance.of(limits, cell.budget) for key, cell in plan.cells.items()}
        for_cluster = plan.options.ray.address is not None
        folder = WorkingFolder.packed(plan.cells.values() if for_cluster else ())
        return cls(code, limits, plan.cores(), allowances, folder, for_cluster, payload)


class Packer:
    """Makes batches for the workers that have the Workload of the plan as it is now.

    A parcel only refers to the user's functions and classes. A script's would else travel, and be compiled, each time.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan, self._sent = plan, set(plan.cells)
        self._places = {id(definition): place for place, definition in enumerate(_definitions(plan))}

    def batch(self, runs: Sequence[Run]) -> Batch:
        cells = {run.cell: self._plan.cells[run.cell] for run in runs if run.cell not in self._sent}
        if not cells:
            return Batch(runs)
        _Pickler(file := io.BytesIO(), self._places).dump(cells)
        limits = self._plan.options.limits
        return Batch(runs, {key: Allowance.of(limits, cell.budget) for key, cell in cells.items()}, file.getvalue())


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, places: Mapping[int, int]) -> None:
        super().__init__(file)
        self._places = places

    def persistent_id(self, item: Any) -> int | None:
        return self._places.get(id(item))


def unpack(parcel: bytes, definitions: Sequence[Any]) -> dict[str, Cell]:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: int) -> Any:
            return definitions[place]

    return Unpickler(io.BytesIO(parcel)).load() if parcel else {}


def _definitions(plan: Plan) -> list[Any]:
    parts = (part for cell in plan.cells.values() for part in (cell.problem, cell.algorithm))
    return list(dict.fromkeys(each for part in parts for each in user_code.definitions(part)))
