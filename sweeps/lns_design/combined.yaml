# T. Carchrae and J. C. Beck, Principles for the Design of Large Neighborhood Search, sections 7.7 and 8.2.
description: LNS with four portfolios of neighbourhoods, beside each neighbourhood alone, on 20x20 and 40x40 instances.
problem: jobshop
seeds: 1
algorithm: lns
factors:
  algorithm/neighborhood: [time_window, resource_load, random, cost_based, all]
  algorithm/portfolio: [single, adaptive_runtime, adaptive_probability, random_choice]
  algorithm.portfolio.schedule: [static, doubling]
tie: [algorithm/neighborhood, algorithm.neighborhood.ratio]
exclude:
  - {algorithm/neighborhood: all, algorithm/portfolio: single}
  - algorithm/neighborhood: [time_window, resource_load, random, cost_based]
    algorithm/portfolio: [adaptive_runtime, adaptive_probability, random_choice]

analysis:
  factors: [neighborhood, portfolio, portfolio.schedule]  # The ratio only follows the neighbourhood.
  tables:
    - &table-3
      kind: share_of_best
      name: table-3
      title: "Table III: 20x20, share of best solutions"
      instances: &20x20 random:20x20@1..60
      groups: &methods
        <<: &pure
          Time window: {neighborhood: time_window}
          Cost based: {neighborhood: cost_based}
          Resource load: {neighborhood: resource_load}
          Random: {neighborhood: random}
        AdaptR-double: {portfolio: adaptive_runtime, portfolio.schedule: doubling}
        AdaptR-static: &static {portfolio: adaptive_runtime, portfolio.schedule: static}
        AdaptP: &adaptp {portfolio: adaptive_probability}
        RandP: &randp {portfolio: random_choice}
      at: &sixths [0.16666666666667, 0.33333333333333, 0.5, 0.66666666666667, 0.83333333333333, 1]
      published:
        - [cell, 100 s, 200 s, 300 s, 400 s, 500 s, 600 s]
        - [Time window, 6.7%, 1.7%, 3.3%, 3.3%, 1.7%, 1.7%]
        - [Cost based, 1.7%, 0.0%, 0.0%, 0.0%, 0.0%, 0.0%]
        - [Resource load, 25.0%, 26.7%, 20.0%, 20.0%, 23.3%, 25.0%]
        - [Random, 1.7%, 1.7%, 1.7%, 3.3%, 1.7%, 1.7%]
        - [AdaptR-double, 1.7%, 1.7%, 0.0%, 0.0%, 0.0%, 0.0%]
        - [AdaptR-static, 8.3%, 13.3%, 20.0%, 18.3%, 18.3%, 18.3%]
        - [AdaptP, 30.0%, 35.0%, 40.0%, 35.0%, 38.3%, 40.0%]
        - [RandP, 31.7%, 25.0%, 20.0%, 21.7%, 20.0%, 15.0%]
    - &table-4
      kind: share_of_best
      name: table-4
      title: "Table IV: 40x40, share of best solutions"
      instances: &40x40 random:40x40@1..60
      groups: *methods
      at: *sixths
      published:
        - [cell, 200 s, 400 s, 600 s, 800 s, 1000 s, 1200 s]
        - [Time window, 0.0%, 5.0%, 18.3%, 38.3%, 68.3%, 80.0%]
        - [Cost based, 71.7%, 26.7%, 8.3%, 0.0%, 0.0%, 0.0%]
        - [Resource load, 0.0%, 0.0%, 0.0%, 0.0%, 0.0%, 0.0%]
        - [Random, 0.0%, 13.3%, 13.3%, 5.0%, 1.7%, 0.0%]
        - [AdaptR-double, 3.3%, 0.0%, 0.0%, 0.0%, 0.0%, 0.0%]
        - [AdaptR-static, 6.7%, 13.3%, 5.0%, 3.3%, 0.0%, 0.0%]
        - [AdaptP, 18.3%, 35.0%, 45.0%, 45.0%, 28.3%, 20.0%]
        - [RandP, 1.7%, 8.3%, 11.7%, 11.7%, 3.3%, 3.3%]
  figures:
    - &figure-5
      kind: over_time
      name: figure-5
      title: "Figure 5: 20x20, combined neighbourhoods"
      instances: *20x20
      groups: *methods
      axis: linear
      published: AdaptR-static, AdaptP and RandP keep up with the best neighbourhood. AdaptR-double is a little behind.
    - &figure-6
      kind: over_time
      name: figure-6
      title: "Figure 6: 40x40, combined neighbourhoods"
      instances: *40x40
      groups: *methods
      axis: linear
      published: After an early lead of cost based, AdaptP leads until 800 of 1,200 s, and then time window.

# The paper gives no mean errors to compare. We read "competitive" as at most half a percentage point behind.
claims:
  - &competitive
    title: "20x20: AdaptP is competitive with the best pure neighbourhood"
    kind: competitive
    instances: *20x20
    groups: {<<: *pure, AdaptP: *adaptp}
    level: AdaptP
    margin: 0.005
  - &claim-2
    <<: *competitive
    title: "20x20: AdaptR-static is competitive with the best pure neighbourhood"
    groups: {<<: *pure, AdaptR-static: *static}
    level: AdaptR-static
  - &claim-3
    <<: *competitive
    title: "20x20: RandP is competitive with the best pure neighbourhood"
    groups: {<<: *pure, RandP: *randp}
    level: RandP
  - &claim-4
    title: "20x20: at 65 of 600 s, AdaptR-static, AdaptP and RandP together beat every pure neighbourhood"
    kind: best_level
    instances: *20x20
    groups:
      <<: *pure
      Combined:
        algorithm: lns
        portfolio: [adaptive_runtime, adaptive_probability, random_choice]
        portfolio.schedule: static
    level: Combined
    budget_share: 0.1083
    published: some synergy from 50 to 80 s
  - &medium-order
    title: "20x20: doubling rounds do worse than static ones"
    kind: ordering
    instances: *20x20
    groups: *methods
    order: AdaptR-static < AdaptR-double
  - &claim-6 {<<: *medium-order, title: "20x20: AdaptP beats AdaptR-double", order: AdaptP < AdaptR-double}
  - &claim-7
    title: "20x20: AdaptR-static, AdaptP or RandP has the best solution on over 70% of the instances"
    kind: bound
    instances: *20x20
    groups: *methods
    value: matches
    count: share
    of: {group: [AdaptR-static, AdaptP, RandP]}
    versus: {group: [Time window, Cost based, Resource load, Random, AdaptR-double]}
    at_least: 0.7
    published: 73.3% in Table III

  - &large-order
    title: "40x40: AdaptP beats AdaptR-static, which beats AdaptR-double"
    kind: ordering
    instances: *40x40
    groups: *methods
    order: AdaptP < AdaptR-static < AdaptR-double
  - &claim-9
    <<: *large-order
    title: "40x40: AdaptP beats RandP, which beats AdaptR-double"
    order: AdaptP < RandP < AdaptR-double
  - &claim-10
    <<: *large-order
    title: "40x40: early on, cost based leads AdaptP"
    budget_share: 0.1667
    order: Cost based < AdaptP
    published: best on 71.7% and 18.3% at 200 s
  - &claim-11
    <<: *large-order
    title: "40x40: halfway, AdaptP leads time window"
    budget_share: 0.5
    order: AdaptP < Time window
    published: best on 45.0% and 18.3% at 600 s
  - &claim-12
    <<: *large-order
    title: "40x40: in the end time window beats AdaptP, which beats cost based"
    order: Time window < AdaptP < Cost based
    published: best on 80.0%, 20.0% and 0.0% at 1,200 s
  - &claim-13
    <<: *competitive
    title: "40x40: AdaptP is competitive with the best pure neighbourhood"
    instances: *40x40

# Each size has the settings that the paper tuned for it (section 7.4). Instances follow its recipe.
scales:
  paper:
    algorithm.slice_seconds: 1
    grids:
      - &medium
        instances: random:20x20@1..60
        budget.seconds: 600
        algorithm.neighborhood: &medium-sizes
          {windows: 2, time_window.windows: 2, resource_load.ratio: 0.65, random.ratio: 0.45}
        factors: &medium-ratios {algorithm.neighborhood.ratio: [null, 0.65, 0.45, null, null]}
      - &large
        instances: random:40x40@1..60
        budget.seconds: 1200
        algorithm.neighborhood: &large-sizes
          {windows: 8, time_window.windows: 8, resource_load.ratio: 0.25, random.ratio: 0.25}
        factors: &large-ratios {algorithm.neighborhood.ratio: [null, 0.25, 0.25, null, null]}
  quick:  # A run holds at least 100 slices of the first length.
    grids:
      - {<<: *medium, instances: "random:20x20@1..6", budget.seconds: 1, algorithm.slice_seconds: 0.01}
      - {<<: *large, instances: "random:40x40@1..4", budget.seconds: 3, algorithm.slice_seconds: 0.03}
  smoke:
    instances: random:20x20@1..2
    budget.work: 4000
    algorithm.slice_seconds: 0.002
    algorithm.neighborhood: *medium-sizes
    factors: *medium-ratios
  # One of the paper's seconds is 2,800 nodes on 20x20 and 125 on 40x40, and a neighbourhood is charged the 15 nodes
  # that it costs us, or on 20x20 also 700. docs/reproduction/lns_design.md says where these figures come from.
  matched:
    factors: {algorithm.keep: [order, links]}
    grids:
      - only_on: random:20x20@*
        instances: random:20x20@1..20
        budget.work: 1680000
        algorithm.slice_seconds: 0.028
        algorithm.neighborhood: *medium-sizes
        factors: {<<: *medium-ratios, algorithm.setup_seconds: [0.00015, 0.007]}
      - only_on: random:40x40@*
        instances: random:40x40@1..12
        budget.work: 150000
        algorithm.slice_seconds: 0.00125
        algorithm.setup_seconds: 0.00015
        algorithm.neighborhood: *large-sizes
        factors: *large-ratios
    analysis:
      factors: [neighborhood, portfolio, portfolio.schedule, keep, setup_seconds]
      figures:
        - <<: *figure-5
          unit: 2800
          x_range: [0, 600]
          y_range: [0, 0.1]
          x_label: the paper's seconds
          each: &charges
            order: {keep: order, setup_seconds: 0.00015}
            links: {keep: links, setup_seconds: 0.00015}
            order, charged: {keep: order, setup_seconds: 0.007}
            links, charged: {keep: links, setup_seconds: 0.007}
        - <<: *figure-6
          unit: 125
          x_range: [0, 1200]
          x_label: the paper's seconds
          each: &readings {order: {keep: order}, links: {keep: links}}
      tables:
        - {<<: *table-3, unit: 2800, each: *charges}
        - {<<: *table-4, unit: 125, each: *readings}
    claims:
      - {<<: *competitive, each: *charges}
      - {<<: *claim-2, each: *charges}
      - {<<: *claim-3, each: *charges}
      - {<<: *claim-4, each: *charges}
      - {<<: *medium-order, each: *charges}
      - {<<: *claim-6, each: *charges}
      - {<<: *claim-7, each: *charges}
      - {<<: *large-order, each: *readings}
      - {<<: *claim-9, each: *readings}
      - {<<: *claim-10, each: *readings}
      - {<<: *claim-11, each: *readings}
      - {<<: *claim-12, each: *readings}
      - {<<: *claim-13, each: *readings}
