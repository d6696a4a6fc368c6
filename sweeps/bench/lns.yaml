description: Large neighbourhood search beside CP-SAT and randomised restart, on five 40x40 instances at 60 CPU seconds.
problem: jobshop
seeds: 1
factors:
  algorithm: [lns, cpsat, restart]
scales:
  smoke:
    instances: random:6x6@1..2
    budget.seconds: 0.2
  quick:
    instances: random:40x40@1..5
    budget.seconds: 60
    limits.memory_mb: 500
