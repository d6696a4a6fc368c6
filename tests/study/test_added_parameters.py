"""A parameter that is added to an algorithm leaves its stored studies as they were. `control` of `ils` is one."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

from lnsexp.analysis import Analysis
from lnsexp.design.components import added_defaults, settings_of
from lnsexp.errors import InputError
from lnsexp.parameters import Parameters, parameter
from lnsexp.study.identity import digest, from_store, identifying, stream_id, to_store
from lnsexp.study.store import FILE_NAME, Store
from tests.support.commands import lnsexp, plan

pytestmark = pytest.mark.usefixtures("project")

ILS = ["problem=smtwtp", "algorithm=ils", "instances=suite:20@38", "budget.work=20000", "seeds=2"]


@dataclass(frozen=True)
class Grown(Parameters):
    name = "grown"

    old: int = 1
    new: float = parameter(2, "It came later.", added=True)


def controls(made):
    keys = ("algorithm.control", "algorithm.control.horizon")
    return sorted(tuple(cell.settings[key] for key in keys if key in cell.settings) for cell in made.cells.values())


@pytest.mark.parametrize(("new", "hashed"), [(2, {}), (3, {"algorithm.new": 3})])
def test_only_the_default_stays_out_of_the_hash(new, hashed):
    part = Grown(new=new)
    found = identifying(settings_of("algorithm", part), added_defaults("algorithm", part))
    assert found == {"algorithm": "grown", "algorithm.old": 1, **hashed}


def test_only_older_cells_of_the_same_algorithm_get_the_default():
    later = to_store({"algorithm": "a", "algorithm.new": 3}, {"algorithm.new": 2})
    cells = from_store({"older": {"algorithm": "a"}, "other": {"algorithm": "b"}, "later": later})
    assert [cell.get("algorithm.new") for cell in cells.values()] == [2, None, 3]
    assert list(cells["later"]) == ["algorithm", "algorithm.new"]


def test_an_older_study_is_extended_and_its_runs_are_the_level_off():
    (cell,) = plan(*ILS).cells.values()
    older = {
        key: value for key, value in cell.settings.items() if key not in ("algorithm.control", "budget.wall_seconds")
    }
    assert (cell.id, cell.stream) == (digest(older), stream_id(older))
    with Store.create(Path("study", FILE_NAME)) as store:
        store.add_sweep(None, {cell.id: older}, [])
    for level in ("off", "on"):
        assert lnsexp("run", *ILS, f"algorithm.control={level}", "workers=0", "report=false", "out=study").code == 0
    lnsexp("export", "study", "--to", "runs.csv")
    assert pd.read_csv("runs.csv")["control"].tolist() == ["off", "off", "on", "on"]
    assert Analysis("study").factors == ("control",)


@pytest.mark.parametrize("key", ["algorithm.control", "algorithm/control"])
def test_off_is_one_cell_however_the_rest_is_crossed(key):
    expected = [("off",), ("on", 3), ("on", 9)]
    assert controls(plan(*ILS, f"{key}=off,on", "algorithm.control.horizon=3,9")) == expected
    Path("mine.yaml").write_text(
        f"factors: {{{key}: [off, on, record], algorithm.control.horizon: [3, 9]}}\nexclude: [{{{key}: record}}]"
    )
    assert controls(plan("sweep=mine.yaml", *ILS)) == expected
    for spelling in ("algorithm.control", "algorithm/control"):
        assert controls(plan("sweep=mine.yaml", *ILS, f"{spelling}=off")) == [("off",)]


def test_a_bare_off_in_a_config_file_is_the_level():
    Path("conf/algorithm/mine.yaml").write_text("_target_: lnsexp.algorithms.ils.algorithm.Ils\ncontrol: off")
    assert plan("--config-dir", "conf", *ILS, "algorithm=mine").cells.keys() == plan(*ILS).cells.keys()


def test_a_function_may_have_a_parameter_named_like_a_group():
    Path("mine.py").write_text("def solve(instance, rng, budget, report, control='tight'):\n    pass\n")
    made = plan(*ILS, "algorithm=mine.solve", "algorithm.control=tight,loose")
    assert controls(made) == [("loose",), ("tight",)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["algorithm.control=of"], "algorithm.control=of: no such choice. Did you mean off"),
        (["algorithm.control.horizon=3"], "no such key in algorithm/control=off. That choice has no parameters"),
        (["algorithm=cpsat", "algorithm.control=on"], "algorithm.control: no such key in algorithm=cpsat"),
    ],
)
def test_a_control_that_cannot_apply_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        plan(*ILS, *arguments)
