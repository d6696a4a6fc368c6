"""The parts of alternating neighbourhood search for rosters whose rules are weighted patterns, such as ORTEC's.

All rules are soft here, so the search minimises one penalty over all rosters. The loop, the landscape and the
don't-look bits are those of the enclosing package, and so is the numbering of shifts and days.

    automaton.py  Each contract's patterns as one deterministic finite automaton, as in the `cost_regular` constraint,
                  with counters for the rules that limit a total.
    ward.py       The instance and the current roster as arrays, with incremental (delta) evaluation on the automaton.
    moves.py      The change and block swap neighbourhoods.
    descent.py    First-improvement descent.
    landscape.py  The landscape that is made of these parts.
    kicks.py      The perturbation: random moves, as in basic variable neighbourhood search.
"""
