_target_: probe.Probe
