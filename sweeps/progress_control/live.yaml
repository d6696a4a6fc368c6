# The paper on progress control (see docs/algorithms/progress-control.md) simulates the way to one improvement, and concludes that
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
  - &early {<<: *claim, title: It does so in the first tenth of that time, budget_share: 0.1}
  - &jump {<<: *claim, title: It does so with our default jump, where: *default}
  - &conjecture
    <<: *claim
    title: Control helps iterated local search on weighted tardiness
    where: {problem: smtwtp}
    published: conjectured
  - &early_too {<<: *conjecture, title: It does so on weighted tardiness in the first tenth of that time, budget_share: 0.1}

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
  # Work leaves out the cost of sampling. The fixed cut-off and the second T are the medians of those that strategies.yaml
  # chose on the five rosters with the plain jump.
  matched:
    budget.work: 50000000  # about 600 tries on the average roster, so a tenth is the stage that strategies.yaml records
    algorithm.control.after: 1
    algorithm.control.excess: 0.1
    factors:
      algorithm.control: [off, on, fixed]
      algorithm.control.reference: [6, 25]
    grids:
      - {<<: *rosters, instances: &five [Instance4..Instance7, Instance11], seeds: 36}
      # These have only a plain jump. Their errors are far larger than the others', so they have claims of their own.
      - problem: rostering
        algorithm: ans
        algorithm.pricing: marginal
        algorithm.rounds: 1
        instances: [ortec/ORTEC01.ros, ortec/ORTEC02.ros]
        budget.work: 180000000  # also about 600 tries
        seeds: 72
      - {<<: *tardiness, seeds: 360}
    analysis:
      tables:
        - &by_rule
          <<: *table
          title: The mean cost under each rule, with the plain jump
          groups: &rules
            off: {control: off}
            T = 6: {control.reference: 6}
            T = 25: {control.reference: 25}
            fixed cut-off: {control: fixed}
        - {<<: *by_rule, name: default-jump, title: The same with our default jump, where: *default}
        - {<<: *by_rule, name: strategies, title: The same on weighted tardiness, where: {problem: smtwtp}}
      figures:
        - &errors {<<: *figure, title: Error by rule with the plain jump, instances: *five, groups: *rules}
        - <<: *errors
          name: ortec
          title: The same on the ORTEC rosters
          instances: &ortec [ORTEC01, ORTEC02]
          x_range: [3000000, 180000000]  # The first rosters cost ten thousand times the optimum, and would flatten the rest.
    claims:
      - &on_five {<<: *claim, instances: *five}
      - {<<: *early, instances: *five}
      - *jump
      - &cut_off
        <<: *on_five
        title: It finds better rosters than a fixed cut-off
        versus: {control: fixed}
        published: a fixed cut-off is "not good enough"
      - {<<: *claim, title: "ORTEC: control finds better rosters in the same time", instances: *ortec}
      - {<<: *early, title: "ORTEC: it does so in the first tenth of that time", instances: *ortec}
      - {<<: *cut_off, title: "ORTEC: it finds better rosters than a fixed cut-off", instances: *ortec}
      - *conjecture
      - *early_too
