_target_: lnsexp.problems.smtwtp.problem.Smtwtp
jobs: null
