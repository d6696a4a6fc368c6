"""A schedule as a Gantt chart."""

from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from lnsexp.problems.jobshop.checker import check_schedule
from lnsexp.problems.jobshop.instance import JobShopInstance, Schedule

# Paul Tol's "muted" colours, made to stay distinct under colour blindness, each with an ink that shows on it.
_COLOURS = (
    ("#332288", "white"),
    ("#88CCEE", "black"),
    ("#117733", "white"),
    ("#DDCC77", "black"),
    ("#882255", "white"),
    ("#44AA99", "black"),
    ("#CC6677", "black"),
    ("#999933", "black"),
    ("#AA4499", "white"),
)
_WIDTH_INCHES = 12
_DIGITS_ACROSS = 175
"""About how many digits of a label fit side by side along the time axis."""


def draw_gantt(instance: JobShopInstance, schedule: Schedule) -> Figure:
    """A row per machine. Colours repeat, so each bar that is wide enough also shows its job's number."""
    makespan = check_schedule(instance, schedule)
    span = max(makespan, 1)
    figure = Figure(figsize=(_WIDTH_INCHES, min(1.6 + 0.3 * instance.machines, 20)), layout="constrained")
    axes = figure.add_subplot()
    rows: dict[int, list[tuple[int, int, str]]] = {}
    for job, (route, starts) in enumerate(zip(instance.jobs, schedule, strict=True)):
        colour, ink = _COLOURS[job % len(_COLOURS)]
        for (machine, duration), start in zip(route, starts, strict=True):
            if duration == 0:
                axes.plot(start, machine - 0.4, "v", color=colour, markeredgecolor="black", clip_on=False)
                continue
            rows.setdefault(machine, []).append((start, duration, colour))
            if duration * _DIGITS_ACROSS >= len(str(job)) * span:
                label = axes.text(start + duration / 2, machine, str(job), color=ink, size=7, ha="center", va="center")
                label.set_in_layout(False)
    for machine, bars in rows.items():
        extents = [(start, duration) for start, duration, _ in bars]
        colours = [colour for _, _, colour in bars]
        axes.broken_barh(extents, (machine - 0.4, 0.8), facecolors=colours, edgecolor="white", linewidth=0.4)

    axes.axvline(makespan, color="black", linestyle="--", linewidth=0.8)
    axes.set(xlim=(0, 1.01 * span), ylim=(instance.machines - 0.4, -0.6), xlabel="Time", ylabel="Machine")
    axes.set_title(f"Makespan {makespan}", loc="left")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set_yticks(range(0, instance.machines, 1 + instance.machines // 60))
    axes.spines[["top", "right"]].set_visible(False)
    if len(instance.jobs) <= len(_COLOURS):
        keys = [Patch(color=_COLOURS[job][0], label=f"Job {job}") for job in range(len(instance.jobs))]
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    else:
        axes.set_title("Numbers are jobs; colours repeat", loc="right", size=9, color="dimgray")
    return figure
