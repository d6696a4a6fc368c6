"""What lnsexp costs beyond the search, beside Hydra's basic launcher. Run it on an idle machine.

python benchmarks/overhead.py
"""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from lnsexp.study.folder import read_folder

HYDRA_JOBS = 100
RUNS = 24_000
WORKERS = 2

# The smallest Hydra application there is, which is the quickest that its launcher gets.
EMPTY_APP = """
import hydra

@hydra.main(version_base="1.3")
def main(config): ...

main()
"""


def measure(*arguments: str) -> tuple[float, float]:
    """The wall seconds of a Python command, and the peak resident megabytes of its own process."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    while True:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        with contextlib.suppress(psutil.TimeoutExpired):
            if process.wait(0.05):
                sys.exit(f"{' '.join(arguments)} failed.")
            return time.perf_counter() - started, peak / 1e6


def command(name: str, *overrides: str) -> list[str]:
    return ["-m", "lnsexp", name, f"workers={WORKERS}", "report=false", *overrides]


def lnsexp(name: str, *overrides: str) -> tuple[float, float]:
    return measure(*command(name, *overrides))


def dispatch_study(runs: int) -> tuple[float, float]:
    figures = lnsexp("run", "algorithm=dispatch", "instances=random:6x6", f"seeds={runs}", f"out=dispatch-{runs}")
    assert len(read_folder(Path(f"dispatch-{runs}")).runs) == runs
    return figures


def share_searching(runs: int) -> float:
    """CPU time in searches over the workers' wall time, from the start of the first search to the end of the last."""
    study = ["algorithm=sgmpcs", "instances=ta41", f"seeds={runs}", "budget.seconds=1", "out=busy"]
    subprocess.run([sys.executable, *command("run", *study)], stdout=subprocess.DEVNULL, check=True)
    stored = read_folder(Path("busy"), ["cpu_seconds"]).runs.values()
    starts, ends = [run.finished - run.cpu_seconds for run in stored], [run.finished for run in stored]
    return (sum(ends) - sum(starts)) / (WORKERS * (max(ends) - min(starts)))


def main() -> None:
    Path("empty.py").write_text(EMPTY_APP)
    hydra_rate = HYDRA_JOBS / measure("empty.py", "-m", f"+job=range({HYDRA_JOBS})")[0]
    print(f"Hydra's basic launcher: {hydra_rate:.1f} empty jobs a second")

    seconds, _ = dispatch_study(RUNS)
    print(f"{RUNS:,} dispatch runs: {seconds:.1f} s, {RUNS / seconds / hydra_rate:.0f} times Hydra's rate")
    print(f"Finding them all done: {dispatch_study(RUNS)[0]:.2f} s")
    print(f"Planning {RUNS:,} runs: {lnsexp('plan', 'sweep=sgmpcs/parameters', 'scale=paper')[0]:.2f} s")
    longer, memory = dispatch_study(10 * RUNS)
    print(f"{10 * RUNS:,} dispatch runs: {longer:.1f} s, {longer / seconds:.1f} times as long, driver {memory:.0f} MB")
    print(f"One-second runs: workers search {share_searching(200):.1%} of the time")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        main()
