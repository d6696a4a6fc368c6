problem: cpsat
instances: python:models.knapsack@1..3  # or a folder of .pb and .pbtxt files
seeds: 3
budget.seconds: 0.5
grids:
  - algorithm: cpsat
    factors:
      algorithm.parameters.linearization_level: [0, 1, 2]
  - algorithm: sgmpcs
    algorithm.engine: cpsat
