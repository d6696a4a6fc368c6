"""Car sequencing, relaxed to an optimisation problem: fill as many slots as possible."""
