defaults:
  - time_window@time_window
  - resource_load@resource_load
  - random@random
  - cost_based@cost_based
  - _self_

_target_: lnsexp.algorithms.lns.neighborhoods.AllNeighborhoods
