problem: file
instances: python:mip.covering_lp@7..12
budget.wall_seconds: 1
algorithm: mip.solve
factors: {algorithm.mip_heuristic_effort: [0, 0.05, 1]}
analysis: {response: gap}
