_target_: lnsexp.problems.cpsat.problem.CpSatModels
