title: Solution-guided multi-point constructive search
reference: >-
  J. C. Beck, *Solution-Guided Multi-Point Constructive Search for Job Shop Scheduling*; [our reading of it](../algorithms/sgmpcs.md).
summary: >-
  Experiments 1 and 2 have run with the paper's effort, on three instances where it has twenty, and none of their claims is contradicted.
  In Experiment 1 every factor matters. Luby beats Poly, chronological backtracking beats LDS, and an elite set of 1 or 4 beats one of 12 or more.
  Pure restart ends about 13% above the best makespan found, as in the paper. The finer orders, such as that of p = 0, 0.25 and 0.5, are undecided.
  In Experiment 2 the replacement rules change the diversity as intended, but the study is too small to show that less diversity is better.
  Experiment 3 has run on the paper's 30 instances, with one seed where it has ten. Restart has four times the error of SGMPCS, and chronological
  backtracking eleven times; i-STS beats SGMPCS, early and in the end. The counts, such as the headline's 28 of 30, need all ten seeds and are undecided.
  One of the paper's counts [fails on its own table](#the-papers-own-numbers).
summary_is_for: 13 reproduced, 0 contradicted, 21 inconclusive
sweeps:
  sgmpcs/parameters:
    note: >-
      Errors are measured from the best makespan that this study found on each instance. Most cells have only three runs, so the order of the
      best ones in Table 3 is largely chance. The runs have equal nodes where the paper's had equal time, and that
      [matters to one verdict](#equal-nodes-or-equal-time): over CPU time, Poly's early lead is slight, and has gone by the time that the claim names.
    after_results:
      Pure restart (p = 1) is far worse than the best cell: >-
        Its cells with p = 1 got a second seed after the first had given a ratio of 5.11 with no finite confidence interval, which was inconclusive.
  sgmpcs/diversity:
    note: >-
      The paper's best cells differ by about 0.1 percentage points, and it had 18,000 runs to order them. Our runs of one cell have a standard
      deviation of 1.1 points, so these 360 show only the effect of p. Figure 5 may be a real disagreement: our elite sets of 4 and 20 have a
      mean distance of 913 and 945. The best of 50 independent descents are probably about equally far apart, however many are kept.
      144 of the runs with medium diversity are those of `parameters`, and count in the cost of both.
  sgmpcs/taillard:
    note: >-
      With one seed, a method's mean and its best are the same run, so our counts do not compare with the paper's, which are about ten runs.
      `seeds=10` would take about 16 CPU hours. Both cores were busy during the study. Our LDS is ahead of Restart by 1.1 percentage points, which is
      too near the margin of one point to say whether they perform alike.
sections:
  How the effort is matched: |
    In 60 CPU seconds our SGMPCS ends [as far above the best known makespans](../reference/performance.md#job-shop-at-60-seconds-beside-the-sgmpcs-paper)
    as the paper's did in 3,600. At [about 180,000 nodes a second](../reference/performance.md#speed-of-the-native-engine), one of its seconds is then 3,000 of our
    nodes, and its 1,200 s are 3.6 million. That figure comes from Tables 7 to 9, on which no claim of Experiments 1 and 2 rests.

    Experiment 3 has 60 CPU seconds a run, since a tabu move is no search node and the paper gives all methods the same time. So its
    numbers depend on the machine. SGMPCS's own mean error there is what was calibrated, and is no evidence. The other methods' errors
    are not calibrated.

    | Sweep | Matched design | CPU time | The whole published design | CPU time |
    |---|---|---|---|---|
    | `parameters` | 3 instances, with 1 seed, 2 for pure restart, and 4 in most of the figures' cells | See its section | `instances=workflow:20x20@1..20 seeds=10` | 8 days |
    | `diversity` | 3 instances, with 1 seed, and 4 in the cells of Figures 5 and 6 | See its section | The same | 4 days |
    | `taillard` | The paper's 30 instances, with 1 seed | See its section | `seeds=10` | 16 h |

    The times in days scale up the measured ones. With one seed, `taillard` can judge its six claims on means.
    The seven counts are about the best of ten runs, and need all ten seeds. The studies take a fixed number of seeds: under `seeds=auto`, the claim that every
    interaction is significant would keep every cell running, since the paper needed thousands of runs for the weakest.

    ```
    lnsexp run sweep=sgmpcs/parameters scale=matched out=outputs/parameters
    lnsexp run sweep=sgmpcs/diversity scale=matched out=outputs/diversity
    lnsexp run sweep=sgmpcs/taillard scale=matched out=outputs/taillard
    python benchmarks/reproduction.py outputs/parameters outputs/diversity outputs/taillard
    ```

    Figures 1 to 8 have a linear axis of the paper's 1,200 seconds. We have the paper's text and tables but not its plots, so
    the vertical ranges are ours.
  Equal nodes or equal time: |
    The cost of a node depends on the search. With chronological backtracking, 3.6 million nodes took 20 CPU seconds on average with Luby and 60 with
    Poly. With LDS they took 16 and 17. So equal nodes favour Poly, and chronological backtracking too. We therefore judged the three claims that compare
    these levels again, from the same runs as they stood at equal CPU time. These figures depend on the machine, and are not in the scoreboard.

    | Claim | At | Mean errors | Verdict |
    |---|---|---|---|
    | Luby beats Poly | 11.8 s, just before the first run ends | 5.8% against 7.3% | reproduced |
    | Chronological backtracking beats LDS | 11.8 s | 6.1% against 7.1% | reproduced |
    | Early in the search Poly beats Luby | 0.83 s, which stands for the paper's 50 s | 6.8% against 6.5% | inconclusive |

    `lnsexp export --traces` gives the time of each improvement, from which these means come.
  The paper's own numbers: |
    The tests put Tables 7 to 10 through our judge. All five claims on final means are reproduced there, and so are six of the seven
    counts. The seventh is unsupported: sections 5.2.2 and 5.3 say that SGMPCS's best is strictly better than that of i-STS on five of
    the 20x15 instances, and Table 7 shows four (ta12, ta13, ta17 and ta18). The claim keeps the paper's five. The paper prints no
    results by instance for Experiments 1 and 2, or for the first 60 seconds.
