import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import wythe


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
