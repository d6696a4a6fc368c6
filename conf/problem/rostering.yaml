_target_: lnsexp.problems.rostering.problem.Rostering
