import subprocess
import sys

import pytest
from ortools.sat.python import cp_model

from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.jobshop.problem import JobShop
from lnsexp.problems.model import Model


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
@pytest.mark.parametrize("weight", [3, 0.5])
def test_the_objective_is_the_expression_at_the_values(sense, weight):
    cp = cp_model.CpModel()
    x, y = cp.new_int_var(0, 9, "x"), cp.new_int_var(0, 9, "y")
    model = Model(cp, [y], list, list)
    assert model.objective([4, 5]) == 0
    getattr(cp, sense)(weight * x - 2 * y + 7)
    assert model.objective([4, 5]) == weight * 4 - 3
    assert model.maximizes == (sense == "maximize")
    assert model.solution([4, 5]) == [5]


def test_the_last_hint_counts():
    model = JobShop().model(JobShopInstance((((0, 3), (1, 2)), ((1, 4),))))
    model.hint([[0, 4], [0]])
    model.hint([[0, 3], [5]])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.solve(model.cp)
    assert model.solution(list(solver.response_proto.solution)) == [[0, 3], [5]]


def test_planning_imports_no_solver_and_no_plotting():
    code = (
        "import sys, lnsexp.problems.jobshop.problem, lnsexp.algorithms.cpsat, lnsexp.algorithms.dispatch;"
        "print({'ortools', 'numba', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
