import os
import random
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support.commands import PROBE, finish, lnsexp, outcomes, start, stored, survivors, wait_until

pytestmark = pytest.mark.usefixtures("project")


def log_lines():
    return Path("log").read_text().splitlines() if Path("log").exists() else []


def test_a_study_killed_at_random_moments_equals_an_uninterrupted_one():
    study = ["run", *PROBE, "seeds=700", "algorithm.pause=0.01", "algorithm.log=log"]
    moments = random.Random(1)
    blows = [(signal.SIGINT, 2, 130), (signal.SIGTERM, 2, 143), (signal.SIGKILL, 2, -9), *[(signal.SIGKILL, 0, -9)] * 3]
    for number, workers, code in blows:
        before = stored()
        process = start(*study, f"workers={workers}")
        wait_until(lambda before=before: stored() > before)
        time.sleep(moments.uniform(0, 0.3))
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)  # Ctrl-C goes to the whole group.
        outcome = finish(process)
        assert outcome.code == code, outcome.err
        assert "Traceback" not in outcome.err
        wait_until(lambda: not survivors(), seconds=10)
        assert before < stored() < 700

    before, begun = stored(), len(log_lines())
    assert begun - before <= len(blows) * 100, "a crash cost more than a second of work"
    assert lnsexp(*study, "workers=0").code == 0
    assert len(log_lines()) - begun == 700 - before
    assert lnsexp(*study, "workers=0", "out=whole").code == 0
    assert outcomes() == outcomes("whole")
    assert len(outcomes()) == 700


def test_a_writer_killed_inside_a_transaction_loses_only_that():
    lnsexp("run", *PROBE, "seeds=300", "workers=0")
    before = outcomes()
    script = (
        "import os, sqlite3; db = sqlite3.connect('study/study.sqlite'); db.execute('PRAGMA cache_size = 1');"
        "db.execute('UPDATE runs SET solution = zeroblob(1000)'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert Path("study/study.sqlite-journal").stat().st_size > 0
    assert outcomes() == before


def test_a_full_disk_stops_the_study_and_loses_nothing():
    study = ["run", *PROBE, "seeds=2000", "workers=0", "instances=random:10x10"]
    lnsexp(*study, "seeds=20")
    full = finish(start(*study, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))))
    assert full.code == 2
    assert "The runs stored so far are safe" in full.err
    assert "Traceback" not in full.err
    assert 20 <= stored() < 2000
    assert lnsexp(*study).code == lnsexp(*study, "out=whole").code == 0
    assert outcomes() == outcomes("whole")


def test_status_works_during_a_study_and_kill_9_leaves_no_process():
    lnsexp("run", *PROBE, "seeds=1", "workers=0", "algorithm.log=log")
    process = start("run", *PROBE, "seeds=1", "workers=2", "algorithm.mode=ok,spawn,spin", "algorithm.log=log")
    try:
        wait_until(lambda: len(log_lines()) == 3 and ["sleep", "600"] in [each.info["cmdline"] for each in survivors()])
        assert lnsexp("status", "study").out.split()[:6] == ["done", "1", "failed", "0", "remaining", "2"]
        assert "already running" in lnsexp("run", *PROBE, "workers=0").err
    finally:
        process.kill()
    finish(process)
    wait_until(lambda: not survivors(), seconds=10)
