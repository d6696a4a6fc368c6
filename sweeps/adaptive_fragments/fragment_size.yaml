# J.-B. Mairy, P. Schaus and Y. Deville, Generic Adaptive Heuristics for Large Neighborhood Search, section 3.2.
description: Which fragment size makes one step of each heuristic improve a solution most often?
problem: carseq
algorithm: fragment_step
seeds: 1  # A run holds all the steps on its instance, so the tests take the instance as their unit.
budget.work: 50  # Ten steps from each of five starting solutions.
factors:
  algorithm.heuristic:
    - random
    - adaptive_impact
    - adaptive_impact+proximity
    - adaptive_impact+variability
    - mean_impact
    - mean_impact+proximity
    - mean_impact+variability
    - variability
  algorithm.fragment_size: [0.02, 0.05, 0.1, 0.15, 0.2, 0.25]

analysis:
  series: improvements
  higher_is_better: [improvements, mean_improvement]
  tables:
    - &table
      kind: best_levels
      name: table-1
      title: "Table 1: improvements on an instance, by fragment size"
      by: [heuristic, fragment_size]
      published:
        random: 0.15
        adaptive_impact: 0.1
        adaptive_impact+proximity: 0.15
        adaptive_impact+variability: 0.1
        mean_impact: 0.15
        mean_impact+proximity: 0.15
        mean_impact+variability: 0.1
        variability: 0.15

claims:
  - &rand
    title: "rand: 15% is the best size"
    kind: best_level
    by: fragment_size
    where: {heuristic: random}
    level: 0.15
  - &AI
    title: "AI: 10% is the best size"
    kind: best_level
    by: fragment_size
    where: {heuristic: adaptive_impact}
    level: 0.1
  - &AIP
    title: "AIP: 15% is the best size"
    kind: best_level
    by: fragment_size
    where: {heuristic: adaptive_impact+proximity}
    level: 0.15
  - &AIV
    title: "AIV: 10% is the best size"
    kind: best_level
    by: fragment_size
    where: {heuristic: adaptive_impact+variability}
    level: 0.1
  - &MDI
    title: "MDI: 15% is the best size"
    kind: best_level
    by: fragment_size
    where: {heuristic: mean_impact}
    level: 0.15
  - &MDIP
    title: "MDIP: 15% is the best size"
    kind: best_level
    by: fragment_size
    where: {heuristic: mean_impact+proximity}
    level: 0.15
  - &MDIV
    title: "MDIV: 10% is the best size"
    kind: best_level
    by: fragment_size
    where: {heuristic: mean_impact+variability}
    level: 0.1
  - &Var
    title: "Var: 15% is the best size"
    kind: best_level
    by: fragment_size
    where: {heuristic: variability}
    level: 0.15

scales:
  paper:
    instances: &nineteen [
      data.txt@65-01, data.txt@65-03, data.txt@70-01, data.txt@70-03, data.txt@70-04, data.txt@75-01, data.txt@75-02,
      data.txt@75-03, data.txt@75-04, data.txt@80-01, data.txt@80-02, data.txt@80-03, data.txt@80-04, data.txt@85-01,
      data.txt@85-02, data.txt@85-04, data.txt@90-01, data.txt@90-02, data.txt@90-03,
    ]
  quick:
    instances: [random:200-u0.8@1..4, random:200-u0.85@1..4, random:200-u0.9@1..4]
  smoke:
    instances: random:40-u0.95@1..2
    budget.work: 2
    algorithm.starts: 2
    algorithm.start_steps: 2
    factors:
      algorithm.heuristic: [random, mean_impact+proximity]
      algorithm.fragment_size: [0.1, 0.15]
  # The paper limits a step by fails, so its effort needs no matching. But 35 steps take our engine further than its
  # solver. After 10, a random fragment improves about as often as it reports; that level was chosen after seeing results.
  matched:
    instances: *nineteen
    factors:
      algorithm.start_steps: [35, 10]
      algorithm.first_start: range(30, 90, 5)  # Twelve sets of five starts. one_step.yaml scores the sizes on others.
    analysis:
      tables:
        - {<<: *table, each: &stages {35 steps: {start_steps: 35}, 10 steps: {start_steps: 10}}}
    claims:
      - {<<: *rand, each: *stages}
      - {<<: *AI, each: *stages}
      - {<<: *AIP, each: *stages}
      - {<<: *AIV, each: *stages}
      - {<<: *MDI, each: *stages}
      - {<<: *MDIP, each: *stages}
      - {<<: *MDIV, each: *stages}
      - {<<: *Var, each: *stages}
