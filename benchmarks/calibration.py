"""How often the findings assert what is false, and find what is true, in simulated studies whose truth is known.

python benchmarks/calibration.py                 # 1,000 studies a situation, as in docs/reference/performance.md
python benchmarks/calibration.py --studies 100 --only tail

Each study goes through the code that writes conclusions.json, from whose records the findings are rendered. Beside it
stands Tukey's test in the pooled model, as in tukey.csv. The rates depend only on the seed, and not on the machine.
The last two tables are of studies that are looked at after every seed.
"""

import argparse
import itertools
import runpy
import zlib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from lnsexp.analysis.claims.kinds.bound import Bound
from lnsexp.analysis.conclusions.export import as_data
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import Response
from lnsexp.analysis.statistics import instances, tukey
from lnsexp.analysis.statistics.model import Floats

COST, TIME = Response("cost"), Response("seconds", effort="time")
LEAD = 3  # standard errors of a difference, at which Tukey's test finds it in about half to four fifths of studies

Said = Mapping[str, Any]  # as in conclusions.json


class Situation(NamedTuple):
    name: str
    description: str
    study: Callable[[Generator], Dataset]
    event: Callable[[Said], float]
    most: float | None = 0.06  # the rate of false assertions that is allowed; None where the event is a true one
    conclude: Callable[[Dataset], Said] = as_data


def study(values: Floats, response: Response = COST, limit: float | None = None) -> Dataset:
    """From an array with an axis for each factor, then one for the instances and one for the seeds."""
    names = [*"abc"[: values.ndim - 2], "instance"]
    places = np.indices(values.shape).reshape(values.ndim, -1)
    levels = {
        name: pd.Categorical.from_codes(codes, list(map(str, range(size))))
        for name, codes, size in zip(names, places, values.shape, strict=False)
    }
    runs = pd.DataFrame({**levels, response.name: values.ravel()})
    if limit:
        runs = runs.assign(solved=(runs[response.name] < limit).astype(float))
        runs[response.name] = runs[response.name].clip(upper=limit)
    return Dataset(runs, tuple(names[:-1]), response, "instance", "instance", limit=limit)


def normal(rng: Generator, means: Sequence[float], spreads: Any, count: int, seeds: int) -> Floats:
    """Cell x instance x seed, on instances that differ in difficulty."""
    noise = np.reshape(spreads, (-1, 1, 1)) * rng.normal(size=(len(means), count, seeds))
    return 100 + rng.normal(0, 5, (count, 1)) + np.reshape(means, (-1, 1, 1)) + noise


def lognormal(rng: Generator, sigma: Any, shape: tuple[int, ...]) -> Floats:
    """With a mean of 1."""
    sigma = np.reshape(sigma, (-1, 1, 1))
    return np.exp(sigma * rng.normal(size=shape) - sigma**2 / 2)


def population(rng: Generator) -> Dataset:
    return study(normal(rng, [0, 0, 10], 0.5, 10, 5) + rng.normal(size=(3, 10, 1)))


def tail(sigma: float, count: int, seeds: int) -> Callable[[Generator], Dataset]:
    return lambda rng: study(normal(rng, [0, 0], 0, count, seeds) + lognormal(rng, [0.1, sigma], (2, count, seeds)))


def times(
    speeds: Sequence[float], sigma: Any, seeds: int, limit: float | None = None
) -> Callable[[Generator], Dataset]:
    """On 20 instances that take from 1 to 1,000 seconds."""
    usual = np.geomspace(1, 1000, 20)[:, None] / np.reshape(speeds, (-1, 1, 1))
    return lambda rng: study(usual * lognormal(rng, sigma, (len(speeds), 20, seeds)), TIME, limit)


def costs_that_scale(rng: Generator) -> Dataset:
    return study(np.geomspace(1, 1000, 20)[:, None] * lognormal(rng, 0.2, (3, 20, 3)))


def worst_runs_fail(rng: Generator) -> Dataset:
    noise = rng.normal(size=(2, 10, 3))
    noise[0][noise[0] > 0.52] = np.nan
    return study(normal(rng, [0, 0], 0, 10, 3) + noise)


def runs_fail_at_random(rng: Generator) -> Dataset:
    return study(np.where(rng.random((3, 10, 3)) < 0.2, np.nan, normal(rng, [0, 0, 0], 1, 10, 3)))


def grid(lead: float) -> Callable[[Generator], Dataset]:
    return lambda rng: study(normal(rng, [-lead] * 6 + [0] * 6, 1, 5, 2).reshape(2, 3, 2, 5, 2))


def one_better(cells: int, count: int, seeds: int, lead: float = LEAD) -> Callable[[Generator], Dataset]:
    means = [-lead * np.sqrt(2 / count / seeds), *[0] * (cells - 1)]
    return lambda rng: study(normal(rng, means, 1, count, seeds))


def pairs(said: Said, scope: str | None = None) -> list[tuple[str, str]]:
    """The orders of the first factor's levels."""
    orders = [each for each in said["orders"] if list(each["better"]) == ["a"] and scope in (None, each["scope"])]
    return [(each["better"]["a"], each["worse"]["a"]) for each in orders]


def anything(said: Said) -> bool:
    return bool(said["orders"] or said.get("interactions"))


def first_beats(others: int) -> Callable[[Said], float]:
    return lambda said: sum(better == "0" for better, _ in pairs(said)) / others


def share_claim(data: Dataset) -> Said:
    return {"verdict": Bound(at_least=0.99).judge(data).verdict}


SITUATIONS = [
    Situation(
        "population",
        "A and B are equal over the population of instances, C is bad (10 x 5): their order extends to new ones",
        population,
        lambda said: any({*pair} == {"0", "1"} for pair in pairs(said, "new")),
    ),
    Situation(
        "share",
        'A share of 0.95 (5 x 3): "at least 0.99" is reproduced',
        lambda rng: study((rng.random((1, 5, 3)) < 0.95).astype(float), Response("proved_optimal", True)),
        lambda said: said["verdict"] == "reproduced",
        conclude=share_claim,
    ),
    Situation("tail", "Equal means, one with a log-normal tail of sigma 1.5 (5 x 3)", tail(1.5, 5, 3), anything, 0.1),
    Situation("tail-2", "The same with sigma 2 (10 x 5)", tail(2, 10, 5), anything, 0.1),
    Situation("tail-times", "The same in times, with sigma 1.5 (20 x 3)", times([1, 1], [0.1, 1.5], 3), anything, 0.1),
    Situation(
        "spread",
        "Two of eight equal cells have four times the spread (10 x 3)",
        lambda rng: study(normal(rng, [0] * 8, [4, 4, 1, 1, 1, 1, 1, 1], 10, 3)),
        anything,
    ),
    Situation("scales", "Three equal cells, costs that differ a thousandfold (20 x 3)", costs_that_scale, anything),
    Situation("scales-one-seed", "The same in times, with one seed (20 x 1)", times([1, 1, 1], 0.3, 1), anything),
    Situation(
        "survivor",
        "One of two equal cells loses its worst 30% of runs (10 x 3): it is called better, or best",
        worst_runs_fail,
        lambda said: ("0", "1") in pairs(said) or said.get("best") == {"a": "0"},
    ),
    Situation("failures", "Three equal cells each lose 20% of their runs (10 x 3)", runs_fail_at_random, anything),
    Situation("time-outs", "Three equal cells time out on a third (20 x 2)", times([1, 1, 1], 1, 2, 60), anything),
    Situation(
        "ties",
        "Three equal cells, whole results (3 x 2)",
        lambda rng: study(rng.poisson(0.7, (3, 3, 2)) + 10.0),
        anything,
    ),
    Situation(
        "deterministic",
        "Three deterministic cells, equal over the population (6 x 5)",
        lambda rng: study(normal(rng, [0, 0, 0], 1, 6, 1).repeat(5, axis=2)),
        anything,
    ),
    Situation("many", "Forty equal cells (10 x 1)", one_better(40, 10, 1, lead=0), anything),
    Situation("grid", "Three factors with no effect (5 x 2): any order or interaction", grid(0), anything),
    Situation(
        "best",
        "One of six cells is slightly better (10 x 3): it is not among the contenders for the best",
        one_better(6, 10, 3, lead=0.5),
        lambda said: {"a": "0"} not in said["contenders"],
    ),
    Situation("tail-few", "A log-normal tail of sigma 2, on ten runs (10 x 1)", tail(2, 10, 1), anything, 1),
    Situation("power-2", "One of two cells is better (10 x 3)", one_better(2, 10, 3), first_beats(1), None),
    Situation("power-4", "One of four (10 x 3)", one_better(4, 10, 3), first_beats(3), None),
    Situation("power-8", "One of eight (10 x 5)", one_better(8, 10, 5), first_beats(7), None),
    Situation("power-one-seed", "One of four, with one seed (30 x 1)", one_better(4, 30, 1), first_beats(3), None),
    Situation("power-few", "One of four, with few runs (5 x 2)", one_better(4, 5, 2), first_beats(3), None),
    Situation(
        "power-grid", "One of three factors has an effect (5 x 2)", grid(LEAD / np.sqrt(30)), first_beats(1), None
    ),
    Situation(
        "steady",
        "A gap between two steady cells, beside three noisy ones (10 x 3)",
        lambda rng: study(normal(rng, [0, 0.3, 0, 0, 0], [0.1, 0.1, 5, 5, 5], 10, 3)),
        lambda said: ("0", "1") in pairs(said),
        None,
    ),
    Situation(
        "faster",
        "One is 1.3 times as fast, on times that differ a thousandfold (20 x 1)",
        times([1.3, 1], 0.2, 1),
        first_beats(1),
        None,
    ),
]


def pooled(data: Dataset) -> Said:
    """What Tukey's test asserts of each factor, extended to new instances by the factor's repeated-measures test."""
    model, orders = data.model, []
    for factor in data.factors if not model.obstacle else ():
        rows = tukey.tukey(model, factor, data.alpha)
        rows = rows[rows["p_adj"] < data.alpha]
        whole = len(rows) and (model.counts > 0).all()
        scope = "new" if whole and instances.across_instances(model, [factor]) < data.alpha else "these"
        for a, b, diff in zip(rows["level_a"], rows["level_b"], rows["diff"], strict=True):
            better, worse = (a, b) if diff > 0 else (b, a)
            orders.append({"better": {factor: better}, "worse": {factor: worse}, "scope": scope})
    leader = model.levels["a"][model.cells[model.estimates.argmin(), 0]]
    beaten = [each["worse"] for each in orders if each["better"] == {"a": leader}]
    contenders = [{"a": level} for level in model.levels["a"] if {"a": level} not in beaten]
    return {"orders": orders, "best": {"a": leader}, "contenders": contenders}


def rates(situation: Situation, studies: int, seed: int = 0) -> tuple[float, float | None]:
    """How often the event happens in the findings, and by Tukey's test."""
    rng = np.random.default_rng([seed, zlib.crc32(situation.name.encode())])
    methods = [situation.conclude, *([pooled] if situation.conclude is as_data else [])]
    drawn = (situation.study(rng) for _ in range(studies))
    ours, *theirs = np.mean([[situation.event(method(data)) for method in methods] for data in drawn], axis=0)
    return ours, theirs[0] if theirs else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--studies", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=[*(each.name for each in SITUATIONS), "looking"], metavar="NAME")
    arguments = parser.parse_args()
    chosen = [each for each in SITUATIONS if not arguments.only or each.name in arguments.only]
    for true, situations in itertools.groupby(chosen, lambda each: each.most is None):
        print(f"\n| {'True orders found' if true else 'False assertions'} | Findings | Tukey |\n|---|---|---|")
        for situation in situations:
            ours, theirs = rates(situation, arguments.studies, arguments.seed)
            print(f"| {situation.description} | {ours:.1%} | {'' if theirs is None else f'{theirs:.1%}'} |", flush=True)
    if not arguments.only or "looking" in arguments.only:
        looking = runpy.run_path(str(Path(__file__).with_name("looking.py")))  # This folder is no package.
        for row in looking["rows"](arguments.studies, arguments.seed):
            print(row, flush=True)


if __name__ == "__main__":
    main()
