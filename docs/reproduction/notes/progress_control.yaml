title: Progress control
reference: >-
  The paper on progress control in alternating neighbourhood search; [our reading of it](../algorithms/progress-control.md). Its data and solver
  are proprietary, so the instances and the search here are others. It has one table and no figure.
summary: >-
  In replay the paper's rule works on five rosters of Curtois and Qu: its best strategy stops nearly all bad descents, and finds larger
  improvements sooner. On the two ORTEC rosters it also finds improvements sooner, but they are no larger, and no gain is shown. The
  fixed cut-off that the paper dismisses gains significantly more than the rule on five of the seven rosters, and significantly less on none.
  Little of the replay's gain carries over to whole runs under the paper's four strategies. On Curtois and Qu's rosters with the plain jump,
  these end with 4% less error than runs without control, and with 14% more than the fixed cut-off. On the ORTEC rosters they end with 1.6 times the
  error of runs without control, mostly because of T = 6.
summary_is_for: 5 reproduced, 7 contradicted, 6 inconclusive
sections:
  The paper's own numbers: >-
    A test puts its Table 1 through the measures and limits of our claims, taking the values as exact since it has no runs to give an interval.
    The five claims that the table covers all hold on it. It reports no results for a fixed cut-off or for "most strategies", so those two claims are
    **unsupported** by what it prints.
  Effort, and the whole published design: >-
    The paper gives no unit of time. It counts 1,000 descents on each of five datasets, and 20 seeds of `strategies` record that many.
    We recorded ten times as many with the plain jump, since half of them choose the strategy and fewer of ours are good.
  Reworded claims: >-
    "It takes 3 to 10 times the tries" was **badly posed**. It is the paper's sentence, but its own table has 2.5 to 11.6. And the ratio of tries is
    1 / (1 - the share of good descents stopped), so it counted one fact twice. It is now part of the claim about that share. Ours is 1.3 to 2.9, which
    fails either way.
sweeps:
  progress_control/strategies:
    note: >-
      The public ORTEC01 and ORTEC02 have the names and the size of the paper's ORTEC1 and ORTEC2, but we cannot know that they are the same
      data. The grid of T and the fixed cut-off were added after small trials on the other rosters had shown the cut-off ahead. The levels of both
      grids were fixed before this study. On the ORTEC rosters the best cut-off has the largest excess in its grid, so a larger one might gain more.
    causes:
      It finds larger improvements: >-
        This fails on ORTEC02, and is undecided on ORTEC01. Our jump there often multiplies the cost by ten or more, as the figure shows for
        ORTEC01. The early fall of a descent then probably reflects the repair of that damage, and says little about where it will end.
      It stops nine in ten bad descents: >-
        This fails only on the ORTEC rosters. Their good and bad descents look alike at first, so a strategy that stops more of the bad ones
        loses too many good ones.
      It stops most good descents too, and so takes at least twice the tries: >-
        This holds on the ORTEC rosters. On the others only 5% to 22% of our descents are good, against the paper's 20% to 68%, and a jump
        takes up to 39% of the time. Losing a good one therefore costs more, and a milder strategy is best.
      It gains more than the best fixed cut-off: >-
        As the figure shows, our descents on Curtois and Qu's rosters seldom overtake one another, so the cost after one period already tells
        good from bad. The paper's objection, a bad solution that improves steadily, is rare there. On ORTEC02 the cut-off stops nine
        in ten bad descents at their first sample, which probably saves more time than the rule's forecast does.
    deciding:
      On weighted tardiness too, the best strategy gives more decrease per time: >-
        Nos. 38 and 86 are mostly solved before the recording starts, so it needs larger instances, such as those of `scale=paper`.
  progress_control/live:
    note: >-
      The strategies are the paper's first four, and not those that were best in our replay. The fixed cut-off has the replay's advantage:
      it was chosen there, on the five rosters of Curtois and Qu. It does not suit the ORTEC rosters, where it stops a descent that is 10% above
      the best cost and the replay chose 400%. That the rule beats it there therefore says little about cut-offs in general. "Time" is work at
      this scale, which leaves out the cost of sampling. The number of seeds was raised once, after the first 12 had been seen, and those 12 are
      among the runs. The gain on weighted tardiness in the first tenth is significant but of no use: the ratio of the errors rounds to 1.000, and on
      three of the four instances control has changed no run's cost by then.
    causes:
      It finds better rosters than a fixed cut-off: >-
        The cut-off also gained more in replay, and it was tuned on these rosters while the strategies were not.
      "ORTEC: control finds better rosters in the same time": &alike >-
        Good and bad descents look alike at first on these rosters, so the strategies probably stop most of the good ones. The replay showed no
        gain there either.
      "ORTEC: it does so in the first tenth of that time": *alike
    after_results:
      Control finds better rosters in the same time: &raised The number of seeds was raised once, after the first 12 had left the claim inconclusive.
      "ORTEC: it does so in the first tenth of that time": *raised
      It does so on weighted tardiness in the first tenth of that time: *raised
      It finds better rosters than a fixed cut-off: &chosen >-
        The cut-off and T = 6 are the medians of those that the replay chose on Curtois and Qu's rosters. They were fixed before any of these
        runs. T = 25 is our untuned default, and has its own column in the tables.
      "ORTEC: it finds better rosters than a fixed cut-off": *chosen
