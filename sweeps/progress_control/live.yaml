# The paper on progress control (see docs/progress-control.md) simulates the way to one improvement, and concludes that
# control finds better solutions in the same time. This tests that on whole runs, with the cost of sampling included.
# The strategies are the first four of its Table 1, so none was picked on our results.
# `ans` runs with two jumps. The plain one (marginal) leaves more to the descent, as the paper's does, so the paper's
# claims are about that. The default one (learned) finds better rosters.
description: Whole runs with and without progress control in equal CPU time, on rosters and on weighted tardiness.
factors:
  algorithm.control: [off, on]
  algorithm.control.horizon: [14, 33, 3, 46]
  algorithm.control.startup: [3, 3, 2, 3]
  algorithm.control.forgiveness: [0, 1, 0, 2]
tie:
  - [algorithm.control.horizon, algorithm.control.startup, algorithm.control.forgiveness]

scales:
  smoke:
    seeds: 2
    budget.work: 1000000
    algorithm.control: {horizon: 14, startup: 3, forgiveness: 0}
    grids:
      - {problem: rostering, algorithm: ans, instances: ward:14x10x2@1}
      - {problem: smtwtp, algorithm: ils, instances: suite:40@38}
  quick:
    seeds: 7
    budget.seconds: 1
    grids:
      - &rosters
        problem: rostering
        algorithm: ans
        instances: [ward:28x12x2@1, ward:28x8x2@1, ward:28x46x3@1, ward:28x16x4@1..2]
        factors: {algorithm.pricing: [marginal, learned], algorithm.rounds: [1, 2]}
        tie: [algorithm.pricing, algorithm.rounds]
      - &tardiness
        problem: smtwtp
        algorithm: ils
        instances: [suite:300@19, suite:300@38, suite:300@42, suite:300@86]  # With 100 jobs, runs end with no error.
  paper:
    seeds: 25
    budget.seconds: 30
    grids:
      - {<<: *rosters, instances: Instance2..Instance12}
      - {<<: *tardiness, instances: [suite:1000@19, suite:1000@38, suite:1000@42, suite:1000@86]}

analysis:
  tables:
    - &table
      kind: instances
      name: plain-jump
      where: &plain {problem: rostering, pricing: marginal}
      title: The mean cost under each strategy (p, f, m)
      show: mean
      groups: &strategies
        off: {control: off}
        (14, 3, 0): {control.horizon: 14}
        (33, 3, 1): {control.horizon: 33}
        (3, 2, 0): {control.horizon: 3}
        (46, 3, 2): {control.horizon: 46}
    - {<<: *table, name: default-jump, where: &default {problem: rostering, pricing: learned}}
    - {<<: *table, name: strategies, where: {problem: smtwtp}}
  figures:
    - &figure {kind: over_time, name: plain-jump, title: Error by strategy, where: *plain, groups: *strategies}
    - {<<: *figure, name: default-jump, where: *default}
    - {<<: *figure, name: strategies, where: {problem: smtwtp}}

claims:  # Each holds the mean error of the four strategies against that without control.
  - &claim
    title: Control finds better rosters in the same time
    kind: bound
    where: *plain
    value: ratio
    of: {control: on}
    versus: {control: off}
    at_most: 1
    published: concluded from simulated runs
  - {<<: *claim, title: It does so in the first tenth of that time, budget_share: 0.1}
  - {<<: *claim, title: It does so with our default jump, where: *default}
  - &conjecture
    <<: *claim
    title: Control helps iterated local search on weighted tardiness
    where: {problem: smtwtp}
    published: conjectured
  - {<<: *conjecture, title: It does so on weighted tardiness in the first tenth of that time, budget_share: 0.1}
