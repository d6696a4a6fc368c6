"""Starting the embedded Ray on loopback alone, or joining a cluster. Nothing else imports Ray first.

Left to its defaults, Ray listens on the machine's network address and asks cloud metadata services where it is,
even with usage statistics off. docs/guides/clusters.md lists what stops each.
"""

import contextlib
import ipaddress
import logging
import os
import secrets
import site
import socket
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil

from lnsexp.errors import InputError
from lnsexp.execution.interruption import handlers_kept, uninterrupted
from lnsexp.execution.reaper import Reaper

_ALWAYS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # Under `uv run`, every worker would rebuild the environment.
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
}
_LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
# The embedded Ray shares the cores with the runs, and nobody reads its metrics, events or logs.
_FRUGAL = {
    "RAY_worker_niceness": "0",  # Its workers would otherwise give way to every other process on the machine.
    "RAY_enable_metrics_collection": "0",
    "RAY_event_stats": "0",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_raylet_report_resources_period_milliseconds": "1000",
    "RAY_LOG_MONITOR_MANY_FILES_THRESHOLD": "0",
    "LOG_NAME_UPDATE_INTERVAL_S": "60",
}
_QUIET: dict[str, Any] = {"logging_level": logging.ERROR, "log_to_driver": False}
_TOKEN = secrets.token_hex(32)  # One for the process, since Ray remembers the first that it reads.

_PROBE_SECONDS = 2
_HEAD_SECONDS = 50  # After 60, Ray would end this process itself.
_ENDED = "has ended, perhaps because it was killed or the machine ran out of memory."


def failed(cause: str) -> InputError:
    return InputError(f"Ray failed: {cause} Finished runs are stored; repeat the command to resume.")


class Session:
    """`ray` is the module, connected. Ray would wait a minute or for ever for a process that is gone, so we look."""

    def __init__(self, ray: Any) -> None:
        self.ray = ray
        self._node = ray._private.worker._global_node
        self._raylet = _raylet(self._node.raylet_socket_name)
        self._answered = time.monotonic()

    def check(self) -> bool:
        """Whether Ray can be asked anything just now. Raises if it is lost."""
        if self._raylet is not None and not _is_alive(self._raylet):
            raise failed(f"its raylet on this machine {_ENDED}")
        try:
            _connect(self._node.gcs_address, _PROBE_SECONDS)
        except ConnectionRefusedError:
            raise failed(f"its head process (gcs_server) {_ENDED}") from None
        except OSError:
            if time.monotonic() - self._answered > _HEAD_SECONDS:
                raise failed(f"the head at {self._node.gcs_address} has not answered for {_HEAD_SECONDS} s.") from None
            return False
        self._answered = time.monotonic()
        return True

    def nodes(self) -> dict[str, int] | None:
        """The CPUs of each living node, by its ID, or None if the head does not answer just now."""
        if not self.check():
            return None
        return {node["NodeID"]: int(node["Resources"].get("CPU", 0)) for node in self.ray.nodes() if node["Alive"]}


def _raylet(socket_name: str) -> psutil.Process | None:
    for process in psutil.process_iter(["name"]):
        with contextlib.suppress(psutil.Error):
            if process.info["name"] == "raylet" and f"--raylet_socket_name={socket_name}" in process.cmdline():
                return process
    return None


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@contextlib.contextmanager
def embedded(cpus: int) -> Iterator[Session]:
    """Starts a Ray of our own, and connects to it."""
    # Ray puts sockets some 70 characters below its folder, and a socket's path may have about 100.
    parent = None if len(tempfile.gettempdir()) <= 20 else "/tmp"
    with _session(_ALWAYS | _LOOPBACK) as ray, Reaper("ray", parent) as reaper:
        # Python looks for the packages of `pip install --user` under HOME, unless it is told where they are.
        home = {"HOME": _private_home(reaper.folder), "PYTHONUSERBASE": site.getuserbase()}
        variables = home | _FRUGAL | reaper.mark
        try:
            with uninterrupted(), _environment(variables), handlers_kept():
                _start(ray, cpus, str(reaper.folder))
            _end_abruptly(ray._private.worker._global_node)
            yield Session(ray)
        finally:
            with uninterrupted():
                ray.shutdown()


@contextlib.contextmanager
def joined(address: str) -> Iterator[Session]:
    """Connects to the cluster at HOST:PORT or `auto`."""
    local = address != "auto" and _reach(address).is_loopback
    with _session(_ALWAYS | (_LOOPBACK if local else {})) as ray:
        try:
            with handlers_kept():
                ray.init(address=address, **_QUIET)
        except ray.exceptions.AuthenticationError:
            raise InputError(f"ray.address={address}: {_token_advice()}") from None
        except (ConnectionError, RuntimeError, ValueError) as error:
            advice = " Install the same Python, Ray and lnsexp everywhere." if "mismatch" in str(error).lower() else ""
            raise InputError(f"ray.address={address}: {str(error).strip()}{advice}") from None
        try:
            yield Session(ray)
        finally:
            with uninterrupted():
                ray.shutdown()


def _token_advice() -> str:
    """Ray looks in these three places, in this order."""
    file = Path(os.environ.get("RAY_AUTH_TOKEN_PATH") or Path.home() / ".ray" / "auth_token")
    if os.environ.get("RAY_AUTH_MODE", "").lower() == "disabled":
        return "the cluster wants a token, and RAY_AUTH_MODE=disabled keeps this machine from sending one."
    if os.environ.get("RAY_AUTH_TOKEN"):
        fault = "the cluster does not accept the token in RAY_AUTH_TOKEN."
    elif file.is_file():
        fault = f"the cluster does not accept the token in {file}."
    else:
        fault = f"this machine has no token for the cluster: {file} is missing."
    return (
        f"{fault} Use the one that the head was started with, which `ray get-auth-token` prints there. "
        "If the head was started with RAY_AUTH_MODE=disabled, set that here too."
    )


@contextlib.contextmanager
def _session(variables: dict[str, str]) -> Iterator[Any]:
    # Ray puts its own debugger in the place of `breakpoint()`, and would leave it there.
    # When the link to its raylet breaks, Ray ends this process without a word if it takes the raylet for dead. Unless
    # given a process to watch, it does so whenever our parent is process 1, as in a container or after nohup.
    with _environment({"PYTHONBREAKPOINT": "", "RAY_RAYLET_PID": str(os.getpid())} | variables):
        import ray
        from ray._private import ray_constants, worker

        if ray.is_initialized():
            raise InputError("This process is already connected to Ray. Call ray.shutdown() first, or set workers=0.")
        # Ray reads the variable once, on import, which the user's program or an earlier study may have done.
        before = ray_constants.ENABLE_RAY_CLUSTER
        ray_constants.ENABLE_RAY_CLUSTER = os.environ.get(ray_constants.ENABLE_RAY_CLUSTERS_ENV_VAR) != "0"
        # Whatever `log_to_driver` says, Ray prints pages of its logs when it loses a process. We say what matters.
        prints, worker._worker_logs_enabled = worker._worker_logs_enabled, False
        try:
            yield ray
        finally:
            ray_constants.ENABLE_RAY_CLUSTER, worker._worker_logs_enabled = before, prints


def _start(ray: Any, cpus: int, folder: str) -> None:
    try:
        ray.init(
            address="local",
            num_cpus=cpus,
            num_gpus=0,
            resources={"TPU": 0},  # On a TPU host, detecting them asks the metadata service.
            include_dashboard=False,
            object_store_memory=256 * 2**20,
            _temp_dir=folder,
            **_QUIET,
        )
    except Exception as error:  # On an overloaded machine, Ray gives up with a bare Exception.
        raise InputError(f"Ray did not start: {error} Try again, or use workers=0, which needs no Ray.") from None


def _end_abruptly(node: Any) -> None:
    """Ray would give its processes over a second to end. They hold nothing of ours, and the reaper tidies up."""
    kill = node.kill_all_processes
    node.kill_all_processes = lambda **how: kill(**how | {"allow_graceful": False})


def _private_home(home: Path) -> str:
    """Ray skips the metadata query if its HOME has a bootstrap file. Its access token lives there too."""
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    token = home / ".ray" / "auth_token"
    token.parent.mkdir(mode=0o700)
    token.touch(mode=0o600)
    token.write_text(_TOKEN)
    return str(home)


def _reach(address: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    """The head's IP address. Ray itself would keep trying a dead one for minutes."""
    host, _, port = address.rpartition(":")
    if not host or "/" in host or not port.isdecimal() or int(port) > 65535:
        raise InputError(f"ray.address={address}: give the head's HOST:PORT, as `ray start --head` prints it, or auto.")
    try:
        return ipaddress.ip_address(_connect(address, 10))
    except OSError as error:
        raise InputError(f"ray.address={address}: no cluster answers there ({error.strerror or error}).") from None


def _connect(address: str, timeout: float) -> str:
    host, _, port = address.rpartition(":")
    with socket.create_connection((host.strip("[]"), int(port)), timeout=timeout) as connection:
        return connection.getpeername()[0]


@contextlib.contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
