_target_: lnsexp.algorithms.dispatch.Dispatch
rule: mwkr
