"""Sizing of a truss: a variable for the area of each group."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from strutwork.model.arrays import Floats, Ints
from strutwork.model.job import Job
from strutwork.solvers.analysis.stiffness import TrussAnalysis
from strutwork.solvers.checks import allowables

_STEP = 1e-6


class TrussSizing:
    """Every ratio is `scale × gauge @ u`: a stress or a displacement, over its limit.

    Ratios form a table with a column per combination. Its rows are each strength check of each
    member, then each limited displacement in both senses.
    """

    def __init__(self, job: Job, analysis: TrussAnalysis) -> None:
        self.job, self.analysis = job, analysis
        self.lower, self.upper = job.design.least_area, job.design.greatest_area
        group_of = job.design.group_of
        self.unit_masses = self.by_group(job.structure.member_masses(np.ones(len(group_of))))

        checks = allowables(job.structure, job.limits, job.design.sections(self.upper))
        stress = diags_array(analysis.stress_per_elongation) @ analysis.elongation
        displacement = _displacement_gauges(job)[:, analysis.free]
        self.gauges = csr_array(
            vstack([*(check.sign * stress for check in checks), displacement, -displacement])
        )
        self.gauges_transposed = csr_array(self.gauges.T)
        self.group_of_row = np.tile(group_of, len(checks))
        self.strength_rows = len(self.group_of_row)
        is_strength = np.arange(self.gauges.shape[0])[:, None] < self.strength_rows
        self.applies = np.where(
            is_strength,
            [each.checks_strength for each in job.loading.combinations],
            [each.checks_displacement for each in job.loading.combinations],
        )
        shared = np.full(2 * displacement.shape[0], -1)
        self.owners = np.repeat(np.append(self.group_of_row, shared), self.applies.shape[1])

    def evaluate(self, variables: Floats) -> "TrussEvaluation":
        return TrussEvaluation(self, variables)

    def strengthened(self, variables: Floats, ratios: Floats) -> Floats:
        worst = ratios.reshape(self.applies.shape).max(axis=1)
        growth = np.full(len(variables), worst[self.strength_rows :].max(initial=0.0))
        np.maximum.at(growth, self.group_of_row, worst[: self.strength_rows])
        return np.clip(variables * growth, self.lower, self.upper)

    def by_group(self, member_values: Floats) -> Floats:
        return np.bincount(self.job.design.group_of, member_values).astype(float)

    def row_scales(self, variables: Floats) -> Floats:
        """One over the allowed stress; the displacement gauges hold their limits already."""
        job = self.job
        checks = allowables(job.structure, job.limits, job.design.sections(variables))
        rest = np.ones(self.gauges.shape[0] - self.strength_rows)
        return np.concatenate([*(1 / check.stress for check in checks), rest])


class TrussEvaluation:
    def __init__(self, problem: TrussSizing, variables: Floats) -> None:
        self._problem, self._variables = problem, variables
        self._state = problem.analysis.solve(variables[problem.job.design.group_of])
        self._scales = problem.row_scales(variables)
        self._readings = (problem.gauges @ self._state.displacements) * problem.applies
        self.mass = float(problem.unit_masses @ variables)
        self.ratios = (self._scales[:, None] * self._readings).ravel()

    def mass_gradient(self) -> Floats:
        return self._problem.unit_masses

    def jacobian(self, rows: Ints) -> Floats:
        problem = self._problem
        row, combination = np.divmod(rows, problem.applies.shape[1])
        membership = np.eye(len(self._variables))[problem.job.design.group_of]
        jacobian = np.empty((len(rows), len(self._variables)))
        for index in np.unique(combination):
            sensitivity = self._state.displacement_sensitivity(index, membership)
            here = combination == index
            jacobian[here] = (problem.gauges @ sensitivity)[row[here]]
        jacobian *= (self._scales[row] * problem.applies[row, combination])[:, None]
        own = np.flatnonzero(row < problem.strength_rows)
        slopes = self._scale_slopes[row[own]] * self._readings[row[own], combination[own]]
        jacobian[own, problem.group_of_row[row[own]]] += slopes
        return jacobian

    def weighted_gradient(self, weights: Floats) -> Floats:
        problem = self._problem
        table = weights.reshape(problem.applies.shape) * problem.applies
        virtual_loads = problem.gauges_transposed @ (self._scales[:, None] * table)
        gradient = problem.by_group(self._state.area_gradient(virtual_loads))
        own = (table * self._readings)[: problem.strength_rows].sum(axis=1) * self._scale_slopes
        return gradient + np.bincount(problem.group_of_row, own, len(gradient))

    @cached_property
    def _scale_slopes(self) -> Floats:
        """How each check moves with its member's own area.

        A central difference of the code's formula needs no analysis, and spares each design
        code from stating its own derivatives.
        """
        problem, variables = self._problem, self._variables
        rise = problem.row_scales(variables * (1 + _STEP)) - problem.row_scales(
            variables * (1 - _STEP)
        )
        return rise[: problem.strength_rows] / (2 * _STEP * variables[problem.group_of_row])


def _displacement_gauges(job: Job) -> csr_array:
    """A row per limited component, which gives displacement over limit."""
    structure = job.structure
    joints, dimension = structure.held.shape
    tightest = np.full((joints, 3), np.inf)
    for limit in job.limits.displacements:
        chosen = np.ix_(limit.joints, limit.axes)
        tightest[chosen] = np.minimum(tightest[chosen], limit.limit)
    joint, axis = np.nonzero(np.isfinite(tightest))
    values = structure.space.axes.T[axis] / tightest[joint, axis, None]
    rows = np.repeat(np.arange(len(joint)), dimension)
    columns = joint[:, None] * dimension + np.arange(dimension)
    return csr_array((values.ravel(), (rows, columns.ravel())), (len(joint), structure.held.size))
