"""Solved counts, PAR-k, geometric means, and the cactus and scatter plots, against plain loops."""

import math
import statistics

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lnsexp.analysis import Analysis, NoAnswer

LIMIT = 100
SOLVERS = "abc"


def table_of(times):
    """`times` is solver x instance x seed, with None for a time-out."""
    rows = [
        (solver, f"i{instance}", seed, time or LIMIT, "ok" if time else "timeout", LIMIT)
        for solver, own in zip(SOLVERS, times, strict=False)
        for instance, repeats in enumerate(own)
        for seed, time in enumerate(repeats)
    ]
    frame = pd.DataFrame(rows, columns=["solver", "instance", "seed", "runtime", "status", "time_limit"])
    return Analysis(frame, response="runtime", factors=["solver"])


def lists(element, size):
    return st.lists(element, min_size=size, max_size=size)


repeats = st.lists(st.none() | st.integers(1, 99).map(float), min_size=1, max_size=3)
campaigns = lists(lists(repeats, 4), 3).filter(lambda times: any(times[0][0]) and not all(times[1][0]))
quick = settings(max_examples=12, deadline=None, derandomize=True)


def share(own, by=LIMIT):
    return statistics.fmean(time is not None and time <= by for time in own)


def par(own, k):
    return statistics.mean(time or k * LIMIT for time in own)


@quick
@given(campaigns)
def test_solved_counts_and_penalised_times(times):
    table = table_of(times).table("solved", penalty=[2, 7]).set_index("solver")
    by_instance = list(zip(*times, strict=True))
    for solver, own in zip(SOLVERS, times, strict=True):
        alone = sum(share(mine) for mine, each in zip(own, by_instance, strict=True) if sum(map(any, each)) == 1)
        expected = [sum(map(share, own)), alone, *(statistics.mean(par(each, k) for each in own) for k in (2, 7))]
        assert table.loc[solver, ["solved", "alone", "par2", "par7"]].tolist() == pytest.approx(expected)
    best = table.iloc[-1]
    assert best.name == "virtual best"
    assert best["solved"] == pytest.approx(sum(max(map(share, each)) for each in by_instance))
    assert best["par7"] == pytest.approx(statistics.mean(min(par(own, 7) for own in each) for each in by_instance))
    assert table["solved"][:-1].is_monotonic_decreasing


@quick
@given(campaigns)
def test_shifted_geometric_means_weigh_instances_equally(times):
    table = table_of(times).table("geometric_means", shift=10)
    assert "s is 10." in table.attrs["notes"][0]
    for solver, own in zip(SOLVERS, times, strict=True):
        expected = stats.gmean([stats.gmean([(time or LIMIT) + 10 for time in each]) for each in own]) - 10
        assert table.set_index("solver").loc[solver, "time"] == pytest.approx(expected)


@settings(quick, max_examples=5)
@given(campaigns)
def test_the_cactus_plot_counts_what_is_solved_by_each_time(times):
    curves = {line.get_label(): line.get_xydata() for line in table_of(times).figure("cactus").axes[0].get_lines()}
    for solver, own in zip(SOLVERS, times, strict=True):
        assert curves[solver][:, 1] == pytest.approx(
            [sum(share(each, x) for each in own) for x in curves[solver][:, 0]]
        )
        assert curves[solver][-1, 1] == pytest.approx(sum(map(share, own)))
    for x, y in curves["virtual best"]:
        assert y == pytest.approx(sum(max(share(own, x) for own in each) for each in zip(*times, strict=True)))


def test_the_scatter_plot_puts_time_outs_on_its_edges():
    times = [[[1, 2, 9], [5], [None], [None], [3, None, None]], [[4], [None], [7], [None], [3]]]
    axes = table_of(times).figure("scatter").axes[0]
    (points,) = (line.get_xydata() for line in axes.get_lines() if line.get_label() == "instances")
    edge = points.max()
    assert LIMIT < edge < axes.get_xlim()[1]
    assert points.tolist() == [[2, 4], [5, edge], [edge, 7], [edge, edge], [edge, 3]]
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_yscale()) == ("solver=a", "solver=b", "log")


def test_a_solver_gains_nothing_by_missing_the_hard_instances():
    table = table_of([[[1], [2], [None]], [[4], [8]]]).table("solved")
    assert table[["solver", "instances", "par2"]].to_numpy().tolist()[:2] == [["a", 2, 1.5], ["b", 2, 6]]
    assert any("2 of 3" in note for note in table.attrs["notes"])


def test_times_with_no_status_have_means_and_plots_but_no_counts():
    frame = pd.DataFrame({"solver": [*"aabb"], "instance": [*"xyxy"], "runtime": [1.0, 100.0, 2.0, 200.0]})
    analysis = Analysis(frame, response="runtime", factors=["solver"])
    assert analysis.table("geometric_means", shift=1e-9)["ratio"].tolist() == pytest.approx([1, 2])
    assert analysis.figure("cactus").axes[0].get_ylabel() == "instances solved"
    with pytest.raises(NoAnswer, match="do not say which runs solved"):
        analysis.table("solved")


def test_counts_are_averaged_only_where_every_run_solved():
    frame = pd.DataFrame(
        {
            "solver": [*"aaabbb"],
            "instance": [*"xyzxyz"],
            "runtime": [1, 2, 3, 4, 5, 60],
            "status": ["ok"] * 5 + ["timeout"],
            "nodes": [0, 300, 5000, 800, 1500, 1],
        }
    )
    table = Analysis(frame, response="runtime", factors=["solver"]).table("geometric_means")
    assert table["nodes"].tolist() == pytest.approx([math.sqrt(100 * 400) - 100, math.sqrt(900 * 1600) - 100])
    assert np.isfinite(table["time_all_solved"]).all()
