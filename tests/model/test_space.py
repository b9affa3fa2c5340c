import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import strutwork

from support import bracket, example, load, respond

FRAMES = {
    "xy": np.eye(3)[[0, 1]],
    "xz": np.eye(3)[[0, 2]],
    "yz": np.eye(3)[[1, 2]],
    "upright": np.array([[0.6, 0.8, 0], [0, 0, 1]]),
    "tilted": Rotation.from_rotvec([0.3, -0.7, 1.1]).as_matrix()[:2],
}


def ten_bar_in(frame, offset=(0, 0, 0)):
    data = example("10bar", design={"area": 10}, limits={"tension": 25, "compression": 25})
    data["geometry"]["nodes"] = np.array(data["geometry"]["nodes"]) @ frame + offset
    data["supports"][0]["fix"] = "xyz"
    data["loads"][0]["force"] = np.array([0, -100]) @ frame
    return data


@pytest.mark.parametrize("plane", FRAMES)
def test_any_plane_gives_the_same_plane_model(tmp_path, plane):
    """Expected: the same truss in xy, turned; and OpenSees."""
    flat = respond(load(tmp_path, ten_bar_in(FRAMES["xy"])))
    job = load(tmp_path, ten_bar_in(FRAMES[plane], offset=(5e5, -3e6, 70)))
    result = strutwork.analyze(job).to_dict()
    assert result["status"] == "verified"
    case, space = result["cases"]["LC1"], result["space"]
    assert case["axial"] == pytest.approx(flat.axial[0], rel=1e-8)
    moves = np.array(case["displacements"]) @ space["axes"]
    assert moves == pytest.approx(flat.displacements[0] @ FRAMES[plane], abs=1e-8)
    world = np.array([node["xyz"] for node in result["nodes"]]) @ space["axes"] + space["origin"]
    assert world == pytest.approx(job.structure.geometry.xyz, abs=1e-5)


def test_an_elevation_takes_two_components_and_has_z_up(tmp_path):
    data = bracket(
        geometry={"nodes": [[0, 7, 3], [0, 7, 0], [4, 7, 0]], "members": [[1, 3], [2, 3]]},
        loads=[
            {"case": "hoist", "where": {"at": [[4, 0]]}, "force": [0, -30]},
            {"case": "dead", "self_weight": True},
        ],
    )
    response = respond(load(tmp_path, data))
    assert response.axial[0] == pytest.approx([50, -40])
    assert response.reactions[1].sum(axis=0) == pytest.approx([0, 72 * 9.80665e-3])


def test_a_roller_in_a_turned_plane_still_rolls(tmp_path):
    """Holding y as well as z leaves x free, so the joint can slide along the plane."""
    nodes = np.array([[0, 0], [4, 0], [2, 2]]) @ FRAMES["upright"]
    data = bracket(
        geometry={"nodes": nodes, "members": [[1, 2], [1, 3], [2, 3]]},
        supports=[{"where": {"nodes": 1}, "fix": "xyz"}, {"where": {"nodes": 2}, "fix": "yz"}],
        loads=[{"where": {"nodes": 3}, "force": [0, 0, -10]}],
    )
    assert respond(load(tmp_path, data)).axial[0, 0] == pytest.approx(5)


def test_a_load_out_of_the_plane_is_refused(tmp_path):
    with pytest.raises(strutwork.InputError, match=r"loads\[1\].force: it points out of the xy"):
        load(tmp_path, bracket(loads=[{"where": {"x": 4}, "force": [0, -30, 0.01]}]))


def test_a_shallow_tripod_is_a_space_model(tmp_path):
    nodes = [[0, 0, 0], [0, 3, 0], [4, 0, 0], [1, 1, 0.02]]
    data = bracket(
        geometry={"nodes": nodes, "members": [[1, 4], [2, 4], [3, 4]]},
        loads=[{"force": [0, 0, -1]}],
    )
    assert load(tmp_path, data).structure.space.dimension == 3


def test_a_model_with_y_up_is_the_same_model(tmp_path):
    data = example("25bar", design={"area": 1}, loads=[{"self_weight": True}])
    upright = respond(load(tmp_path, data))
    data["geometry"] |= {"nodes": np.roll(data["geometry"]["nodes"], -1, axis=1), "up": "y"}
    assert respond(load(tmp_path, data)).axial == pytest.approx(upright.axial)
