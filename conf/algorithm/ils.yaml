defaults:
  - _self_
  - control: "off"

_target_: lnsexp.algorithms.ils.algorithm.Ils
construction: au
lookahead: 1.0
local_search: interchange+insert
pivot: best
vnd: once
perturbation: insert
strength: variable
min_strength: 3
max_strength: 12
late_only: false
acceptance: better
beta: 5
iterations: null
