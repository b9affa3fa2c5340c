"""Read a job file, or a design.dxf that carries its job, into the model."""

import re
import time
from dataclasses import asdict, replace
from pathlib import Path

from strutwork.io.catalogs import Library
from strutwork.io.drawing import FORMATS
from strutwork.io.drawing.diagnosis import diagnose
from strutwork.io.files import decode, read_bytes
from strutwork.io.job import geometry as sources
from strutwork.io.job.groups import build_design
from strutwork.io.job.limits import build_limits
from strutwork.io.job.loads import build_loading
from strutwork.io.job.material import build_material
from strutwork.io.job.parsing import at_key, read_source, tables_of, validate
from strutwork.io.job.schema import JobFile
from strutwork.io.job.selectors import Selector
from strutwork.io.job.supports import fixed_axes, held_axes
from strutwork.model.errors import InputError
from strutwork.model.geometry import Geometry
from strutwork.model.job import Job
from strutwork.model.space import WORLD_AXES, space_of
from strutwork.model.structure import Structure
from strutwork.model.units import Units


def read(path: Path) -> Job:
    started, suffix = time.perf_counter(), path.suffix.lower()
    content = read_bytes(path, 1 if suffix in FORMATS else -1)
    with at_key(str(path)):
        if suffix == ".dxf":
            job = _from_design(path)
        elif suffix in (*FORMATS, ".dwg", ".vtk", ".vtu"):
            raise InputError(
                "this is a drawing or mesh. `strutwork init` writes a job file for it."
            )
        else:
            job = _from_job_file(path, content)
    return replace(job, import_seconds=time.perf_counter() - started)


def _from_job_file(path: Path, content: bytes) -> Job:
    warnings: list[str] = []
    stated = re.search(rb"""(?im)^\s*encoding\s*=\s*["']([\w-]+)""", content)
    text = decode(content, path.name, stated[1].decode() if stated else None, warnings)
    try:
        data = tables_of(text)
    except InputError as error:  # A code page that was guessed wrong can break the syntax.
        raise InputError(" ".join([*warnings, str(error)])) from None
    source, units = read_source(data)
    table, inputs = source.geometry, [path]
    drawing_unit, drawn = table.units or units.length, None
    if table.file:
        inputs.append(path.parent / table.file.replace("\\", "/"))
        drawn, drawing_unit, data = sources.from_file(table, inputs[-1], data, units, warnings)
    file = validate(JobFile, data, units)
    if drawn is None:
        geometry = sources.from_domain(file) if table.domain else sources.from_inline(table)
    else:
        with at_key("geometry"):
            geometry = sources.filled(drawn, file) if table.spacing else drawn
    library = Library(path.parent, units, warnings, file.encoding)
    job = _build(file, units, geometry, library, path, warnings)
    inputs = [each.resolve() for each in (*inputs, *library.files)]
    return replace(job, drawing_unit=drawing_unit, inputs=tuple(inputs))


def _from_design(path: Path) -> Job:
    from strutwork.io.job import saved

    warnings: list[str] = []
    design = saved.read(path, warnings)
    material = asdict(design.material)
    stated = {
        "E": material["elastic_modulus"],
        **{k: material[k] for k in ("density", "yield_strength")},
    }
    data = design.tables | {"material": stated}
    _, units = read_source(data)
    library = Library(path.parent, units, warnings)
    library.loaded.update(design.catalogs)
    job = _build(validate(JobFile, data, units), units, design.geometry, library, path, warnings)
    return replace(job, structure=replace(job.structure, material=design.material))


def _build(
    file: JobFile,
    units: Units,
    geometry: Geometry,
    library: Library,
    path: Path,
    warnings: list[str],
) -> Job:
    warnings += geometry.log.warnings
    space = space_of(geometry.xyz, geometry.tolerance)
    select = Selector(geometry, space, warnings)
    fixed = fixed_axes(file.supports, geometry, space, select, warnings)
    if file.geometry.file and not file.geometry.spacing:
        warnings += [finding.text for finding in diagnose(geometry, fixed.sum(axis=1) > 0)]
    structure = Structure(
        kind=file.kind,
        geometry=geometry,
        space=space,
        material=build_material(file.material, units, warnings),
        held=held_axes(fixed, geometry, space),
        fixed=fixed,
        up=WORLD_AXES.index(file.geometry.up or ("y" if space.names == "xy" else "z")),
    )
    loading = build_loading(file, units, structure, select, warnings)
    design = build_design(file, structure, select, library, warnings)
    return Job(
        title=file.title or path.stem,
        units=units,
        drawing_unit=file.geometry.units or units.length,
        structure=structure,
        loading=loading,
        limits=build_limits(file, structure, design, loading, select, warnings),
        design=design,
        name=str(path),
        inputs=(path.resolve(),),
        warnings=tuple(warnings),
    )
