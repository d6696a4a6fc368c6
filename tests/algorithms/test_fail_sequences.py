from lnsexp.algorithms.fail_sequences import Luby, Polynomial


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
