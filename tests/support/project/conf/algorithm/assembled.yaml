defaults:
  - part: small
  - _self_

_target_: probe.Probe
