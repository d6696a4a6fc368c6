import gzip
import warnings
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from lnsexp.design.instances import InstanceLoader
from lnsexp.errors import InputError, InputWarning
from lnsexp.problems.carseq.problem import CarSequencing
from lnsexp.problems.jobshop.problem import JobShop
from tests.support.commands import lnsexp, plan

pytestmark = pytest.mark.usefixtures("project")


def write(path, *durations):
    """One small instance for each duration."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    bodies = [f"2 2\n0 {duration} 1 7\n1 3 0 4\n" for duration in durations]
    named = "".join(f"instance case-{number}\n{body}" for number, body in enumerate(bodies, 1))
    Path(path).write_text(named if len(bodies) > 1 else bodies[0])


def names(spec, **options):
    return [each.record.name for each in InstanceLoader(JobShop(), **options).load(spec)]


def test_names_ranges_and_generators():
    assert names("ta09..ta11") == names("ta09..11") == ["ta09", "ta10", "ta11"]
    assert names("workflow:4x4@2..3") == ["workflow:4x4@2", "workflow:4x4@3"]
    assert names("random:4x4") == ["random:4x4@1"]


def test_files_folders_and_globs():
    for number in (10, 2, 1):
        write(f"my données/case{number}.txt", number + 10)
    assert names("my données/case2.txt") == ["case2"]
    assert names("my données/case1*") == ["case1", "case10"]
    assert names("my données/case1.txt..my données/case2.txt") == ["case1", "case2"]
    Path("my données/README.md").write_text("notes")
    with pytest.warns(InputWarning, match="not taken as instances: README.md"):
        assert [each.record.name for each in plan("instances=my données").instances.values()] == [
            "case1",
            "case2",
            "case10",
        ]


@pytest.mark.parametrize("folder", ["Smith, J", "[old] cases", "'tis (1)"])
def test_paths_that_look_like_the_grammar(folder):
    write(f"{folder}/é 1.txt", 11)
    Path(folder, "my sweep.yaml").write_text("seeds: 1")
    made = plan(f"instances={folder}/é 1.txt@1", f"sweep={folder}/my sweep.yaml", f"out={folder}/résultats")
    assert [each.record.name for each in made.instances.values()] == ["é 1"]
    assert made.folder() == Path(folder, "résultats")


def test_a_list_of_paths_needs_no_quotes():
    write("my données/é 1.txt", 11)
    write("1e3", 12)
    made = plan("instances=[my données/é 1.txt, 1e3,ta01]")
    assert [each.record.name for each in made.instances.values()] == ["é 1", "1e3", "ta01"]


def test_picking_from_a_file_of_several():
    write("set.txt", 11, 12, 13)
    assert names("set.txt") == ["set@case-1", "set@case-2", "set@case-3"]
    assert names("set.txt@2") == names("set.txt@case-2") == ["set@case-2"]
    assert names("set.txt@2..3") == ["set@case-2", "set@case-3"]


def test_the_data_folder_and_the_sweeps_folder():
    write("data/jobshop/mine", 11)
    write("data/jobshop/set.txt", 12, 13)
    assert names("mine", data_dir="data") == names("mine", near=Path("data/jobshop")) == ["mine"]
    assert names("set@2", data_dir="data") == ["set@case-2"]


def test_identity_is_the_content():
    write("a.txt", 11)
    before = plan("instances=a.txt").runs()
    Path("b.txt").write_text("# a copy\r\n" + Path("a.txt").read_text())
    with pytest.warns(InputWarning, match="b has the same content as a"):
        assert plan("instances=[a.txt,b.txt]").runs() == before
    write("a.txt", 12)
    assert not set(plan("instances=a.txt").runs()) & set(before)


def test_files_of_one_name_are_told_apart():
    write("easy/a.txt", 11)
    write("easy/b.txt", 12)
    write("hard/a.txt", 90)
    arguments = "instances=[easy,hard]", "algorithm=dispatch", "seeds=1", "workers=0", "report=false", "out=study"
    warning = lnsexp("run", *arguments).err
    assert lnsexp("export", "study", "--to", "runs.csv").code == 0
    makespans = pd.read_csv("runs.csv").set_index("instance")["objective"]
    assert f"{makespans.idxmin()} is easy/a.txt, {makespans.idxmax()} is hard/a.txt." in warning
    assert "b.txt" not in warning


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("ta1", "Did you mean ta"),
        ("ta79..ta81", "instances=ta81: there is no such instance"),
        ("ta13..ta11", "must run upwards"),
        ("la01", "set data_dir=DIR or LNSEXP_DATA"),
        ("ta01..ta999999999", "at most 100,000 instances"),
        ("random:1000000x1000000", "the limits are 1,000,000 operations"),
        ("random:100x100@1..100000", "the generated instances would take"),
        ("workflw:4x4", "Did you mean workflow?"),
        ("random:4x4@0", "a seed of at least 1"),
        ("set.txt@0", "The file has 2, counted from 1."),
        ("set.txt@3", "there is no entry 3"),
        ("conf", "no jobshop instance files here"),
    ],
)
def test_refusals(spec, message):
    write("set.txt", 11, 12)
    with pytest.raises(InputError) as refusal:
        names(spec)
    assert message in str(refusal.value)


def test_packed_files_go_by_their_plain_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data/jobshop").mkdir(parents=True)
    Path("data/jobshop/a1.txt.gz").write_bytes(gzip.compress(b"1 2\n0 5 1 7\n"))
    with zipfile.ZipFile("set.zip", "w") as archive:
        archive.writestr("b1.txt", "1 2\n0 5 1 8\n")
        archive.writestr("b2.txt", "1 2\n0 5 1 9\n")
    loader = InstanceLoader(JobShop(), "data")
    found = [[each.record.name for each in loader.load(spec)] for spec in ("a1", "data/jobshop", "set.zip@b2")]
    assert found == [["a1"], ["a1"], ["set@b2"]]


def test_only_the_instances_that_are_used_draw_their_warnings(tmp_path):
    bare = "2 5 1\n0 2 0 1 0 0 {}\n"
    text = f"# Problem a\n{bare.format(0)}# Problem b\n{bare.format(1)}# Problem c\n2 1 1\n1\n2\n0 2 0\n"
    (tmp_path / "cars.txt").write_text(text)
    loader = InstanceLoader(CarSequencing())
    with warnings.catch_warnings(action="error"):
        loader.load(f"{tmp_path}/cars.txt@c")
    with pytest.warns(InputWarning, match="no ratios are given for b, so"):
        loader.load(f"{tmp_path}/cars.txt@b")


def test_the_layout_changes_no_identity_or_random_stream(project):
    Path("mine.txt").write_text("2 2\n0 5 1 7\n1 3 0 4\n")
    Path("doubtful.txt").write_text("2 4\n1 2 3 4\n2 2 1 3\n")
    plain, confirmed = plan("instances=mine.txt"), plan("instances=mine.txt", "problem.layout=standard")
    assert plain.runs() == confirmed.runs()
    assert [cell.stream for cell in plain.cells.values()] == [cell.stream for cell in confirmed.cells.values()]
    assert plan("instances=doubtful.txt", "problem.layout=standard").cells.keys() == plain.cells.keys()


def test_a_long_range_is_counted_without_generating_it(project, monkeypatch):
    study = ["algorithm=dispatch", "seeds=1", "workers=0", "report=false"]
    lnsexp("run", *study, "instances=random:20x20@1..2,random:20x20@77")
    generate, seeds = JobShop.generate, []
    monkeypatch.setattr(JobShop, "generate", lambda *given: seeds.append(given[-1]) or generate(*given))
    outcome = lnsexp("plan", *study, "instances=[random:20x20@1..100000,random:20x20@500]")
    assert "runs       100,000, of which 99,997 are missing" in outcome.out
    assert seeds == [1, 500]
