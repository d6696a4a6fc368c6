# J. C. Beck (2007), Solution-Guided Multi-Point Constructive Search for Job Shop Scheduling, section 4.
description: SGMPCS Experiment 2, which crosses elite set size, p and the elite set's diversity.
problem: jobshop
algorithm: sgmpcs
algorithm.record_diversity: true
factors:
  algorithm.elite_size: [1, 4, 8, 12, 16, 20]
  algorithm.p: [0, 0.25, 0.5, 0.75, 1]
  algorithm.diversity: [low, medium, high]

analysis:
  alpha: 0.005
  # The paper's model has no block, so its tables say `block: none`. Claims keep ours, without which none on a term
  # could be contradicted.
  tables:
    - kind: anova
      name: table-4
      title: "Table 4: analysis of variance"
      block: none
      published:
        "elite_size": {df: 5, F: 81.9}
        "p": {df: 4, F: 31000.6}
        "diversity": {df: 2, F: 204.0}
        "elite_size:p": {df: 20, F: 16.9}
        "elite_size:diversity": {df: 10, F: 13.5}
        "p:diversity": {df: 8, F: 40.6}
        "elite_size:p:diversity": {df: 40, F: 2.7}
    - kind: tukey
      name: table-5
      title: "Table 5: Tukey HSD"
      block: none
      published:
        elite_size: 1 = 4, then smaller is better
        p: 0.25 < 0.5 < 0
        diversity: low < medium < high
    - kind: cells
      name: table-6
      title: "Table 6: the five best and five worst cells"
      best: 5
      worst: 5
      published:
        - [rank, elite_size, p, diversity, mean]
        - [1, 4, 0.25, low, 0.03086]
        - [2, 1, 0.25, medium, 0.03158]
        - [3, 8, 0.25, low, 0.03225]
        - [4, 16, 0.25, low, 0.03231]
        - [5, 12, 0.25, low, 0.03233]
        - [86, 20, 1, medium, 0.12483]
        - [87, 8, 1, low, 0.12485]
        - [88, 1, 1, low, 0.12487]
        - [89, 12, 1, medium, 0.12488]
        - [90, 16, 1, low, 0.12489]
  # The paper's text leaves out some of the levels that its figures show or hold fixed. These follow section 4.3.
  figures:
    - &figure-5
      kind: over_time
      name: figure-5
      title: "Figure 5: diversity by elite set size"
      axis: linear
      series: diversity
      by: elite_size
      where: {p: 0.25, diversity: medium}
    - &figure-6
      kind: over_time
      name: figure-6
      title: "Figure 6: diversity by p"
      axis: linear
      series: diversity
      by: p
      where: {elite_size: 4, diversity: medium}
    - &figure-7
      kind: over_time
      name: figure-7
      title: "Figure 7: diversity by replacement rule and elite set size"
      axis: linear
      series: diversity
      by: [diversity, elite_size]
      where: {elite_size: [4, 20], p: 0.25}
    - &figure-8
      kind: over_time
      name: figure-8
      title: "Figure 8: diversity by replacement rule and p"
      axis: linear
      series: diversity
      by: [diversity, p]
      where: {elite_size: 4, p: [0.25, 0.75]}

claims:
  - &factors
    title: Each of the three factors is significant
    kind: significant
    term: [elite_size, p, diversity]
    published: F = 82, 31001, 204
  - &interactions
    title: Every interaction is significant too
    kind: significant
    term: interactions
    published: all p < 0.005, the least with F = 2.7 in 18,000 runs
  - &less {title: Less diversity is better, kind: ordering, by: diversity, order: low < medium < high}
  - &rules
    title: The replacement rules order the diversity as named (Figures 7 and 8)
    kind: ordering
    series: diversity
    by: diversity
    where: {elite_size: [4, 8, 12, 16, 20]}
    order: low < medium < high
  - &sizes
    title: Elite sizes 1 and 4 are level, and better than large ones
    kind: ordering
    by: elite_size
    order: 1 = 4 < 20
  - &larger
    title: A larger elite set is more diverse (Figure 5)
    kind: ordering
    series: diversity
    by: elite_size
    where: {p: 0.25, diversity: medium}
    order: 4 < 20
  - &higher
    title: A higher p makes the elite set less diverse (Figure 6)
    kind: ordering
    series: diversity
    by: p
    where: {elite_size: 4, diversity: medium}
    order: 1 < 0
  # A quick run ends at about 36 of the paper's seconds, where its section 3.3 has p = 0 ahead of 0.5.
  - {title: "p = 0.25 beats 0.5, which beats 0", kind: ordering, by: p, order: 0.25 < 0.5 < 0}

scales:
  smoke:
    instances: workflow:8x8@1..2
    seeds: 2
    budget.work: 6000
    factors:
      algorithm.elite_size: [4, 20]
      algorithm.p: [0.25, 0.75]
  quick:
    instances: workflow:20x20@1..3
    seeds: 2
    budget.seconds: 0.6
    claims: [*factors, *interactions, *less, *rules, *sizes, *larger, *higher]
  paper:
    instances: workflow:20x20@1..20  # by the paper's recipe; we do not have its own twenty
    seeds: 10
    budget.seconds: 1200
  # One of the paper's seconds is 3,000 nodes: see docs/reproduction/sgmpcs.md.
  matched:
    instances: workflow:20x20@1..3
    seeds: 1
    budget.work: 3600000
    grids:  # The claims on a figure rest on its few cells, so those get more seeds.
      - {}
      - {seeds: 4, algorithm.p: 0.25, algorithm.diversity: medium}
      - {seeds: 4, algorithm.elite_size: 4, algorithm.diversity: medium}
    analysis:
      figures:
        - <<: [&axes {unit: 3000, x_range: [0, 1200], x_label: "the paper's seconds"}, *figure-5]
        - <<: [*axes, *figure-6]
        - <<: [*axes, *figure-7]
        - <<: [*axes, *figure-8]
