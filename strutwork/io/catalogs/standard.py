"""The built-in catalogs, with properties computed from the standard dimensions."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from strutwork.io.catalogs import dimensions
from strutwork.model.outlines import properties
from strutwork.model.sections import BUCKLING_CURVES, Sections, Shape
from strutwork.model.units import Unit

Row = tuple[str, tuple[float, ...]]
_MM, _INCH = Unit("mm", 1e-3), Unit("in", 0.0254)


@dataclass(frozen=True)
class Catalog:
    title: str
    shape: Shape
    unit: Unit
    rows: Callable[[], Iterator[Row]]
    is_cold_formed: bool = False

    def sections(self, length: Unit) -> Sections:
        names, sizes = zip(*self.rows(), strict=True)
        scaled = np.array(sizes) * (self.unit.si / length.si)
        areas, radii = zip(*(properties(self.shape, row) for row in scaled), strict=True)
        curve = BUCKLING_CURVES["c"] if self.is_cold_formed else np.nan
        return Sections(
            name=np.array(names, dtype=object),
            area=np.array(areas),
            gyration=np.array(radii),
            shape=np.full(len(names), self.shape, dtype=np.intp),
            dimensions=scaled,
            imperfection=np.full(len(names), curve),
        )


def _design_wall(nominal: float) -> float:
    """AISC 360 B4.2, to the thousandth of an inch that the Manual computes with."""
    return round(0.93 * nominal, 3)


def _sizes(table: str) -> Iterator[tuple[str, str]]:
    for size, *walls in map(str.split, table.strip().splitlines()):
        yield from ((size, wall) for wall in walls)


def _boxes(prefix: str, table: str) -> Iterator[Row]:
    for size, wall in _sizes(table):
        t = float(wall)
        yield f"{prefix} {size}x{wall}", (*map(float, size.split("x")), t, t, 1.5 * t)


def _tube(diameter: float, wall: float) -> tuple[float, ...]:
    return diameter, diameter, wall, wall, 0.0


def _tubes(prefix: str, table: str, wall_of: Callable[[float], float]) -> Iterator[Row]:
    for size, wall in _sizes(table):
        yield f"{prefix} {size}x{wall}", _tube(float(size), wall_of(float(wall)))


def _angles() -> Iterator[Row]:
    for size, wall in _sizes(dimensions.ANGLES):
        leg, root = map(float, size.split("x"))
        yield f"L {leg:g}x{leg:g}x{wall}", (leg, leg, float(wall), float(wall), root)


def _beams(prefix: str, table: str) -> Iterator[Row]:
    for name, *sizes in map(str.split, table.strip().splitlines()):
        yield f"{prefix} {name}", tuple(map(float, sizes))


def _bars() -> Iterator[Row]:
    for diameter in dimensions.BAR_DIAMETERS.split():
        yield f"ROUND {diameter}", _tube(float(diameter), float(diameter))


def _pipes() -> Iterator[Row]:
    for name, diameter, *walls in map(str.split, dimensions.PIPE.strip().splitlines()):
        for weight, wall in zip(("STD", "XS", "XXS"), walls, strict=False):
            yield f"PIPE {name} {weight}", _tube(float(diameter), _design_wall(float(wall)))


def _us_boxes() -> Iterator[Row]:
    for size, sixteenths in _sizes(dimensions.HSS):
        t = _design_wall(int(sixteenths) / 16)
        name = f"HSS {size.replace('.5', '-1/2')}x{Fraction(int(sixteenths), 16)}"
        yield name, (*map(float, size.split("x")), t, t, 2 * t)


_HOT = "hollow sections, hot-finished, EN 10210-2"
CATALOGS = {
    "SHS": Catalog(f"Square {_HOT}", Shape.BOX, _MM, partial(_boxes, "SHS", dimensions.SHS)),
    "RHS": Catalog(f"Rectangular {_HOT}", Shape.BOX, _MM, partial(_boxes, "RHS", dimensions.RHS)),
    "CHS": Catalog(
        f"Circular {_HOT}", Shape.TUBE, _MM, partial(_tubes, "CHS", dimensions.CHS, float)
    ),
    "L": Catalog("Equal angles, EN 10056-1", Shape.ANGLE, _MM, _angles),
    **{
        name: Catalog(f"{name} beams, EN 10365", Shape.I_BEAM, _MM, partial(_beams, name, table))
        for name, table in (
            ("IPE", dimensions.IPE),
            ("HEA", dimensions.HEA),
            ("HEB", dimensions.HEB),
        )
    },
    "ROUND": Catalog("Round bar, EN 10060", Shape.BAR, _MM, _bars),
    "PIPE": Catalog("US pipe, ASTM A53", Shape.TUBE, _INCH, _pipes, True),
    "HSS": Catalog("US square and rectangular HSS, ASTM A500", Shape.BOX, _INCH, _us_boxes, True),
    "HSS-ROUND": Catalog(
        "US round HSS, ASTM A500",
        Shape.TUBE,
        _INCH,
        partial(_tubes, "HSS", dimensions.ROUND_HSS, _design_wall),
        True,
    ),
}
_ALIASES = {
    **dict.fromkeys(("angle", "angles", "equalangle", "equalangles", "ea"), "L"),
    **dict.fromkeys(("bar", "roundbar", "rod"), "ROUND"),
}


def catalog_named(name: str) -> Catalog | None:
    """In any letter case and spacing."""
    by_key = {re.sub(r"[\W_]", "", known).lower(): known for known in CATALOGS} | _ALIASES
    return CATALOGS.get(by_key.get(re.sub(r"[\W_]", "", name).lower(), ""))
