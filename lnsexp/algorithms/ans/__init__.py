"""Alternating neighbourhood search for nurse rostering: iterated local search with a ruin-and-recreate perturbation.

Every hard constraint concerns one employee, and only the soft cover constraints link employees. Once the cover is
priced, an employee's best schedule is therefore a resource-constrained shortest path, as in the pricing problem of
column generation. A jump, the perturbation, solves that problem for a few employees in turn. We call one such solve a
rebuild.

The search, in plain Python:
    algorithm.py    Puts the parts together, on the loop of `lnsexp.algorithms.ils`.
    settings.py     The parameters.
    landscape.py    Construction, perturbation and descent, as that loop calls them.
    builder.py      Greedy construction and ruin-and-recreate, both as sequences of rebuilds.
    escape.py       An augmented Lagrangian heuristic over all employees, for when the jumps stall.
    rebuilder.py    One rebuild, within the budget.
    sizes.py        The memory that a rebuild needs, for refusing an instance before any run.

The local search, in kernels that Numba compiles (kernels.py loads them):
    ward.py         The instance and the current roster as arrays, with incremental (delta) evaluation.
    moves.py        The change, swap and block swap neighbourhoods.
    pairs.py        Don't-look bits on pairs of employees.
    descent.py      First-improvement descent.

The rebuild, also in kernels:
    states.py       The finite automaton of the rules on successions, runs and rests.
    graph.py        That automaton unrolled over the days, with windows on two resources: minutes and weekends.
    multipliers.py  Lagrangian multipliers of the cover and of the maxima per shift, updated by subgradient steps, and
                    the arc costs that follow from them.
    table.py        The cost-to-go of every state, by backward dynamic programming.
    rebuild.py      The entry points, and the forward pass that traces the path.
    beam.py         Beam search over labels, with the cost-to-go as its guide: the escape's forward pass.

The package `patterns` has the kernels for rosters in the XML format, whose rules are weighted patterns.

In the kernels, `e` and `f` are indexes of employees. Shift 0 is a free day, and the instance's shifts count from 1.
A run is a sequence of working days, and a rest is one of free days. A span of days goes from `first` up to but not
including `last`.
"""
