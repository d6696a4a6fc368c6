"""The instances on which cells or levels can be put side by side."""

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.lines import Lines
from lnsexp.analysis.sources.dataset import Dataset


def on_shared_instances(data: Dataset, compared: Lines, *, required: bool = False) -> Lines:
    """Keeps the runs on the instances that every line ran, with a note if that is not all of them.

    Where there is no such instance each line keeps its own, unless they are `required`.
    """
    instance = data.instance_codes
    ran = np.bincount(np.concatenate([np.unique(instance[line.rows]) for line in compared.shown]))
    shared = ran == len(compared.shown)
    if shared.sum() == np.count_nonzero(ran):
        return compared
    if not shared.any():
        if required:
            raise NoAnswer("No instance was run by all of these cells or levels. Choose fewer with `where`.")
        note = (
            "No instance was run by all of these cells or levels. Each is shown on its own instances, so they cannot "
            "be compared."
        )
        return compared._replace(notes=[note, *compared.notes])
    left_out = data.stored[data.instance].cat.categories[np.flatnonzero((ran > 0) & ~shared)]
    note = (
        f"The cells or levels did not all run the same instances, so they are compared on the {shared.sum():,} of "
        f"{np.count_nonzero(ran):,} that all ran. That leaves out {words.listing(left_out, 4)}."
    )
    shown = [line._replace(rows=line.rows[shared[instance[line.rows]]]) for line in compared.shown]
    return compared._replace(shown=shown, notes=[note, *compared.notes])
