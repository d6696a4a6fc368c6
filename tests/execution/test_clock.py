"""What is on a run's clock and what is not. No test here depends on how busy the machine is."""

import re
import signal
import sys
from pathlib import Path

import pytest

from lnsexp.study.records import unpack_log, unpack_trace
from tests.support.records import command, records, script

pytestmark = pytest.mark.usefixtures("project")

TINY = "2 2\n0 5 1 7\n1 3 0 4\n"
SPIN = "while :; do :; done"
everywhere = pytest.mark.parametrize("here", [False, True], ids=["supervised", "here"])


@pytest.mark.parametrize(("settings", "objective"), [([], 1), (["algorithm.output=pipe"], 2)])
def test_an_executable_prints_to_a_terminal_unless_a_pipe_is_asked_for(settings, objective):
    (record,) = records(*script("if [ -t 1 ]; then echo objective 1; else echo objective 2; fi"), *settings, here=True)
    assert record.objective == objective


@pytest.mark.parametrize("output", ["terminal", "pipe"])
def test_a_flood_of_output_is_neither_charged_nor_kept(output):
    # lnsexp's own process is larger than this limit on memory.
    limits = ["budget.seconds=5", "limits.memory_mb=30", f"algorithm.output={output}"]
    for record in records(*command("./solver.sh", "{mode}", 50), "algorithm.parameters.mode=chatty,long_line", *limits):
        assert (record.status, record.objective) == ("ok", 1500), record.error
        log = unpack_log(record.log)
        kept, (left_out,) = len(log), re.findall(r"\n\[lnsexp left out (\d+) bytes of output here\]\n", log)
        assert kept < 33_000
        assert kept + int(left_out) == pytest.approx(50_000_016, abs=60)
        assert log.endswith("\nobjective 1500\n")


@everywhere
def test_a_functions_children_are_on_its_clock(here):
    pool, subprocess = records(
        "algorithm=habits.solve", "algorithm.habit=pool,subprocess", "budget.seconds=0.3", here=here
    )
    assert (pool.status, subprocess.status) == ("ok", "ok")
    assert 0.55 < pool.cpu_seconds < 1  # Each of its two processes spent the whole budget.
    assert 0.3 <= subprocess.cpu_seconds < 0.6
    assert subprocess.work < 60


@everywhere
def test_children_count_before_they_are_waited_for_and_a_fork_sees_the_same_clock(here):
    habits = ["algorithm=more_habits.solve", "algorithm.habit=unwaited,forked_search,none", "budget.seconds=0.2"]
    unwaited, forked, none = records(*habits, here=here)
    assert unwaited.status == forked.status == "ok"
    assert 0.2 <= unwaited.cpu_seconds < 1
    assert 0.19 <= forked.cpu_seconds < 0.5
    assert none.cpu_seconds < 0.05


def test_checking_is_on_no_clock_and_delays_no_line():
    """The checker takes longer than the hard limit, and meanwhile the solver goes on to the end of its budget."""
    Path("tiny.txt").write_text(TINY)
    study = ["problem=more_habits.SlowCheck", "instances=tiny.txt", "budget.seconds=0.3", "limits.seconds=0.9"]
    solver = f"echo 'solution [[1,6],[0,6]]'; sleep 0.05; echo objective 12; {SPIN}"
    (record,) = records(*study, *script(solver))
    assert record.status == "ok", record.error
    assert 0.3 <= record.cpu_seconds < 0.9
    assert [objective for _, _, objective in unpack_trace(record.trace)] == [13, 12]
    assert unpack_trace(record.trace)[-1][0] < 0.25

    (record,) = records(*study, "algorithm=more_habits.unchecked")
    assert (record.status, record.cpu_seconds < 0.1, record.wall_seconds < 1) == ("ok", True, True)


def test_a_checker_that_hangs_is_killed():
    Path("tiny.txt").write_text(TINY)
    study = ["problem=more_habits.EndlessCheck", "instances=tiny.txt", "limits.setup_seconds=3"]
    (record,) = records(*study, "algorithm=more_habits.unchecked")
    assert record.error.startswith("Checking was killed after 3 s. Raise limits.setup_seconds")


@pytest.mark.parametrize(
    "algorithm", [command("./solver.sh", "deadlock"), ["algorithm=more_habits.solve", "algorithm.habit=polls"]]
)
def test_a_deadlock_is_killed_at_its_limit_and_the_message_has_the_true_time(algorithm):
    (record,) = records(*algorithm, "limits.seconds=1")
    assert record.status == "timeout"
    assert record.error.startswith("The search was killed after 1 s.")
    passed, computed, stalled = map(
        float, re.findall(r"In (\S+) s, it computed for (\S+) s .* for (\S+) s", record.error)[0]
    )
    assert passed == pytest.approx(record.wall_seconds, abs=0.5)
    assert 0.9 <= computed + stalled <= 2.1  # One poll may be up to a second late.
    assert stalled > 0.8


@everywhere
def test_a_solver_behind_a_script_prints_its_summary_when_it_is_stopped(here):
    Path("inner.sh").write_text(f"trap 'sleep 0.2; echo objective 40; exit' TERM; echo objective 50; {SPIN}")
    (record,) = records(*script("sh inner.sh; echo never"), "budget.seconds=0.2", here=here)
    assert (record.status, record.objective) == ("ok", 40)


@everywhere
def test_the_wall_budget_stops_an_executable_that_waits(here):
    (record,) = records(*command("./solver.sh", "deadlock"), "budget.wall_seconds=1", here=here)
    assert record.status == "ok"
    assert record.wall_seconds >= 1 > 10 * record.cpu_seconds


def test_under_a_wall_budget_waiting_is_free_and_the_hard_limit_is_wall_time():
    habits = ["algorithm=more_habits.solve", "budget.wall_seconds=0.3"]
    waits, burns = records(*habits, "algorithm.habit=waits,burns", "limits.seconds=2")
    assert (waits.status, burns.status) == ("ok", "timeout")
    assert waits.wall_seconds >= 0.3
    assert burns.wall_seconds >= 2
    assert "time on the wall clock" in burns.error


@everywhere
@pytest.mark.parametrize("blow", ["kill -s KILL $$", "sh -c 'kill -s TERM $$'"])
def test_an_executable_killed_from_outside_gets_three_attempts(here, blow):
    solver = f"echo >>tries$1; [ $(wc -l <tries$1) -gt $1 ] && echo objective 5 || {blow}"
    lucky, doomed = records(*script(solver, "{deaths}"), "algorithm.parameters.deaths=2,3", here=here)
    assert (lucky.status, doomed.status) == ("ok", "failed")
    assert Path("tries2").read_text() == Path("tries3").read_text() == "\n" * 3


def test_an_executable_that_crashes_is_not_tried_again():
    (record,) = records(*script("echo >>tries; kill -s SEGV $$"), here=True)
    assert record.error == f"The solver died of signal 11 ({signal.strsignal(11)})."
    assert Path("tries").read_text() == "\n"


@everywhere
def test_peak_memory_is_each_runs_own(here):
    order = ["none", "spike", "nap", "leak", "talks", "large_child"]
    found = records("algorithm=more_habits.solve", f"algorithm.habit={','.join(order)}", here=here)
    extra = [record.peak_memory_mb and record.peak_memory_mb - found[0].peak_memory_mb for record in found]
    assert extra[1:5] == pytest.approx([200, 0, 200, 0], abs=15)
    assert (here and extra[5] is None) or extra[5] == pytest.approx(210, abs=15)


@everywhere
def test_an_executables_peak_memory_leaves_ours_out(here):
    program = "import sys, time; x = b'x' * int(sys.argv[1]); time.sleep(0.5); print('objective 1')"
    large, small = records(
        *command(sys.executable, "-S", "-c", program, "{size}"), "algorithm.parameters.size=300000000,0", here=here
    )
    assert large.peak_memory_mb == pytest.approx(310, abs=10)
    assert 2 < small.peak_memory_mb < 20


def test_a_run_is_not_blamed_for_the_memory_that_another_leaked():
    found = records("algorithm=more_habits.solve", "algorithm.habit=leak,spike", "limits.memory_mb=380")
    assert [record.status for record in found] == ["ok", "ok"]


@pytest.mark.usefixtures("like_macos")
def test_the_clocks_hold_without_states_or_childrens_times():
    (function,) = records("algorithm=more_habits.solve", "algorithm.habit=unwaited", "budget.seconds=0.2", here=True)
    assert function.status == "ok"
    assert function.cpu_seconds >= 0.2
    assert function.peak_memory_mb is None or function.peak_memory_mb > 10
    children = f"echo objective 1; while :; do '{sys.executable}' -S -c 'sum(range(10**7))'; done"
    (executable,) = records(*script(children), "budget.seconds=0.4", here=True)
    assert executable.status == "ok"
    assert executable.cpu_seconds >= 0.4
