"""An order as a picture: when each job runs, when it was due, and what it costs."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lnsexp.problems.smtwtp.checker import check_order
from lnsexp.problems.smtwtp.instance import Order, TardinessInstance

_ON_TIME, _LATE = "#4477AA", "#CC3311"
_MOST_LABELS = 50


def draw_order(instance: TardinessInstance, order: Order) -> Figure:
    """A row per job in processing order, and beside it the job's weighted tardiness."""
    cost = check_order(instance, order)
    durations, weights, due = (
        np.array(values)[list(order)] for values in (instance.durations, instance.weights, instance.due_dates)
    )
    ends, rows = durations.cumsum(), np.arange(instance.jobs)
    late = ends > due
    figure = Figure(figsize=(10, min(2.2 + 0.13 * instance.jobs, 9)), layout="constrained")
    times, costs = figure.subplots(1, 2, sharey=True, width_ratios=(4, 1))
    thickness = min(8, 350 / instance.jobs + 0.5)
    for chosen, colour, label in ((~late, _ON_TIME, "On time"), (late, _LATE, "Late")):
        starts = (ends - durations)[chosen]
        times.hlines(rows[chosen], starts, ends[chosen], colour, linewidth=thickness, label=label)
    times.hlines(rows[late], due[late], ends[late], _LATE, linewidth=thickness / 8, alpha=0.5, label="Tardiness")
    shown = due <= instance.horizon
    times.plot(due[shown], rows[shown], "|", color="black", markersize=thickness, label="Due date", clip_on=False)
    costs.hlines(rows[late], 0, (weights * (ends - due))[late], _LATE, linewidth=thickness)

    times.set(xlabel="Time", ylim=(instance.jobs - 0.4, -0.6), ylabel="Position")
    if instance.jobs <= _MOST_LABELS:
        times.set_ylabel("Job")
        times.set_yticks(rows, [str(job) for job in order], size=7)
    times.set_title(f"Total weighted tardiness {cost:,}; {late.sum():,} of {instance.jobs:,} jobs late", loc="left")
    costs.set(xlabel="Weighted tardiness", xlim=(0, None if cost else 1))
    costs.xaxis.set_major_locator(MaxNLocator(3, integer=True))
    for axes in (times, costs):
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure
