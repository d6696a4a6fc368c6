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
    - kind: summary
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
    groups:
      insert last: {local_search: [interchange+insert, dynasearch+insert]}
      insert first: {local_search: [insert+interchange, insert+dynasearch]}
    order: insert last < insert first
  - &dynasearch_alone
    title: Dynasearch alone is worse than the pairs
    kind: ordering
    groups:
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
      - <<: *dynasearch_alone
        title: At the end of the budget, dynasearch alone has the higher error (Table 2)
        response: relative_error
        # All but the instances with a best value of 0, where a miss would swamp the mean.
        instances: [wt100@1..50, wt100@56..75, wt100@81..100, wt100@107, wt100@109, wt100@111..125]
        published: 0.0032% against 0.0848%
