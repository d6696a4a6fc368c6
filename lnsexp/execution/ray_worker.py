"""The Ray actor that holds a Supervisor."""

import threading
from collections.abc import Callable
from concurrent import futures
from typing import Any

ANSWER_SECONDS = 5.0
"""Every call is answered within this time, so that silence means that the worker or the link to it is lost."""


def actor_class() -> type:
    """Defined in a function so that Ray sends its code, and a node with no lnsexp or another one can say so.

    `start` and `run_batch` begin a job. They and `wait` answer with None while it goes on, then with its result, or
    with a text that says why this worker cannot work.
    """

    class Worker:
        def await_place(self) -> None:
            """Answers as soon as Ray has found this worker a CPU."""

        def start(self, version: str | None, arguments: bytes) -> tuple[str, Any]:
            """The node's ID, and the answer. The result is the facts about this worker."""
            import ray

            return ray.get_runtime_context().get_node_id(), self._begin(self._start, version, arguments)

        def run_batch(self, batch: Any) -> Any:
            """The result is the records and the warnings."""
            return self._begin(self._run_batch, batch)

        def wait(self) -> Any:
            return self._job.result() if futures.wait([self._job], ANSWER_SECONDS).done else None

        def _begin(self, task: Callable[..., Any], *arguments: Any) -> Any:
            """The thread is a daemon, since an executor's would keep the worker alive after SIGTERM."""
            self._job: futures.Future[Any] = futures.Future()

            def work() -> None:
                try:
                    self._job.set_result(task(*arguments))
                except BaseException as error:
                    self._job.set_exception(error)

            threading.Thread(target=work, daemon=True).start()
            return self.wait()

        def _start(self, version: str | None, arguments: bytes) -> Any:
            import pickle
            import platform

            try:
                from lnsexp.errors import InputError
                from lnsexp.study.provenance import code_version

                here = code_version()
            except ImportError as error:
                here = f"no usable lnsexp ({error})"
            if version not in (None, here):
                return f"Node {platform.node()} has {here}, but this machine has {version}. Install the same on both."
            from lnsexp.execution.supervisor import Supervisor

            try:
                self._supervisor = Supervisor(*pickle.loads(arguments))
                self._supervisor.start()
            except InputError as error:
                return str(error)
            return self._supervisor.facts

        def _run_batch(self, batch: Any) -> Any:
            from lnsexp.errors import InputError

            try:
                return self._supervisor.run_batch(batch), self._supervisor.take_warnings()
            except InputError as error:
                return str(error)

    return Worker
