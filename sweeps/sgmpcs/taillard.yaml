# J. C. Beck (2007), Solution-Guided Multi-Point Constructive Search for Job Shop Scheduling, section 5.
description: SGMPCS Experiment 3, against tree search, restarts and tabu search on ta11-ta40.
problem: jobshop
instances: ta11..ta40
grids:
  - algorithm: tree_search
    seeds: 1  # It has no randomness.
    factors:
      algorithm.backtracking: [chron, lds]
  - factors:
      algorithm: [restart, sgmpcs, ists]

analysis:
  tables:
    - kind: instances
      name: table-7
      title: "Table 7: makespans on 20x15, with errors from the paper's upper bounds"
      instances: ta11..ta20
      groups: &methods
        Chron: &chron {algorithm: tree_search, backtracking: chron}
        LDS: &lds {algorithm: tree_search, backtracking: lds}
        Restart: &restart {algorithm: restart}
        SGMPCS: &sgmpcs {algorithm: sgmpcs}
        i-STS: &ists {algorithm: ists}
      best_known: {
        ta11: 1359, ta12: 1367, ta13: 1342, ta14: 1345, ta15: 1339,
        ta16: 1360, ta17: 1462, ta18: 1396, ta19: 1335, ta20: 1348,
      }
      published:
        - &columns [instance, Chron, LDS, Restart mean, Restart best, SGMPCS mean, SGMPCS best, i-STS mean, i-STS best]
        - [ta11, 1444, 1410, 1412.4, 1408, 1387.8, 1365, 1366.6, 1365]
        - [ta12, 1587, 1411, 1404.7, 1402, 1377.2, 1367, 1376.3, 1375]
        - [ta13, 1401, 1401, 1388.6, 1385, 1352.9, 1343, 1349.7, 1347]
        - [ta14, 1496, 1345, 1378.5, 1370, 1345.2, 1345, 1345, 1345]
        - [ta15, 1436, 1403, 1432.2, 1427, 1375.9, 1364, 1350.2, 1342]
        - [ta16, 1496, 1424, 1416.2, 1408, 1373.3, 1365, 1362.3, 1362]
        - [ta17, 1597, 1485, 1509.0, 1507, 1472.7, 1462, 1467.8, 1464]
        - [ta18, 1663, 1464, 1459.9, 1456, 1423.2, 1400, 1407.1, 1404]
        - [ta19, 1457, 1388, 1393.5, 1386, 1349.9, 1335, 1339.2, 1335]
        - [ta20, 1387, 1390, 1388.1, 1378, 1361.5, 1356, 1355.3, 1350]
        - [MRE, 0.0956, 0.0343, 0.0389, 0.0348, 0.0122, 0.0036, 0.0049, 0.0026]
    - kind: instances
      name: table-8
      title: "Table 8: makespans on 20x20, with errors from the paper's upper bounds"
      instances: ta21..ta30
      groups: *methods
      best_known: {
        ta21: 1644, ta22: 1600, ta23: 1557, ta24: 1646, ta25: 1595,
        ta26: 1645, ta27: 1680, ta28: 1603, ta29: 1625, ta30: 1584,
      }
      published:
        - *columns
        - [ta21, 1809, 1699, 1694.5, 1686, 1665.7, 1649, 1648.0, 1647]
        - [ta22, 1689, 1659, 1654.0, 1649, 1632.1, 1621, 1614.1, 1600]
        - [ta23, 1657, 1620, 1614.2, 1602, 1571.4, 1561, 1560.2, 1557]
        - [ta24, 1810, 1676, 1697.5, 1694, 1663.9, 1652, 1653.2, 1647]
        - [ta25, 1685, 1669, 1673.1, 1664, 1619.6, 1608, 1599.3, 1595]
        - [ta26, 1827, 1723, 1706.9, 1701, 1669.4, 1656, 1653.3, 1651]
        - [ta27, 1827, 1755, 1754.6, 1750, 1715.6, 1706, 1690.0, 1687]
        - [ta28, 1778, 1645, 1663.7, 1656, 1628.1, 1619, 1617.4, 1614]
        - [ta29, 1718, 1678, 1665.5, 1660, 1642.2, 1626, 1628.0, 1627]
        - [ta30, 1666, 1659, 1646.5, 1641, 1606.9, 1598, 1587.2, 1584]
        - [MRE, 0.0793, 0.0373, 0.0366, 0.0324, 0.0146, 0.0072, 0.0044, 0.0019]
    - kind: instances
      name: table-9
      title: "Table 9: makespans on 30x15, with errors from the paper's upper bounds"
      instances: ta31..ta40
      groups: *methods
      best_known: {
        ta31: 1764, ta32: 1795, ta33: 1791, ta34: 1829, ta35: 2007,
        ta36: 1819, ta37: 1771, ta38: 1673, ta39: 1795, ta40: 1674,
      }
      published:
        - *columns
        - [ta31, 2118, 1912, 1896.8, 1888, 1774.0, 1766, 1764.0, 1764]
        - [ta32, 2163, 1975, 1983.1, 1978, 1828.3, 1804, 1813.4, 1804]
        - [ta33, 2138, 1987, 2021.6, 2015, 1840.9, 1814, 1804.2, 1799]
        - [ta34, 2096, 1989, 1968.4, 1962, 1863.9, 1833, 1831.9, 1831]
        - [ta35, 2110, 2007, 2007.0, 2007, 2007.0, 2007, 2007.0, 2007]
        - [ta36, 2411, 1964, 1957.1, 1949, 1832.7, 1819, 1819.7, 1819]
        - [ta37, 2018, 1947, 1940.3, 1935, 1810.6, 1787, 1791.1, 1778]
        - [ta38, 2005, 1853, 1822.0, 1817, 1701.7, 1691, 1675.7, 1673]
        - [ta39, 2118, 1904, 1896.1, 1881, 1803.5, 1795, 1799.3, 1797]
        - [ta40, 2106, 1870, 1859.4, 1855, 1714.7, 1690, 1689.4, 1686]
        - [MRE, 0.190, 0.0832, 0.0813, 0.0776, 0.0147, 0.0051, 0.0044, 0.0022]
    - kind: optima
      name: table-10
      title: "Table 10: runs that found the optimum, and runs that proved it"
      instances: &solved [ta14, ta17, ta31, ta35..ta39]
      groups: *methods
      published:
        - [found (proved) of 10, Chron, LDS, Restart, SGMPCS, i-STS]
        - [ta14, 0 (0), 10 (10), 0 (0), 9 (9), 10 (0)]
        - [ta17, 0 (0), 0 (0), 0 (0), 1 (0), 0 (0)]
        - [ta31, 0 (0), 0 (0), 0 (0), 0 (0), 10 (10)]
        - [ta35, 0 (0), 10 (0), 10 (2), 10 (4), 10 (0)]
        - [ta36, 0 (0), 0 (0), 0 (0), 1 (1), 8 (0)]
        - [ta37, 0 (0), 0 (0), 0 (0), 0 (0), 0 (0)]
        - [ta38, 0 (0), 0 (0), 0 (0), 0 (0), 1 (1)]
        - [ta39, 0 (0), 0 (0), 0 (0), 3 (3), 0 (0)]
  figures:
    - &over-time {kind: over_time, name: methods, title: The five methods over time, groups: *methods}

claims:
  - title: Chron has at least three times SGMPCS's error
    kind: bound
    value: ratio
    of: *chron
    versus: *sgmpcs
    at_least: 3
    published: 5.4 to 12.9 by set
  - title: LDS has at least three times SGMPCS's error
    kind: bound
    value: ratio
    of: *lds
    versus: *sgmpcs
    at_least: 3
    published: 2.6 to 5.7 by set
  - title: Restart has at least three times SGMPCS's error
    kind: bound
    value: ratio
    of: *restart
    versus: *sgmpcs
    at_least: 3
    published: 2.5 to 5.5 by set
  - title: i-STS beats SGMPCS
    kind: ordering
    groups: *methods
    order: i-STS < SGMPCS
    published: MRE 0.0046 and 0.0138
  - title: i-STS already leads after a sixtieth of the time
    kind: ordering
    groups: *methods
    budget_share: 0.0167
    order: i-STS < SGMPCS
  - title: LDS and Restart perform alike
    kind: ordering
    groups: *methods
    order: LDS = Restart
    margin: 0.01
    published: MRE 0.0516 and 0.0523
  # The counts are about the best of ten runs.
  - &wins
    title: SGMPCS's mean beats Restart's best on 29 of the 30 instances
    kind: bound
    value: wins
    instances: ta11..ta40
    of: *sgmpcs
    versus: *restart
    seeds: 10
    at_least: 29
    published: 29
  - <<: *wins
    title: SGMPCS's mean beats the best of Chron, LDS and Restart on 28 of the 30 instances
    versus: {algorithm: [tree_search, restart]}
    at_least: 28
    published: 28
  - &small
    <<: *wins
    title: SGMPCS's best is as good as that of i-STS on seven of the ten 20x15 instances
    value: matches
    instances: ta11..ta20
    versus: *ists
    at_least: 7
    published: 7
  - <<: *small
    title: SGMPCS's best is better than that of i-STS on five of them
    value: leads
    at_least: 5
    published: 5 in the text, 4 in Table 7
  - &found
    title: SGMPCS finds the optimum of five of the eight solved instances
    kind: bound
    value: found
    instances: *solved
    of: *sgmpcs
    seeds: 10
    at_least: 5
    published: 5
  - {<<: *found, title: SGMPCS proves the optimum of four of them, value: proved, at_least: 4, published: 4}
  - <<: *found
    title: i-STS proves the optimum of at most two of them
    value: proved
    of: *ists
    at_least: null
    at_most: 2
    published: 2

scales:
  smoke:
    instances: [ta14, ta21, ta35]
    seeds: 2
    budget.work: 5000
  quick:
    seeds: 2
    budget.seconds: 1.5
  paper:
    seeds: 10
    budget.seconds: 3600
  # In CPU time, since a tabu move is no search node. `seeds=10` gives the published design, which the counts need.
  matched:
    seeds: 1
    budget.seconds: 60
    analysis:
      figures:
        - {<<: *over-time, unit: 0.016666666667, x_range: [6, 3600], y_range: [0, 0.2], x_label: "the paper's seconds"}
