"""A real cluster on two hosts that share no folder, started by the manual's commands as they stand."""

import re
import shutil
import socket
import time
from pathlib import Path

import pytest

import lnsexp as package
from lnsexp.study.folder import read_folder
from tests.support import hosts
from tests.support.commands import PROBE, finish, lnsexp, outcomes, runs, stored, wait_until

BLOCKS = re.findall(r"```\n(.*?)```", (hosts.ROOT / "docs" / "guides" / "clusters.md").read_text(), re.DOTALL)
MAKE_TOKEN, SET_UP, START_HEAD, START_NODE, RUN = BLOCKS[:5]

# It notes on its host that it ran, and does not finish while that host has a file called `hold`.
SOLVER = """#!/bin/sh
echo >>/tmp/ran
while [ -e /tmp/hold ]; do sleep 0.1; done
echo "objective $(( BUILD + $(cat "$1") ))"
"""


class Cluster:
    def __init__(self, head, node):
        self.head, self.node = head, node
        head.run(MAKE_TOKEN)
        shutil.copytree(head.path("../.ray"), node.path("../.ray"))

    def start(self, host):
        if not any(process.info["name"] == "raylet" for process in host.processes()):
            host.run(SET_UP + (START_HEAD if host is self.head else START_NODE))

    def run(self, arguments, variables=""):
        return self.head.start(f"{variables} lnsexp run {arguments} ray.address=10.0.0.1:6379")

    def run_solver(self, program, data="data.txt", more="seeds=12"):
        study = "instances=random:3x3 budget.wall_seconds=600 out=study report=false"
        return self.run(f"algorithm=command algorithm.args=[{program},{data}] {study} {more}")

    @property
    def study(self):
        return self.head.path("study")


@pytest.fixture(scope="module")
def machines(tmp_path_factory):
    hosts.require()
    head, node = (hosts.Host(name, tmp_path_factory.mktemp(name)) for name in hosts.ADDRESSES)
    try:
        hosts.connect(head, node)
        yield Cluster(head, node)
    finally:
        head.close()
        node.close()


@pytest.fixture
def cluster(machines):
    for host in (machines.head, machines.node):
        host.run("rm -rf ./* /tmp/ran /tmp/hold /tmp/opt")
        machines.start(host)
    machines.head.path("data.txt").write_text("7")
    return machines


def build(host, path, number):
    host.path(path).parent.mkdir(exist_ok=True)
    host.path(path).write_text(SOLVER.replace("BUILD", str(number)))
    host.path(path).chmod(0o755)


def started(host):
    return len(host.path("/tmp/ran").read_text()) if host.path("/tmp/ran").exists() else 0


def hold(*machines):
    for host in machines:
        host.path("/tmp/hold").touch()


def release(*machines):
    for host in machines:
        host.path("/tmp/hold").unlink()


def test_the_manuals_study(cluster):
    outcome = finish(cluster.head.start(SET_UP + RUN))
    assert outcome.code == 0, outcome.err
    assert re.search(r": [1-9]\d* done, 0 failed, 0 remaining", outcome.out)
    assert list(cluster.head.path("outputs").glob("*/report/report.html"))
    assert "default" not in cluster.head.run("ip route") + cluster.node.run("ip route")


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ("HOME=/tmp/nobody", "has no token for the cluster: /tmp/nobody/.ray/auth_token is missing"),
        ("RAY_AUTH_TOKEN=stale", "does not accept the token in RAY_AUTH_TOKEN"),
        ("RAY_AUTH_MODE=disabled", "the cluster wants a token"),
    ],
)
def test_a_driver_without_the_right_token_is_told_so(cluster, variables, message):
    outcome = finish(cluster.run("algorithm=dispatch instances=random:3x3", variables))
    assert outcome.code == 2
    assert message in outcome.err
    assert "Traceback" not in outcome.err


def test_an_executable_and_its_files_travel_past_a_nodes_older_build(cluster):
    build(cluster.head, "bin/solver", 2000)
    build(cluster.node, "bin/solver", 1000)
    hold(cluster.head)
    process = cluster.run_solver("./bin/solver", f"{hosts.WORK}/data.txt")
    wait_until(lambda: started(cluster.node) or process.poll() is not None)
    release(cluster.head)
    outcome = finish(process)
    assert outcome.code == 0, outcome.err
    assert started(cluster.node) > 0
    assert runs(cluster.study).objective.tolist() == [2007] * 12
    wait_until(lambda: not list(cluster.node.path("/tmp").glob("lnsexp-*")))


def test_a_node_with_an_older_build_of_an_installed_program_is_left_out(cluster):
    build(cluster.head, "/tmp/opt/solver", 2000)
    build(cluster.node, "/tmp/opt/solver", 1000)
    hold(cluster.head)
    process = cluster.run_solver("/tmp/opt/solver")
    warning = next((line for line in process.stderr if line.startswith("warning")), "")
    release(cluster.head)
    assert finish(process).code == 0
    assert "node has a different version of /tmp/opt/solver" in warning
    assert started(cluster.node) == 0
    assert runs(cluster.study).objective.tolist() == [2007] * 12


def test_a_cut_link_holds_no_run_up_and_the_node_comes_back(cluster):
    build(cluster.head, "solver", 2000)
    hold(cluster.head, cluster.node)
    process = cluster.run_solver("./solver", more="seeds=40")
    wait_until(lambda: started(cluster.node))
    cluster.node.run("ip link set link0 down")
    mended = time.monotonic() + 45
    try:
        release(cluster.node)  # Its runs finish, and their results wait for the link.
        assert "on node, which did not answer" in next(line for line in process.stderr if line.startswith("Lost"))
        time.sleep(max(0, mended - time.monotonic()))
    finally:
        before = started(cluster.node)
        cluster.node.run("ip link set link0 up")
    wait_until(lambda: started(cluster.node) > before)  # The head's runs are held, so only the node can go on.
    release(cluster.head)
    outcome = finish(process)
    assert outcome.code == 0, outcome.err
    assert "40 done, 0 failed, 0 remaining" in outcome.out
    assert sorted(runs(cluster.study).seed) == list(range(1, 41))


def test_a_node_joins_and_dies_during_a_study_of_the_users_own_module(cluster, project):
    study = [*PROBE, "instances=mine.txt", "seeds=150", "algorithm.log=/tmp/ran", "algorithm.mode=held"]
    Path("mine.txt").write_text("2 2\n0 5 1 7\n1 3 0 4\n")
    shutil.copytree(project, cluster.head.path("."), dirs_exist_ok=True)
    cluster.node.crash()
    hold(cluster.head, cluster.node)
    process = cluster.run(" ".join(study))
    wait_until(lambda: started(cluster.head))
    cluster.start(cluster.node)
    wait_until(lambda: started(cluster.node))
    assert "/modules/probe.py" in cluster.node.path("/tmp/ran").read_text()
    cluster.node.crash()
    release(cluster.head)
    outcome = finish(process)
    assert outcome.code == 0, outcome.err
    assert "Lost a worker on node" in outcome.err
    assert "150 done, 0 failed, 0 remaining" in outcome.out
    assert len(outcomes(cluster.study)) == 150
    assert {facts["host"] for facts in read_folder(cluster.study).used_environments().values()} == {"head"}


def test_a_cluster_with_another_lnsexp_is_explained(cluster):
    other = shutil.copytree(Path(package.__file__).parent, cluster.head.path("other/lnsexp"))
    shutil.copytree(hosts.ROOT / "conf", other / "conf", dirs_exist_ok=True)
    (other / "version.py").write_text((other / "version.py").read_text().replace(package.__version__, "0.0.1"))
    outcome = finish(cluster.run("algorithm=dispatch instances=random:3x3", "PYTHONPATH=other"))
    assert outcome.code == 2
    assert f"has lnsexp {package.__version__}" in outcome.err
    assert "but this machine has lnsexp 0.0.1" in outcome.err
    assert "Traceback" not in outcome.err


def test_a_driver_with_another_ray_is_explained(cluster):
    cluster.head.run("mkdir other; echo \"import ray; ray.__version__ = '2.0.0'\" >other/sitecustomize.py")
    outcome = finish(cluster.run("algorithm=dispatch instances=random:3x3", "PYTHONPATH=other"))
    assert outcome.code == 2
    assert "Install the same Python, Ray and lnsexp everywhere" in outcome.err


def test_the_loss_of_the_head_ends_in_one_message(cluster):
    build(cluster.head, "solver", 2000)
    hold(cluster.head, cluster.node)
    process = cluster.run_solver("./solver")
    wait_until(lambda: started(cluster.head) + started(cluster.node))
    try:
        next(each for each in cluster.head.processes() if each.info["name"] == "gcs_server").kill()
        outcome = finish(process)
    finally:
        cluster.head.crash()
        cluster.node.crash()
    assert outcome.code == 2
    assert outcome.err.splitlines()[-1].startswith("error: Ray failed: its head process (gcs_server) has ended")
    assert stored(cluster.study) == 0


def test_a_driver_under_process_1_says_that_ray_was_stopped_on_its_machine(cluster):
    """As in a container, or after nohup and a logout."""
    cluster.node.crash()
    build(cluster.head, "solver", 2000)
    hold(cluster.head)
    study = "algorithm=command algorithm.args=[./solver,data.txt] instances=random:3x3 seeds=1 budget.wall_seconds=600"
    cluster.head.run(f"lnsexp run {study} ray.address=10.0.0.1:6379 >log 2>&1 &")
    try:
        wait_until(lambda: started(cluster.head))
        processes = cluster.head.processes()
        (driver,) = (each for each in processes if "run" in each.info["cmdline"])
        assert driver.ppid() == cluster.head.init.pid
        next(each for each in processes if each.info["name"] == "raylet").terminate()
        wait_until(lambda: not driver.is_running())
    finally:
        cluster.head.crash()
    last = cluster.head.path("log").read_text().splitlines()[-1]
    assert last.startswith("error: Ray failed: its raylet on this machine has ended")


def test_a_dead_address_is_refused_at_once(project):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        outcome = lnsexp("run", *PROBE, f"ray.address=127.0.0.1:{silent.getsockname()[1]}")
    assert outcome.code == 2
    assert "no cluster answers there" in outcome.err
