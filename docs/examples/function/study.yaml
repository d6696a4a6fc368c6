problem: jobshop
instances: ta01..ta03
seeds: 3
budget.seconds: 0.5
algorithm: alns_jobshop.solve
factors:
  algorithm.removals: [1, 4, 16]
  algorithm.history: [1, 100]
