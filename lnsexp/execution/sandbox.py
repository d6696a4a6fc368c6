"""The process that runs happen in, so that one can crash or be killed alone. A Supervisor starts it.

It receives a Workload and then batches of runs. For each run it sends SEARCHING and then the record, and it ends each
batch with END.
"""

import ctypes
import faulthandler
import pickle
import sys
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

from lnsexp.execution.runner import Runner
from lnsexp.execution.workload import Workload

READY, SEARCHING, END = "ready", "searching", "end"

_PR_SET_CHILD_SUBREAPER = 36


def serve(connection: Connection, scratch: Path) -> None:
    workload: Workload
    workload, environment = connection.recv()
    sys.path += workload.code.import_path(scratch)
    cells, instances = pickle.loads(workload.payload)
    runner = Runner(cells, instances, environment, on_search=lambda: connection.send(SEARCHING))
    connection.send(READY)
    while True:
        for record in runner.run_batch(connection.recv()):
            connection.send(record)
        connection.send(END)


if __name__ == "__main__":
    faulthandler.enable()
    if sys.platform == "linux":  # Orphans of a run's processes stay our descendants, so they count and can be found.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    try:
        serve(Connection(int(sys.argv[1])), Path(sys.argv[2]))
    except Exception:
        sys.exit(traceback.format_exc(limit=-2))
