"""Draw strutwork/examples/floor.dxf: the plan of an 8 × 8 m floor on columns, with a stairwell."""

from itertools import product
from pathlib import Path

import ezdxf

SIDE, BAY = 8000, 800  # mm
COLUMN_LINES = (800, 4000, 7200)
STAIRWELL = (4800, 1600, 6400, 3200)


def rectangle(space, left, bottom, right, top, layer):
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})


def main():
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    for name, color in {"SLAB": 7, "OPENING": 1, "RIBS": 5, "COLUMNS": 3, "PARTITION": 6}.items():
        document.layers.add(name, color=color)
    space = document.modelspace()
    rectangle(space, 0, 0, SIDE, SIDE, "SLAB")
    rectangle(space, *STAIRWELL, "OPENING")
    # A rib that is drawn across the opening stops at its edge.
    for at in range(0, SIDE + 1, BAY):
        space.add_line((at, 0), (at, SIDE), {"layer": "RIBS"})
        space.add_line((0, at), (SIDE, at), {"layer": "RIBS"})
    for position in product(COLUMN_LINES, repeat=2):
        space.add_point(position, {"layer": "COLUMNS"})
    space.add_line((800, 5600), (4000, 5600), {"layer": "PARTITION"})
    document.saveas(Path(__file__).parent.parent / "strutwork" / "examples" / "floor.dxf")


if __name__ == "__main__":
    main()
