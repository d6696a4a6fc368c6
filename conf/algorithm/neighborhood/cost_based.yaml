_target_: lnsexp.algorithms.lns.neighborhoods.CostBased
grow: true
