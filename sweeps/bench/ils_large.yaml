description: Iterated local search on 1,000 jobs, with the time that each run really took.
problem: smtwtp
algorithm: ils
instances: [random:1000-tf0.6-rdd0.4@1, random:1000-tf0.8-rdd0.8@1]
factors:
  algorithm.local_search: [interchange+insert, insert, dynasearch]
analysis:
  tables:
    - {kind: summary, by: local_search}
scales:
  smoke: {seeds: 1, budget.work: 20000000}
  quick: {seeds: 3, budget.seconds: 1}
