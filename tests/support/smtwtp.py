"""Small weighted tardiness instances, and their costs by the definition."""

import itertools

from hypothesis import strategies as st

from lnsexp.problems.smtwtp.instance import TardinessInstance


def cost(instance, order):
    ends = itertools.accumulate(instance.durations[job] for job in order)
    return sum(
        instance.weights[job] * max(0, end - instance.due_dates[job]) for job, end in zip(order, ends, strict=True)
    )


def optimum(instance):
    return min(cost(instance, order) for order in itertools.permutations(range(instance.jobs)))


@st.composite
def instances(draw, most=12, least=1, scales=(3, 100, 10**6)):
    """With many ties or with large numbers, zero weights, and due dates before 0 and after the end."""
    jobs, scale = draw(st.integers(least, most)), draw(st.sampled_from(scales))

    def column(low, high):
        return tuple(draw(st.lists(st.integers(low, high), min_size=jobs, max_size=jobs)))

    durations = column(1, scale)
    return TardinessInstance(durations, column(0, scale), column(-scale, sum(durations) + 1))


@st.composite
def ordered_instances(draw, most=12, least=1):
    instance = draw(instances(most, least))
    return instance, draw(st.permutations(range(instance.jobs)))
