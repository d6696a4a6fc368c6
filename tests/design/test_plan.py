import dataclasses
import itertools
from pathlib import Path

import pytest

from lnsexp.design.components import locate
from lnsexp.design.sweep import builtin_sweeps
from lnsexp.design.yaml_file import read_yaml
from lnsexp.errors import InputError
from tests.support.commands import plan

pytestmark = pytest.mark.usefixtures("project")

CONF = Path(__file__).parents[2] / "conf"


def cells(made, *keys):
    return sorted((tuple(cell.settings.get(key) for key in keys) for cell in made.cells.values()), key=str)


def from_file(text, *overrides):
    Path("my sweep.yaml").write_text(f"instances: ta01\n{text}")
    return plan("sweep=my sweep.yaml", *overrides)


def test_factors_cross_with_instances_and_seeds():
    made = plan("-m", "instances=ta11..ta13", "seeds=5", "algorithm.elite_size=1,4,8", "algorithm.p=range(0,1.1,0.5)")
    assert cells(made, "algorithm.elite_size", "algorithm.p") == list(itertools.product([1, 4, 8], [0, 0.5, 1]))
    assert len({run.id for run in made.runs()}) == 9 * 3 * 5


def test_a_factor_multiplies_only_its_own_algorithm():
    made = plan("instances=ta01", "algorithm=sgmpcs,cpsat,dispatch", "algorithm.p=0,1", "algorithm.rule=spt,lpt")
    assert cells(made, "algorithm", "algorithm.p", "algorithm.rule") == [
        ("cpsat", None, None),
        ("dispatch", None, "lpt"),
        ("dispatch", None, "spt"),
        ("sgmpcs", 0, None),
        ("sgmpcs", 1, None),
    ]


def test_nested_groups_are_conditional_too():
    made = plan(
        *("--config-dir", "conf", "instances=ta01", "algorithm=assembled,cpsat"),
        *("algorithm/part=glob(*)", "algorithm.part.size=1,2"),
    )
    assert cells(made, "algorithm", "algorithm.part", "algorithm.part.size") == [
        ("cpsat", None, None),
        ("probe", "large", None),
        ("probe", "small", 1),
        ("probe", "small", 2),
    ]


def test_a_users_experiment_file_and_interpolation():
    Path("conf/experiment").mkdir()
    Path("conf/experiment/mine.yaml").write_text(
        "# @package _global_\ninstances: ta02\nseeds: ${algorithm.elite_size}\n"
    )
    made = plan("--config-dir", "conf", "+experiment=mine", "algorithm.elite_size=1,4")
    assert [block.seeds for block in made.blocks] == [1, 4]


TIED = """
factors: {algorithm.elite_size: [1, 4, 8], algorithm.p: [0, 0.25, 0.5], algorithm.backtracking: [chron, lds]}
tie: [[algorithm.elite_size, algorithm.p]]
exclude: [{algorithm.elite_size: [4, 8], algorithm.backtracking: lds}]
"""


def test_ties_and_exclusions():
    keys = ("algorithm.elite_size", "algorithm.p", "algorithm.backtracking")
    assert cells(from_file(TIED), *keys) == [(1, 0, "chron"), (1, 0, "lds"), (4, 0.25, "chron"), (8, 0.5, "chron")]
    assert cells(from_file(TIED, "algorithm.p=.5"), *keys) == [(8, 0.5, "chron")]
    with pytest.raises(InputError, match=r"algorithm\.p has a new level, but the sweep ties it"):
        from_file(TIED, "algorithm.p=0.9")


UNITED = """
seeds: 2
grids:
  - factors: {algorithm.p: [0, 0.25]}
    algorithm: sgmpcs
  - factors: {algorithm.elite_size: [1, 4]}
    algorithm: sgmpcs
  - {algorithm: dispatch, algorithm.rule: spt, seeds: 1}
"""


def test_united_grids_share_their_common_cell():
    assert len(from_file(UNITED).cells) == 4
    assert len(from_file(UNITED).runs()) == 3 * 2 + 1
    assert cells(from_file(UNITED, "algorithm=dispatch"), "algorithm.rule") == [("spt",)]
    assert len(from_file(UNITED, "algorithm=dispatch").runs()) == 1


def test_an_exclusion_removes_an_impossible_cell():
    text = "factors: {algorithm.elite_size: [1, 20], algorithm.initial_solutions: [10, 50]}\n"
    with pytest.raises(InputError, match=r"algorithm\.elite_size=20: must be at most initial_solutions"):
        from_file(text)
    assert len(from_file(text + "exclude: [{algorithm.elite_size: 20, algorithm.initial_solutions: 10}]").cells) == 3


def test_the_papers_first_experiment():
    made = plan("sweep=sgmpcs/parameters", "scale=paper")
    assert (len(made.cells), len(made.runs())) == (120, 24_000)


@pytest.mark.parametrize("name", builtin_sweeps())
def test_no_quick_sweep_takes_over_15_minutes_on_two_cores(name):
    made = plan(f"sweep={name}")
    assert sum(made.cells[run.cell].budget.seconds or 0 for run in made.runs()) <= 2 * 14 * 60


def test_a_work_budget_alone_lifts_the_time_budget():
    keys = ("budget.seconds", "budget.work")
    assert cells(plan("instances=ta01"), *keys) == [(10, None)]
    assert cells(plan("instances=ta01", "budget.work=1e3"), *keys) == [(None, 1000)]
    assert cells(from_file("budget: {seconds: 5}", "budget.work=7"), *keys) == [(None, 7)]
    assert cells(plan("instances=ta01", "budget.work=7", "budget.seconds=2"), *keys) == [(2, 7)]


def test_identity_ignores_spelling_order_and_written_defaults():
    plain = plan("instances=[ta01,ta02]", "algorithm.p=0.5", "budget.seconds=2")
    spelled = plan(
        *("budget.seconds=2.0", "algorithm.elite_size=4.0", "++algorithm.p=.50,5e-1", "instances=ta02,ta01"),
        *("workers=7", "limits.seconds=99"),
    )
    assert set(plain.runs()) == set(spelled.runs())
    for change in ("algorithm.p=0.51", "budget.seconds=3", "budget.target=best_known"):
        changed = plan("instances=[ta01,ta02]", "algorithm.p=0.5", "budget.seconds=2", change)
        assert not {run.id for run in plain.runs()} & {run.id for run in changed.runs()}


def test_the_default_folder_survives_more_levels_seeds_and_instances():
    small = plan("instances=ta01", "algorithm.p=0,1", "algorithm.elite_size=1,2")
    large = plan("instances=ta01..ta03", "seeds=9", "algorithm.elite_size=1,2,3", "algorithm.p=0,0.5,1")
    assert small.folder() == large.folder() == Path("outputs/jobshop-sgmpcs-elite_size-p")


@pytest.mark.parametrize(
    ("override", "message"),
    [
        (
            "algorithm.elite_sise=1,4",
            "algorithm.elite_sise: no such key in algorithm=sgmpcs. Did you mean algorithm.elite_size?",
        ),
        ("+algorithm.foo=1", "algorithm.foo: no such key"),
        ("p=1", "Did you mean algorithm.p?"),
        ("seedss=1", "Did you mean seeds?"),
        ("algorithm=sgmcps", "algorithm=sgmcps: no such choice. Did you mean sgmpcs?"),
        ("algorithm.p=0,1.5", "algorithm.p=1.5: must be a number from 0 to 1."),
        ("algorithm.fail_sequence=lubby", "Did you mean luby?"),
        ("budget=5", "budget: this is a section"),
        ("budget.seconds=-1", "budget.seconds=-1: must be a number above 0"),
        ("limits.memory_mb=lots", "limits.memory_mb=lots: must be a number"),
        ("seeds=0", "seeds=0: must be a whole number of at least 1 or auto."),
        ("seeds=1,2,3", "It is how many seeds each cell gets."),
        ("algorithm.elite_size=shuffle(range(1,1000000000000))", "between 1 and 100,000 levels"),
        ("algorithm.p=range(0,nan)", "needs finite numbers"),
        ("seeds=1000000000", "the limit is 5,000,000"),
        ("workers=1,2", "this key takes one value"),
        ("algorithm.p=interval(0,1)", "a grid needs a list of levels"),
        ("algorithm.elite_size=range(1,1000000000000)", "a factor needs between 1 and 100,000 levels"),
        ("algorithm.p=${nowhere}", "algorithm.p: Interpolation key 'nowhere' not found"),
        ("oops", "oops: expected KEY=VALUE"),
        ("~algorithm.p", "cannot be deleted"),
        ("sweep=sgmpcs/parameter", "Did you mean sgmpcs/parameters?"),
        ("scale=paper", "only a sweep file has scales"),
    ],
)
def test_bad_overrides(override, message):
    with pytest.raises(InputError) as refusal:
        plan("instances=ta01", override)
    assert message in str(refusal.value)


def test_a_huge_grid_is_refused_before_it_is_built():
    with pytest.raises(InputError, match="the limit is 100,000"):
        plan("instances=ta01", *(f"{key}=range(1,10001)" for key in ("algorithm.p", "budget.work", "budget.seconds")))


def test_a_target_needs_a_published_value():
    with pytest.raises(InputError, match="random:3x3@1 has no published best value"):
        plan("instances=random:3x3", "budget.target=best_known")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("factor: {algorithm.p: [0, 1]}", "factor.algorithm.p: no such key"),
        ("factors: {algorithm.q: [0, 1]}", "Did you mean algorithm.p?"),
        ("factors: [algorithm.p]", "factors must be a mapping"),
        ("factors: {algorithm.p: []}", "has no levels"),
        ("seeds: 1\nseeds: 2", "line 3: seeds is given twice"),
        ("budget.seconds: 1\nbudget: {seconds: 2}", "budget.seconds is given twice"),
        ("scales: {qiuck: {}}", "Did you mean quick?"),
        ("factors: {algorithm.p: [0, 1], seeds: [1]}\ntie: [algorithm.p, seeds]", "the same number of levels"),
        ("factors: {algorithm.bound: [global, local]}\nexclude: [{algorithm.bound: locl}]", "Did you mean local?"),
        ("factors: {algorithm.p: [0]}\nexclude: [{algorithm.p: 0}]", "every cell is excluded"),
        ("analysis: &a [*a]", "nested more than"),
        ("analysis: " + "[" * 5000 + "]" * 5000, "nested more than"),
        (
            "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 10}]\n" for n in range(12)),
            "more than 50,000",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_bad_sweep_files(text, message):
    with pytest.raises(InputError, match=r"^my sweep\.yaml") as refusal:
        from_file(text)
    assert message in str(refusal.value)


def test_yaml_scalars_mean_what_they_do_on_the_command_line():
    Path("values.yaml").write_text("[off, no, 1e-3, .5, 10:30, 2024-01-01, 010, 1_000, True, null]")
    assert read_yaml(Path("values.yaml")) == ["off", "no", 0.001, 0.5, "10:30", "2024-01-01", "010", 1000, True, None]


@pytest.mark.parametrize(
    "path", sorted([*CONF.glob("algorithm/**/*.yaml"), *CONF.glob("problem/*.yaml")]), ids=lambda path: path.stem
)
def test_config_files_list_the_defaults_of_their_classes(path):
    node = read_yaml(path)
    kind = locate(node["_target_"])
    documented = {field.name: field.default for field in dataclasses.fields(kind) if "doc" in field.metadata}
    assert kind.name == path.stem
    for entry in node.get("defaults", []):
        for group, option in entry.items() if isinstance(entry, dict) else ():
            node[group] = locate(read_yaml(path.parent / group / f"{option}.yaml")["_target_"])()
    assert {name: node.get(name, "missing") for name in documented} == documented
