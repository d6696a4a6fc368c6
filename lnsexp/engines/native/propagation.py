"""Runs the rules until none has anything to add (the paper's section 3.2)."""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.agenda import is_due, schedule, take
from lnsexp.engines.native.energy import edge_finding, energy_precedence
from lnsexp.engines.native.precedence import has_cycle, propagate_orders
from lnsexp.engines.native.state import EDGES, ENERGY, ORDERS, State


@kernel
def propagate(state: State, bound: int) -> bool:
    """False at a dead end. A rule runs only when the cheaper ones are finished."""
    # A cycle raises its heads until they break the bound, which takes too long if its durations are tiny.
    patience = steps = state.durations.size
    while True:
        if is_due(state, ORDERS):
            side, machine = take(state, ORDERS)
            if not propagate_orders(state, side, machine, bound):
                return False
            state.stale[machine] = True
            schedule(state, ENERGY, side, machine)
            if bound < state.horizon:  # Otherwise every order without a cycle fits.
                schedule(state, EDGES, 0, machine)
                schedule(state, EDGES, 1, machine)
            steps -= 1
            if steps == 0:
                if has_cycle(state):
                    return False
                steps = patience
        elif is_due(state, ENERGY):
            side, machine = take(state, ENERGY)
            energy_precedence(state, side, machine)
        elif is_due(state, EDGES):
            side, machine = take(state, EDGES)
            if not edge_finding(state, side, machine, bound):
                return False
        else:
            return True
