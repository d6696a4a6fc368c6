_target_: lnsexp.algorithms.progress.control.On
horizon: 14
startup: 3
forgiveness: 0
reference: 25.0
clock: work
period: null
