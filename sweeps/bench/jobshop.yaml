description: Our job shop algorithms beside CP-SAT, on nine of Taillard's instances at 30 CPU seconds.
problem: jobshop
instances: [ta11..ta13, ta21..ta23, ta31..ta33]
factors:
  algorithm: [sgmpcs, hybrid, cpsat]
scales:
  smoke:
    instances: random:6x6@1..2
    seeds: 2
    budget.seconds: 0.2
  quick:
    seeds: 2
    budget.seconds: 30
claims:
  - title: SGMPCS has at most a fifth of CP-SAT's error
    kind: bound
    value: ratio
    of: {algorithm: sgmpcs}
    versus: {algorithm: cpsat}
    at_most: 0.2
  - title: The hybrid has at most a twentieth of CP-SAT's error
    kind: bound
    value: ratio
    of: {algorithm: hybrid}
    versus: {algorithm: cpsat}
    at_most: 0.05
