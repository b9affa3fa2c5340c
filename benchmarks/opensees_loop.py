"""Designs analyzed one at a time by OpenSeesPy, as the peers' searches need them."""

import ctypes
import importlib.util
import sys
from pathlib import Path

import numpy as np

import strutwork

_LOADER = Path(strutwork.__file__).parent / "validation" / "templates" / "load_opensees.py.jinja"


def load_opensees():
    """As the validation script does, which finds the BLAS that the wheel ships."""
    names = {"ctypes": ctypes, "importlib": importlib, "sys": sys, "Path": Path}
    exec(_LOADER.read_text(), names)
    return names["load_opensees"]()


def opensees_loop(ops, job):
    """A lean loop such as a user would write: one model and one factorization for each design."""
    structure, limits, loading = job.structure, job.limits, job.loading
    joints = list(enumerate(structure.coordinates.tolist(), 1))
    held = [(j, row) for j, row in enumerate(structure.held.astype(int).tolist(), 1) if any(row)]
    members = list(enumerate((structure.geometry.ends + 1).tolist(), 1))
    cases = [[(j, f) for j, f in enumerate(c.forces.tolist(), 1) if any(f)] for c in loading.cases]
    dimension = structure.space.dimension

    def ratios(areas):
        ops.wipe()
        ops.model("basic", "-ndm", dimension, "-ndf", dimension)
        for joint, place in joints:
            ops.node(joint, *place)
        for joint, axes in held:
            ops.fix(joint, *axes)
        ops.uniaxialMaterial("Elastic", 1, structure.material.elastic_modulus)
        for (member, ends), area in zip(members, areas.tolist(), strict=True):
            ops.element("Truss", member, *ends, area, 1)
        ops.timeSeries("Constant", 1)
        ops.system("BandSPD")
        ops.numberer("RCM")
        ops.constraints("Plain")
        ops.integrator("LoadControl", 1.0)
        ops.algorithm("Linear", "-factorOnce")
        ops.analysis("Static")
        found = []
        for case, loads in enumerate(cases, 1):
            ops.pattern("Plain", case, 1)
            for joint, force in loads:
                ops.load(joint, *force)
            ops.analyze(1)
            stresses = np.array([ops.basicForce(member)[0] for member, _ in members]) / areas
            found.append(np.maximum(stresses / limits.tension, -stresses / limits.compression))
            for limit in limits.displacements:
                moves = np.array([ops.nodeDisp(joint + 1) for joint in limit.joints.tolist()])
                found.append(np.abs(moves[:, limit.axes[limit.axes < dimension]]) / limit.limit)
            ops.remove("loadPattern", case)
        return np.concatenate(found, axis=None)

    return ratios
