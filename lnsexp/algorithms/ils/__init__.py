"""Iterated local search.

M. den Besten, T. Stützle and M. Dorigo (2001), Design of Iterated Local Search Algorithms: An Example Application to
the Single Machine Total Weighted Tardiness Problem. Sections in the comments are that paper's.

`loop`, `acceptance` and `strength` know no problem. The rest searches orders of jobs on one machine.
"""
