"""A real cluster on loopback: a head with no CPU, and nodes that share no file with the driver.

Nodes refuse to join while Ray is held to loopback, so everything runs in a namespace that has nothing else.
"""

import contextlib
import itertools
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

import lnsexp as package
from tests.support.commands import PROBE, finish, lnsexp, outcomes, start, stored, wait_until

pytestmark = pytest.mark.usefixtures("project")


ENVIRONMENT = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "1", "RAY_AUTH_MODE": "disabled"}


class Cluster:
    def __init__(self, folder, namespace):
        self.folder, self.namespace, self.nodes = folder, namespace, []
        self.hosts = (f"127.0.0.{number}" for number in itertools.count(2))
        (folder / "ray_bootstrap_config.yaml").write_text("{}")  # in Ray's HOME, so it asks no metadata service
        self._start("--head", "--num-cpus=0", "--include-dashboard=false", f"--temp-dir={folder}/ray")

    def add_node(self, **env):
        return self._start("--address=127.0.0.2:6379", "--num-cpus=1", **env)

    def run(self, *arguments, **env):
        return start(*arguments, "ray.address=127.0.0.2:6379", prefix=self.namespace, env=ENVIRONMENT | env)

    def _start(self, *arguments, **env):
        log = self.folder / "last node.log"
        with log.open("w") as output:
            node = subprocess.Popen(
                [
                    *(*self.namespace, Path(sys.executable).with_name("ray"), "start", "--block"),
                    f"--node-ip-address={next(self.hosts)}",
                    *("--object-store-memory=100000000", "--min-worker-port=0", "--max-worker-port=0", *arguments),
                    *("--num-gpus=0", '--resources={"TPU": 0}', "--dashboard-agent-listen-port=0"),
                ],
                env=os.environ | ENVIRONMENT | {"HOME": str(self.folder), "PYTHONUNBUFFERED": "1"} | env,
                cwd=self.folder,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        self.nodes.append(node)
        wait_until(lambda: "Ray runtime started" in log.read_text() or node.poll() is not None)
        assert node.poll() is None, log.read_text()
        return node

    def kill(self, node):
        self.nodes.remove(node)
        for process in [psutil.Process(node.pid), *psutil.Process(node.pid).children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        node.wait()


@pytest.fixture(scope="module")
def head(namespace):
    with tempfile.TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True) as folder:  # short, for Ray's sockets
        cluster = Cluster(Path(folder), namespace)
        yield cluster
        cluster.kill(cluster.nodes[0])


@pytest.fixture
def cluster(head):
    yield head
    for node in head.nodes[1:]:
        head.kill(node)


def test_nodes_join_and_die_during_a_study_with_no_shared_files(cluster, tmp_path):
    log = tmp_path / "log"
    Path("mine.txt").write_text("2 2\n0 5 1 7\n1 3 0 4\n")
    study = ["run", *PROBE, "instances=mine.txt", "seeds=150", "algorithm.pause=0.01", f"algorithm.log={log}"]
    lnsexp(*study, "workers=0", "out=whole")
    log.unlink()

    def sandboxes():
        return {int(line.split()[1]) for line in log.read_text().splitlines()} if log.exists() else set()

    process = cluster.run(*study)
    try:
        assert any("waiting for a node" in line for line in process.stderr)
        for name in ("mine.txt", "probe.py", "probe_helper.py"):  # From here on, only the driver's memory has them.
            Path(name).unlink()
        first = cluster.add_node()
        wait_until(lambda: stored() > 0)
        # The first node's run is frozen half-way, so the study cannot end before that node dies.
        psutil.Process(*sandboxes()).suspend()
        cluster.add_node()
        wait_until(lambda: len(sandboxes()) == 2)
        cluster.kill(first)
        outcome = finish(process)
    finally:
        process.kill()
    assert outcome.code == 0, outcome.err
    assert "Lost a worker" in outcome.err
    assert outcomes() == outcomes("whole")


def test_a_node_with_other_code_is_explained(cluster, tmp_path):
    other = shutil.copytree(Path(package.__file__).parent, tmp_path / "other" / "lnsexp")
    (other / "version.py").write_text((other / "version.py").read_text().replace(package.__version__, "0.0.1"))
    cluster.add_node(PYTHONPATH=str(other.parent))
    outcome = finish(cluster.run("run", *PROBE))
    assert outcome.code == 2
    assert "has lnsexp 0.0.1" in outcome.err
    assert "Traceback" not in outcome.err


def test_a_driver_with_another_ray_is_explained(cluster):
    Path("other").mkdir()
    Path("other/sitecustomize.py").write_text("import ray\nray.__version__ = '2.0.0'\n")
    outcome = finish(cluster.run("run", *PROBE, PYTHONPATH="other"))
    assert outcome.code == 2
    assert "Install the same Python, Ray and lnsexp everywhere" in outcome.err


def test_a_dead_address_is_refused_at_once():
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        outcome = lnsexp("run", *PROBE, f"ray.address=127.0.0.1:{silent.getsockname()[1]}")
    assert outcome.code == 2
    assert "no cluster answers there" in outcome.err
