_target_: lnsexp.algorithms.cpsat.CpSat
parameters: {}
