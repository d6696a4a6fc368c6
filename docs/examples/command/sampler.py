"""Stands in for a solver in any language: sampler.py INSTANCE SEED GREED. It runs until it is stopped."""

import json
import random
import sys
from pathlib import Path

header, *rows = [list(map(int, line.split())) for line in Path(sys.argv[1]).read_text().splitlines()]
jobs = [list(zip(row[::2], row[1::2], strict=True)) for row in rows]
random.seed(int(sys.argv[2]))
greed, best = float(sys.argv[3]), float("inf")

while True:
    starts, ready, free = [[] for _ in jobs], [0] * len(jobs), [0] * header[1]
    while waiting := [job for job, route in enumerate(jobs) if len(starts[job]) < len(route)]:
        job = min(waiting, key=ready.__getitem__) if random.random() < greed else random.choice(waiting)
        machine, duration = jobs[job][len(starts[job])]
        starts[job].append(max(ready[job], free[machine]))
        ready[job] = free[machine] = starts[job][-1] + duration
    if max(ready) < best:
        best = max(ready)
        print("objective", best)
        print("solution", json.dumps(starts))
