problem: jobshop
instances: ta01..ta03
seeds: 3
budget.seconds: 0.5
algorithm: command
algorithm.args: [python3, sampler.py, "{instance}", "{seed}", "{greed}"]
factors:
  algorithm.parameters.greed: [0, 0.5, 0.9]
