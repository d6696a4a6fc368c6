import io

from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.jobshop.problem import JobShop


def test_each_operation_is_drawn_where_it_runs():
    instance = JobShopInstance((((0, 3), (1, 2)), ((1, 4), (0, 0))))
    figure = JobShop().draw(instance, [[0, 4], [0, 4]])
    figure.savefig(io.BytesIO(), format="svg")
    (axes,) = figure.axes
    boxes = [path.get_extents() for bars in axes.collections for path in bars.get_paths()]
    assert sorted((round(box.y0 + 0.4), box.x0, box.x1) for box in boxes) == [(0, 0, 3), (1, 0, 4), (1, 4, 6)]
    assert {(*text.get_position(), text.get_text()) for text in axes.texts} == {(1.5, 0, "0"), (5, 1, "0"), (2, 1, "1")}
    assert axes.get_title("left") == "Makespan 6"
