"""A sequence as a picture: the options in each slot, and the slots that stay empty."""

import math

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from lnsexp.problems.carseq.checker import check_sequence
from lnsexp.problems.carseq.instance import CarInstance, Lineup

_COLOURS = ("#4477AA", "#228833", "#CCBB44", "#AA3377", "#66CCEE")
_FILLED, _EMPTY = "#EEEEEE", "#CC3311"
_SLOTS_PER_BAND = 50
_MOST_BANDS = 8


def draw_sequence(instance: CarInstance, sequence: Lineup) -> Figure:
    """A column per slot and a row per option. The line is cut into bands, as text is into lines."""
    filled, options = check_sequence(instance, sequence), len(instance.ratios)
    bands = min(math.ceil(instance.cars / _SLOTS_PER_BAND), _MOST_BANDS)
    width = math.ceil(instance.cars / bands)
    figure = Figure(figsize=(10, min(0.9 + bands * (0.5 + 0.17 * options), 20)), layout="constrained")
    labels = [f"{option}: {p}/{q}, {instance.utilisation(option):.0%}" for option, (p, q) in enumerate(instance.ratios)]
    for band, axes in enumerate(figure.subplots(bands, squeeze=False)[:, 0]):
        slots = range(band * width, min((band + 1) * width, instance.cars))
        cars = [(slot, kind) for slot in slots if (kind := sequence[slot]) is not None]
        for option in range(options):
            colours = [_COLOURS[option % len(_COLOURS)] if instance.options[k][option] else _FILLED for _, k in cars]
            axes.broken_barh([(slot - 0.44, 0.88) for slot, _ in cars], (option - 0.44, 0.88), facecolors=colours)
        gaps = [(slot - 0.4, 0.8) for slot in slots if sequence[slot] is None]
        axes.broken_barh(gaps, (-0.44, options - 0.12), facecolors="none", edgecolors=_EMPTY, hatch="////")
        if width <= _SLOTS_PER_BAND:
            for slot, kind in cars:
                axes.text(slot, -0.6, str(kind), size=6.5, ha="center", va="bottom")
        axes.set(xlim=(slots.start - 0.5, slots.start + width - 0.5), ylim=(options - 0.5, -1.4))
        axes.set_xticks(slots[:: 5 * math.ceil(width / _SLOTS_PER_BAND)])
        axes.set_yticks(range(options), labels)
        axes.tick_params(labelsize=7, left=False)
        axes.spines[:].set_visible(False)
    axes.set_xlabel("Slot, with its class above" if width <= _SLOTS_PER_BAND else "Slot")
    figure.supylabel("Option: ratio, utilisation", size="medium")
    figure.suptitle(f"{filled:,} of {instance.cars:,} slots filled", x=0.01, ha="left")
    if filled < instance.cars:
        empty = Patch(facecolor="none", edgecolor=_EMPTY, hatch="////", label="Empty")
        figure.legend(handles=[empty], loc="upper right", frameon=False, borderaxespad=0)
    return figure
