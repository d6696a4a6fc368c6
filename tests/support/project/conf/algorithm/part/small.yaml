_target_: probe.Small
size: 1
