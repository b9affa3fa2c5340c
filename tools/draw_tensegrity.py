"""Draw strutwork/examples/tensegrity-prism.dxf: three struts, at a twist that cannot stand."""

from math import cos, radians, sin
from pathlib import Path

import ezdxf

RADIUS, HEIGHT, TWIST = 1.0, 2.4, 20


def corner(place, is_top):
    angle = radians(120 * place + TWIST * is_top)
    return (RADIUS * cos(angle), RADIUS * sin(angle), HEIGHT * is_top)


def main():
    document = ezdxf.new("R2010", units=ezdxf.units.M)
    for layer, color, first, second in (
        ("STRUTS", 1, (0, False), (1, True)),
        ("BASE", 5, (0, False), (1, False)),
        ("TOP", 4, (0, True), (1, True)),
        ("SIDES", 3, (0, False), (0, True)),
    ):
        document.layers.add(layer, color=color)
        for place in range(3):
            ends = [corner(place + step, is_top) for step, is_top in (first, second)]
            document.modelspace().add_line(*ends, {"layer": layer})
    document.saveas(Path(__file__).parent.parent / "strutwork/examples/tensegrity-prism.dxf")


if __name__ == "__main__":
    main()
