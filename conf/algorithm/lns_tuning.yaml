_target_: lnsexp.algorithms.lns.tuning.LnsTuning
slice_seconds: 0.05
fail_limit: 100
double_after: null
fail_sequence: sawtooth
guided: false
engine: native
