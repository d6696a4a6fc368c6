title: Adaptive fragment selection
reference: >-
  J.-B. Mairy, P. Schaus and Y. Deville, *Generic Adaptive Heuristics for Large Neighborhood Search*;
  [our reading of it](../algorithms/fragment-lns.md). Its Figure 1 is the model's code, and it has no figure of results.
summary: >-
  The paper's direction holds: fragments chosen by mean dynamic impact improve a solution more often than random ones. But MDI does so 1.4 times
  as often here, against the published 2.6. Once each heuristic has its own best size, AIV is no longer the loser, and our best sizes are mostly larger
  than the published ones. After the paper's 35 steps our starts have little left to gain, so every claim is also judged after 10 steps.
  The headline, that MDIP improves more often than all the others, fails after 35 steps. After 10 it holds in the mean, though MDI is ahead
  on 10 of the 19 instances. At both stages proximity and variability help AI, where the paper has them harm it. Over whole runs, which the paper
  did not try, random fragments beat MDI and MDIP. Many claims are close contests that these studies are too small to decide.
summary_is_for: 18 reproduced, 19 contradicted, 12 inconclusive
sections:
  The paper's own numbers: >-
    A test puts its Tables 2 and 3 through our judge, with the instance as the unit. Seven of the 13 claims that they cover are reproduced, and
    none is contradicted. Five are **unsupported** by the paper's own results: that MDIP improves significantly more often than MDI (p = 0.5) or by more,
    that Var beats random (p = 0.10), that MDI is ahead of AI (p = 0.08), and that proximity harms AI (p = 0.3). The claim about AIV is undecided there only by
    [the rule on heavy tails](../reference/statistics.md#when-no-order-is-asserted): its interval, 0.67 to 1.11, is within the limit.
  Effort, and the whole published design: >-
    The paper limits a step to 3,200 fails, and so do we, so there is no clock to match. With `algorithm.start_steps=35 algorithm.first_start=0`,
    `scale=matched` is the published design on five starts, except that `one_step` has our best sizes where `scale=paper` has the paper's. That
    takes about 2 CPU minutes for the two sweeps. No study here uses [`algorithm.demands`](../algorithms/carseq-engine.md#demands). In a trial of two
    starts on each of three instances it made four of the six optimal after 35 steps, against none without it, so it seems to lead further from the paper's regime.
  Reworded claims: >-
    "AIV improves no more often than random" was **badly posed**: it asked for proof that AIV is worse, which the paper neither says nor shows. It now
    says that AIV gains less than Var's 15%, the least that the paper counts as better than random.
sweeps:
  adaptive_fragments/fragment_size:
    note: >-
      The tables are means over twelve sets of five starts. That number was chosen after a pilot on two other sets, whose runs are not used here.
      The pilot reproduced 2 of these claims, contradicted 6 and left 8 open, and none of its decided verdicts has changed.
    after_results:
      10 steps: &ten >-
        Starts after 10 steps were chosen because a random fragment then improves about as often as the paper reports: in 20% of the steps of
        `one_step`, against its 19%. After the paper's 35 steps it is 4%.
    causes:
      "AIV: 10% is the best size": &larger >-
        Our engine may search a larger fragment within the same 3,200 fails than the paper's did. The paper also gives only the winning size, from
        a twelfth of our starts.
      "rand: 15% is the best size": *larger
      "AI: 10% is the best size": *larger
      "MDIV: 10% is the best size": *larger
      "Var: 15% is the best size": *larger
  adaptive_fragments/one_step:
    note: >-
      Each heuristic has its best size in the tables above, whose starts are not scored here. Our tables are means over 120 sets of five
      starts, so their rows compare with the paper's, whose sums are 19 times a mean. The tests of an order pair two heuristics on each set of starts,
      so for those claims more sets, which `algorithm.first_start` adds, serve in place of more instances. The two claims about a ratio take
      the instance as their unit, and need more instances. Each claim is tested on its own. The times of a step were
      measured with both cores busy. The number of sets was chosen after a study of twenty other sets had left 13 verdicts open, and the 15 that
      it decided are the same here. A pilot on four further sets, with a larger size in two cells, had decided three claims at 35 steps that
      are open here: it had AI ahead of random, and contradicted the claims about AIV's gain and about the time of a step. Neither study's runs are used.
    after_results:
      10 steps: *ten
    causes:
      MDIP improves significantly more often than all the others: >-
        The paper's own table does not support it. The heuristics that are ahead of MDIP here, MDI and after 35 steps also MDIV, have a larger fragment
        than in the paper, while MDIP has the same.
      MDIP has the largest average improvement: >-
        The cause is probably the same. After 10 steps MDI's lead is under 2%, and without instance 65-01 it is reversed.
      Variability harms AI: >-
        AIV has its own best size here, 20%. At the paper's 10% for both, AI is ahead in the table of sizes, 10.35 to 7.6.
      Proximity harms AI: >-
        The paper's own table does not support it. And our AI is about level with random, where the paper's improves nearly twice as often, so
        it has no lead for proximity to spoil.
  adaptive_fragments/time_limited:
    note: >-
      The paper leaves whole runs as future work, so these claims only carry its conclusions over. The fragments have the published sizes.
      The budget is a time, so another run can give other verdicts. CP-SAT is the most sensitive to it, since half a second is about what it
      needs for a first sequence. Here, with the other core idle, 7 of its 228 runs found none. In a smaller study with both cores busy, nearly all found none.
    after_results:
      Over a whole run, MDI beats random: &raised The number of seeds was raised once, after a study with three had left the claim inconclusive.
      MDIP beats CP-SAT: *raised
    causes:
      Over a whole run, MDIP beats random: &slower >-
        A step of MDIP takes longer, so it makes fewer, and half of its fragment keeps going to the same few cars that share a slot.
      Over a whole run, MDIP beats all the others: *slower
      Over a whole run, MDI beats random: >-
        Its steps also take longer than random ones, and it probably keeps returning to the same slots. Instance 90-01 alone makes half of the gap.
