# M. den Besten, T. Stützle and M. Dorigo (2001), Design of Iterated Local Search Algorithms, Figure 3.
# On the published instances a run stops at the best known value, and the claims compare the time that this took.
# Generated instances have no such value, so there they compare the error at the end of a short budget.
description: Whether to go on from the better local optimum, from the new one, or from the new one for a while.
problem: smtwtp
algorithm: ils
instances: [suite:150@19, suite:150@38, suite:150@42, suite:150@86]  # of the same classes as the paper's four
factors:
  algorithm.acceptance: [better, random_walk, backtrack]

analysis:
  target: 0
  tables:
    - {kind: runtime, by: acceptance}
  figures:
    - &figure {kind: runtime, title: "Figure 3: run-time distributions by acceptance", by: acceptance, name: figure-3-19, instances: suite:150@19}
    - {<<: *figure, name: figure-3-38, instances: suite:150@38}
    - {<<: *figure, name: figure-3-42, instances: suite:150@42}
    - {<<: *figure, name: figure-3-86, instances: suite:150@86}

claims:
  - &walk {title: Accepting only improvements beats a random walk, kind: ordering, by: acceptance, order: better < random_walk}
  - &back {title: Accepting only improvements beats backtracking, kind: ordering, by: acceptance, order: better < backtrack}

scales:
  smoke: {seeds: 2, budget.work: 3000000}
  quick: {seeds: 25, budget.seconds: 0.1}
  paper:
    instances: [wt100@19, wt100@38, wt100@42, wt100@86]
    seeds: 25
    budget.seconds: 10  # The paper's text gives no limit for these runs. This is that of Table 2.
    budget.target: best_known
    analysis:
      response: cpu_seconds
      figures:
        - {<<: *figure, name: figure-3-19, instances: wt100@19}
        - {<<: *figure, name: figure-3-38, instances: wt100@38}
        - {<<: *figure, name: figure-3-42, instances: wt100@42}
        - {<<: *figure, name: figure-3-86, instances: wt100@86}
  matched:  # local_search.yaml has the clock, and ils_variants.yaml the choice of instances.
    instances: [wt100@19, wt100@38, wt100@42, wt100@86, wt100@46, wt100@66, wt100@67, wt100@94, wt100@96, wt100@122]
    budget.work: 170000000  # 100 s
    budget.target: best_known
    grids:
      - {seeds: 300}
      - {seeds: 1000, factors: {algorithm.acceptance: [better, backtrack]}}
    analysis:
      response: work
      unsolved: measured
      tables:
        - {kind: instance_ratios, name: by-instance, title: Work by acceptance criterion, by: acceptance}
      figures:
        - &matched
          <<: *figure
          title: "Figure 3: instance 19"
          name: figure-3-19
          instances: wt100@19
          unit: 1700000
          x_label: matched seconds
          x_range: [0.01, 100]
        - {<<: *matched, title: "Figure 3: instance 38", name: figure-3-38, instances: wt100@38}
        - {<<: *matched, title: "Figure 3: instance 42", name: figure-3-42, instances: wt100@42}
        - {<<: *matched, title: "Figure 3: instance 86", name: figure-3-86, instances: wt100@86}
    claims:
      - *walk
      - &almost_all
        <<: *walk
        title: It beats a random walk on almost all hard instances
        kind: instance_count
        at_least: 8
        published: almost all
      - *back
      - {<<: *almost_all, title: It beats backtracking on almost all hard instances, order: better < backtrack}
