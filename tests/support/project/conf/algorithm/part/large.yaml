_target_: probe.Large
ratio: 0.5
