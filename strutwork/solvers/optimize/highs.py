"""Direct use of HiGHS, for programs that are large or solved many times."""

import highspy
import numpy as np
from scipy.sparse import csc_array

from strutwork.model.arrays import Floats

Solver = highspy.Highs
Status = highspy.HighsModelStatus
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
Range = tuple[Floats, Floats]


def program(costs: Floats, columns: Range, matrix: csc_array, rows: Range) -> highspy.Highs:
    """Minimize costs·x with x within `columns` and matrix @ x within `rows`."""
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    model, matrix = highspy.HighsLp(), csc_array(matrix)
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = costs
    model.col_lower_, model.col_upper_ = columns
    model.row_lower_, model.row_upper_ = rows
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    solver.passModel(model)
    return solver


def solve(solver: highspy.Highs, seconds: float) -> highspy.HighsModelStatus:
    """HiGHS counts its time limit over all the solves of one model."""
    solver.setOptionValue("time_limit", min(solver.getRunTime() + max(seconds, 0.01), 1e20))
    solver.run()
    return solver.getModelStatus()


def values(solver: highspy.Highs) -> Floats:
    return np.array(solver.getSolution().col_value)
