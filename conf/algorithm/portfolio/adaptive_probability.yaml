_target_: lnsexp.algorithms.lns.portfolios.AdaptiveProbability
min_weight: 0.05
