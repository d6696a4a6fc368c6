_target_: lnsexp.algorithms.ists.Ists
elite_size: 8
xa: 40000
xb: 7000
pi: 0.5
pd: 0.5
move: n5
