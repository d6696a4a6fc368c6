# J.-B. Mairy, P. Schaus and Y. Deville, Generic Adaptive Heuristics for Large Neighborhood Search, section 4.
description: Whole runs of each heuristic under a time limit, with and without plateau moves, beside CP-SAT.
problem: carseq
algorithm.parameters.linearization_level: 0  # Without its linear relaxation, CP-SAT did better in trials.
factors:
  algorithm: [fragment_lns, cpsat]
  algorithm.plateau_after: [null, 50]  # null is the paper's search.
  algorithm.heuristic:
    - random
    - adaptive_impact
    - adaptive_impact+proximity
    - adaptive_impact+variability
    - mean_impact
    - mean_impact+proximity
    - mean_impact+variability
    - variability
  algorithm.fragment_size: [0.15, 0.1, 0.15, 0.1, 0.15, 0.15, 0.1, 0.15]  # Table 1
tie: [algorithm.heuristic, algorithm.fragment_size]

scales:
  paper:  # The authors left this comparison as future work, so only the instances are theirs.
    instances: &nineteen [
      data.txt@65-01, data.txt@65-03, data.txt@70-01, data.txt@70-03, data.txt@70-04, data.txt@75-01, data.txt@75-02,
      data.txt@75-03, data.txt@75-04, data.txt@80-01, data.txt@80-02, data.txt@80-03, data.txt@80-04, data.txt@85-01,
      data.txt@85-02, data.txt@85-04, data.txt@90-01, data.txt@90-02, data.txt@90-03,
    ]
    seeds: 10
    budget.seconds: 10
  matched:  # CP-SAT's work is not our engine's, so the budget is a time: about 120 steps, or four of the paper's minutes.
    instances: *nineteen
    seeds: 12
    budget.seconds: 0.5
    exclude:
      - algorithm.plateau_after: 50
        algorithm.heuristic:
          [random, adaptive_impact, adaptive_impact+proximity, adaptive_impact+variability, mean_impact,
           mean_impact+variability, variability]
  quick:
    instances: [random:200-u0.85@1..4, random:200-u0.9@1..4]
    seeds: 1
    budget.seconds: 2
  smoke:
    instances: random:12-u0.9@1..2
    seeds: 1
    budget.work: 300
    algorithm.fail_limit: 5
    factors:
      algorithm.heuristic: [random, mean_impact+proximity]
      algorithm.fragment_size: [0.15, 0.15]

analysis:
  factors: [algorithm, heuristic, plateau_after]  # The size only follows the heuristic.
  target: 0
  tables:
    - kind: instances
      name: slots-filled
      title: Slots filled by the paper's search, and by CP-SAT
      groups:
        <<: &heuristics
          rand: {heuristic: random, plateau_after: null}
          AI: {heuristic: adaptive_impact, plateau_after: null}
          AIP: {heuristic: adaptive_impact+proximity, plateau_after: null}
          AIV: {heuristic: adaptive_impact+variability, plateau_after: null}
          MDI: {heuristic: mean_impact, plateau_after: null}
          MDIP: {heuristic: mean_impact+proximity, plateau_after: null}
          MDIV: {heuristic: mean_impact+variability, plateau_after: null}
          Var: {heuristic: variability, plateau_after: null}
        CP-SAT: {algorithm: cpsat}
      show: mean
  figures:
    - kind: over_time
      name: baseline
      title: The paper's best heuristic, random fragments and CP-SAT
      groups: &methods
        MDIP: {heuristic: mean_impact+proximity, plateau_after: null}
        MDIP with plateaus: {heuristic: mean_impact+proximity, plateau_after: 50}
        rand: {heuristic: random, plateau_after: null}
        CP-SAT: {algorithm: cpsat}

# The first three carry the paper's conclusions about one step over to whole runs. Lower errors come first.
claims:
  - &carried-over
    title: Over a whole run, MDIP beats random
    kind: ordering
    groups: *heuristics
    order: MDIP < rand
    published: For one step only
  - {<<: *carried-over, title: "Over a whole run, MDI beats random", order: MDI < rand}
  - title: Over a whole run, MDIP beats all the others
    kind: best_level
    groups: *heuristics
    level: MDIP
    published: For one step only
  - &ours
    title: MDIP beats CP-SAT
    kind: bound
    value: difference
    of: {heuristic: mean_impact+proximity, plateau_after: null}
    versus: {algorithm: cpsat}
    at_most: 0
    published: Not in the paper
  - <<: *ours
    title: Plateau moves help MDIP
    of: {heuristic: mean_impact+proximity, plateau_after: 50}
    versus: {heuristic: mean_impact+proximity, plateau_after: null}
