introduction: |
  # Reproducing the papers

  Each sweep here makes some of a paper's tables and figures, beside the published values, and judges the paper's claims by
  [fixed rules](../reference/statistics.md#verdicts). The verdicts are as they came out, and speak only of the scale that was run. This page
  counts those of each sweep's best scale so far, and [verdicts.csv](verdicts.csv) lists those of every scale.
scoreboard: |
  A claim that is judged under several readings of its paper has a verdict for each. "After seeing results" counts those of the
  verdicts that rest on a setting or a wording which was chosen so, and the pages mark them. "Not yet judged" counts the claims of
  the matched scale that no study has judged in their present words.

  The pages say [what would decide](../guides/deciding.md#what-would-decide-it) each inconclusive claim. Where a claim has several parts, the
  size may be one that would decide them all, and then a smaller study may be enough to contradict it.
end: |
  ## Scales

  | `scale=` | Is |
  |---|---|
  | `smoke` | A check that takes seconds, and gives no verdicts here |
  | `quick` | A tiny share of the paper's time and instances. It often cannot decide, and an effect that needs long runs may even be reversed in it. |
  | `matched` | The paper's grid, with budgets that give our engines about the effort that its solver had. Budgets are in work wherever possible, so that any machine gives the same numbers. It counts as the best scale. |
  | `paper` | The published design with the published time limits, in which our engines do far more than the paper's did |

  `smoke` and `quick` need no download. The others read [published files](../reference/formats.md) where the paper did. Each paper's page
  has the cost of every scale. There a budget is the sum of the runs' time limits, and the measured cost is the CPU time that their
  searches took on the machine that [performance.md](../reference/performance.md) names. Neither counts starting up, compiling or the report.

  ## Writing these pages

  ```
  python benchmarks/reproduction.py outputs/STUDY...
  ```

  The studies are not in the repository. The script judges and draws the ones that it is given, and keeps their verdicts with the
  evidence, their tables and their figures in [results/](results) and [figures/](figures). Other sweeps keep what they had. It then
  writes the pages from those results, the sweeps, and the paragraphs in [notes/](notes), which are the only files here to edit. It
  fails, as the tests do, if a contradiction has no cause or a summary was written for other verdicts.
