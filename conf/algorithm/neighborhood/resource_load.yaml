_target_: lnsexp.algorithms.lns.neighborhoods.ResourceLoad
ratio: 0.25
shift: 1
grow: true
