"""The manual's batch script and Hydra's submitit launcher, on a real Slurm of two nodes."""

import re
import shutil

import pytest

from lnsexp.execution.runner import BATCH_SECONDS
from tests.support import hosts, slurm
from tests.support.commands import runs, stored, wait_until

(SUBMIT,) = re.findall(r"^sbatch .*", (hosts.ROOT / "docs" / "guides" / "clusters.md").read_text(), re.MULTILINE)

STUDY = """
algorithm: command
algorithm.args: [./solver, "{instance}"]
instances: random:3x3
seeds: 20
budget: {wall_seconds: 600}
out: study
report: false
"""
# It notes on its host that it ran. From its fourth run there, it waits while that host has a file called `hold`.
# The third outlasts a batch, or it could share one with the fourth and not be stored while that waits.
SOLVER = f"""#!/bin/sh
echo >>/tmp/ran
[ $(wc -l </tmp/ran) = 3 ] && sleep {BATCH_SECONDS}
while [ -e /tmp/hold ] && [ $(wc -l </tmp/ran) -ge 4 ]; do sleep 0.1; done
echo objective 5
"""


@pytest.fixture
def nodes(tmp_path_factory):
    """Each test has its own Slurm, so that a job which one leaves behind cannot hold up the next."""
    hosts.require(*slurm.PROGRAMS)
    head, node = (hosts.Host(name, tmp_path_factory.mktemp(name)) for name in hosts.ADDRESSES)
    try:
        hosts.connect(head, node)
        slurm.start_slurm(head, node)
        yield head, node
    finally:
        head.close()
        node.close()


def leftovers(host):
    """Files and processes that are not Slurm's own."""
    files = [path.name for pattern in ("ray*", "lnsexp-*") for path in host.path("/tmp").glob(pattern)]
    return files + [
        each.info["cmdline"] for each in host.processes() if not re.search("slurm|munge", each.info["name"])
    ]


def test_the_script_runs_a_study_on_two_nodes_and_resumes_it_after_a_requeue(nodes):
    head, _ = nodes
    shutil.copy(hosts.ROOT / "docs" / "examples" / "slurm.sbatch", head.path("."))
    head.path("study.yaml").write_text(STUDY)
    head.path("solver").write_text(SOLVER)
    head.path("solver").chmod(0o755)

    def started():
        return [len(ran.read_text()) if (ran := host.path("/tmp/ran")).exists() else 0 for host in nodes]

    def state():
        return re.search(r"JobState=(\w+)", head.run(f"scontrol show job {job}"))[1]

    for host in nodes:
        host.path("/tmp/hold").touch()
    job = head.run(SUBMIT).split()[-1]
    wait_until(lambda: (started() == [4, 4] and stored(head.path("study")) == 6) or state() == "FAILED")
    log = head.path(f"slurm-{job}.out")
    assert state() == "RUNNING", log.read_text()

    head.run(f"scontrol requeuehold {job}")
    wait_until(lambda: state() == "PENDING")
    wait_until(lambda: not any(map(leftovers, nodes)), seconds=60)
    assert stored(head.path("study")) == 6
    for host in nodes:
        host.path("/tmp/hold").unlink()
    head.run(f"scontrol release {job}")
    wait_until(lambda: state() in ("COMPLETED", "FAILED"))
    assert state() == "COMPLETED", log.read_text()
    assert "Running 14 runs into study (6 done before)" in log.read_text()
    assert "Traceback" not in log.read_text()
    assert sorted(runs(head.path("study")).seed) == list(range(1, 21))
    wait_until(lambda: not any(map(leftovers, nodes)), seconds=60)


def test_the_submitit_launcher_makes_a_job_of_each_cell(nodes):
    """Its jobs need the study's folder, which only the head has."""
    pytest.importorskip("submitit")
    head, _ = nodes
    study = "algorithm=dispatch algorithm.rule=spt,mwkr instances=random:3x3 seeds=2 report=false out=cells"
    launcher = "hydra/sweeper=basic hydra/launcher=submitit_slurm hydra.launcher.exclude=node"
    assert "4 done, 0 failed, 0 remaining" in head.run(f"lnsexp run -m {study} {launcher}")
    assert len(list(head.path("cells/jobs").glob("*/study.sqlite"))) == 2
