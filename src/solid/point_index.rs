//! Finds the vertices of a solid that may lie in a box.

use crate::geometry::{Bounds, Vec3};

/// More points than this are halved first.
const FEW_POINTS: usize = 256;

/// The box around a few points is cut into this many slices along each axis.
const SLICES: usize = 64;

/// A k-d tree, whose leaves are large.
pub(super) enum PointIndex {
    Leaf(SlicedPoints),
    /// The points at or before a place along an axis, and those at or after it.
    Halves {
        axis: usize,
        place: f64,
        halves: Box<[Self; 2]>,
    },
}

/// For each axis and each slice, the set of the points that lie before that slice. The points between two slices
/// are the difference of two sets, and those in a box are what three such differences share.
pub(super) struct SlicedPoints {
    /// By bit of the sets.
    vertices: Vec<u32>,
    origin: Vec3,
    /// Slices to the metre.
    scale: Vec3,
    /// For each 64 points in turn.
    before: Vec<[[u64; SLICES + 1]; 3]>,
}

impl PointIndex {
    pub fn new(points: &[Vec3]) -> Self {
        Self::of(points, (0..points.len() as u32).collect())
    }

    fn of(points: &[Vec3], mut vertices: Vec<u32>) -> Self {
        let bounds = Bounds::around(vertices.iter().map(|&it| points[it as usize]));
        if vertices.len() <= FEW_POINTS {
            return Self::Leaf(SlicedPoints::new(points, vertices, &bounds));
        }

        // Walls are long and thin, so it is the longest side that is parted.
        let axis = (bounds.max - bounds.min).imax();
        let along = |&vertex: &u32| points[vertex as usize][axis];
        let middle = vertices.len() / 2;
        vertices.select_nth_unstable_by(middle, |a, b| along(a).total_cmp(&along(b)));

        let later = vertices.split_off(middle);
        Self::Halves {
            axis,
            place: along(&later[0]),
            halves: Box::new([vertices, later].map(|half| Self::of(points, half))),
        }
    }

    /// Calls `visit` with each point in a box, and with some that are only near it.
    #[inline]
    pub fn for_each_in(&self, bounds: &Bounds, visit: &mut impl FnMut(u32)) {
        match self {
            Self::Leaf(sliced) => sliced.for_each_in(bounds, visit),
            Self::Halves {
                axis,
                place,
                halves,
            } => {
                if bounds.min[*axis] <= *place {
                    halves[0].for_each_in(bounds, visit);
                }
                if bounds.max[*axis] >= *place {
                    halves[1].for_each_in(bounds, visit);
                }
            }
        }
    }
}

impl SlicedPoints {
    fn new(points: &[Vec3], vertices: Vec<u32>, bounds: &Bounds) -> Self {
        let size = bounds.max - bounds.min;
        let mut sliced = Self {
            origin: bounds.min,
            scale: size.map(|length| {
                if length > 0.0 {
                    SLICES as f64 / length
                } else {
                    0.0
                }
            }),
            before: vec![[[0; SLICES + 1]; 3]; vertices.len().div_ceil(64)],
            vertices,
        };

        // Each point is first put in the set after its own slice, and then handed on to all later ones.
        for (bit, &vertex) in sliced.vertices.iter().enumerate() {
            for axis in 0..3 {
                let slice = sliced.slice_of(&points[vertex as usize], axis);
                sliced.before[bit / 64][axis][slice + 1] |= 1 << (bit % 64);
            }
        }
        for sets in sliced.before.as_flattened_mut() {
            let mut earlier = 0;
            for set in sets {
                earlier |= *set;
                *set = earlier;
            }
        }
        sliced
    }

    /// The first and the last slice reach out without end.
    #[inline]
    fn slice_of(&self, point: &Vec3, axis: usize) -> usize {
        let place = (point[axis] - self.origin[axis]) * self.scale[axis];
        (place as i32).clamp(0, SLICES as i32 - 1) as usize
    }

    #[inline]
    fn for_each_in(&self, bounds: &Bounds, visit: &mut impl FnMut(u32)) {
        let slices = |axis: usize| {
            [
                self.slice_of(&bounds.min, axis),
                self.slice_of(&bounds.max, axis),
            ]
        };
        let ranges = [slices(0), slices(1), slices(2)];

        for (sets, vertices) in self.before.iter().zip(self.vertices.chunks(64)) {
            let within = |axis: usize| {
                let [first, last] = ranges[axis];
                sets[axis][last + 1] & !sets[axis][first]
            };
            let mut found = within(0) & within(1) & within(2);
            while found != 0 {
                visit(vertices[found.trailing_zeros() as usize]);
                found &= found - 1;
            }
        }
    }
}

#[test]
fn the_index_finds_every_point_in_a_box() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut point = || Vec3::new(10.0 * rng.f64(), f64::from(rng.u8(..3)), rng.f64().powi(4));

    for count in [1, 64, 65, FEW_POINTS, 2000] {
        let points: Vec<Vec3> = (0..count).map(|_| point()).collect();
        let index = PointIndex::new(&points);
        for own in points.iter().take(50) {
            let bounds = Bounds::around([*own, point()]);
            let mut is_found = vec![false; count];
            index.for_each_in(&bounds, &mut |vertex| is_found[vertex as usize] = true);

            let is_missed =
                |(at, is_found): (&Vec3, bool)| !is_found && bounds.meets(&Bounds::around([*at]));
            assert!(!points.iter().zip(is_found).any(is_missed), "among {count}");
        }
    }
}
