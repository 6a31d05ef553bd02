//! Finds the vertices of a solid that may lie in a box.

use crate::geometry::{Bounds, Vec3};

/// Up to this many points, sets of bits are quicker than a tree.
const FEW_POINTS: usize = 1024;

/// The box around the points is cut into this many slices along each axis.
const SLICES: usize = 64;

/// A part of the tree with no more nodes than this is searched node by node.
const LEAF: usize = 16;

pub(super) enum PointIndex {
    Slices(SlicedPoints),
    /// An implicit k-d tree: the middle node of each part divides it.
    Tree(Vec<TreeNode>),
}

/// For each axis and each slice, the set of the points that lie before that slice. The points between two slices
/// are the difference of two sets, and those in a box are what three such differences share.
pub(super) struct SlicedPoints {
    origin: Vec3,
    /// Slices to the metre.
    scale: Vec3,
    /// For each 64 points in turn.
    before: Vec<[[u64; SLICES + 1]; 3]>,
}

/// A vertex, and the axis along which it divides its part of the tree if it is the middle one.
pub(super) struct TreeNode {
    point: Vec3,
    vertex: u32,
    axis: u8,
}

impl PointIndex {
    pub fn new(points: &[Vec3]) -> Self {
        let bounds = Bounds::around(points.iter().copied());
        if points.len() <= FEW_POINTS {
            return Self::Slices(SlicedPoints::new(points, &bounds));
        }

        let node = |(&point, vertex): (&Vec3, u32)| TreeNode {
            point,
            vertex,
            axis: 0,
        };
        let mut tree: Vec<_> = points.iter().zip(0..).map(node).collect();
        arrange(&mut tree, bounds);
        Self::Tree(tree)
    }

    /// Calls `visit` with each point in a box, and with some that are only near it.
    #[inline]
    pub fn for_each_in(&self, bounds: &Bounds, mut visit: impl FnMut(u32)) {
        match self {
            Self::Slices(sliced) => sliced.for_each_in(bounds, visit),
            Self::Tree(nodes) => search(nodes, bounds, &mut visit),
        }
    }
}

impl SlicedPoints {
    fn new(points: &[Vec3], bounds: &Bounds) -> Self {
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
            before: vec![[[0; SLICES + 1]; 3]; points.len().div_ceil(64)],
        };

        // Each point is first put in the set after its own slice, and then handed on to all later ones.
        for (number, point) in points.iter().enumerate() {
            for axis in 0..3 {
                let slice = sliced.slice_of(point, axis);
                sliced.before[number / 64][axis][slice + 1] |= 1 << (number % 64);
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
    fn for_each_in(&self, bounds: &Bounds, mut visit: impl FnMut(u32)) {
        let slices = |axis: usize| {
            [
                self.slice_of(&bounds.min, axis),
                self.slice_of(&bounds.max, axis),
            ]
        };
        let ranges = [slices(0), slices(1), slices(2)];

        for (sets, first_vertex) in self.before.iter().zip((0..).step_by(64)) {
            let within = |axis: usize| {
                let [first, last] = ranges[axis];
                sets[axis][last + 1] & !sets[axis][first]
            };
            let mut found = within(0) & within(1) & within(2);
            while found != 0 {
                visit(first_vertex + found.trailing_zeros());
                found &= found - 1;
            }
        }
    }
}

/// Orders the nodes within a box as a tree. Walls are long and thin, so it is the longest side that is parted.
fn arrange(nodes: &mut [TreeNode], bounds: Bounds) {
    if nodes.len() <= LEAF {
        return;
    }

    let axis = (bounds.max - bounds.min).imax();
    let by_axis = |a: &TreeNode, b: &TreeNode| a.point[axis].total_cmp(&b.point[axis]);
    let (low, middle, high) = nodes.select_nth_unstable_by(nodes.len() / 2, by_axis);
    middle.axis = axis as u8;

    let mut low_bounds = bounds;
    low_bounds.max[axis] = middle.point[axis];
    arrange(low, low_bounds);

    let mut high_bounds = bounds;
    high_bounds.min[axis] = middle.point[axis];
    arrange(high, high_bounds);
}

fn search(mut nodes: &[TreeNode], bounds: &Bounds, visit: &mut impl FnMut(u32)) {
    let holds = |node: &&TreeNode| {
        (0..3).all(|axis| {
            bounds.min[axis] <= node.point[axis] && node.point[axis] <= bounds.max[axis]
        })
    };

    while nodes.len() > LEAF {
        let half = nodes.len() / 2;
        let low = &nodes[..half];
        let middle = &nodes[half];
        let high = &nodes[half + 1..];

        let axis = usize::from(middle.axis);
        nodes = if bounds.max[axis] < middle.point[axis] {
            low
        } else if bounds.min[axis] > middle.point[axis] {
            high
        } else {
            if holds(&middle) {
                visit(middle.vertex);
            }
            search(low, bounds, visit);
            high
        };
    }
    nodes
        .iter()
        .filter(holds)
        .for_each(|node| visit(node.vertex));
}

#[test]
fn each_index_finds_every_point_in_a_box() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut point = || Vec3::new(10.0 * rng.f64(), f64::from(rng.u8(..3)), rng.f64().powi(4));

    for count in [1, 64, 65, 300, 2 * FEW_POINTS] {
        let points: Vec<Vec3> = (0..count).map(|_| point()).collect();
        let index = PointIndex::new(&points);
        for own in points.iter().take(50) {
            let bounds = Bounds::around([*own, point()]);
            let mut is_found = vec![false; count];
            index.for_each_in(&bounds, |vertex| is_found[vertex as usize] = true);

            let is_missed =
                |(at, is_found): (&Vec3, bool)| !is_found && bounds.meets(&Bounds::around([*at]));
            assert!(!points.iter().zip(is_found).any(is_missed), "among {count}");
        }
    }
}
