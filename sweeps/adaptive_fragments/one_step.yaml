# J.-B. Mairy, P. Schaus and Y. Deville, Generic Adaptive Heuristics for Large Neighborhood Search, section 3.3.
description: How often, and by how much, does one step of each heuristic improve the same starting solutions?
problem: carseq
algorithm: fragment_step
seeds: 1  # A run holds all the steps on its instance, so the tests take the instance as their unit.
budget.work: 30  # Six steps from each of five starting solutions.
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
  algorithm.fragment_size: [0.15, 0.1, 0.15, 0.1, 0.15, 0.15, 0.1, 0.15]  # Table 1
tie: [algorithm.heuristic, algorithm.fragment_size]

analysis:
  factors: [heuristic]  # The size only follows the heuristic.
  series: improvements
  higher_is_better: [improvements, mean_improvement]
  tables:
    - &table_2
      kind: instances
      name: table-2
      title: "Table 2: number of improvements"
      groups: &heuristics
        rand: {heuristic: random}
        AI: {heuristic: adaptive_impact}
        AIP: {heuristic: adaptive_impact+proximity}
        AIV: {heuristic: adaptive_impact+variability}
        MDI: {heuristic: mean_impact}
        MDIP: {heuristic: mean_impact+proximity}
        MDIV: {heuristic: mean_impact+variability}
        Var: {heuristic: variability}
      show: mean
      published:
        - [instance, rand, AI, AIP, AIV, MDI, MDIP, MDIV, Var]
        - [data@65-01, 4, 11, 8, 9, 12, 13, 13, 7]
        - [data@65-03, 11, 14, 10, 8, 24, 19, 14, 9]
        - [data@70-01, 1, 5, 6, 0, 4, 12, 7, 2]
        - [data@70-03, 3, 4, 5, 4, 12, 10, 3, 5]
        - [data@70-04, 6, 16, 13, 6, 18, 24, 9, 10]
        - [data@75-01, 3, 10, 5, 9, 6, 6, 6, 5]
        - [data@75-02, 8, 9, 13, 9, 12, 15, 12, 4]
        - [data@75-03, 8, 13, 13, 6, 6, 24, 10, 9]
        - [data@75-04, 7, 10, 6, 4, 24, 23, 12, 4]
        - [data@80-01, 8, 19, 13, 3, 6, 19, 11, 5]
        - [data@80-02, 9, 10, 10, 9, 23, 18, 16, 12]
        - [data@80-03, 6, 11, 11, 5, 18, 19, 8, 6]
        - [data@80-04, 2, 5, 14, 0, 8, 12, 2, 4]
        - [data@85-01, 6, 6, 7, 4, 13, 11, 13, 4]
        - [data@85-02, 11, 15, 12, 11, 15, 17, 11, 8]
        - [data@85-04, 8, 21, 7, 6, 18, 8, 14, 9]
        - [data@90-01, 4, 17, 7, 2, 26, 21, 16, 13]
        - [data@90-02, 2, 10, 7, 2, 21, 17, 8, 5]
        - [data@90-03, 4, 5, 11, 1, 19, 17, 3, 7]
        - [sum, 111, 211, 178, 98, 285, 305, 188, 128]
    - &table_3
      kind: instances
      name: table-3
      title: "Table 3: average improvement"
      groups: *heuristics
      series: mean_improvement
      show: mean
      published:
        - [instance, rand, AI, AIP, AIV, MDI, MDIP, MDIV, Var]
        - [data@65-01, 0.2, 0.5, 0.4, 0.3, 1.2, 1.5, 0.5, 0.3]
        - [data@65-03, 0.4, 0.8, 0.5, 0.3, 1.6, 1.5, 0.6, 0.4]
        - [data@70-01, 0.0, 0.3, 0.3, 0.0, 0.3, 0.9, 0.2, 0.1]
        - [data@70-03, 0.1, 0.2, 0.2, 0.1, 0.6, 0.9, 0.1, 0.2]
        - [data@70-04, 0.2, 0.6, 0.6, 0.2, 1.0, 1.6, 0.3, 0.3]
        - [data@75-01, 0.1, 0.5, 0.2, 0.3, 0.4, 0.4, 0.2, 0.2]
        - [data@75-02, 0.4, 0.5, 0.6, 0.5, 1.2, 1.1, 0.6, 0.2]
        - [data@75-03, 0.4, 1.0, 0.7, 0.3, 0.8, 2.0, 0.6, 0.4]
        - [data@75-04, 0.2, 0.4, 0.2, 0.2, 1.4, 1.2, 0.4, 0.1]
        - [data@80-01, 0.3, 0.7, 0.5, 0.1, 0.2, 0.9, 0.5, 0.2]
        - [data@80-02, 0.3, 0.4, 0.4, 0.3, 1.0, 1.6, 0.7, 0.5]
        - [data@80-03, 0.3, 0.4, 0.4, 0.2, 1.1, 2.0, 0.3, 0.3]
        - [data@80-04, 0.1, 0.2, 0.8, 0.0, 0.3, 0.4, 0.1, 0.1]
        - [data@85-01, 0.2, 0.3, 0.3, 0.1, 0.7, 0.6, 0.6, 0.2]
        - [data@85-02, 0.4, 0.9, 0.6, 0.5, 1.6, 1.5, 0.6, 0.4]
        - [data@85-04, 0.3, 1.0, 0.3, 0.3, 0.9, 0.3, 0.7, 0.3]
        - [data@90-01, 0.2, 1.0, 0.4, 0.1, 2.5, 1.7, 0.7, 0.6]
        - [data@90-02, 0.1, 0.5, 0.3, 0.1, 1.4, 1.0, 0.4, 0.2]
        - [data@90-03, 0.3, 0.3, 0.6, 0.0, 1.2, 1.4, 0.1, 0.3]
        - [mean, 0.2, 0.6, 0.4, 0.2, 1.0, 1.2, 0.4, 0.3]
    - &table_4
      kind: cells
      name: table-4
      title: "Table 4: mean time of a step, in milliseconds"
      groups: *heuristics
      series: step_ms
      published:
        - [heuristic, rand, AI, AIP, AIV, MDI, MDIP, MDIV, Var]
        - [milliseconds, 2000, 2000, 2300, 2000, 2300, 2100, 1900, 2000]
    - {kind: pairs, name: improvement-pairs, groups: *heuristics, series: mean_improvement}
    - &optimal
      kind: instances
      name: optimal-starts
      title: Starting solutions that are already optimal, which no step can improve
      groups: {all: {heuristic: random}}
      series: optimal_starts
      show: mean

# The paper makes no test. Its counts are sums over 19 instances.
claims:
  - &beats-random
    title: AI improves more often than random
    kind: ordering
    by: heuristic
    order: random < adaptive_impact
    published: 211 against 111
  - &aip
    <<: *beats-random
    title: AIP improves more often than random
    order: random < adaptive_impact+proximity
    published: 178 against 111
  - &mdi
    <<: *beats-random
    title: MDI improves more often than random
    order: random < mean_impact
    published: 285 against 111
  - &mdip
    <<: *beats-random
    title: MDIP improves more often than random
    order: random < mean_impact+proximity
    published: 305 against 111
  - &mdiv
    <<: *beats-random
    title: MDIV improves more often than random
    order: random < mean_impact+variability
    published: 188 against 111
  - &var
    <<: *beats-random
    title: Var improves more often than random
    order: random < variability
    published: 128 against 111
  - &aiv
    title: AIV gains less than 15% on random, the least that the paper counts as better
    kind: bound
    value: ratio
    of: {heuristic: adaptive_impact+variability}
    versus: {heuristic: random}
    at_most: 1.15
    published: 98 against 111
  - &best
    title: MDIP improves significantly more often than all the others
    kind: best_level
    by: heuristic
    level: mean_impact+proximity
    published: 305 against 285 for MDI
  - &largest
    <<: *best
    title: MDIP has the largest average improvement
    series: mean_improvement
    published: 1.2 against 1.0 for MDI
  - &ahead
    <<: *beats-random
    title: MDI is ahead of AI
    order: adaptive_impact < mean_impact
    published: 285 against 211
  - &harms-mdi
    <<: *beats-random
    title: Variability harms MDI
    order: mean_impact+variability < mean_impact
    published: 188 against 285
  - &harms-ai
    <<: *beats-random
    title: Variability harms AI
    order: adaptive_impact+variability < adaptive_impact
    published: 98 against 211
  - &proximity
    <<: *beats-random
    title: Proximity harms AI
    order: adaptive_impact+proximity < adaptive_impact
    published: 178 against 211
  - &time
    title: A step of MDIP takes about as long as a random one
    kind: bound
    series: step_ms
    value: ratio
    of: {heuristic: mean_impact+proximity}
    versus: {heuristic: random}
    at_least: 0.8  # The published times lie within a factor of 1.25 of each other.
    at_most: 1.25
    published: 1.05

scales:
  paper:
    instances: &nineteen [
      data.txt@65-01, data.txt@65-03, data.txt@70-01, data.txt@70-03, data.txt@70-04, data.txt@75-01, data.txt@75-02,
      data.txt@75-03, data.txt@75-04, data.txt@80-01, data.txt@80-02, data.txt@80-03, data.txt@80-04, data.txt@85-01,
      data.txt@85-02, data.txt@85-04, data.txt@90-01, data.txt@90-02, data.txt@90-03,
    ]
  quick:
    instances: [random:200-u0.8@1..10, random:200-u0.85@1..10, random:200-u0.9@1..10]
  smoke:
    instances: random:40-u0.95@1..2
    budget.work: 2
    algorithm.starts: 2
    algorithm.start_steps: 2
    factors:
      algorithm.heuristic: [random, mean_impact+proximity]
      algorithm.fragment_size: [0.15, 0.15]
  # As in section 3.2, each heuristic has its own best size: the one that fragment_size.yaml finds on other starts.
  matched:
    instances: *nineteen
    factors:
      algorithm.fragment_size: [0.2, 0.15, 0.15, 0.2, 0.2, 0.15, 0.2, 0.2]
      algorithm.start_steps: [35, 10]
      algorithm.first_start: range(200, 800, 5)  # 120 sets of five starts. The claims pair the heuristics on each set.
    analysis:
      factors: [heuristic, start_steps, first_start]
      tables:
        - {<<: *table_2, title: "Table 2: number of improvements, after 35 steps", where: &late {start_steps: 35}}
        - {<<: *table_2, name: table-2-early, title: The same after 10 steps, where: &early {start_steps: 10}, published: null}
        - {<<: *table_3, title: "Table 3: average improvement, after 35 steps", where: *late}
        - {<<: *table_3, name: table-3-early, title: The same after 10 steps, where: *early, published: null}
        - {<<: *table_4, kind: best_levels, groups: null, by: [start_steps, heuristic]}
        - {<<: *optimal, groups: {35 steps: {heuristic: random, start_steps: 35}, 10 steps: {heuristic: random, start_steps: 10}}}
    claims:
      - {<<: *beats-random, each: &stages {35 steps: *late, 10 steps: *early}}
      - {<<: *aip, each: *stages}
      - {<<: *mdi, each: *stages}
      - {<<: *mdip, each: *stages}
      - {<<: *mdiv, each: *stages}
      - {<<: *var, each: *stages}
      - {<<: *aiv, each: *stages}
      - {<<: *best, each: *stages}
      - {<<: *largest, each: *stages}
      - {<<: *ahead, each: *stages}
      - {<<: *harms-mdi, each: *stages}
      - {<<: *harms-ai, each: *stages}
      - {<<: *proximity, each: *stages}
      - {<<: *time, each: *stages}
