_target_: lnsexp.algorithms.hybrid.Hybrid
elite_size: 30
patience: 1500
attempts: 3
tenure: 5
spacing: 0.3
tree_effort: 0.01
