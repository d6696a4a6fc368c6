title: Iterated local search
reference: >-
  M. den Besten, T. Stützle and M. Dorigo, *Design of Iterated Local Search Algorithms*; [our reading of it](../algorithms/ils.md).
  Times are in [matched seconds](#the-matched-clock).
summary: >-
  Most of the paper holds. Two neighbourhoods beat one, and the final algorithm reaches the best known value of all 375 instances in
  every run, with about the paper's effort. No local search and no strength is the best on every instance, and on eight of ten hard instances it pays to accept only
  improvements. Four things do not hold. Our dynasearch is faster than interchange, and with insert it needs the least work on average.
  Moving only late jobs, which gains nothing on average, saves a third of the work on no. 19 and costs 70% more on no. 86. Nor is it better
  to perturb by insert before a descent by interchange, though without no. 86 its mean error is lower. And the strength hardly interacts with the acceptance criterion. Which
  neighbourhood should come first depends on the instance, and whether ending with insert is better on most hard ones is undecided.
summary_is_for: 22 reproduced, 4 contradicted, 3 inconclusive
sections:
  The matched clock: >-
    A matched second is 1,700,000 evaluation steps, or about 2.6 ms here. The rate comes from Table 1 alone: the paper's descents by
    `interchange+insert` take 0.187 s on average, and ours 319,000 steps. Table 3 played no part in it, so it checks the rate: our
    quantiles with 100 jobs are about 0.7 times the published ones. The other neighbourhoods are cheaper here than in the paper, insert by
    a factor of two and dynasearch by over four. We had the paper's text and not its plots, so the figures have the axes that their
    captions describe and a range of our own. A run of Figures 1 to 3 ends after 100 matched seconds, a limit that the paper does not give.
  The ten hard instances: >-
    The paper names four of its ten: nos. 19, 38, 42 and 86. Ours add nos. 46, 66, 67, 94, 96 and 122. Of the instances that no descent of
    Table 1 solves, these are the six whose mean work in `ils/final` is nearest to the geometric mean of the paper's four. They were fixed
    before any study of the figures ran. No. 38 is not hard for every search here, since one descent that starts with insert solves it from our AU.
  The paper's own numbers: >-
    It prints means over 125 instances and no result by instance, so there is nothing to put through the judge.
  The whole published design: >-
    `scale=matched` contains it, apart from the six instances that the paper does not name: Tables 1 and 3 run exactly as published, and
    Table 2 and the figures have at least its 1 and 25 seeds. With only those seeds, the five sweeps would take about 4 CPU minutes.
  Reworded claims: |
    | Was | Is | Because |
    |---|---|---|
    | Three bounds on a Pentium III's mean seconds | The paper's statements that 40 and 50 jobs are very easy, and that most instances of 100 are soon solved | They tested hardware. |
    | The pairs that end with insert beat the others; dynasearch alone is worse | The same "on most hard instances" | That is what the paper says, and a mean hides the instances that go the other way. |
    | How the local searches, or the strengths, compare depends on the instance | None is the best on every instance | Instances of different scales give an interaction of plain times even if the order never changes. |
    | Moving only late jobs gains little or nothing | The same on average, and also on each instance | The average hid both gains and losses. |
    | Dynasearch ends at about the quality of interchange, within 0.3 points | The same within 0.55 points | The margin was the published difference itself. |
sweeps:
  ils/local_search:
    causes:
      Dynasearch is slower than interchange: >-
        The claim is about two implementations. Ours skips most of dynasearch's moves by a bound, and the authors themselves suspect
        that theirs could be made faster.
    after_results:
      Dynasearch ends at about the quality of interchange: >-
        The margin of 0.55 points is halfway between the gain that the paper calls insignificant and the one that it calls significant.
        Under the earlier margin of 0.3 the claim is inconclusive: dynasearch is ahead by 0.13 to 0.43 points.
  ils/ils_variants:
    note: >-
      On the ten hard instances, dynasearch alone has 400 seeds and the pairs have 1,000. The claims by instance compare geometric means without
      [the allowance for unequal spreads](../algorithms/ils.md#verdicts-by-instance). That was settled after the first tenth of those seeds had run, and
      changed none of their verdicts.
    after_results:
      Dynasearch alone is worse than the pairs on most hard instances: >-
        The number of seeds was raised once, after the first tenth had left the claim inconclusive: it held on 5 instances, with 3 undecided.
    deciding:
      The pairs that end with insert beat those that start with it on most hard instances: >-
        On the undecided instances the two sides are nearly level, so more hard instances would tell more than more seeds.
      Instance 42 is an exception: >-
        The answer depends on the kind of mean. By the geometric mean it is no exception, since the pairs that start with insert need 1.15 times the work.
  ils/perturbation:
    causes:
      Moving only late jobs saves a fifth of the work on no instance: >-
        The paper had 25 runs of each setting, which can hardly show a ratio of 1.5, and it may have meant the average. It does not say
        exactly how its variant picks late jobs.
  ils/acceptance:
    note: A random walk has 300 seeds and the others 1,000. The paper gives no β for backtracking, and ours is 5.
    after_results:
      It beats a random walk on almost all hard instances: >-
        The number of seeds was raised once, after the first 25 had left the claim inconclusive: it held on 6 instances, with 4 undecided.
      It beats backtracking on almost all hard instances: >-
        The number of seeds was raised once, after the first 150 had left the claim inconclusive: it held on 5 instances, with 5 undecided.
  ils/final: {}
  ils/factorial:
    note: >-
      The paper expects the parts to interact, and tests none of this. No. 86 makes 84% of the mean error, so the figures and the
      verdicts are mostly about it, and no term is significant for new instances. The number of seeds was raised once, after the first three had been seen.
      The five verdicts that those decided are the same here.
    after_results:
      The strength and the acceptance criterion interact: The number of seeds was raised once, after the first three had left the claim inconclusive.
    causes:
      The strength and the acceptance criterion interact: >-
        The lines of the second figure are nearly parallel, and the term's partial η² is shown to be below 0.001. By the end of the budget 63% of
        the runs have the best known value, which probably leaves the final error little room to show an interaction.
      Before a descent by interchange, it is better to perturb by insert: >-
        As the first figure shows, the difference comes from dynasearch alone, while the two pairs lean the paper's way. Without no. 86 it is
        reversed. With no insert move in the descent, a job that was inserted far away may be hard to bring back.
