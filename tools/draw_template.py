"""Draw strutwork/examples/template.dxf: the SUPPORT and LOAD blocks, on a small roof truss."""

from itertools import pairwise
from pathlib import Path

import ezdxf

BOTTOM = [(0, 0), (3, 0), (6, 0), (9, 0), (12, 0)]
TOP = [(0, 0), (3, 1.25), (6, 2.5), (9, 1.25), (12, 0)]
WEB = [(3, 0), (3, 1.25), (6, 0), (9, 1.25), (9, 0)]


def define_blocks(document):
    support = document.blocks.new("SUPPORT")
    support.add_lwpolyline([(0, 0), (-0.2, -0.35), (0.2, -0.35)], close=True)
    support.add_attdef("FIX", (-0.2, -0.6), "pinned", height=0.15)
    load = document.blocks.new("LOAD")
    load.add_lwpolyline([(-0.08, 0.25), (0, 0), (0.08, 0.25)])
    load.add_line((0, 0), (0, 1.1))
    for row, (tag, default) in enumerate({"CASE": "live", "FX": "0", "FY": "0", "FZ": "0"}.items()):
        load.add_attdef(tag, (0.1, 1 - 0.2 * row), default, height=0.13)


def main():
    document = ezdxf.new("R2010", units=ezdxf.units.M)
    for name, color in {"TOP": 1, "BOTTOM": 5, "WEB": 3, "SUPPORTS": 7, "LOADS": 6}.items():
        document.layers.add(name, color=color)
    define_blocks(document)
    space = document.modelspace()
    for layer, points in (
        ("BOTTOM", BOTTOM),
        ("TOP", TOP),
        ("WEB", WEB),
        ("WEB", [(6, 0), (6, 2.5)]),
    ):
        for start, end in pairwise(points):
            space.add_line(start, end, {"layer": layer})
    for at, fix in (((0, 0), "pinned"), ((12, 0), "y")):
        space.add_blockref("SUPPORT", at, {"layer": "SUPPORTS"}).add_auto_attribs({"FIX": fix})
    for at in TOP[1:-1]:
        values = {"CASE": "snow", "FX": "0", "FY": "-30 kN", "FZ": "0"}
        space.add_blockref("LOAD", at, {"layer": "LOADS"}).add_auto_attribs(values)
    document.saveas(Path(__file__).parent.parent / "strutwork" / "examples" / "template.dxf")


if __name__ == "__main__":
    main()
