import multiprocessing
import pickle
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
import wythe
from wythe import Axis, Clip, Layer, Opening, Wall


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
    for height in range(1, 20):
        model.set_wall(replace(plain, height=height))
        sizes.add(len(pickle.dumps(model)))
    assert len(sizes) == 1

    model = wythe.build([plain])
    plain.layers[0].thickness = 1
    assert pickle.loads(pickle.dumps(model)).walls[0].volume == pytest.approx(2.4)
    assert pickle.loads(pickle.dumps(model.walls[0])).volume == pytest.approx(2.4)


def test_a_pickle_of_another_version_is_refused(room):
    version = wythe.__version__.encode()
    with pytest.raises(wythe.InputError, match="pickled by Wythe"):
        pickle.loads(pickle.dumps(room).replace(version, b"9" * len(version), 1))


@pytest.mark.parametrize("count", [1, 50])
def test_other_threads_run_during_a_build(plain, count):
    go, seen = threading.Event(), []
    other = threading.Thread(target=lambda: seen.append(go.wait()))
    interval = sys.getswitchinterval()
    # From here the other thread runs only if this one gives the GIL up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        assert any(wythe.build([plain] * count) and seen for _ in range(100_000 // count))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_threads_share_a_model(room):
    def work(id):
        for height in range(1, 50):
            room.update_wall(id, height=height)
            assert room.quantities(id).height == pytest.approx(height)
            assert next(w for w in room.walls if w.id == id).solids[0].vertices[:, 2].max() == height

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, [wall.id for wall in room.walls]))
