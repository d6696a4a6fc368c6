"""Nothing that a run leaves touches another run, or outlives the command."""

import contextlib
import os
import signal
from pathlib import Path

import psutil
import pytest

from tests.support.commands import finish, lnsexp, runs, start, stored, survivors, wait_until
from tests.support.records import command, records, script

pytestmark = pytest.mark.usefixtures("project")

STUDY = ["instances=random:3x3", "out=study", "report=false"]


def is_gone(pid_file):
    with contextlib.suppress(psutil.NoSuchProcess):
        return psutil.Process(int(Path(pid_file).read_text())).status() == psutil.STATUS_ZOMBIE
    return True


def test_a_thread_that_is_left_running_takes_no_time_from_the_next_run():
    before, _, after = records("algorithm=habits.solve", "algorithm.habit=other,thread,none", "budget.seconds=0.3")
    assert after.work > 0.6 * before.work


@pytest.mark.parametrize(
    ("habit", "replaced"),
    [("daemon", True), ("native_thread", True), ("timer", True), ("alarm", False), ("idle_native_thread", False)],
)
def test_a_process_is_replaced_only_if_something_in_it_could_act(habit, replaced):
    first, second = records("algorithm=more_habits.solve", f"algorithm.habit={habit},nap")
    assert (first.status, second.status) == ("ok", "ok")
    assert second.cpu_seconds < 0.05
    assert len(set(Path("pids").read_text().split())) == 1 + replaced
    assert habit != "daemon" or is_gone("child")


@pytest.mark.parametrize("pool", ["workers=0", "hydra/sweeper=basic"])
def test_a_fork_that_returns_makes_no_runs(pool):
    habits = ["algorithm=habits.solve", "algorithm.habit=none,fork", "budget.work=100", "seeds=20"]
    outcome = finish(start("run", *habits, *STUDY, pool))
    assert outcome.out.count("done") == outcome.out.count("40 done, 0 failed, 0 remaining") == 1
    assert runs().groupby("habit").seed.apply(sorted).tolist() == [list(range(1, 21))] * 2


def test_without_workers_a_thread_that_is_left_running_stops_the_study():
    habits = ["algorithm=habits.solve", "algorithm.habit=thread", "budget.work=1", "seeds=3"]
    outcome = finish(start("run", *habits, *STUDY, "workers=0"))
    assert outcome.code == 2
    assert "A run left a thread computing" in outcome.err
    assert stored() == 1


@pytest.mark.parametrize("here", [False, True])
def test_an_executables_detached_children_end_with_its_run(here):
    (record,) = records(*script("(setsid env -i sleep 600 & echo $! >child); echo objective 1"), here=here)
    assert record.status == "ok"
    assert is_gone("child")


def test_a_killed_runs_temporary_files_are_removed():
    (record,) = records("algorithm=more_habits.solve", "algorithm.habit=temporary_file", "limits.seconds=1")
    assert record.status == "timeout"
    assert not Path(Path("temporary").read_text()).exists()


def to_every_process(process):
    for each in survivors():
        with contextlib.suppress(psutil.NoSuchProcess):
            each.terminate()


def raylet():
    return next(each for each in survivors() if each.name() == "raylet")


RAYLET_ENDED = "error: Ray failed: its raylet on this machine has ended"
BLOWS = {
    "ctrl_c": (lambda process: os.killpg(process.pid, signal.SIGINT), 130, "Interrupted."),
    "kill_9": (lambda process: process.kill(), -9, "Running"),
    "slurm": (to_every_process, 143, "Interrupted."),
    "raylet": (lambda _: raylet().kill(), 2, RAYLET_ENDED),
    "ray_stop": (lambda _: raylet().terminate(), 2, RAYLET_ENDED),  # It first tells the driver that its node is gone.
}


@pytest.mark.parametrize(
    ("blow", "pool"),
    [
        *((blow, "workers=1") for blow in ("ctrl_c", "slurm", "raylet", "ray_stop")),
        *((blow, "workers=0") for blow in ("ctrl_c", "kill_9")),
        ("kill_9", "hydra/sweeper=basic"),
    ],
)
def test_no_process_or_temporary_file_outlives_the_command(blow, pool):
    """The solver is under `timeout`, which has a process group of its own."""
    strike, code, message = BLOWS[blow]
    temporary = Path("temporary").resolve()
    temporary.mkdir()
    solver = [*command("./solver.sh", "wrapped", "{instance}"), "budget.seconds=500", "seeds=1"]
    process = start("run", *solver, *STUDY, pool, env={"TMPDIR": str(temporary)})
    try:
        wait_until(lambda: any(each.info["cmdline"][:2] == ["timeout", "600"] for each in survivors()))
        folders = {Path(folder) for each in survivors() if (folder := each.info["environ"].get("LNSEXP_SCRATCH"))}
        assert list(temporary.rglob("*.txt"))
        strike(process)
    finally:
        outcome = finish(process)
    assert outcome.code == code, outcome.err
    assert [line for line in outcome.err.splitlines() if line][-1].startswith(message)
    assert len([line for line in outcome.err.splitlines() if line != "0 of 1 runs"]) <= 3, outcome.err
    assert "raylet" not in outcome.out
    wait_until(lambda: not survivors(), seconds=30)
    assert [folder for folder in [*folders, *temporary.iterdir()] if folder.exists()] == []
    assert stored() == 0


@pytest.mark.parametrize("pool", ["workers=0", "hydra/sweeper=basic"])
def test_a_study_stops_when_its_executable_is_edited(pool):
    solver = script('echo >>runs; [ $(wc -l <runs) = 3 ] && echo "# edited" >>script.sh; echo objective 1\n')
    outcome = lnsexp("run", *solver, "seeds=9", *STUDY, pool)
    assert outcome.code == 2
    assert "script.sh has changed since the study started" in outcome.err
    assert stored() == 2


def test_a_file_that_the_solver_writes_stops_nothing():
    Path("result.txt").write_text("from the last study")
    outcome = lnsexp(
        "run", *script('echo "$1" >>"$2"; echo objective 1', "{seed}", "result.txt"), "seeds=4", *STUDY, "workers=0"
    )
    assert "4 done" in outcome.out
    assert "The solver writes to result.txt" in outcome.err
