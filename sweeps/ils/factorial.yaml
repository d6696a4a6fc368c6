# M. den Besten, T. Stützle and M. Dorigo (2001), Design of Iterated Local Search Algorithms, sections 2 and 4.
# The paper tunes one part at a time, though it expects the parts to interact. This crosses them.
description: The four parts of iterated local search, fully crossed, by their error after a short budget.
problem: smtwtp
algorithm: ils
instances: [suite:150@19, suite:150@38, suite:150@42, suite:150@86]  # of the same classes as the paper's four
factors:
  algorithm.construction: [edd, mdd, au]
  algorithm.local_search: [interchange+insert, dynasearch+insert, insert+interchange, insert+dynasearch, dynasearch]
  algorithm.perturbation: [insert, interchange]
  algorithm.strength: [3, 12, variable]
  algorithm.acceptance: [better, random_walk, backtrack]

scales:
  smoke:
    instances: suite:50@41..42
    seeds: 2
    budget.work: 500000
    factors:
      algorithm.construction: [edd, au]
      algorithm.local_search: [interchange+insert, insert+interchange]
      algorithm.strength: [3, 12]
      algorithm.acceptance: [better, random_walk]
  quick: {seeds: 3, budget.seconds: 0.02}
  paper:
    instances: [wt100@19, wt100@38, wt100@42, wt100@86]
    seeds: 25
    budget.seconds: 0.02  # short, since with a long budget nearly every run ends with no error
    budget.target: best_known
  matched:  # local_search.yaml has the clock, and ils_variants.yaml the choice of instances.
    instances: [wt100@19, wt100@38, wt100@42, wt100@86, wt100@46, wt100@66, wt100@67, wt100@94, wt100@96, wt100@122]
    seeds: 30
    budget.work: 17000000  # the 10 s of Table 2
    budget.target: best_known
    analysis:
      tables: [{kind: anova}]

analysis:
  tables:
    - {kind: anova}
    - {kind: cells, best: 10, worst: 5}
  figures:
    - {kind: interaction, by: [local_search, perturbation]}
    - {kind: interaction, by: [strength, acceptance]}

claims:
  - {title: The local search and the kind of perturbation interact, kind: significant, term: "local_search:perturbation"}
  - {title: The strength and the acceptance criterion interact, kind: significant, term: "strength:acceptance"}
  - {title: The local search and the acceptance criterion interact, kind: significant, term: "local_search:acceptance"}
  - title: Before a descent by interchange, it is better to perturb by insert
    kind: ordering
    by: perturbation
    where: {local_search: [interchange+insert, dynasearch+insert, dynasearch]}
    order: insert < interchange
  - title: Before a descent by insert, it is better to perturb by interchange
    kind: ordering
    by: perturbation
    where: {local_search: [insert+interchange, insert+dynasearch]}
    order: interchange < insert
  - {title: The construction matters early in the search, kind: significant, term: construction, budget_share: 0.1}
