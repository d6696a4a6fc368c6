defaults:
  - _self_
  - control: "off"

_target_: lnsexp.algorithms.ans.algorithm.Ans
block: 7
min_strength: 2
max_strength: 5
weeks: 4
noise: 3.0
acceptance: better
iterations: null
