# M. den Besten, T. Stützle and M. Dorigo (2001), Design of Iterated Local Search Algorithms, Table 2 and Figure 1.
# On the published instances a run stops at the best known value, and the claims compare the time that this took.
# Generated instances have no such value, so there they compare the error at the end of a short budget.
description: Iterated local search with five local searches, each perturbed by six moves of the other kind.
problem: smtwtp
algorithm: ils
algorithm.strength: 6
instances: [suite:150@19, suite:150@38, suite:150@42, suite:150@86]  # of the same classes as the paper's four
factors:
  algorithm.local_search: [interchange+insert, dynasearch+insert, insert+interchange, insert+dynasearch, dynasearch]
  algorithm.perturbation: [insert, insert, interchange, interchange, insert]
tie:
  - [algorithm.local_search, algorithm.perturbation]

analysis:
  target: 0
  factors: [local_search]  # The perturbation follows from it.
  tables:
    - &table
      kind: summary
      name: table-2
      title: "Table 2: iterated local search by local search"
      by: local_search
      published:
        interchange+insert: {error: 0.000006, found: 116, time_to_best: 1.95}
        dynasearch+insert: {error: 0.000019, found: 109, time_to_best: 2.62}
        insert+interchange: {error: 0.000057, found: 107, time_to_best: 2.79}
        insert+dynasearch: {error: 0.000046, found: 107, time_to_best: 2.97}
        dynasearch: {error: 0.000848, found: 79, time_to_best: 5.02}
  figures:
    - &figure {kind: runtime, title: "Figure 1: run-time distributions by local search", by: local_search, name: figure-1-19, instances: suite:150@19}
    - {<<: *figure, name: figure-1-38, instances: suite:150@38}
    - {<<: *figure, name: figure-1-42, instances: suite:150@42}
    - {<<: *figure, name: figure-1-86, instances: suite:150@86}

claims:
  - &insert_last
    title: The pairs that end with insert beat those that start with it
    kind: ordering
    groups: &ends
      insert last: {local_search: [interchange+insert, dynasearch+insert]}
      insert first: {local_search: [insert+interchange, insert+dynasearch]}
    order: insert last < insert first
  - &dynasearch_alone
    title: Dynasearch alone is worse than the pairs
    kind: ordering
    groups: &alone
      pairs: {local_search: [interchange+insert, dynasearch+insert, insert+interchange, insert+dynasearch]}
      dynasearch: {local_search: dynasearch}
    order: pairs < dynasearch
  - &depends
    title: How the local searches compare depends on the instance
    kind: significant
    by: [local_search, instance]
    term: "local_search:instance"
    block: none

scales:
  smoke: {seeds: 2, budget.work: 5000000}
  quick: {seeds: 25, budget.seconds: 0.1}
  paper:
    budget.seconds: 10
    budget.target: best_known
    grids:
      - {instances: wt100, seeds: 1}
      - {instances: &four [wt100@19, wt100@38, wt100@42, wt100@86], seeds: 25}
    analysis:
      response: cpu_seconds
      figures:
        - {<<: *figure, name: figure-1-19, instances: wt100@19}
        - {<<: *figure, name: figure-1-38, instances: wt100@38}
        - {<<: *figure, name: figure-1-42, instances: wt100@42}
        - {<<: *figure, name: figure-1-86, instances: wt100@86}
    claims:
      - {<<: *insert_last, instances: *four}
      - {<<: *dynasearch_alone, instances: *four}
      - {<<: *depends, instances: *four}
      - &higher_error
        <<: *dynasearch_alone
        title: At the end of the budget, dynasearch alone has the higher error (Table 2)
        response: relative_error
        # All but the instances with a best value of 0, where a miss would swamp the mean.
        instances: [wt100@1..50, wt100@56..75, wt100@81..100, wt100@107, wt100@109, wt100@111..125]
        published: 0.0032% against 0.0848%
  # A matched second is 1,700,000 steps: see local_search.yaml. The paper names four of its ten hard instances. The other
  # six are those that no descent of Table 1 solves and whose mean work in ils/final is nearest to the four's geometric mean.
  matched:
    budget.work: 170000000  # 100 s. Table 2 is read off after 10.
    budget.target: best_known
    grids:
      - {instances: wt100, seeds: 5}
      - {instances: &ten [wt100@19, wt100@38, wt100@42, wt100@86, wt100@46, wt100@66, wt100@67, wt100@94, wt100@96, wt100@122], seeds: 400}
      - {instances: *ten, seeds: 1000, exclude: [{algorithm.local_search: dynasearch}]}
    analysis:
      response: work
      unsolved: measured
      tables:
        - {<<: *table, cutoff: 17000000, unit: 1700000}
        - {kind: instance_ratios, name: by-instance, title: Work to the best known value, by: local_search, instances: *ten}
      figures:
        - &matched
          <<: *figure
          title: "Figure 1: instance 19"
          name: figure-1-19
          instances: wt100@19
          unit: 1700000
          x_label: matched seconds
          x_range: [0.01, 100]
        - {<<: *matched, title: "Figure 1: instance 38", name: figure-1-38, instances: wt100@38}
        - {<<: *matched, title: "Figure 1: instance 42", name: figure-1-42, instances: wt100@42}
        - {<<: *matched, title: "Figure 1: instance 86", name: figure-1-86, instances: wt100@86}
    claims:
      - title: The pairs that end with insert beat those that start with it on most hard instances
        kind: instance_count
        instances: *ten
        groups: *ends
        order: insert last < insert first
        at_least: 6
        published: yes, with exceptions
      - <<: *insert_last
        title: Instance 42 is an exception
        instances: wt100@42
        order: insert first < insert last
      - <<: *insert_last
        title: The pairs that end with insert solve more instances in 10 s (Table 2)
        response: solved
        cutoff: 17000000
        order: insert first < insert last
        published: 112.5 against 107
      - title: Dynasearch alone is worse than the pairs on most hard instances
        kind: instance_count
        instances: *ten
        groups: *alone
        order: pairs < dynasearch
        at_least: 6
        published: most
      - {<<: *higher_error, title: "After 10 s, dynasearch alone has the higher error (Table 2)", cutoff: 17000000}
      - {title: No local search is the best on every hard instance, kind: no_best_level, by: local_search, instances: *ten}
