"""Read a job file into the model."""

import time
from pathlib import Path

from strutwork.io.catalogs import Library
from strutwork.io.files import read_text
from strutwork.io.job.geometry import from_domain, from_drawing, from_inline
from strutwork.io.job.groups import build_design
from strutwork.io.job.limits import build_limits
from strutwork.io.job.loads import build_loading
from strutwork.io.job.material import build_material
from strutwork.io.job.parsing import at_key, parse
from strutwork.io.job.selectors import Selector
from strutwork.io.job.supports import held_axes
from strutwork.model.errors import InputError
from strutwork.model.job import Job
from strutwork.model.space import WORLD_AXES, space_of
from strutwork.model.structure import Structure


def read(path: Path) -> Job:
    if path.suffix.lower() in (".dxf", ".dwg"):
        raise InputError(
            f"{path} is a drawing, not a job file. Name it as geometry.file in a job; "
            "`strutwork example tower` writes one to start from."
        )
    text = read_text(path)
    with at_key(str(path)):
        return _build(text, path)


def _build(text: str, path: Path) -> Job:
    started = time.perf_counter()
    file, units = parse(text)
    warnings: list[str] = []
    inputs = [path]
    drawing_unit = file.geometry.units or units.length
    if file.geometry.file:
        inputs.append(path.parent / file.geometry.file.replace("\\", "/"))
        geometry, drawing_unit = from_drawing(file, inputs[-1], units.length, warnings)
    else:
        geometry = from_domain(file) if file.geometry.domain else from_inline(file.geometry)
    warnings += geometry.log.warnings

    space = space_of(geometry.xyz, geometry.tolerance)
    select = Selector(geometry, space, warnings)
    structure = Structure(
        kind=file.kind,
        geometry=geometry,
        space=space,
        material=build_material(file.material, units, warnings),
        held=held_axes(file.supports, geometry, space, select, warnings),
        up=WORLD_AXES.index(file.geometry.up or ("y" if space.names == "xy" else "z")),
    )
    loading = build_loading(file, units, structure, select, warnings)
    library = Library(path.parent, units, warnings)
    design = build_design(file, structure, select, library, warnings)
    limits = build_limits(file, structure, design, loading, select, warnings)
    inputs += library.files
    return Job(
        title=file.title or path.stem,
        units=units,
        drawing_unit=drawing_unit,
        structure=structure,
        loading=loading,
        limits=limits,
        design=design,
        name=str(path),
        inputs=tuple(each.resolve() for each in inputs),
        warnings=tuple(warnings),
        import_seconds=time.perf_counter() - started,
    )
