description: Beck's Experiment 1, which crosses elite set size, p, fail sequence and backtracking.
problem: jobshop
algorithm: sgmpcs
algorithm.diversity: medium  # the replacement rule of section 2
factors:
  algorithm.elite_size: [1, 4, 8, 12, 16, 20]
  algorithm.p: [0, 0.25, 0.5, 0.75, 1]
  algorithm.backtracking: [chron, lds]
  algorithm.fail_sequence: [luby, poly]
scales:
  smoke:
    instances: workflow:6x6@1..2
    seeds: 2
    budget.work: 3000
    factors:
      algorithm.elite_size: [1, 4]
      algorithm.p: [0.25, 1]
  quick:
    instances: workflow:20x20@1..2
    seeds: 2
    budget.seconds: 1
  paper:
    instances: workflow:20x20@1..20
    seeds: 10
    budget.seconds: 1200
