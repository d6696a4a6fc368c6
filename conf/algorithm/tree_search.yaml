_target_: lnsexp.algorithms.tree_search.TreeSearch
backtracking: chron
engine: native
