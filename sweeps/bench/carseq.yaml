description: fragment_lns beside CP-SAT on CSPLib's 70 satisfiable instances of 200 cars, at 10 CPU seconds.
problem: carseq
seeds: 1
grids:
  - &lns
    algorithm: fragment_lns
    factors:
      algorithm.plateau_after: [50, null]  # The default, and the paper's search.
  - &cpsat
    algorithm: cpsat
    algorithm.parameters.linearization_level: 0  # Without its linear relaxation, it did better in trials.

scales:
  smoke:
    instances: random:12-u0.9@1..2
    budget.work: 300
    algorithm.fail_limit: 5
  quick:
    instances: [random:200-u0.7@1..3, random:200-u0.8@1..3, random:200-u0.9@1..3]
    budget.seconds: 10
  paper:
    instances: data.txt@60-01..90-10
    budget.seconds: 10
    grids:
      - *lns
      - *cpsat
      - <<: *cpsat
        algorithm.parameters.linearization_level: 1  # Its default.
        instances: [data.txt@60-01, data.txt@70-01, data.txt@80-01, data.txt@90-01]
    claims:
      - title: The default setting fills every slot of all 70
        kind: bound
        value: found
        of: {algorithm: fragment_lns, plateau_after: 50}
        at_least: 70

analysis:
  target: 0
  tables:
    - {kind: summary}
