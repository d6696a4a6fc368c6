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

# The report has an ANOVA for each neighbourhood. The paper argues for these effects, and measures only those of size.
claims:
  - &growth
    title: Time windows do better when they grow (section 5)
    kind: ordering
    where: {neighborhood: time_window}
    by: neighborhood.grow
    order: true < false
  - {<<: *growth, title: Resource load does better when it grows (section 5), where: {neighborhood: resource_load}}
  - {<<: *growth, title: Cost based does better when it grows (section 4), where: {neighborhood: cost_based}}
  - title: The first number of time windows matters (section 7.4)
    kind: significant
    where: {neighborhood: time_window, neighborhood.grow: true}
    term: neighborhood.windows
    published: utility from 0.06 to 2.57 on 20x20
  - title: The first share of machines matters (section 7.4)
    kind: significant
    where: {neighborhood: resource_load, neighborhood.grow: true}
    term: neighborhood.ratio
    published: utility from 0.03 to 1.71 on 20x20
  - title: The share of random operations matters (section 7.4)
    kind: significant
    where: {neighborhood: random, neighborhood.grow: false}
    term: neighborhood.ratio
    published: utility from 0.07 to 1.73 on 20x20
