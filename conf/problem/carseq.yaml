_target_: lnsexp.problems.carseq.problem.CarSequencing
