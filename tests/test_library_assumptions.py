"""Where ezdxf, meshio, HiGHS or OpenSees behave otherwise than one would assume."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import meshio
import numpy as np
import pytest

import strutwork

from support import bracket, command, load, save_drawing

TIE_AND_STRUT = [((0, 3), (4, 0)), ((0, 0), (4, 0))]
POINTS = [[0, 3, 0.0], [0, 0, 0], [4, 0, 0]]


@pytest.mark.parametrize(
    ("method", "data", "mass"),
    [
        # 50 kN on 5 m and 40 kN on 4 m, at 100 MPa and 8000 kg/m³.
        ("milp", bracket(design={"areas": [3e-4, 4.1e-4, 5.1e-4]}), 8000 * (25.5e-4 + 16.4e-4)),
        ("layout", bracket(design={"area": [0, 1], "remove": True}), 8000 * (25e-4 + 16e-4)),
    ],
)
def test_a_program_that_has_used_highs_with_more_threads_can_still_run(
    tmp_path, method, data, mass
):
    def run():
        theirs = highspy.Highs()
        theirs.setOptionValue("output_flag", False)
        theirs.setOptionValue("threads", 2)
        assert theirs.run() == highspy.HighsStatus.kOk
        return strutwork.run(load(tmp_path, data), method=method)

    with ThreadPoolExecutor(1) as pool:  # Each thread has a pool of its own in HiGHS.
        result = pool.submit(run).result()
    assert (result.mass, result.lower_bound) == pytest.approx((mass, mass), rel=1e-5)


def test_constant_attributes_and_dynamic_blocks_give_supports_and_loads(tmp_path):
    def draw(document, space):
        document.blocks.new("SUPPORT")
        document.blocks.new("SUPPORT-ROLLER").add_attdef("FIX", text="y").is_const = True
        original = document.blocks.new("LOAD")
        changed = document.blocks.new_anonymous_block("U")
        for block, app, tags in (
            (original, "AcDbDynamicBlockGUID", [(1000, "{0}")]),
            (changed, "AcDbBlockRepBTag", [(1070, 1), (1005, original.block_record_handle)]),
        ):
            document.appids.add(app)
            block.block_record.set_xdata(app, tags)
        space.add_blockref("SUPPORT", (0, 0))
        space.add_blockref("SUPPORT-ROLLER", (4, 0))
        space.add_blockref(changed.name, (0, 3)).add_attrib("FX", "40")

    save_drawing(tmp_path / "a.dxf", [*TIE_AND_STRUT, ((0, 0), (0, 3))], draw)
    job = load(tmp_path, bracket(geometry={"file": "a.dxf"}, supports=None, loads=None))
    (case,) = strutwork.analyze(job).to_dict()["cases"].values()
    # By statics. A pin in place of the roller would leave the bottom member with nothing.
    assert sorted(case["axial"]) == pytest.approx([-50, 30, 40])


def test_a_vtu_of_several_pieces_is_not_read_in_part(tmp_path):
    path = tmp_path / "a.vtu"
    meshio.write(path, meshio.Mesh(POINTS, [("line", [[0, 2], [1, 2]])]))
    text = path.read_text()
    piece = text[text.index("<Piece") : text.index("</UnstructuredGrid>")]
    path.write_text(text.replace(piece, 2 * piece))
    with pytest.raises(strutwork.InputError, match="several pieces"):
        strutwork.read(path)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.node", "", "only solid cells"),
        ("a.svg", "<svg/>", "not read"),
        ("a.vtk", "# vtk DataFile Version 3.0\na\nASCII\nDATASET POLYDATA\n", "unstructured grid"),
    ],
)
def test_what_meshio_cannot_read_has_a_remedy(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(strutwork.InputError, match=words):
        strutwork.read(tmp_path / name)


@pytest.mark.parametrize("suffix", ["stl", "off", "wkt", "su2", "ugrid", "node"])
def test_lines_are_not_converted_into_a_file_without_them(tmp_path, suffix):
    source, target = save_drawing(tmp_path / "a.dxf", TIE_AND_STRUT), tmp_path / f"a.{suffix}"
    assert command("convert", source, target).exit_code == 2
    assert not target.exists()


def test_stl_as_text_reads_without_a_warning(tmp_path):
    meshio.write(tmp_path / "a.stl", meshio.Mesh(POINTS, [("triangle", [[0, 1, 2]])]), binary=False)
    geometry = strutwork.read(tmp_path / "a.stl")
    assert (len(geometry.all_faces), geometry.log.warnings) == (1, ())


def test_ids_that_opensees_would_confuse_are_refused(tmp_path):
    ids = {"id": np.array([1, 2**32 + 1, 3])}
    meshio.write(tmp_path / "a.vtu", meshio.Mesh(POINTS, [("line", [[0, 2], [1, 2]])], ids))
    with pytest.raises(strutwork.InputError, match="Renumber"):
        strutwork.read(tmp_path / "a.vtu")
