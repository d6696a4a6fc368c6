_target_: lnsexp.algorithms.lns.portfolios.RandomChoice
