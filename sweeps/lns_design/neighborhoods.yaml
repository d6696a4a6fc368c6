# The design principles of T. Carchrae and J. C. Beck, Principles for the Design of Large Neighborhood Search,
# in a factorial study that the paper does not have.
description: For each LNS neighbourhood, its own parameters crossed with growth and the fail limit.
problem: jobshop
algorithm: lns
algorithm/portfolio: single
factors:  # A key multiplies only the cells of the neighbourhoods that have it.
  algorithm/neighborhood: [time_window, resource_load, random, cost_based]
  algorithm.neighborhood.windows: [2, 8]
  algorithm.neighborhood.overlap: [0, 0.5]
  algorithm.neighborhood.ratio: [0.25, 0.65]
  algorithm.neighborhood.shift: [1, 4]
  algorithm.neighborhood.grow: [false, true]
  algorithm.fail_limit: [10, 100]

# The report has an ANOVA for each neighbourhood. The paper argues for growth, and does not measure it.
claims:
  - &growth
    title: Time windows do better when they grow (section 5)
    kind: ordering
    where: {neighborhood: time_window}
    by: neighborhood.grow
    order: true < false
  - &claim-2 {<<: *growth, title: Resource load does better when it grows (section 5), where: {neighborhood: resource_load}}
  - &claim-3 {<<: *growth, title: Cost based does better when it grows (section 4), where: {neighborhood: cost_based}}

scales:
  smoke:
    instances: random:8x8@1..2
    seeds: 1
    budget.work: 500
    algorithm.slice_seconds: 0.001
    algorithm.neighborhood.overlap: 0.5
    algorithm.neighborhood.shift: 1
  quick:
    instances: random:20x20@1..3
    seeds: 2
    budget.seconds: 0.55
    algorithm.slice_seconds: 0.01
  paper:
    seeds: 1
    algorithm.slice_seconds: 1
    factors:
      algorithm.neighborhood.windows: [2, 4, 8, 16]
      algorithm.neighborhood.overlap: [0, 0.5, 0.75]
      algorithm.neighborhood.ratio: [0.05, 0.25, 0.45, 0.65]
      algorithm.fail_limit: [10, 100, 1000]
    grids:
      - {instances: "random:20x20@1..60", budget.seconds: 600}
      - {instances: "random:40x40@1..60", budget.seconds: 1200}
  # The clock is that of lns_design/pure. The paper has no such grid, so two levels of each factor do.
  matched:
    seeds: 1
    algorithm.setup_seconds: 0.00015
    factors: {algorithm.keep: [order, links]}
    grids:
      - {only_on: "random:20x20@*", instances: "random:20x20@1..2", budget.work: 1680000, algorithm.slice_seconds: 0.028}
      - {only_on: "random:40x40@*", instances: "random:40x40@1..2", budget.work: 150000, algorithm.slice_seconds: 0.00125}
    claims:
      - {<<: *growth, each: &readings {order: {keep: order}, links: {keep: links}}}
      - {<<: *claim-2, each: *readings}
      - {<<: *claim-3, each: *readings}
