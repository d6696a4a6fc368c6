description: Alternating neighbourhood search beside CP-SAT, on Curtois and Qu's rosters at 30 CPU seconds and ORTEC's at 60.
problem: rostering
seeds: 1

analysis:
  factors: [algorithm, pricing, escape, parameters.linearization_level]
  tables:
    - kind: instances
      show: best
      groups:
        ans with escape: {algorithm: ans, escape: lagrangian}
        ans: &ans {algorithm: ans, pricing: learned, escape: none}
        plain jump: {algorithm: ans, pricing: marginal}
        cpsat: &cpsat {algorithm: cpsat, parameters.linearization_level: 1}
        cpsat with full LP: &full {algorithm: cpsat, parameters.linearization_level: 2}

# CP-SAT's default linearization level is 1. At 2 the clauses are in its LP too, which suits this problem.
scales:
  smoke:
    instances: ward:7x3x2@1..2
    budget.work: 200000
    grids: &all
      - {algorithm: ans, factors: &escapes {algorithm.escape: [none, lagrangian]}}
      - {algorithm: ans, algorithm.pricing: marginal, algorithm.rounds: 1}
      - {algorithm: cpsat, factors: {algorithm.parameters.linearization_level: [1, 2]}}
  quick:
    instances: [ward:14x14x2@1, ward:28x20x3@1, ward:28x40x5@1, ward:28x60x10@1]
    budget.seconds: 30
    grids: *all
  paper:
    instances: &small Instance1..Instance12
    budget.seconds: 30
    grids:
      - {algorithm: ans, instances: Instance1..Instance24, factors: *escapes}
      - {algorithm: cpsat, factors: &levels {algorithm.parameters.linearization_level: [1, 2]}}
      - {algorithm: ans, algorithm.pricing: marginal, algorithm.rounds: 1}
      - &ortec {algorithm: ans, instances: [ortec/ORTEC01.xml, ortec/ORTEC01.ros, ortec/ORTEC02.ros], budget.seconds: 60}
      - {<<: *ortec, instances: ortec/ORTEC01.xml, seeds: 5}
      - {<<: *ortec, algorithm: cpsat, factors: *levels}
    claims:
      - {title: ANS reaches 607 on Instance1, kind: bound, value: found, of: *ans, instances: Instance1, at_least: 1}
      - title: CP-SAT is better than ANS on at most 4 of instances 1 to 12
        kind: bound
        value: wins
        of: *cpsat
        versus: *ans
        instances: *small
        at_most: 4
      - title: CP-SAT with its full LP is better than ANS on at most 4 of instances 1 to 12
        kind: bound
        value: wins
        of: *full
        versus: *ans
        instances: *small
        at_most: 4
