"""Holds importance to simulated studies whose truth is known. docs/reference/performance.md gives the figures.

python benchmarks/importance.py
python benchmarks/importance.py --studies 20 ishigami conditional
"""

import argparse
import collections
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lnsexp.analysis.sampling.explanation import Explanation, explain
from lnsexp.analysis.sources.loading import load
from lnsexp.analysis.spec import Options as AnalysisOptions
from lnsexp.design.options import Options
from lnsexp.design.sampling import draw
from lnsexp.design.space import Parameter, Space, parse


class Study(NamedTuple):
    runs: pd.DataFrame  # the response comes last
    parameters: list[str]
    variances: dict[str, float]  # of each term that has one
    noise: float  # the variance of a cell's mean

    def share(self, name: str) -> float:
        """Of an interaction, or of a parameter with its interactions."""
        own = sum(each for term, each in self.variances.items() if name == term or name in term.split(":"))
        return own / (sum(self.variances.values()) + self.noise)

    def explained(self) -> Explanation:
        options = AnalysisOptions(response=self.runs.columns[-1], factors=self.parameters)
        return explain(load(self.runs, options).groups[0].data)


def ranges(count: int, low: float = -1, high: float = 1) -> list[Parameter]:
    return [Parameter(f"x{number + 1}", "real", low, high) for number in range(count)]


def drawn(parameters: list[Parameter], seed: int, **options: Any) -> pd.DataFrame:
    settings = draw(Space(parameters), Options(seed=seed, **options), lambda setting: True)
    return pd.DataFrame(settings, columns=[each.name for each in parameters])


def repeated(cells: pd.DataFrame, instances: int, seeds: int) -> pd.DataFrame:
    plan = pd.MultiIndex.from_product([range(instances), range(seeds)], names=["instance", "seed"])
    return cells.merge(plan.to_frame(index=False), how="cross")


def ishigami(seed: int) -> Study:
    """Ishigami's function and three idle parameters, 128 cells"""
    x = drawn(ranges(6, -np.pi, np.pi), seed, design="sobol", cells=128)
    cost = np.sin(x.x1) * (1 + 0.1 * x.x3**4) + 7 * np.sin(x.x2) ** 2
    variances = {"x1": (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, "x2": 49 / 8, "x1:x3": 0.01 * np.pi**8 * 8 / 225}
    return Study(x.assign(cost=cost + np.random.default_rng(seed).normal(0, 0.5, len(x))), list(x), variances, 0.25)


def conditional(seed: int) -> Study:
    """Conditions, log scales, four idle parameters and times that differ a thousandfold, 64 cells x 4 x 2"""
    parameters = [
        Parameter("method", "categorical", levels=("anneal", "tabu", "descent")),
        Parameter("cooling", "real", 1e-4, 1, log=True, condition=parse('method == "anneal"')),
        Parameter("tenure", "integer", 1, 50, condition=parse('method == "tabu"')),
        Parameter("rate", "real", 1e-3, 10, log=True),
        Parameter("order", "categorical", levels=("a", "b", "c")),
        *ranges(3),
    ]
    cells = drawn(parameters, seed, design="sobol", cells=64)
    x = repeated(cells, 4, 2)
    rate, cooling = (np.log10(x.rate) + 1) / 2, (np.log10(x.cooling) / 2 + 1).fillna(0)
    logs = 0.6 * (x.method == "descent") + 0.8 * cooling + rate**2 + 0.4 * x.x1 + 0.8 * rate * x.x1
    logs += np.random.default_rng(seed).normal(0, 0.5, len(x))
    variances = {"method": 0.36 * 2 / 9, "cooling": 0.64 / 9, "rate": 4 / 45, "x1": 0.16 / 3, "rate:x1": 0.64 / 9}
    return Study(x.assign(time=10.0**x.instance * np.exp(logs)), list(cells), variances, 0.25 / 8)


def scattered(seed: int) -> Study:
    """A table of 40 random points in eight parameters, five of them idle, with a tenth of the variance from noise"""
    rng = np.random.default_rng(seed)
    x = pd.DataFrame(rng.uniform(-1, 1, (40, 8)), columns=[each.name for each in ranges(8)])
    cost = np.tanh(3 * x.x1) + 2 * x.x2**2 + 0.7 * x.x3 + rng.normal(0, np.sqrt(0.13), len(x))
    return Study(x.assign(cost=cost), list(x), {"x1": 1 - np.tanh(3) / 3, "x2": 16 / 45, "x3": 0.49 / 3}, 0.13)


def screening(seed: int, instances: int = 3, seeds: int = 2) -> Study:
    """A screening of eight parameters, five of them idle, 16 cells x 3 x 2"""
    cells = drawn(ranges(8), seed, design="screening")
    x = repeated(cells, instances, seeds)
    noise = np.random.default_rng(seed).normal(0, 0.4 * np.sqrt(instances * seeds), len(x))
    cost = 100 + x.x1 + 0.7 * x.x2 + 0.5 * x.x3 + 0.5 * x.x1 * x.x2 + noise
    return Study(x.assign(cost=cost), list(cells), {"x1": 1, "x2": 0.49, "x3": 0.25, "x1:x2": 0.25}, 0.16)


def unreplicated(seed: int) -> Study:
    """The same with one run a cell, and as much noise in it"""
    return screening(seed, 1, 1)


def noise(seed: int) -> Study:
    """Pure noise, 40 cells in eight parameters"""
    x = drawn(ranges(8), seed, design="sobol", cells=40)
    return Study(x.assign(cost=np.random.default_rng(seed).normal(size=len(x))), list(x), {}, 1)


def wild_noise(seed: int) -> Study:
    """Log-normal noise of sigma 2, and a tenth of the runs fail, 40 cells x 2 x 1"""
    rng, cells = np.random.default_rng(seed), drawn(ranges(8), seed, design="sobol", cells=40)
    x = repeated(cells, 2, 1)
    cost = np.where(rng.random(len(x)) < 0.1, np.nan, rng.lognormal(0, 2, len(x)))
    return Study(x.assign(cost=cost), list(cells), {}, 1)


SCENARIOS = {
    each.__name__: each for each in (ishigami, conditional, scattered, screening, unreplicated, noise, wild_noise)
}


def outcomes(study: Study) -> Iterator[tuple[str, float]]:
    found = study.explained()
    yield "the model predicts", found.held_out.predicts
    effects, false = [*found.parameters, *found.interactions], False
    for each in effects:
        names = [each.name, *each.aliases] if len(each.term) > 1 else [each.name]
        if not (real := [name for name in names if study.share(name)]):
            false |= each.shown
            continue
        truth = study.share(real[0])
        if found.fraction:  # whose shares are of main effects alone
            truth = study.variances[real[0]] / (sum(study.variances.values()) + study.noise)
        yield f"share of {real[0]}, truly {truth:.0%}", each.share.estimate
        yield "intervals of real effects cover", each.share.lower <= truth <= each.share.upper
    yield "an idle parameter or interaction is asserted", false
    shown = {name for each in effects if each.shown for name in (each.name, *each.aliases)}
    for name in (*study.parameters, *(term for term in study.variances if ":" in term)):
        if study.share(name):
            yield f"{name} is found", name in shown


def simulate(scenario: Callable[[int], Study], seeds: range) -> dict[str, float]:
    seen = collections.defaultdict(list)
    for seed in seeds:
        for name, value in outcomes(scenario(seed)):
            seen[name].append(value)
    return {name: float(np.mean(values)) for name, values in sorted(seen.items())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenarios", nargs="*", metavar="SCENARIO", help=", ".join(SCENARIOS))
    parser.add_argument("--studies", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=2000)
    request = parser.parse_args()
    for name in request.scenarios or SCENARIOS:
        start = time.process_time()
        found = simulate(SCENARIOS[name], range(request.first_seed, request.first_seed + request.studies))
        print(f"{SCENARIOS[name].__doc__} ({(time.process_time() - start) / request.studies:.2f} CPU s a study)")
        print(*(f"  {value:6.1%}  {label}" for label, value in found.items()), sep="\n", flush=True)


if __name__ == "__main__":
    main()
