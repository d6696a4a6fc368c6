title: The design of large neighbourhood search
reference: >-
  T. Carchrae and J. C. Beck, *Principles for the Design of Large Neighborhood Search*; [our reading of it](../algorithms/lns.md). Its Figures 1
  and 2 illustrate two neighbourhoods, and hold no results.
summary: >-
  The paper's three experiments have run with about its effort. It has 60 instances of each size. Our tuning has 30 of 20x20 and 60 of
  40x40, and our whole runs have 20 and 12. Every neighbourhood beats
  plain CP search on both sizes. On 40x40, cost based is the best in one slice by every measure. Over a run it gains early and then
  stalls, and time windows end best, as in the paper. Its early lead over time windows lasts to 200 s with our default neighbourhood, but
  not with the literal one. The sizes that the paper tuned for 40x40 are not our best, probably because our slices are too short for them.
  On 20x20, our utilities follow Table I closely if each neighbourhood is charged for its set-up, by an amount that was found by looking
  for that agreement. Without the charge they follow it loosely under the literal reading, and not at all under our default. The paper's
  winner on 20x20, resource load, is not ours: time windows have the lowest mean error under all four variants. The portfolios keep up
  with them, which 7 of 12 tests confirm and none contradicts. On both sizes the portfolios end within about a percentage point of one
  another, and these instances cannot order them. So the paper's weak AdaptR-double is not seen, and its synergy is undecided. The paper argues
  without measuring it that neighbourhoods should grow. On two instances of each size they do better so in 10 of 12 tests, and the other two are undecided.
summary_is_for: 74 reproduced, 28 contradicted, 42 inconclusive
sweeps:
  lns_design/tuning:
    note: >-
      The contradictions on 40x40 say more about [our slices](#how-the-effort-is-matched) than about the paper: five of
      Table II's rows under `order`, and four under `links`, never improve a solution within 125 nodes, where all of the paper's did.
      The number of instances was raised once, after the first 12 of each size had left 14 verdicts open. The 36 that they decided are the same here.
    causes:
      "20x20: 2 is the best number of time windows": &free >-
        Without the charge, a slice holds many small neighbourhoods, which favours them. With it, the paper's size is the best or the second best.
      "20x20: 65% is the best share of machines": *free
      "20x20: 45% is the best share of random operations": *free
      "20x20: two time windows have the highest utility of all": *free
      "20x20: the utilities' rank correlation with Table I is at least 0.5": *free
      "20x20: cost based has the highest average improvement": >-
        Our averages are mostly well above the paper's, probably because a few large gains on the first, poor solutions dominate them.
      "40x40: 8 is the best number of time windows": &short >-
        A slice of 125 nodes often ends before the first descent of a neighbourhood of this size does, which favours smaller ones.
      "40x40: 25% is the best share of machines": *short
      "40x40: 25% is the best share of random operations": *short
      "40x40: the utilities' rank correlation with Table II is at least 0.5": >-
        Under `order` the smallest neighbourhoods are rich, so they rise from the foot of the table to near its top.
    after_results:
      40x40: &clock >-
        The 125 nodes for a second on 40x40 come from a trial in which the early lead of cost based had been seen. The quick studies, whose
        slices of 0.03 s were not calibrated, have their verdicts in [verdicts.csv](verdicts.csv). There the early lead of cost based over time windows is contradicted.
      order, charged: &charge The charge of 700 nodes was found by looking for agreement with Table I. The variants without it stand beside it.
      links, charged: *charge
      "20x20: 2 is the best number of time windows [links]": &raised The number of instances was raised once, after the first 12 had left the claim inconclusive.
      "20x20: 65% is the best share of machines [order]": *raised
      "20x20: 45% is the best share of random operations [order]": *raised
      "20x20: two time windows have the highest utility of all [links]": *raised
      "20x20: cost based has the highest average improvement [links]": *raised
      "20x20: the utilities' rank correlation with Table I is at least 0.5": &ranks >-
        The claims on rank correlation are ours, and were posed after a trial on 20x20 had given -0.05 and 0.88. Their interval was a
        jackknife's until the runs on 40x40 gave one of no width, and is now a bootstrap's. The jackknife had contradicted `order` and reproduced `links`.
      "40x40: the utilities' rank correlation with Table II is at least 0.5": *ranks
  lns_design/pure:
    note: On 40x40 the lines start late, because the first descent takes 60 or more of the paper's seconds.
    causes:
      "20x20: resource load beats time window, which beats cost based": >-
        Time windows lead at the start, as in the paper, but ours are never overtaken. They make nearly all their gain in the first
        100 s, so our engine probably searches half a schedule more easily than the paper's solver did.
      "40x40: early on, cost based leads time window": >-
        Under `links` time windows gain faster and cost based stalls higher, so they cross at about 150 s. The time of the crossing is
        only as good as our rough figure for a second.
    after_results: {40x40: *clock, "order, charged": *charge, "links, charged": *charge}
  lns_design/combined:
    note: >-
      The portfolios end so close together that this study is too small for most of its claims. The columns of our tables are in the
      paper's seconds. The runs of the pure neighbourhoods are those of `pure`, and count in the cost of both.
    causes:
      "20x20: AdaptR-static, AdaptP or RandP has the best solution on over 70% of the instances": >-
        Our AdaptR-double has the best solution on 7 of the 20 instances, where the paper's has it on none. Our portfolios make most of
        their gains early, probably before its rounds have grown long enough to harm it.
      "40x40: early on, cost based leads AdaptP": >-
        Our cost based has stalled before 200 s, while the paper's kept its lead to 400 s. Our figure for a second probably gives too much
        effort, so the claim looks too late.
    after_results: {40x40: *clock, "order, charged": *charge, "links, charged": *charge}
  lns_design/neighborhoods:
    note: >-
      The runs of 150,000 nodes are on 40x40, and those of 1,680,000 on 20x20. Each verdict is about the two instances of its size, and averages
      over the neighbourhood's other parameters. Growth lowers the mean error in all twelve comparisons, by 0.9 to 5.5 percentage points on 40x40
      and by 4.5 to 14.2 on 20x20.
    after_results:
      order, budget.work=150000: &other-trial >-
        The 125 nodes for a second on 40x40 come from a trial whose results had been seen. This sweep has no uncalibrated study on 40x40.
      links, budget.work=150000: *other-trial
sections:
  How the effort is matched: |
    | | 20x20 | 40x40 |
    |---|---|---|
    | Nodes for one of the paper's seconds, and so in a slice | 2,800 | 125 |
    | Nodes in a run of `pure` or `combined` | 1,680,000 | 150,000 |
    | Nodes in a run of `tuning` | 5,040,000 | 225,000 |
    | Nodes charged for each neighbourhood | 15, or 700 where a variant is called `charged` | 15 |

    - Every claim is judged under [both readings](../algorithms/lns.md#what-stays-fixed) of section 3: `links` is the literal one, and `order`
      our default.
    - The figure for 20x20 is about [that of the SGMPCS paper](sgmpcs.md#how-the-effort-is-matched), which has the same heuristic and
      instances of the same size.
    - The figure for 40x40 is rough, and comes from a trial whose results had been seen. We checked it against a figure on which no
      claim rests: the mean utility of Table II's 18 rows, which is 0.34. On one instance outside the studies, and with no charge,
      slices of 40 nodes gave 0 and slices of 125 gave 1.65. So 125 errs towards more effort than the paper had.
    - No number of nodes matches the paper's 40x40 in every way. Its solver gained less in a second than ours does in 125 nodes, yet
      it sometimes finished the search of a large neighbourhood, for which ours needs a thousand nodes or more. Slices double when they
      find nothing, except in `tuning`.
    - The 15 nodes are [what a neighbourhood costs our engine](../algorithms/lns.md#limits), so they only keep the work clock in step with the CPU's.
      The 700 stand for a solver that is slow to set one up. They were found by looking for agreement with Table I, so the
      uncharged variants are judged beside them.
    - The paper runs each instance once, so its instances are the repeats, and these studies have one seed.
    - We have the paper's text and tables but not its plots. Figures have its time axis, and vertical ranges of our own.

    The whole published design is `scale=matched 'instances=[random:20x20@1..60,random:40x40@1..60]'`. In `tuning`, `pure` and
    `combined` that would take about 0.8, 5 and 9 CPU hours, under all the variants. These estimates scale up the measured costs on this page.
    To run the matched studies in full and put them on this page:

    ```
    lnsexp run sweep=lns_design/tuning scale=matched out=outputs/tuning
    lnsexp run sweep=lns_design/pure scale=matched out=outputs/pure
    lnsexp run sweep=lns_design/combined scale=matched out=outputs/combined
    lnsexp run sweep=lns_design/neighborhoods scale=matched out=outputs/neighborhoods
    python benchmarks/reproduction.py outputs/tuning outputs/pure outputs/combined outputs/neighborhoods
    ```
  The paper's own numbers: |
    The paper prints no results by instance. The tests give our judge instances that have the utilities of Tables I and II, and every
    claim on utility is then reproduced. In Table III, the three combined methods are best on 44 of 60 instances in the end. Its
    interval is 60% to 84%, so the table bears out "over 70%" for those instances, and cannot for new ones such as ours.
