_target_: lnsexp.algorithms.lns.portfolios.AdaptiveRuntime
schedule: static
round_slices: null
learning_rate: 0.5
min_weight: 0.05
