# J. C. Beck (2007), Solution-Guided Multi-Point Constructive Search for Job Shop Scheduling, section 3.
description: SGMPCS Experiment 1, which crosses elite set size, p, fail sequence and backtracking.
problem: jobshop
algorithm: sgmpcs
algorithm.diversity: medium  # the replacement rule of section 2
factors:
  algorithm.elite_size: [1, 4, 8, 12, 16, 20]
  algorithm.p: [0, 0.25, 0.5, 0.75, 1]
  algorithm.backtracking: [chron, lds]
  algorithm.fail_sequence: [luby, poly]

analysis:
  alpha: 0.005
  # The paper's model has no block, so its tables say `block: none`. Claims keep ours, without which none on a term
  # could be contradicted.
  tables:
    - kind: anova
      name: table-1
      title: "Table 1: analysis of variance"
      block: none
      published:
        "elite_size": {df: 5, F: 1229.6}
        "p": {df: 4, F: 33736.2}
        "backtracking": {df: 1, F: 5306.1}
        "fail_sequence": {df: 1, F: 3028.7}
        "elite_size:p": {df: 20, F: 114.9}
        "elite_size:backtracking": {df: 5, F: 140.8}
        "p:backtracking": {df: 4, F: 464.9}
        "elite_size:fail_sequence": {df: 5, F: 167.2}
        "p:fail_sequence": {df: 4, F: 348.4}
        "fail_sequence:backtracking": {df: 1, F: 22.1}
        "elite_size:p:backtracking": {df: 20, F: 11.4}
        "elite_size:p:fail_sequence": {df: 20, F: 15.5}
        "elite_size:fail_sequence:backtracking": {df: 5, F: 5.0}
        "p:fail_sequence:backtracking": {df: 4, F: 12.0}
        "elite_size:p:fail_sequence:backtracking": {df: 20, F: 3.2}
    - kind: tukey
      name: table-2
      title: "Table 2: Tukey HSD"
      block: none
      published:
        elite_size: 1 < 4 < 8 < 12 < 16 < 20
        p: 0 = 0.25 < 0.5 < 0.75 < 1
        fail_sequence: luby < poly
        backtracking: chron < lds
    - kind: cells
      name: table-3
      title: "Table 3: the five best and five worst cells"
      best: 5
      worst: 5
      published:
        - [rank, elite_size, p, backtracking, fail_sequence, mean]
        - [1, 1, 0.25, chron, luby, 0.03158]
        - [2, 4, 0.25, chron, luby, 0.03308]
        - [3, 1, 0.25, chron, poly, 0.03328]
        - [4, 4, 0.5, chron, luby, 0.03391]
        - [5, 1, 0.5, chron, poly, 0.03421]
        - [116, 4, 1, chron, poly, 0.12638]
        - [117, 20, 1, chron, poly, 0.12646]
        - [118, 1, 1, chron, poly, 0.12651]
        - [119, 12, 1, chron, poly, 0.12654]
        - [120, 8, 1, chron, poly, 0.12711]
  figures:
    - &figure-1
      kind: over_time
      name: figure-1
      title: "Figure 1: elite set size"
      axis: linear
      by: elite_size
      where: {p: 0.25, fail_sequence: luby, backtracking: chron}
    - &figure-2
      kind: over_time
      name: figure-2
      title: "Figure 2: the probability of searching from scratch"
      axis: linear
      by: p
      where: {elite_size: 1, fail_sequence: luby, backtracking: chron}
    - &figure-3
      kind: over_time
      name: figure-3
      title: "Figure 3: fail sequence"
      axis: linear
      by: [fail_sequence, elite_size]
      where: {elite_size: [1, 4], p: 0.25, backtracking: chron}
    - &figure-4
      kind: over_time
      name: figure-4
      title: "Figure 4: backtracking"
      axis: linear
      by: [backtracking, elite_size]
      where: {elite_size: [1, 4], p: 0.25, fail_sequence: luby}

claims:
  - &factors
    title: Each of the four factors is significant
    kind: significant
    term: [elite_size, p, fail_sequence, backtracking]
    published: F = 1230, 33736, 3029, 5306
  - &interactions
    title: Every interaction is significant too
    kind: significant
    term: interactions
    published: all p < 0.005, the least with F = 3.2 in 24,000 runs
  - &strong-interactions
    title: The five interactions whose published F is above 100 are significant
    kind: significant
    term: ["elite_size:p", "elite_size:backtracking", "p:backtracking", "elite_size:fail_sequence", "p:fail_sequence"]
    published: F = 115, 141, 465, 167, 348
  - &sizes
    title: Each smaller elite set is better than the next larger
    kind: ordering
    by: elite_size
    order: 1 < 4 < 8 < 12 < 16 < 20
  - &luby {title: Luby beats Poly, kind: ordering, by: fail_sequence, order: luby < poly}
  - &chron {title: Chronological backtracking beats LDS, kind: ordering, by: backtracking, order: chron < lds}
  - &restart
    title: Pure restart (p = 1) is far worse than the best cell
    kind: bound
    value: ratio
    of: {p: 1, backtracking: chron, fail_sequence: poly}
    versus: {elite_size: 1, p: 0.25, backtracking: chron, fail_sequence: luby}
    at_least: 2
    published: 4.0

  # The paper ties these to a time, and a quick run ends at about 36 of its seconds.
  - title: p = 0 and 0.25 are level, and above that smaller is better
    kind: ordering
    by: p
    order: 0 = 0.25 < 0.5 < 0.75 < 1
  - title: Small elite sets lead early in the search too (Figure 1, at 200 of 1200 s)
    kind: ordering
    by: elite_size
    where: {p: 0.25, fail_sequence: luby, backtracking: chron}
    budget_share: 0.167
    order: 1 < 20
  - title: Within 100 of 1200 s, every other p passes the final error of p = 1 (footnote 4)
    kind: overtaken
    by: p
    where: &figure-2-cells {elite_size: 1, fail_sequence: luby, backtracking: chron}
    level: 1
    at: 0.0833
  - title: Early in the search p = 0 beats p = 0.5 (Figure 2, at 50 of 1200 s)
    kind: ordering
    by: p
    where: *figure-2-cells
    budget_share: 0.042
    order: 0 < 0.5
  - {title: In the end p = 0.5 beats p = 0 (Figure 2), kind: ordering, by: p, where: *figure-2-cells, order: 0.5 < 0}
  - title: Early in the search Poly beats Luby (Figure 3, at 50 of 1200 s)
    kind: ordering
    by: fail_sequence
    where: {elite_size: [1, 4], p: 0.25, backtracking: chron}
    budget_share: 0.042
    order: poly < luby

scales:
  smoke:
    instances: workflow:8x8@1..2
    seeds: 2
    budget.work: 6000
    factors:
      algorithm.elite_size: [1, 4]
      algorithm.p: [0.25, 1]
  quick:
    instances: workflow:20x20@1..3
    seeds: 2
    budget.seconds: 0.6
    claims: [*factors, *interactions, *strong-interactions, *sizes, *luby, *chron, *restart]
  paper:
    instances: workflow:20x20@1..20  # by the paper's recipe; we do not have its own twenty
    seeds: 10
    budget.seconds: 1200
  # One of the paper's seconds is 3,000 nodes: see docs/reproduction/sgmpcs.md.
  matched:
    instances: workflow:20x20@1..3
    seeds: 1
    budget.work: 3600000
    algorithm.record_diversity: true  # which makes its Luby and chron runs those of Experiment 2's medium diversity
    grids:  # The claims on a figure rest on its few cells, so those get more seeds.
      - {}
      - {seeds: 4, algorithm.p: 0.25, algorithm.fail_sequence: luby, algorithm.backtracking: chron}
      - {seeds: 4, algorithm.elite_size: 1, algorithm.fail_sequence: luby, algorithm.backtracking: chron}
      - {seeds: 4, algorithm.p: 0.25, algorithm.backtracking: chron, factors: {algorithm.elite_size: [1, 4]}}
      # Added after seeing results: with one seed, the ratio to pure restart had no confidence interval.
      - {seeds: 2, algorithm.p: 1, algorithm.fail_sequence: poly, algorithm.backtracking: chron}
    analysis:
      figures:
        - <<: [&axes {unit: 3000, x_range: [0, 1200], y_range: [0, 0.2], x_label: "the paper's seconds"}, *figure-1]
        - <<: [*axes, *figure-2]
        - <<: [*axes, *figure-3]
        - <<: [*axes, *figure-4]
        # A node of Poly with chron takes three times as long as the others, so the same runs are drawn over CPU time too.
        - <<: [&cpu {clock: seconds, y_range: [0, 0.2]}, *figure-3]
          name: figure-3-cpu
          title: "The start of Figure 3, over CPU time"
          x_range: [0, 4]
        - <<: *cpu
          kind: over_time
          name: searches-cpu
          title: "Backtracking and fail sequence over CPU time, in all cells"
          axis: linear
          by: [backtracking, fail_sequence]
          x_range: [0, 12]
