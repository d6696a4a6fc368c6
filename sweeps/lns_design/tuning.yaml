# T. Carchrae and J. C. Beck, Principles for the Design of Large Neighborhood Search, section 7.4.
description: How often, and by how much, 21 sizes of LNS neighbourhood improve the same solutions.
problem: jobshop
seeds: 1
algorithm: lns_tuning

analysis:
  tables:
    - &table-1
      kind: utility
      name: table-1
      title: "Table I: 20x20"
      instances: &20x20 random:20x20@1..60
      published: &utilities-1
        time_window 2: {probability: 0.24, average: 10.70, utility: 2.57}
        random 45%: {probability: 0.21, average: 8.25, utility: 1.73}
        resource_load 65%: {probability: 0.21, average: 8.16, utility: 1.71}
        cost_based: {probability: 0.15, average: 11.30, utility: 1.70}
        resource_load 45%: {probability: 0.15, average: 9.09, utility: 1.36}
        random 25%: {probability: 0.16, average: 6.34, utility: 1.01}
        resource_load 85%: {probability: 0.10, average: 9.03, utility: 0.90}
        time_window 4: {probability: 0.12, average: 7.23, utility: 0.87}
        resource_load 25%: {probability: 0.08, average: 6.02, utility: 0.48}
        random 85%: {probability: 0.06, average: 7.71, utility: 0.46}
        time_window 6: {probability: 0.09, average: 4.25, utility: 0.38}
        random 65%: {probability: 0.08, average: 3.79, utility: 0.30}
        time_window 8: {probability: 0.08, average: 3.21, utility: 0.26}
        time_window 10: {probability: 0.07, average: 3.07, utility: 0.21}
        time_window 12: {probability: 0.07, average: 2.90, utility: 0.20}
        time_window 14: {probability: 0.06, average: 2.67, utility: 0.16}
        time_window 16: {probability: 0.05, average: 2.57, utility: 0.13}
        time_window 18: {probability: 0.04, average: 2.27, utility: 0.09}
        random 5%: {probability: 0.03, average: 2.21, utility: 0.07}
        time_window 20: {probability: 0.03, average: 1.93, utility: 0.06}
        resource_load 5%: {probability: 0.02, average: 1.71, utility: 0.03}
    - &table-2
      kind: utility
      name: table-2
      title: "Table II: 40x40"
      instances: &40x40 random:40x40@1..60
      published: &utilities-2  # The paper leaves out three of the 21.
        cost_based: {probability: 0.45, average: 6.46, utility: 2.91}
        time_window 8: {probability: 0.13, average: 3.05, utility: 0.40}
        time_window 10: {probability: 0.12, average: 3.05, utility: 0.37}
        time_window 12: {probability: 0.11, average: 3.17, utility: 0.35}
        resource_load 25%: {probability: 0.11, average: 2.90, utility: 0.32}
        time_window 6: {probability: 0.11, average: 2.66, utility: 0.29}
        time_window 14: {probability: 0.09, average: 3.02, utility: 0.27}
        time_window 4: {probability: 0.08, average: 2.29, utility: 0.18}
        time_window 16: {probability: 0.07, average: 2.38, utility: 0.17}
        random 25%: {probability: 0.07, average: 2.32, utility: 0.16}
        time_window 18: {probability: 0.06, average: 2.35, utility: 0.14}
        resource_load 45%: {probability: 0.07, average: 1.71, utility: 0.12}
        time_window 20: {probability: 0.05, average: 2.18, utility: 0.11}
        resource_load 5%: {probability: 0.05, average: 1.94, utility: 0.10}
        time_window 2: {probability: 0.04, average: 1.63, utility: 0.07}
        resource_load 65%: {probability: 0.03, average: 1.36, utility: 0.04}
        random 5%: {probability: 0.02, average: 1.43, utility: 0.03}
        random 65%: {probability: 0.02, average: 1.00, utility: 0.02}

claims:
  - &medium
    title: "20x20: 2 is the best number of time windows"
    kind: best_trial
    instances: *20x20
    trial: time_window 2
    among: time_window
    published: utility 2.57, then 0.87
  - &claim-2
    <<: *medium
    title: "20x20: 65% is the best share of machines"
    trial: resource_load 65%
    among: resource_load
    published: utility 1.71, then 1.36
  - &claim-3
    <<: *medium
    title: "20x20: 45% is the best share of random operations"
    trial: random 45%
    among: random
    published: utility 1.73, then 1.01
  - &claim-4
    <<: *medium
    title: "20x20: two time windows have the highest utility of all"
    among: null
    published: utility 2.57, then 1.73
  - &claim-5
    <<: *medium
    title: "20x20: cost based has the highest average improvement"
    trial: cost_based
    among: null
    measure: average
    published: 11.30, then 10.70
  - &spread  # We read "matters" as a factor of two.
    title: "20x20: the number of time windows matters to one slice's utility"
    kind: trial_spread
    instances: *20x20
    among: time_window
    times: 2
    published: 0.06 to 2.57
  - &claim-7
    <<: *spread
    title: "20x20: the share of machines matters to one slice's utility"
    among: resource_load
    published: 0.03 to 1.71
  - &claim-8
    <<: *spread
    title: "20x20: the share of random operations matters to one slice's utility"
    among: random
    published: 0.07 to 1.73
  - &ranks
    title: "20x20: the utilities' rank correlation with Table I is at least 0.5"
    kind: trial_ranks
    instances: *20x20
    table: *utilities-1
    at_least: 0.5

  - &large
    title: "40x40: cost based has the highest utility"
    kind: best_trial
    instances: *40x40
    trial: cost_based
    published: 2.91, then 0.40
  - &claim-11
    <<: *large
    title: "40x40: cost based is the most likely to improve"
    measure: probability
    published: 0.45, then 0.13
  - &claim-12
    <<: *large
    title: "40x40: cost based has the highest average improvement"
    measure: average
    published: 6.46, then 3.17
  - &claim-13
    <<: *large
    title: "40x40: 8 is the best number of time windows"
    trial: time_window 8
    among: time_window
    published: utility 0.40, then 0.37
  - &claim-14
    <<: *large
    title: "40x40: 25% is the best share of machines"
    trial: resource_load 25%
    among: resource_load
    published: utility 0.32, then 0.12
  - &claim-15
    <<: *large
    title: "40x40: 25% is the best share of random operations"
    trial: random 25%
    among: random
    published: utility 0.16, then 0.03
  - &claim-16
    <<: *ranks
    title: "40x40: the utilities' rank correlation with Table II is at least 0.5"
    instances: *40x40
    table: *utilities-2

scales:
  smoke:
    instances: random:20x20@1..2
    budget.work: 15000
    algorithm.slice_seconds: 0.002
  quick:  # About 30 rounds a run, where the paper has 85.
    grids:
      - {instances: "random:20x20@1..6", budget.seconds: 7, algorithm.slice_seconds: 0.01}
      - {instances: "random:40x40@1..5", budget.seconds: 20, algorithm.slice_seconds: 0.03}
  paper:
    instances: ["random:20x20@1..60", "random:40x40@1..60"]  # by the paper's recipe
    budget.seconds: 1800
    algorithm.slice_seconds: 1
  # One of the paper's seconds is 2,800 nodes on 20x20 and 125 on 40x40, and a neighbourhood is charged the 15 nodes
  # that it costs us, or on 20x20 also 700. docs/reproduction/lns_design.md says where these figures come from.
  matched:
    factors: {algorithm.keep: [order, links]}
    grids:
      - only_on: random:20x20@*
        instances: random:20x20@1..30
        budget.work: 5040000
        algorithm.slice_seconds: 0.028
        factors: {algorithm.setup_seconds: [0.00015, 0.007]}
      - only_on: random:40x40@*
        instances: random:40x40@1..60
        budget.work: 225000
        algorithm.slice_seconds: 0.00125
        algorithm.setup_seconds: 0.00015
    analysis:
      tables:
        - <<: *table-1
          each: &charges
            order: {keep: order, setup_seconds: 0.00015}
            links: {keep: links, setup_seconds: 0.00015}
            order, charged: {keep: order, setup_seconds: 0.007}
            links, charged: {keep: links, setup_seconds: 0.007}
        - <<: *table-2
          each: &readings {order: {keep: order}, links: {keep: links}}
    claims:
      - {<<: *medium, each: *charges}
      - {<<: *claim-2, each: *charges}
      - {<<: *claim-3, each: *charges}
      - {<<: *claim-4, each: *charges}
      - {<<: *claim-5, each: *charges}
      - {<<: *spread, each: *charges}
      - {<<: *claim-7, each: *charges}
      - {<<: *claim-8, each: *charges}
      - {<<: *ranks, each: *charges}
      - {<<: *large, each: *readings}
      - {<<: *claim-11, each: *readings}
      - {<<: *claim-12, each: *readings}
      - {<<: *claim-13, each: *readings}
      - {<<: *claim-14, each: *readings}
      - {<<: *claim-15, each: *readings}
      - {<<: *claim-16, each: *readings}
