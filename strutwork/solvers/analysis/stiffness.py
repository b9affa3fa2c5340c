"""The stiffness method for trusses, with analytic sensitivities to the areas."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from strutwork.model.arrays import Floats
from strutwork.model.loads import Loading
from strutwork.model.results import Response
from strutwork.model.structure import Structure
from strutwork.solvers.analysis.bar import equilibrium_matrix, weight_matrix
from strutwork.solvers.analysis.factorization import Assembler, Solve

_MOST_REFINEMENTS = 8


class TrussAnalysis:
    """A truss under its loads, for any areas. Arrays here have a column per combination."""

    def __init__(self, structure: Structure, loading: Loading) -> None:
        self.structure = structure
        self.free = np.flatnonzero(~structure.held.ravel())
        self._equilibrium = equilibrium_matrix(structure)
        self._weight = weight_matrix(structure, loading.gravity)
        self.equilibrium = self._equilibrium[self.free]
        self.elongation = csr_array(self.equilibrium.T)
        self.weight = self._weight[self.free]
        self.stress_per_elongation = structure.material.elastic_modulus / structure.lengths

        factors = np.array(
            [
                [c.factors.get(case.name, 0.0) for c in loading.combinations]
                for case in loading.cases
            ]
        )
        self._forces = np.column_stack([case.forces.ravel() for case in loading.cases]) @ factors
        self.weight_factors = np.column_stack([c.self_weight for c in loading.cases]) @ factors
        self.has_self_weight = bool(self.weight_factors.any())
        self._assembler = Assembler(self.equilibrium)

    def loads(self, areas: Floats) -> Floats:
        """On every degree of freedom, held or free."""
        if not self.has_self_weight:
            return self._forces
        return self._forces + self._weight @ (areas[:, None] * self.weight_factors)

    def stresses(self, displacements: Floats) -> Floats:
        return self.stress_per_elongation[:, None] * (self.elongation @ displacements)

    def solve(self, areas: Floats, balance: float = 1e-10) -> "TrussState":
        """One factorization serves every combination, and the sensitivities after.

        A slender truss loses digits, which solving again for the unbalanced forces wins back.
        That goes on until they are below `balance` times the loads.
        """
        solve = self._assembler.factor(self.stress_per_elongation * areas)
        loads = self.loads(areas)[self.free]
        displacements = solve(loads)
        stresses = self.stresses(displacements)
        enough = balance * np.abs(loads).max(axis=0, initial=0.0)
        for _ in range(_MOST_REFINEMENTS):
            unbalanced = loads - self.equilibrium @ (areas[:, None] * stresses)
            if (np.abs(unbalanced) <= enough).all():
                break
            correction = solve(unbalanced)
            displacements += correction
            stresses += self.stresses(correction)
        return TrussState(self, solve, displacements, stresses)

    def response(self, areas: Floats) -> Response:
        state, loads = self.solve(areas, balance=1e-15), self.loads(areas)
        axial = areas[:, None] * state.stresses
        displacements = np.zeros_like(loads)
        displacements[self.free] = state.displacements
        reactions = self._equilibrium @ axial - loads
        reactions[self.free] = 0.0
        by_joint = (-1, *self.structure.held.shape)
        return Response(displacements.T.reshape(by_joint), axial.T, reactions.T.reshape(by_joint))


@dataclass(frozen=True, eq=False)
class TrussState:
    """One design, solved. Differentiating K u = f gives K du/dA = df/dA − B diag(σ)."""

    analysis: TrussAnalysis
    solve: Solve
    displacements: Floats
    """Of the free degrees of freedom."""
    stresses: Floats

    def displacement_sensitivity(self, combination: int, area_changes: Floats) -> Floats:
        """The direct method: the change of u for each column of changes in the member areas."""
        analysis = self.analysis
        loads = analysis.equilibrium @ (-self.stresses[:, [combination]] * area_changes)
        if analysis.has_self_weight:
            loads += analysis.weight @ (analysis.weight_factors[:, [combination]] * area_changes)
        return self.solve(loads)

    def area_gradient(self, virtual_loads: Floats) -> Floats:
        """The adjoint method: d/dA of the work that `virtual_loads` do on the displacements."""
        analysis = self.analysis
        adjoint = self.solve(virtual_loads)
        gradient = -self.stresses * (analysis.elongation @ adjoint)
        if analysis.has_self_weight:
            gradient += analysis.weight_factors * (analysis.weight.T @ adjoint)
        return gradient.sum(axis=1)
