defaults:
  - _self_
  - problem: jobshop
  - algorithm: sgmpcs
  - override hydra/sweeper: lnsexp
  - override hydra/job_logging: disabled

# What to run
sweep: null  # a name from `lnsexp list`, or FILE.yaml
scale: quick  # smoke, quick, matched or paper
instances: null  # a name, range, generator, file, folder or glob, or a [list] of these
seeds: 3  # runs of each cell on each instance, or auto to add seeds until the question is decided
budget:
  seconds: null  # CPU seconds of search; 10 if no budget of time or work is given
  wall_seconds: null  # for solvers that wait or use many threads
  work: null  # the algorithm's own deterministic clock
  target: null  # best_known or a number
name: null  # a short name for the cell, which the report uses in place of its algorithm and arguments

# Which cells to run
design: grid  # every combination of levels; sobol and screening draw some, and also take ranges such as interval(0,1)
cells: null  # how many those two draw
seed: 1  # of the design's own random choices
conditions: {}  # KEY: an expression such as method == "anneal", without which KEY is inactive
forbidden: null  # an expression such as low > high, or a [list] of them
default: {}  # KEY: the value that tuning compares with, where the algorithm has none or another
space: null  # a file of parameters, as irace or ConfigSpace reads it

# What to decide
response: null  # what is measured, such as objective, par2 or gap; by default the sweep's choice
margin: 0.02  # for seeds=auto and `compare`: the share of the objective or the time that does not matter
baseline: null  # for `compare`: the level or name of the cell that the others are held against
effort:  # where those two and `tune` stop at the latest; with neither, at 100 seeds, and `tune` at 500 runs
  runs: null
  cpu_hours: null

# For `tune`
test_instances: null  # where the winner is confirmed; by default some of `instances`, or new seeds
race:
  width: 36  # runs under way at first; give about three for each worker
  hold_out: null  # how many of `instances` the race never sees; by default a third, if there are eight or more
  deterministic: null  # whether every seed gives the same result; by default the runs show it
  capping: true  # give hopeless runs up early, where the response is a time

# What is known about the instances
best_known: null  # a table with the columns instance and best_known
features: null  # a table with the column instance, and a column for each property
tolerance: 1e-9  # objectives that are not whole count as the same within this share

# Where and how
out: null  # the study folder; by default under outputs/
data_dir: ${oc.env:LNSEXP_DATA,null}
workers: null  # all cores; 0 runs in this process
ray:
  address: null  # HOST:PORT or auto joins a cluster
limits:  # enforced from outside the run
  seconds: null  # by default 1.5 times budget.seconds plus 5, or 3600 without a time budget
  setup_seconds: 600  # compiling and building models
  memory_mb: null
retry_failed: false
on_change: rerun  # when your solver has changed: rerun, or keep, which declares the edit harmless
report: true

hydra:
  job:
    chdir: false
  help:
    app_name: lnsexp run
    template: |-
      usage: lnsexp run [-m] [sweep=NAME|FILE.yaml] [OVERRIDE...]

      Runs what is missing from a study, then writes its report. A key with several values is a factor:

        lnsexp run -m instances=ta11..ta13 seeds=5 budget.seconds=2 algorithm.elite_size=1,4,8 algorithm.p=0,0.25,1
        lnsexp run sweep=sgmpcs/parameters scale=quick

      `lnsexp plan` takes the same arguments, and counts the runs without making them. With pilot=DIR difference=0.01, it
      estimates from an earlier study how many runs would detect that difference. `lnsexp list` explains every parameter.

      == Config groups (GROUP=OPTION) ==
      $APP_CONFIG_GROUPS
      == Config (KEY=VALUE) ==
      $CONFIG
      Use --hydra-help for Hydra's own flags.
