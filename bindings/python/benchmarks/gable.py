"""Times a gable of four layers under two roof planes, from plain numbers to NumPy arrays."""

import gc
import statistics
import timeit
from collections.abc import Callable

import wythe
from wythe import Axis, Clip, Layer, Wall


def gable() -> Wall:
    layers = [Layer("Plaster", 0.015), Layer("Block", 0.2), Layer("Wool", 0.12), Layer("Brick", 0.105)]
    roof = [Clip((0.0, 0.0, 2.5), (-0.6, 0.0, 1.0)), Clip((6.0, 0.0, 2.5), (0.6, 0.0, 1.0))]
    return Wall("gable", Axis((0.0, 0.0), (6.0, 0.0)), layers, height=5.0, clips=roof)


def report(label: str, build: Callable[[], wythe.BuiltWall]) -> None:
    calls = 200
    times = [seconds / calls * 1e6 for seconds in timeit.repeat(build, gc.enable, number=calls, repeat=200)]
    print(f"{label:34} median {statistics.median(times):5.1f} µs, best {min(times):5.1f} µs, {build().volume:.3f} m³")


def main() -> None:
    wall = gable()
    report("wythe.build([gable()]).walls[0]", lambda: wythe.build([gable()]).walls[0])
    report("wythe.build_wall(gable())", lambda: wythe.build_wall(gable()))
    report("wythe.build_wall(wall)", lambda: wythe.build_wall(wall))


if __name__ == "__main__":
    main()
