import math

from lnsexp.algorithms.fail_sequences import Luby, Polynomial, Sawtooth


def limits(sequence, outcomes):
    seen = []
    for new_best in outcomes:
        seen.append(sequence.limit)
        sequence.advance(new_best)
    return seen


def test_luby_ignores_the_outcomes():
    half = [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
    assert limits(Luby(), [search % 3 == 0 for search in range(31)]) == [*half, *half, 16]


def test_poly_grows_by_32_until_a_new_best():
    assert limits(Polynomial(), [False, False, True, True, False, False]) == [32, 64, 96, 32, 32, 64]


def test_sawtooth_is_the_formula_of_the_lns_paper():
    def backtracks(i):
        n = i + 2
        m = (math.isqrt(8 * n + 1) - 1) // 2
        k = n - m * (m + 1) // 2 + 1
        return math.ceil(2 ** (k - 2))

    found = limits(Sawtooth(), [search % 3 == 0 for search in range(200)])
    assert found[:18] == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 16]
    assert found == [backtracks(i) for i in range(1, 201)]
