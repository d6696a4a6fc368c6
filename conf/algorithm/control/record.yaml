_target_: lnsexp.algorithms.progress.control.Record
clock: work
period: null
