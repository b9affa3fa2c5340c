"""The tables and keys of a job file, format 1."""

from typing import Annotated, ClassVar, Self

from pydantic import AfterValidator, Field, StrictBool, StrictInt, model_validator

from strutwork.io.job import fields
from strutwork.io.job.fields import KeyProblem, Table, one_of

_USE_AREA = "Give area = [least, greatest] for continuous sizing."


class UnitsTable(Table):
    length: fields.LengthUnit
    force: fields.ForceUnit
    mass: fields.MassUnit


class GeometryTable(Table):
    unavailable: ClassVar = dict.fromkeys(
        ("domain", "spacing"), "Give a drawing as file, or nodes and members."
    )
    file: fields.Name | None = None
    nodes: fields.Points | None = None
    members: fields.Pairs | None = None
    units: fields.LengthUnit | None = None
    layers: fields.Names | None = None
    tolerance: fields.Distance | None = None
    up: Annotated[str, one_of("x", "y", "z")] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        inline = [self.nodes is not None, self.members is not None]
        if any(inline) if self.file else not all(inline):
            raise ValueError("give either file, or both nodes and members.")
        if self.layers and not self.file:
            raise KeyProblem("layers", "only a drawing has layers. Remove this key.")
        return self


class MaterialTable(Table):
    unavailable: ClassVar = {"grade": "Give E, density and yield_strength."}
    E: fields.Stress
    density: fields.Density
    yield_strength: fields.Stress | None = None


class Where(Table):
    nodes: fields.Ids | None = None
    members: fields.Ids | None = None
    at: fields.Points | None = None
    x: fields.LengthRange | None = None
    y: fields.LengthRange | None = None
    z: fields.LengthRange | None = None
    layer: fields.Names | None = None


class Selecting(Table):
    where: Where = Field(default_factory=Where)


class SupportTable(Selecting):
    fix: fields.Fixity


class LoadTable(Selecting):
    case: fields.Name = "default"
    force: fields.ForceVector | None = None
    self_weight: StrictBool = False

    @model_validator(mode="after")
    def _has_a_load(self) -> Self:
        if not {"force", "self_weight"} & self.model_fields_set:
            raise ValueError("there is no load here. Give force, or self_weight = true.")
        return self


class CombinationTable(Table):
    name: fields.Name
    factors: fields.Factors
    check: Annotated[str, one_of("both", "strength", "displacement")] = "both"


def _no_removal(remove: bool) -> bool:
    if remove:
        raise ValueError("not available in this version. Give a small least area instead.")
    return remove


class Sizes(Table):
    unavailable: ClassVar = {
        "areas": _USE_AREA,
        "catalog": _USE_AREA,
        "moves": "Joints stay where they are drawn; remove this table.",
    }
    area: fields.AreaRange | None = None
    gyration: fields.GyrationLaw | None = None
    remove: Annotated[StrictBool, AfterValidator(_no_removal)] = False


class StressLimits(Table):
    tension: fields.Stress | None = None
    compression: fields.Stress | None = None


class GroupTable(Sizes, StressLimits, Selecting):
    name: fields.Name


class DisplacementTable(Selecting):
    directions: fields.Axes = "xyz"
    limit: fields.Distance


class LimitsTable(StressLimits):
    code: (
        Annotated[str, one_of("euler", "AISC-ASD-1989", reserved=("AISC-360", "EN1993-1-1"))] | None
    ) = None
    displacement: list[DisplacementTable] = Field(default_factory=list)


class DesignTable(Sizes):
    group_by: Annotated[str, one_of("member", "layer")] = "member"


def _known_format(version: int) -> int:
    if version != 1:
        raise ValueError(f"this version reads format 1, not {version}. Upgrade strutwork.")
    return version


class Heading(Table):
    """What must be understood before the rest can be."""

    format: Annotated[StrictInt, AfterValidator(_known_format)] = 1
    kind: Annotated[str, one_of("truss", reserved=("frame", "tensegrity", "membrane", "slab"))] = (
        "truss"
    )
    units: UnitsTable


class JobFile(Heading):
    title: str = ""
    geometry: GeometryTable
    material: MaterialTable
    supports: list[SupportTable] = Field(default_factory=list)
    loads: list[LoadTable]
    combinations: list[CombinationTable] = Field(default_factory=list)
    groups: list[GroupTable] = Field(default_factory=list)
    limits: LimitsTable = Field(default_factory=LimitsTable)
    design: DesignTable = Field(default_factory=DesignTable)
