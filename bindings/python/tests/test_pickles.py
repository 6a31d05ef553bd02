import json
import multiprocessing
import pickle
import random
from dataclasses import replace
from pathlib import Path

import pytest
import wythe
from wythe import Axis, Building, Clip, Extrusion, Frame, Join, Layer, Opening, Part, Polyhedron, Storey, Wall


def contents(model):
    return [
        (wall.id, wall.warnings, [(s.material, s.vertices.tobytes(), s.triangles.tobytes()) for s in wall.solids])
        for wall in model.walls
    ]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_models_cross_processes_without_their_files(house, method):
    model = wythe.build(house, chord_tolerance=0.01)
    fresh = contents(model)
    model.update_wall(model.walls[0].id, openings=[Opening(1, 0.5, 1, 0.5)])
    model.remove_wall(model.walls[1].id)
    with multiprocessing.get_context(method).Pool(1) as pool:
        built_there = pool.apply_async(wythe.build, [house], {"chord_tolerance": 0.01}).get(120)
        house.unlink()
        assert contents(built_there) == fresh
        assert pool.apply_async(contents, [model]).get(120) == contents(model) != fresh


def test_a_pickle_keeps_any_run_of_edits(room):
    rng = random.Random(7)
    for _ in range(150):
        ids = [wall.id for wall in room.walls]
        action = rng.randrange(5) if ids else 0
        if action < 2:
            axis = Axis(*rng.sample([(0, 0), (4, 0), (4, 3), (0, 3)], 2))
            room.set_wall(Wall(rng.choice(["south", "east", "new", "newer"]), axis, [Layer("Cob", 0.3)], height=3))
        elif action == 2:
            room.remove_wall(rng.choice(ids))
        elif action == 3:
            room.update_wall(rng.choice(ids), height=rng.uniform(2, 4))
        else:
            room.update_wall(rng.choice(ids), clips=[Clip((0, 0, rng.uniform(1, 2)), (0, 0, 1))])
        assert contents(pickle.loads(pickle.dumps(room))) == contents(room)


def test_a_pickle_does_not_grow_with_a_drag_or_follow_the_description(plain):
    model = wythe.build([plain])
    sizes = set()
    for height in range(10, 30):
        model.set_wall(replace(plain, height=height))
        sizes.add(len(pickle.dumps(model)))
    assert len(sizes) == 1

    model = wythe.build([plain])
    plain.layers[0].thickness = 1
    assert pickle.loads(pickle.dumps(model)).walls[0].volume == pytest.approx(2.4)
    assert pickle.loads(pickle.dumps(model.walls[0])).volume == pytest.approx(2.4)


def lasting_models():
    """What `first_release.pickle` holds. They use every field that a pickle can store."""
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    cube = Extrusion(square, 1)
    tube = Extrusion([(-1, -1), (2, -1, 0.2), (2, 2), (-1, 2)], 1, slant=(0, 1, 2), holes=[square])
    corner = Polyhedron([(1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 0)], [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)])
    block = Layer("Block", 0.2, priority=50, color=(0.1, 0.2, 0.3), density=1400)
    air = Layer("Air", 0.05, ventilated=True, vertical_offsets=(0, -1), end_offsets=(1, 0))
    south = Wall("south", Axis((0, 0), (4, 0)), [block], 3, name="Front", type_name="W1", storey=Storey("Ground", 0))
    south.clips = [Clip((0, 0, 2), (0, 0, 1), boundary=square)]
    south.openings = [Opening(2, 1, 1, 1, across=(0, 0.1)), replace(cube, frame=Frame((1, -0.5, -0.5)))]
    walls = [
        south,
        Wall("east", Axis((4, 0.1), (4, 4)), [block], 3, offset="center"),
        Wall("bay", Axis((0, 9), (4, 9), through=(2, 10)), [block], 3, base=1, offset=0.1, direction="negative"),
        Wall("lean", Axis((0, 20), (4, 20)), [block, air], 3, slant=(0, 1, 9)),
        Wall("clad", Axis((0, 0), (4, 0)), [Layer("Lime", 0.02, wraps=True), block], 3, placement=Frame((0, 30, 0))),
        Wall("pier", body=[tube], material="Cob", projections=[replace(cube, frame=Frame((-1.5, 0, 0)))]),
        Wall("framed", parts=[Part("stud", corner, material="Pine")]),
        Wall("gone", body=[cube]),
    ]
    join = Join("south", "east", at=("end", "start"), priorities=([10], [90]))
    described = wythe.build(Building(walls, auto_joins=True, joins=[join], name="All"), chord_tolerance=0.01)
    described.remove_wall("gone")
    described.set_wall(Wall("new", Axis((9, 0), (9, 4)), [block], 3))

    wall = {"id": "a", "axis": {"start": [0, 0], "end": [4, 0]}, "height": 3, "layers": [{"thickness": 0.1}] * 2}
    read = wythe.build(json.dumps({"format": "wythe/1", "walls": [wall]}).encode(), tolerance=1e-4, whole=True)
    roof, window = Clip((0, 0, 2), (-0.1, 0, 1)), Opening(2, 1, 0.5, 0.5)
    read.update_wall("a", axis=Axis((0, 0), (5, 0)), base=0.5, height=1.8, clips=[roof], openings=[window])
    return [described, read]


def test_pickles_of_the_first_release_load():
    stored = pickle.loads(Path(__file__).with_name("first_release.pickle").read_bytes())
    for loaded, built in zip(stored, lasting_models(), strict=True):
        loaded.raise_for_status()
        assert contents(loaded) == contents(built)
        # A field that was renamed would come back empty.
        assert loaded.__getstate__() == built.__getstate__()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [(lambda recipe: b"\xff" + recipe[1:], "later version"), (lambda recipe: recipe[:99], "damaged")],
)
def test_a_pickle_that_cannot_be_read_is_refused(room, spoil, message):
    state = room.__getstate__()
    with pytest.raises(wythe.InputError, match=message):
        room.__setstate__(state | {"recipe": spoil(state["recipe"])})
