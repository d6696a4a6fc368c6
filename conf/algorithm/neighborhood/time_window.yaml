_target_: lnsexp.algorithms.lns.neighborhoods.TimeWindow
windows: 8
overlap: 0.5
grow: true
