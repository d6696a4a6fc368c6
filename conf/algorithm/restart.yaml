_target_: lnsexp.algorithms.tree_search.Restart
fail_sequence: luby
backtracking: chron
engine: native
