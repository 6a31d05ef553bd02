import json
from dataclasses import replace

import numpy as np
import pytest
import wythe
from pytest import approx
from wythe import Axis, Building, Clip, Extrusion, FaceRole, Frame, Join, Layer, Opening, Part, Polyhedron, Storey, Wall

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
CUBE = Extrusion(SQUARE, 1)


def test_a_solid_is_arrays_with_a_material_and_a_volume(plain):
    plain.layers = [*plain.layers, Layer("Air", 0.05, ventilated=True, color=(0, 0, 1, 0.5))]
    brick, air = wythe.build([plain]).walls[0].solids
    assert (brick.vertices.shape, brick.vertices.dtype) == ((8, 3), np.float64)
    assert (brick.triangles.shape, brick.triangles.dtype) == ((12, 3), np.uint32)
    assert np.linalg.det(brick.vertices[brick.triangles]).sum() / 6 == approx(2.4) == brick.volume
    assert (brick.material, brick.layer, brick.color, brick.ventilated, brick.closed) == ("Brick", 0, None, False, True)
    assert (air.material, air.layer, air.color, air.ventilated, air.part) == ("Air", 1, (0, 0, 1, 0.5), True, None)


def test_a_colour_without_an_opacity_is_opaque(plain):
    plain.layers[0].color = np.array([1, 0.5, 0])
    assert wythe.build_wall(plain).solids[0].color == (1, 0.5, 0, 1)


def test_roles_name_the_faces(plain):
    solid = wythe.build_wall(
        replace(plain, openings=[Opening(2, 1, 1, 1)], clips=[Clip((0, 0, 2.5), (0, 0, 1))])
    ).solids[0]
    a, b, c = solid.vertices[solid.triangles].transpose(1, 0, 2)
    areas = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
    assert {role.name: areas[solid.roles == role].sum() for role in FaceRole} == approx(
        {"SIDE": 18, "TOP": 0.8, "BOTTOM": 0.8, "END": 1, "REVEAL": 0.8}
    )
    assert (solid.vertices[solid.triangles[solid.roles == FaceRole.TOP], 2] == 2.5).all()


@pytest.mark.parametrize(
    ("fields", "volume"),
    [
        ({"clips": [Clip((0, 0, 2), (0, 0, 1), boundary=np.array(SQUARE))]}, 2.2),
        ({"openings": [Opening(2, 1, 1, 1, across=(0, 0.05))]}, 2.35),
        ({"openings": [Extrusion(SQUARE, 2, frame=Frame((1, 1, 1), z_axis=(0, -1, 0)))]}, 2.2),
        ({"axis": Axis((0, 0), np.array([4, 0]), through=(2, -2)), "offset": "center"}, 1.2 * np.pi),
        ({"slant": (3, 0, 4)}, 1.92),
        ({"projections": [Extrusion(SQUARE, 1, frame=Frame((1, 0.2, 0)))]}, 3.4),
        ({"layers": [Layer("Brick", 0.2, vertical_offsets=(0, -1), end_offsets=(1, 0))]}, 1.2),
        ({"layers": [], "body": [Extrusion([(0, 0), (2, 0, 1)], 1)]}, np.pi / 2),
        ({"layers": [], "body": [Extrusion([(-1, -1), (2, -1), (2, 2), (-1, 2)], 1, holes=[SQUARE])]}, 8),
        ({"layers": [], "body": [Polyhedron(np.eye(4)[:, :3], [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)])]}, 1 / 6),
    ],
)
def test_fields_shape_the_wall(plain, fields, volume):
    built = wythe.build_wall(replace(plain, **fields), chord_tolerance=1e-5)
    assert (built.status, built.volume) == ("ok", approx(volume, rel=1e-4))


def test_a_wall_is_placed_and_labelled(plain):
    place = {"base": 1, "offset": -1, "direction": "negative", "placement": Frame((10.0, 0.0, 0.0))}
    built = wythe.build_wall(replace(plain, name="Front", type_name="W1", storey=Storey("Ground", 0), **place))
    vertices = built.solids[0].vertices
    assert [*vertices.min(axis=0), *vertices.max(axis=0)] == approx([10, -1.2, 1, 14, -1, 4])
    assert (built.name, built.type_name, built.storey, built.placement) == ("Front", "W1", "Ground", place["placement"])


def test_parts_and_bodies_keep_their_materials():
    model = wythe.build(
        [Wall("a", parts=[Part("stud", CUBE, material="Pine")]), Wall("b", body=[CUBE], material="Cob")]
    )
    assert [(s.part, s.material) for wall in model.walls for s in wall.solids] == [("stud", "Pine"), (None, "Cob")]


def test_whole_and_surface(plain):
    plain.layers = [Layer("Brick", 0.1), Layer("Block", 0.1)]
    assert [solid.volume for solid in wythe.build_wall(plain, whole=True).solids] == approx([2.4])
    assert [(solid.closed, solid.volume) for solid in wythe.build_wall(plain, surface=True).solids] == [(False, None)]


@pytest.mark.parametrize(
    ("join", "volumes"),
    [
        (Join("plain", "east"), [2.34, 2.34]),
        (Join("plain", "east", kind="butt", at=("end", "start")), [2.4, 2.28]),
        (Join("plain", "east", priorities=([10], [90])), [2.28, 2.4]),
    ],
)
def test_explicit_joins(plain, join, volumes):
    east = replace(plain, id="east", axis=Axis((4, 0), (4, 4)))
    assert [wall.volume for wall in wythe.build(Building([plain, east], joins=[join])).walls] == approx(volumes)


def test_a_document_gives_one_model_however_it_comes(house):
    content = house.read_bytes()
    sources = [house, str(house), content, bytearray(content), memoryview(content), json.loads(content)]
    first, *others = ([(wall.id, wall.status, wall.volume) for wall in wythe.build(s).walls] for s in sources)
    assert len(first) > 4
    assert others == [first] * 5


def test_a_dict_may_hold_numpy_values():
    axis = {"start": np.zeros(2), "end": np.array([4, 0])}
    wall = {"id": "a", "axis": axis, "height": np.float32(3), "layers": [{"material": "Brick", "thickness": 0.2}]}
    assert wythe.build({"format": "wythe/1", "walls": [wall]}).walls[0].volume == approx(2.4)


def test_ifc(ifc):
    (wall,) = wythe.build(ifc).walls
    assert (wall.name, wall.step_id, wall.status, wall.volume) == ("Front", 4, "ok", approx(2.4))
    assert wall.placement.origin == (10, 0, 0)
