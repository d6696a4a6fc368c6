description: The study behind the hybrid's defaults, on generated instances only.
problem: jobshop
algorithm: hybrid
algorithm.elite_size: 30
algorithm.patience: 1500
factors:
  algorithm.attempts: [3, 8]
  algorithm.tenure: [3, 5]
  algorithm.spacing: [0, 0.3]
  algorithm.tree_effort: [0, 0.01]
scales:
  smoke:
    instances: random:10x10@1..2
    seeds: 1
    budget.work: 3000
  quick:
    instances: [random:20x15@1..2, random:20x20@1..3, random:30x15@11, random:30x20@1..2]
    seeds: 1
    budget.seconds: 2.5
