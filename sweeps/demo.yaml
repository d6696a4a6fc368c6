description: A two-minute study of SGMPCS's elite set size and its share of unguided searches.
problem: jobshop
instances: ta11..ta14
algorithm: sgmpcs
algorithm.diversity: medium
factors:
  algorithm.elite_size: [1, 4, 20]
  algorithm.p: [0, 0.25, 1]
scales:
  smoke:
    instances: random:8x8@1..2
    seeds: 2
    budget.work: 3000
  quick:
    seeds: 5
    budget.seconds: 1
