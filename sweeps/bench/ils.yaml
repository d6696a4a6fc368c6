description: Iterated local search on the OR-Library's 375 weighted tardiness instances, beside CP-SAT on six of them.
problem: smtwtp

analysis:
  target: 0
  tables:
    - {kind: summary, by: algorithm}

scales:
  smoke:
    instances: suite:10@41..42
    seeds: 2
    grids:
      - {algorithm: ils, budget.work: 100000}
      - {algorithm: cpsat, budget.work: 20}
  quick:
    instances: [suite:40@38, suite:40@86, suite:50@38, suite:50@86, suite:100@38, suite:100@86]
    seeds: 2
    budget.seconds: 10
    factors:
      algorithm: [ils, cpsat]
  paper:
    budget.seconds: 10
    budget.target: best_known
    grids:
      - {algorithm: ils, instances: [wt40, wt50, wt100], seeds: 5, factors: {algorithm.pivot: [best, first]}}
      - algorithm: cpsat
        instances: &sample [wt40@38, wt40@86, wt50@38, wt50@86, wt100@38, wt100@86]
        seeds: 1
    analysis:
      response: cpu_seconds
      tables:
        - {kind: solve_times, name: wt40, by: pivot, instances: wt40@1..125}
        - {kind: solve_times, name: wt50, by: pivot, instances: wt50@1..125}
        - {kind: solve_times, name: wt100, by: pivot, instances: wt100@1..125}
        - {kind: summary, name: sample, instances: *sample}
        - {kind: instances, name: sample-costs, instances: *sample, response: relative_error, show: mean}
    claims:
      - title: Every run reaches the best known value
        kind: bound
        value: found
        count: runs
        of: &ils {algorithm: ils, pivot: best}
        at_least: 1875
      - {title: The mean time on wt100 is at most 0.10 s, kind: bound, of: *ils, instances: wt100@1..125, at_most: 0.1}
