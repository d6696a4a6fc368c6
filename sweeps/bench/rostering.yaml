description: Alternating neighbourhood search on Curtois and Qu's 24 instances at 30 CPU seconds, beside CP-SAT on 12.
problem: rostering
seeds: 1

analysis:
  tables:
    - {kind: instances, by: algorithm, show: best}

scales:
  smoke:
    instances: ward:14x6x2@1..2
    grids:
      - {algorithm: ans, budget.work: 1000000}
      - {algorithm: cpsat, budget.work: 20}
  quick:
    instances: [ward:14x14x2@1, ward:28x20x3@1, ward:28x40x5@1, ward:28x60x10@1]
    budget.seconds: 30
    factors:
      algorithm: [ans, cpsat]
  paper:
    budget.seconds: 30
    grids:
      - {algorithm: ans, instances: Instance1..Instance24}
      - {algorithm: cpsat, instances: Instance1..Instance12}
    claims:
      - title: ANS reaches 607 on Instance1
        kind: bound
        value: found
        of: {algorithm: ans}
        instances: Instance1
        at_least: 1
      - title: CP-SAT is better than ANS on at most 4 of instances 1 to 12
        kind: bound
        value: wins
        of: {algorithm: cpsat}
        versus: {algorithm: ans}
        instances: Instance1..Instance12
        at_most: 4
