defaults:
  - _self_
  - control: "off"

_target_: lnsexp.algorithms.ans.algorithm.Ans
block: 7
min_strength: 4
max_strength: 12
weeks: 13
rounds: 2
pricing: learned
learning: 0.01
stiffness: 0.07
noise: 0.005
acceptance: better
iterations: null
escape: none
