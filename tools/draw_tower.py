"""Draw strutwork/examples/tower.dxf: a 24 m lattice tower with two cross-arms, in millimeters."""

from itertools import pairwise
from pathlib import Path

import ezdxf
from ezdxf.math import Vec3

BASE, WAIST, TOP = 2400, 750, 24000
WAIST_LEVEL = 18000
LEVELS = [0, 4500, 8500, 12000, 15250, WAIST_LEVEL, 20000, 22000, TOP]
ARM_REACH = 4000
LAYERS = {
    "LEG-LOWER": 1,
    "LEG-MIDDLE": 30,
    "LEG-UPPER": 40,
    "BRACE-LOWER": 5,
    "BRACE-UPPER": 150,
    "RING": 3,
    "PLAN-BRACE": 8,
    "ARM": 6,
    "SUPPORTS": 7,
    "WIRES": 7,
    "NOTES": 7,
}


def corners(z):
    half = WAIST + (BASE - WAIST) * max(0, 1 - z / WAIST_LEVEL)
    return [Vec3(x * half, y * half, z) for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))]


def draw_body(space):
    # As a drafter would: each leg runs through several joints, and each ring is one polyline.
    lifts = {"LEG-LOWER": (0, 8500), "LEG-MIDDLE": (8500, 18000), "LEG-UPPER": (18000, TOP)}
    for layer, (low, high) in lifts.items():
        for start, end in zip(corners(low), corners(high), strict=True):
            space.add_line(start, end, {"layer": layer})
    for low, high in pairwise(LEVELS):
        below, above = corners(low), corners(high)
        layer = "BRACE-LOWER" if high <= 12000 else "BRACE-UPPER"
        for side in range(4):
            space.add_line(below[side], above[side - 1], {"layer": layer})
            space.add_line(below[side - 1], above[side], {"layer": layer})
        space.add_polyline3d(above, close=True, dxfattribs={"layer": "RING"})
        if high >= WAIST_LEVEL:
            space.add_line(above[0], above[2], {"layer": "PLAN-BRACE"})


def draw_arms(space):
    for z in (WAIST_LEVEL, 22000):
        for sign in (1, -1):
            tip = Vec3(sign * ARM_REACH, 0, z)
            for root in corners(z) + corners(z + 2000):
                if root.x * sign > 0:
                    space.add_line(root, tip, {"layer": "ARM"})
            space.add_point(tip, {"layer": "WIRES"})


def main():
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    for name, color in LAYERS.items():
        document.layers.add(name, color=color)
    space = document.modelspace()
    draw_body(space)
    draw_arms(space)
    for foot in corners(0):
        space.add_circle(foot, 300, {"layer": "SUPPORTS"})
    note = space.add_text("LATTICE TOWER, 24 m", height=300, dxfattribs={"layer": "NOTES"})
    note.set_placement((-BASE, -BASE - 1200))
    document.saveas(Path(__file__).parent.parent / "strutwork" / "examples" / "tower.dxf")


if __name__ == "__main__":
    main()
