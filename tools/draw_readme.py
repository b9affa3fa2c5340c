"""Draw docs/tower.png: the tower example's DXF as CAD shows it, beside its design."""

import tempfile
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.addons.drawing import Frontend, RenderContext
from ezdxf.addons.drawing.config import BackgroundPolicy, Configuration
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from ezdxf.math import Matrix44
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

import strutwork
from strutwork.pipeline.examples import write_example

VIEW = Matrix44.chain(Matrix44.z_rotate(np.radians(-25)), Matrix44.x_rotate(np.radians(-78)))


def draw_input(axes, path):
    document = ezdxf.readfile(path)
    for entity in document.modelspace():
        entity.transform(VIEW)
    config = Configuration(background_policy=BackgroundPolicy.WHITE)
    backend = MatplotlibBackend(axes, adjust_figure=False)
    Frontend(RenderContext(document), backend, config).draw_layout(document.modelspace())


def draw_design(figure, axes, result):
    points = {node["id"]: VIEW.transform(node["xyz"]).xyz[:2] for node in result["nodes"]}
    members = result["members"]
    areas = np.array([member["area"] for member in members])
    lines = LineCollection(
        [[points[joint] for joint in member["nodes"]] for member in members],
        array=[member["utilization"] for member in members],
        linewidths=0.4 + 3 * np.sqrt(areas / areas.max()),
        cmap="viridis_r",
        clim=(0, 1),
    )
    axes.add_collection(lines)
    axes.autoscale()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    figure.colorbar(lines, label="Utilization", shrink=0.6)


with tempfile.TemporaryDirectory() as folder:
    job = write_example("tower", Path(folder))
    result = strutwork.run(strutwork.load_job(job)).to_dict()
    figure = Figure(figsize=(8, 5.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    draw_input(left, job.with_name("tower.dxf"))
    draw_design(figure, right, result)
left.set_title("tower.dxf")
right.set_title(f"{result['mass']:,.0f} kg, {result['status']} and {result['optimality']}")
figure.savefig(Path(__file__).parent.parent / "docs" / "tower.png", dpi=100)
