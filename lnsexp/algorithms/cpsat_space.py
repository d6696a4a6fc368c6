"""The parameters of CP-SAT that are tuned or sampled where the user names none.

docs/reference/spaces.md says what each does.
"""

_FLAG = "false,true"
_BRANCHING = (
    "AUTOMATIC_SEARCH,FIXED_SEARCH,PORTFOLIO_SEARCH,PORTFOLIO_WITH_QUICK_RESTART_SEARCH,LP_SEARCH,PSEUDO_COST_SEARCH"
)

INFLUENTIAL = {
    "search_branching": (_BRANCHING, ""),
    "initial_polarity": ("POLARITY_FALSE,POLARITY_TRUE,POLARITY_RANDOM", ""),
    "use_phase_saving": (_FLAG, ""),
    "use_erwa_heuristic": (_FLAG, ""),
    "restart_period": ("tag(log,int(interval(10,1000)))", ""),
    "clause_cleanup_period": ("tag(log,int(interval(1000,100000)))", ""),
    "use_sat_inprocessing": (_FLAG, ""),
    "optimize_with_core": (_FLAG, ""),
    "core_minimization_level": ("0,1,2", "optimize_with_core"),
    "linearization_level": ("0,1,2", ""),
    "add_lp_constraints_lazily": (_FLAG, "linearization_level > 0"),
    "cut_level": ("0,1", "linearization_level > 0"),
    "cp_model_presolve": (_FLAG, ""),
    "max_presolve_iterations": ("1,3,10", "cp_model_presolve"),
    "cp_model_probing_level": ("0,1,2", ""),
    "symmetry_level": ("0,1,2", ""),
    "use_strong_propagation_in_disjunctive": (_FLAG, ""),
    "use_overload_checker_in_cumulative": (_FLAG, ""),
}
