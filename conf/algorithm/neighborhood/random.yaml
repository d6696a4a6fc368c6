_target_: lnsexp.algorithms.lns.neighborhoods.Random
ratio: 0.25
grow: false
grow_after: 20
grow_by: 0.05
