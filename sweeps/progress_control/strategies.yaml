# Table 1 of the paper on progress control: see docs/algorithms/progress-control.md. Its five datasets are proprietary, so these
# are four-week rosters for about as many employees. The public ORTEC01 and ORTEC02 have the names and the size of two of its
# datasets, but we cannot know that they are the same data. Weighted tardiness tests its closing conjecture.
# A run records 50 descents, after the first and the 10 that set the period. The report replays the strategies on them.
# `ans` runs with two jumps. The plain one (marginal) leaves more to the descent, as the paper's does, so the paper's
# claims are about that. The default one (learned) finds better rosters.
description: Every strategy of progress control, replayed on descents that were recorded to their end.
algorithm.control: record
algorithm.iterations: 60
budget.work: 1000000000  # ample: a run ends with its last descent, and repeats on any machine

analysis:
  tables:
    - &table_1
      kind: strategies
      name: table-1
      title: "Table 1: the best strategy on each instance"
      where: &plain {problem: rostering, pricing: marginal}
      reference: &times [3, 6, 12, 25, 100, 400]  # The paper gives no T. An average descent lasts 25 periods.
      baseline: true
      # The paper counts 1,000 descents and gives no unit of time. Our scan has lost the last f, and the point in 10.9.
      published:
        - [instance, employees, horizon, startup, forgiveness, bad_stopped, bad_continued, good_stopped, good_continued,
           tries, time, decrease, 1000 x decrease per time]
        - [DataA, 12, null, null, null, 0, 318, 0, 682, 1.5, 1090, 243, 223]
        - [DataA, 12, 14, 3, 0, 315, 3, 586, 96, 10.1, 948, 426, 449]
        - [Data2, 8, null, null, null, 0, 476, 0, 524, 1.9, 3105, 14, 4.6]
        - [Data2, 8, 33, 3, 1, 470, 6, 478, 46, 22, 2122, 28, 13.2]
        - [Data1, 46, null, null, null, 0, 639, 0, 361, 2.7, 245, 10.9, 44]
        - [Data1, 46, 3, 2, 0, 639, 0, 239, 122, 8.2, 112, 14.6, 130]
        - [ORTEC1, 16, null, null, null, 0, 704, 0, 296, 3.4, 515, 503, 975]
        - [ORTEC1, 16, 46, 3, 2, 646, 58, 229, 67, 14.7, 459, 605, 1319]
        - [ORTEC2, 16, null, null, null, 0, 800, 0, 200, 4.8, 952, 324, 341]
        - [ORTEC2, 16, 33, null, 4, 748, 52, 116, 84, 11.9, 760, 472, 622]
    - &default_jump
      <<: *table_1
      name: default-jump
      title: The same with our default jump
      where: &default {problem: rostering, pricing: learned}
      published: null
    - &tardiness_table
      <<: *default_jump
      name: best-strategies
      title: The same on weighted tardiness
      where: {problem: smtwtp}
    - {kind: strategies, name: all-strategies, show: all}

claims:
  - &claim
    title: The best strategy gives more decrease per time
    kind: strategy
    where: *plain
    reference: *times
    measure: gain
    at_least: 1
    published: 1.35 to 2.95
  - {<<: *claim, title: It finds larger improvements, measure: decrease, published: 1.20 to 2.00}
  - <<: *claim
    title: It finds an improvement sooner
    measure: time
    at_least: null
    at_most: 1
    published: 0.46 to 0.89
  - {<<: *claim, title: It stops nine in ten bad descents, measure: bad_stopped, at_least: 0.9, published: 92% to 100%}
  - <<: *claim
    title: It stops most good descents too, and so takes at least twice the tries
    measure: good_stopped
    at_least: 0.5
    published: 58% to 91%, and 2.5 to 11.6 times the tries
  - <<: *claim
    title: It gains more than the best fixed cut-off
    measure: over_fixed
    published: a fixed cut-off is "not good enough"
  - {<<: *claim, title: Most strategies beat no control, measure: improving, at_least: 0.5, published: most}
  - {<<: *claim, title: "With our default jump too, the best strategy gives more decrease per time", where: *default}
  - <<: *claim
    title: On weighted tardiness too, the best strategy gives more decrease per time
    where: {problem: smtwtp}
    published: conjectured

scales:
  smoke:
    seeds: 2
    algorithm.iterations: 25
    grids:
      - {problem: rostering, algorithm: ans, algorithm.pricing: marginal, instances: ward:14x10x2@1}
  quick:
    seeds: 100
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
        instances: [suite:300@19, suite:300@38, suite:300@42, suite:300@86]  # of the classes that sweeps/ils uses
  paper:
    seeds: 200
    grids:
      - {<<: *rosters, instances: [Instance4..Instance7, Instance11]}
      - &ortec  # On these there is only a plain jump.
        problem: rostering
        algorithm: ans
        algorithm.pricing: marginal
        algorithm.rounds: 1
        instances: [ortec/ORTEC01.ros, ortec/ORTEC02.ros]
      - *tardiness
  matched:  # The paper's effort is a count of descents, 1,000 on each dataset, and 20 seeds give that many.
    grids:
      - {<<: *rosters, instances: &five [Instance4..Instance7, Instance11], seeds: 100}
      - {problem: rostering, algorithm: ans, algorithm.pricing: marginal, algorithm.rounds: 1, instances: *five, seeds: 200}
      - {<<: *ortec, seeds: 200}
      - {<<: *tardiness, instances: [wt100@19, wt100@38, wt100@42, wt100@86], seeds: 300, budget.target: best_known}
    analysis:
      tables: [*table_1, *default_jump, *tardiness_table]
      figures:
        - {kind: descents, name: descents, title: Recorded descents with the plain jump, where: *plain}
