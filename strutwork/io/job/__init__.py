"""Read a job file into the model."""

import time
from pathlib import Path

from strutwork.io.files import read_text
from strutwork.io.job.geometry import from_drawing, from_inline
from strutwork.io.job.groups import build_design
from strutwork.io.job.limits import build_limits
from strutwork.io.job.loads import build_loading
from strutwork.io.job.parsing import at_key, parse
from strutwork.io.job.selectors import Selector
from strutwork.io.job.supports import held_axes
from strutwork.model.errors import InputError
from strutwork.model.job import Job
from strutwork.model.space import WORLD_AXES, space_of
from strutwork.model.structure import Material, Structure
from strutwork.model.text import number
from strutwork.model.units import Units

_PLAUSIBLE_MODULUS = (1e8, 1.3e12)  # Pa: from soft plastics to diamond
_PLAUSIBLE_DENSITY = (100, 23000)  # kg/m³: from balsa to osmium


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
    if file.geometry.file:
        inputs.append(path.parent / file.geometry.file.replace("\\", "/"))
        geometry, drawing_unit = from_drawing(file.geometry, inputs[-1], units.length, warnings)
    else:
        geometry, drawing_unit = from_inline(file.geometry), file.geometry.units or units.length
    warnings += geometry.log.warnings

    space = space_of(geometry.xyz, geometry.tolerance)
    select = Selector(geometry, space, warnings)
    material = Material(file.material.E, file.material.density, file.material.yield_strength)
    warnings += _implausible(material, units)
    structure = Structure(
        kind=file.kind,
        geometry=geometry,
        space=space,
        material=material,
        held=held_axes(file.supports, geometry, space, select, warnings),
        up=WORLD_AXES.index(file.geometry.up or ("y" if space.names == "xy" else "z")),
    )
    loading = build_loading(file, units, structure, select, warnings)
    design = build_design(file, geometry, select, warnings)
    limits = build_limits(file, space, design, loading, select, warnings)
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


def _implausible(material: Material, units: Units) -> list[str]:
    """A bare number meant in other units is the commonest slip in a job file."""
    modulus = material.elastic_modulus * units.force.si / units.length.si**2
    density = material.density * units.mass.si / units.length.si**3
    return [
        f"material.{key} comes to {shown}, unlike any structural material. "
        f'A bare number is in the job\'s units; add a unit if needed, as in "{example}".'
        for key, value, (low, high), shown, example in (
            ("E", modulus, _PLAUSIBLE_MODULUS, f"{number(modulus / 1e9)} GPa", "210 GPa"),
            ("density", density, _PLAUSIBLE_DENSITY, f"{number(density)} kg/m³", "7850 kg/m^3"),
        )
        if not low <= value <= high
    ]
