"""Each spelling of Hydra's works, or is refused with what to use in its place."""

import decimal
import random
from pathlib import Path

import pytest
from hydra.core.hydra_config import HydraConfig

import lnsexp as api
from lnsexp.design.overrides import parse_overrides
from lnsexp.errors import InputError
from tests.support.commands import lnsexp, plan

pytestmark = pytest.mark.usefixtures("project")

CASES = Path(__file__).parent / "cases"
QUICK = ["algorithm=dispatch", "instances=random:2x2", "seeds=1", "workers=0", "report=false"]


def levels(made, *keys):
    return [tuple(cell.settings.get(key) for key in keys) for cell in made.cells.values()]


def experiment(text, name="mine"):
    Path("conf/experiment").mkdir(exist_ok=True)
    Path(f"conf/experiment/{name}.yaml").write_text(f"# @package _global_\ninstances: ta01\n{text}\n")
    return ["--config-dir", "conf", f"+experiment={name}"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("sort(range(10,1,-4))", [2, 6, 10]),
        ("sort(range(1,10,4),reverse=true)", [9, 5, 1]),
        ("sort(sweep=range(0.9,0,-0.4))", [0.1, 0.5, 0.9]),
        ("range(0.1,0.4,0.1)", [0.1, 0.2, 0.3]),
        ("range(-0.3,0.1,0.1)", [-0.3, -0.2, -0.1, 0.0]),
        ("range(1e-3,3.5e-3,1e-3)", [0.001, 0.002, 0.003]),
        ("range(3)", [0, 1, 2]),
        ("shuffle(range(0.1,0.4,0.1))", [0.1, 0.2, 0.3]),
        ("tag(log,range(start=1,stop=8,step=3))", [1, 4, 7]),
        ("float(range(1,3))", [1.0, 2.0]),
        ("int(range(1.5,6.5,2.5))", [1, 3, 5]),
        ("sort(8,1,4)", [1, 4, 8]),
        ("str(choice(1,2))", ["1", "2"]),
        ("sort([3,1])", [[1, 3]]),
        ("'a,b',[c,'d']", ["a,b", ["c", "d"]]),
    ],
)
def test_the_grammar(text, values):
    assert repr(parse_overrides([f"key={text}"], None)) == repr({"key": values})


def test_a_range_holds_the_decimals_that_it_names():
    rng = random.Random(0)
    for _ in range(200):
        start, step = rng.randint(-300, 300), rng.choice([-1, 1]) * rng.randint(1, 70)
        stop, places = start + step * rng.randint(1, 12) + rng.choice([0, step // 2]), rng.randint(1, 4)
        written = ",".join(f"{decimal.Decimal(each).scaleb(-places):f}" for each in (start, stop, step))
        expected = [float(f"{each}e-{places}") for each in range(start, stop, step)]
        found = parse_overrides([f"a=range({written})", f"b=sort(range({written}))"], None)
        assert found == {"a": expected, "b": sorted(expected)}


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("algorithm.p=range(1,0)", "This range is empty"),
        ("algorithm.p=sort(range(0,1,0))", "a step that is not 0"),
        ("algorithm.p=sort(range(0,1e12))", "100,000 levels"),
        ("algorithm.p=tag(log,interval(0.1,1))", "a grid needs a list of levels"),
        ("algorithm.p=[range(0,1)]", "Write the levels out"),
        ("algorithm.p=0,range(0,1)", "Write the levels out"),
        ("algorithm.p=linspace(0,1)", "choice, range"),
        ("algorithm.p=[0,1]", "Give levels as 1,4,8"),
        ("algorithm=glob(zz*)", "matches none of the choices"),
        ("instances=glob(*)", "To match files"),
        ("algorithm@other=cpsat", "moved to a package"),
        ("out=${hydra:runtime.cwd}", "Use ${oc.env:PWD}"),
        ("algorithm.elite_size=4611686018427387904", "below the limit of 2^62 (4,611,686,018,427,387,904)"),
        ("budget.seconds=inf", "below the limit of 2^62"),
        ("algorithm.p=1e30", "must be a number from 0 to 1"),
        ("algorithm.p='0,5'", "algorithm.p=0,5: must be a number"),
    ],
)
def test_what_is_refused(override, message, monkeypatch):
    monkeypatch.setattr(HydraConfig.instance(), "cfg", None)  # A launcher leaves its last job there.
    with pytest.raises(InputError) as refusal:
        plan("instances=ta01", override)
    assert message in str(refusal.value)


def test_functions_and_interpolations_in_paths():
    def names(override):
        return [each.record.name for each in plan(override).instances.values()]

    assert names("instances=sort(ta02,ta01)") == ["ta01", "ta02"]
    assert names("instances=${oc.env:UNSET_NAME,ta03},ta04") == ["ta03", "ta04"]
    assert names("instances=[${oc.env:UNSET_NAME,ta03},ta04]") == ["ta03", "ta04"]
    assert plan("instances=ta01", "algorithm.p=0,1", "out=at-${now:%f}").folder().name.startswith("at-")


def test_a_glob_of_a_dotted_group():
    made = plan("instances=ta01", "algorithm=lns", "algorithm.portfolio=glob(adaptive*)")
    assert levels(made, "algorithm.portfolio") == [("adaptive_probability",), ("adaptive_runtime",)]


def test_a_quoted_number_is_that_number(monkeypatch):
    assert plan(f"sweep={CASES / 'quoted_number.yaml'}").runs() == plan("instances=ta01", "budget.seconds=0.5").runs()
    monkeypatch.setenv("SEEDS", "2")
    quoted = plan("instances=ta01", "seeds=${oc.env:SEEDS}", "budget.work='1e3'", "report='false'")
    assert quoted.runs() == plan("instances=ta01", "seeds=2", "budget.work=1000").runs()
    assert not quoted.options.report


def test_a_sweep_under_sweeper_params():
    grid = ["--config-dir", CASES / "conf", "+experiment=grid"]
    assert plan(*grid).runs() == plan("instances=ta01", "algorithm.p=0,0.5,1").runs()
    assert levels(plan(*grid, "algorithm.p=0.25"), "algorithm.p") == [(0.25,)]
    assert len(plan(*grid, "algorithm.elite_size=1,2").cells) == 6
    with pytest.raises(InputError, match="Give each of its keys one value"):
        plan(*grid, "~hydra.sweeper.params")
    study = api.run(config_dir=CASES / "conf", experiment="grid", seeds=1, budget={"work": 1}, workers=0, report=False)
    assert sorted(study.runs()["p"]) == [0, 0.5, 1]


def test_each_experiment_has_its_own_params():
    experiment("hydra: {sweeper: {params: {algorithm: 'dispatch,cpsat', algorithm.rule: 'spt,lpt'}}}", "a")
    experiment("sizes: 1,2\nhydra: {sweeper: {params: {+algorithm.elite_size: '${sizes}', budget: {work: 5}}}}", "b")
    made = plan("--config-dir", "conf", "+experiment=a,b", "budget.seconds=1")
    assert levels(made, "algorithm", "algorithm.rule", "algorithm.elite_size", "budget.work") == [
        ("dispatch", "spt", None, None),
        ("dispatch", "lpt", None, None),
        ("cpsat", None, None, None),
        ("sgmpcs", None, 1, None),
        ("sgmpcs", None, 2, None),
    ]


@pytest.mark.parametrize(
    "typed", ["+hydra.sweeper.params={algorithm.p:'0,1'}", "+hydra.sweeper.params.algorithm.p='range(2)'"]
)
def test_params_on_the_command_line(typed):
    assert levels(plan("instances=ta01", typed), "algorithm.p") == [(0,), (1,)]


def test_a_primary_config_with_params_and_a_search_path():
    Path("primary").mkdir()
    Path("primary/mine.yaml").write_text(
        "defaults: [config, _self_]\n"
        "hydra: {searchpath: ['file://conf'], sweeper: {params: {algorithm: 'probe,dispatch'}}}\n"
    )
    outcome = lnsexp("run", "--config-dir", "primary", "--config-name", "mine", *QUICK[1:], "budget.work=1")
    assert "2 done" in outcome.out, outcome.err
    assert levels(plan("hydra.searchpath=[file://conf]", "instances=ta01", "algorithm=probe"), "algorithm") == [
        ("probe",)
    ]


def test_a_config_file_names_the_sweep():
    assert plan(*experiment("sweep: sgmpcs/parameters\nscale: smoke")).runs() == (
        plan("sweep=sgmpcs/parameters", "scale=smoke").runs()
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hydra: {sweeper: {params: {algorithm.pp: '0,1'}}}", "Did you mean algorithm.p?"),
        ("hydra: {sweeper: {params: {algorithm.p: 'interval(0,1)'}}}", "algorithm.p=interval(0,1): a grid needs"),
        ("hydra: {sweeper: {params: {seeds: '1,2'}}}", "how many seeds"),
        ("hydra: {sweeper: {params: [algorithm.p]}}", "must map keys"),
        ("hydra: {sweep: {dir: elsewhere}}", "out=DIR"),
        ("hydra: {job: {env_set: {OMP_NUM_THREADS: '1'}}}", "in the shell"),
        ("defaults: [{override /hydra/launcher: joblib}]", "add hydra/sweeper=basic"),
    ],
)
def test_what_is_refused_in_a_config_file(text, message):
    assert message in lnsexp("plan", *experiment(text)).err


def test_a_sweep_file_has_factors_in_place_of_params():
    outcome = lnsexp("plan", f"sweep={CASES / 'conf/experiment/grid.yaml'}", "algorithm=cpsat")
    assert "list levels under `factors`" in outcome.err


@pytest.mark.parametrize(
    ("override", "advice"),
    [
        ("hydra.run.dir=there", "out=DIR"),
        ("hydra.sweep.dir=there out=here", "out=DIR"),
        ("hydra.sweep.subdir=x", "out=DIR"),
        ("hydra.job.chdir=true", "hydra/sweeper=basic"),
        ("+hydra.job.env_set.A=1", "in the shell"),
        ("hydra.job.env_copy=[UNSET_NAME]", "no variable 'UNSET_NAME'"),
        ("hydra.output_subdir=x", "lnsexp export"),
        ("hydra.verbose=true", "lnsexp show"),
        ("hydra/job_logging=default", "lnsexp show"),
        ("+hydra.launcher.n_jobs=2", "workers=N"),
        ("hydra.launcher.n_jobs=2", "workers=N"),
        ("hydra.sweeper.max_batch_size=2", "hydra/sweeper=basic"),
        ("--resolve", "--cfg"),
    ],
)
def test_a_key_that_would_do_nothing_is_refused(override, advice):
    outcome = lnsexp("run", *QUICK, *override.split())
    assert (outcome.code, advice in outcome.err) == (2, True), outcome.err


def test_keys_that_ask_for_what_happens_anyway():
    harmless = ["hydra.mode=MULTIRUN", "hydra.job.chdir=false", "hydra.output_subdir=null", "hydra.verbose=false"]
    harmless += ["hydra/job_logging=none", "hydra/hydra_logging=disabled", "hydra/launcher=basic", "hydra.job.name=a"]
    outcome = lnsexp("run", *QUICK, *harmless, "hydra.job.env_copy=[PATH]", "hydra.sweep.dir=my study")
    assert (outcome.code, outcome.out) == (0, "my study: 1 done, 0 failed, 0 remaining.\n")


def test_callbacks_hear_of_the_sweep_and_not_of_jobs():
    Path("hooks.py").write_text(
        "from hydra.experimental.callback import Callback\n"
        "class Hook(Callback):\n"
        "    def on_multirun_end(self, config, **more): print('ended')\n"
        "    def on_job_end(self, config, **more): pass\n"
    )
    outcome = lnsexp("run", *experiment("hydra: {callbacks: {hook: {_target_: hooks.Hook}}}"), *QUICK)
    assert outcome.out.endswith("ended\n")
    assert "Hook.on_job_end is not called" in outcome.err
