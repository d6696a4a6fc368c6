problem: partition.Partition
instances: numbers.txt
seeds: 5
budget.work: 2000
algorithm: partition.hill_climbing
factors:
  algorithm.flips: [1, 2, 4]
analysis:
  response: objective
