"""Number partitioning: split the numbers into two sets whose sums are as close as they can be."""

import lnsexp


class Partition(lnsexp.Problem):
    name = "partition"

    def read(self, path):
        """Each line is an instance."""
        lines = path.read_text().splitlines()
        return {str(number): tuple(map(int, line.split())) for number, line in enumerate(lines, 1)}

    def check(self, instance, solution):
        if len(solution) != len(instance) or set(solution) - {1, -1}:
            raise lnsexp.InvalidSolution("Give each number a sign, 1 or -1.")
        return abs(sum(sign * number for sign, number in zip(solution, instance, strict=True)))


def hill_climbing(instance, rng, budget, report, flips=1):
    signs = rng.choice([1, -1], len(instance))
    best = report(signs)
    while not budget.done():
        trial = signs.copy()
        trial[rng.choice(len(signs), flips, replace=False)] *= -1
        if (gap := abs(trial @ instance)) < best:
            signs, best = trial, report(trial, gap)
