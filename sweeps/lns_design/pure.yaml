# T. Carchrae and J. C. Beck, Principles for the Design of Large Neighborhood Search, sections 7.6 and 8.1.
description: LNS with each neighbourhood on its own, beside plain CP search, on 20x20 and 40x40 instances.
problem: jobshop
seeds: 1
algorithm/portfolio: single
algorithm.fail_sequence: sawtooth
factors:
  algorithm: [lns, restart]  # restart is the paper's "texture with bounded backtracking"
  algorithm/neighborhood: [time_window, resource_load, random, cost_based]
tie: [algorithm/neighborhood, algorithm.neighborhood.ratio]

analysis:
  factors: [algorithm, neighborhood]  # The ratio only follows the neighbourhood.
  figures:
    - &figure-3
      kind: over_time
      name: figure-3
      title: "Figure 3: 20x20, neighbourhoods run independently"
      instances: &20x20 random:20x20@1..60
      groups: &methods
        <<: &neighborhoods
          Time window: {neighborhood: time_window}
          Cost based: {neighborhood: cost_based}
          Resource load: {neighborhood: resource_load}
          Random: {neighborhood: random}
        CP: {algorithm: restart}
      axis: linear
      published: Resource load is best, after a start that time window leads. Cost based is the worst LNS, and CP far worse.
    - &figure-4
      kind: over_time
      name: figure-4
      title: "Figure 4: 40x40, neighbourhoods run independently"
      instances: &40x40 random:40x40@1..60
      groups: *methods
      axis: linear
      published: Cost based leads for 400 of 1,200 s. Time window ends best, with random close. CP barely improves.

# The paper gives these results in words and plots, with no mean errors to compare.
claims:
  - &medium-cp
    title: "20x20: time window beats plain CP"
    kind: ordering
    instances: *20x20
    groups: *methods
    order: Time window < CP
  - &claim-2 {<<: *medium-cp, title: "20x20: resource load beats plain CP", order: Resource load < CP}
  - &claim-3 {<<: *medium-cp, title: "20x20: random beats plain CP", order: Random < CP}
  - &claim-4 {<<: *medium-cp, title: "20x20: cost based beats plain CP", order: Cost based < CP}
  - &medium-lns
    <<: *medium-cp
    title: "20x20: resource load beats time window, which beats cost based"
    groups: *neighborhoods
    order: Resource load < Time window < Cost based
  - &claim-6
    <<: *medium-lns
    title: "20x20: resource load beats random, which beats cost based"
    order: Resource load < Random < Cost based

  - &large-cp
    title: "40x40: time window beats plain CP"
    kind: ordering
    instances: *40x40
    groups: *methods
    order: Time window < CP
  - &claim-8 {<<: *large-cp, title: "40x40: resource load beats plain CP", order: Resource load < CP}
  - &claim-9 {<<: *large-cp, title: "40x40: random beats plain CP", order: Random < CP}
  - &claim-10 {<<: *large-cp, title: "40x40: cost based beats plain CP", order: Cost based < CP}
  - &large-lns
    <<: *large-cp
    title: "40x40: in the end time window beats random, which beats cost based"
    groups: *neighborhoods
    order: Time window < Random < Cost based
  - &claim-12 {<<: *large-lns, title: "40x40: in the end time window beats resource load", order: Time window < Resource load}
  - &large-early
    <<: *large-lns
    title: "40x40: early on, cost based leads time window"
    budget_share: 0.1667
    order: Cost based < Time window
    published: Cost based leads at 200 of 1,200 s
  - &claim-14 {<<: *large-early, title: "40x40: early on, cost based leads resource load", order: Cost based < Resource load}
  - &claim-15 {<<: *large-early, title: "40x40: early on, cost based leads random", order: Cost based < Random}

# Each size has the settings that the paper tuned for it (section 7.4). Instances follow its recipe.
scales:
  paper:
    algorithm.slice_seconds: 1
    grids:
      - &medium
        instances: random:20x20@1..60
        budget.seconds: 600
        algorithm.neighborhood.windows: 2
        factors: {algorithm.neighborhood.ratio: [null, 0.65, 0.45, null]}
      - &large
        instances: random:40x40@1..60
        budget.seconds: 1200
        algorithm.neighborhood.windows: 8
        factors: {algorithm.neighborhood.ratio: [null, 0.25, 0.25, null]}
  quick:  # A run holds at least 100 slices of the first length.
    grids:
      - {<<: *medium, instances: "random:20x20@1..8", budget.seconds: 1, algorithm.slice_seconds: 0.01}
      - {<<: *large, instances: "random:40x40@1..5", budget.seconds: 4, algorithm.slice_seconds: 0.03}
  smoke:
    instances: random:20x20@1..2
    budget.work: 4000
    algorithm.slice_seconds: 0.005
    algorithm.neighborhood.windows: 2
    factors: {algorithm.neighborhood.ratio: [null, 0.65, 0.45, null]}
  # One of the paper's seconds is 2,800 nodes on 20x20 and 125 on 40x40, and a neighbourhood is charged the 15 nodes
  # that it costs us, or on 20x20 also 700. docs/reproduction/lns_design.md says where these figures come from.
  matched:
    factors: {algorithm.keep: [order, links]}
    grids:
      - only_on: random:20x20@*
        instances: random:20x20@1..20
        budget.work: 1680000
        algorithm.slice_seconds: 0.028
        algorithm.neighborhood.windows: 2
        factors: {algorithm.neighborhood.ratio: [null, 0.65, 0.45, null], algorithm.setup_seconds: [0.00015, 0.007]}
      - only_on: random:40x40@*
        instances: random:40x40@1..12
        budget.work: 150000
        algorithm.slice_seconds: 0.00125
        algorithm.setup_seconds: 0.00015
        algorithm.neighborhood.windows: 8
        factors: {algorithm.neighborhood.ratio: [null, 0.25, 0.25, null]}
    analysis:
      factors: [algorithm, neighborhood, keep, setup_seconds]
      figures:
        - <<: *figure-3
          unit: 2800
          x_range: [0, 600]
          y_range: [0, 0.1]
          x_label: the paper's seconds
          each: &charges
            order: {keep: order, setup_seconds: 0.00015}
            links: {keep: links, setup_seconds: 0.00015}
            order, charged: {keep: order, setup_seconds: 0.007}
            links, charged: {keep: links, setup_seconds: 0.007}
        - <<: *figure-4
          unit: 125
          x_range: [0, 1200]
          x_label: the paper's seconds
          each: &readings {order: {keep: order}, links: {keep: links}}
    claims:
      - {<<: *medium-cp, each: *charges}
      - {<<: *claim-2, each: *charges}
      - {<<: *claim-3, each: *charges}
      - {<<: *claim-4, each: *charges}
      - {<<: *medium-lns, each: *charges}
      - {<<: *claim-6, each: *charges}
      - {<<: *large-cp, each: *readings}
      - {<<: *claim-8, each: *readings}
      - {<<: *claim-9, each: *readings}
      - {<<: *claim-10, each: *readings}
      - {<<: *large-lns, each: *readings}
      - {<<: *claim-12, each: *readings}
      - {<<: *large-early, each: *readings}
      - {<<: *claim-14, each: *readings}
      - {<<: *claim-15, each: *readings}
