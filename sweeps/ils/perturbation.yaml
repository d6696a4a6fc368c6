# M. den Besten, T. Stützle and M. Dorigo (2001), Design of Iterated Local Search Algorithms, Figure 2.
# On the published instances a run stops at the best known value, and the claims compare the time that this took.
# Generated instances have no such value, so there they compare the error at the end of a short budget.
description: How strong a perturbation should be, and whether it should move only late jobs.
problem: smtwtp
algorithm: ils
instances: [suite:150@19, suite:150@38, suite:150@42, suite:150@86]  # of the same classes as the paper's four
factors:
  algorithm.strength: [3, 6, 9, 12, variable]
  algorithm.late_only: [false, true]

analysis:
  target: 0
  tables:
    - {kind: runtime, by: [strength, late_only]}
  figures:
    - &figure {kind: runtime, title: "Figure 2: run-time distributions by perturbation", by: strength, where: {late_only: false}, name: figure-2-19, instances: suite:150@19}
    - {<<: *figure, name: figure-2-38, instances: suite:150@38}
    - {<<: *figure, name: figure-2-42, instances: suite:150@42}
    - {<<: *figure, name: figure-2-86, instances: suite:150@86}

claims:
  - title: How the strengths compare depends on the instance
    kind: significant
    by: [strength, instance]
    where: {strength: [3, 6, 9, 12], late_only: false}
    term: "strength:instance"
    block: none
  - title: Moving only late jobs gains little or nothing
    kind: bound
    value: ratio
    of: {late_only: true}
    versus: {late_only: false}
    at_least: 0.8
    published: no significant improvement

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
        - {<<: *figure, name: figure-2-19, instances: wt100@19}
        - {<<: *figure, name: figure-2-38, instances: wt100@38}
        - {<<: *figure, name: figure-2-42, instances: wt100@42}
        - {<<: *figure, name: figure-2-86, instances: wt100@86}
