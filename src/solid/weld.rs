//! Makes features that are within the tolerance of each other share their vertices.

use super::NONE;
use super::brep::Edge;
use crate::geometry::{Bounds, Vec3};

/// A unit vector that nothing in a building is square to, so that sorting along it separates all features.
pub(super) const SKEW: Vec3 = Vec3::new(
    0.811_107_105_653_812_7,
    0.324_442_842_261_525_1,
    0.486_664_263_392_287_6,
);

/// A vertex, and how far along some direction it lies.
#[derive(Clone, Copy)]
struct VertexAlong {
    along: f64,
    vertex: u32,
}

/// Merges vertices that are near each other, then splits each edge at the vertices that lie on it.
/// Gives the number of splits.
pub(super) fn weld(points: &[Vec3], edges: &mut Vec<Edge>, tolerance: f64) -> usize {
    let placed = |(point, vertex): (&Vec3, u32)| VertexAlong {
        along: point.dot(&SKEW),
        vertex,
    };
    let mut order: Vec<_> = points.iter().zip(0..).map(placed).collect();
    order.sort_unstable_by(|a, b| a.along.total_cmp(&b.along).then(a.vertex.cmp(&b.vertex)));

    let targets = merge_targets(points, &order, tolerance);
    let is_used = move_ends(edges, &targets);

    let node = |vertex: u32| TreeNode {
        point: points[vertex as usize],
        vertex,
        axis: 0,
    };
    let vertices = order.iter().map(|it| it.vertex);
    let mut tree: Vec<_> = vertices
        .filter(|&vertex| is_used[vertex as usize])
        .map(node)
        .collect();
    let bounds = Bounds::around(tree.iter().map(|node| node.point));
    arrange(&mut tree, bounds);

    split_edges(points, edges, &tree, tolerance)
}

/// For each point, the earliest point near it that stands for itself. Early points are the least derived.
fn merge_targets(points: &[Vec3], order: &[VertexAlong], tolerance: f64) -> Vec<u32> {
    let mut ranks = vec![0; points.len()];
    for (rank, placed) in order.iter().enumerate() {
        ranks[placed.vertex as usize] = rank;
    }

    let mut targets = vec![NONE; points.len()];
    for (index, point) in points.iter().enumerate() {
        if targets[index] != NONE {
            continue;
        }

        // Points that are near in space are near in the order too.
        let (before, after) = order.split_at(ranks[index]);
        let in_reach = |other: &&VertexAlong| (other.along - after[0].along).abs() <= tolerance;
        let earlier = before.iter().rev().take_while(in_reach);
        let later = after.iter().take_while(in_reach);
        for other in earlier.chain(later).map(|it| it.vertex as usize) {
            if targets[other] == NONE
                && (points[other] - point).norm_squared() <= tolerance * tolerance
            {
                targets[other] = index as u32;
            }
        }
        targets[index] = index as u32;
    }
    targets
}

/// Moves the ends of the edges to their targets, and drops the edges that are left with no length.
/// Tells for each vertex whether an edge still uses it.
fn move_ends(edges: &mut Vec<Edge>, targets: &[u32]) -> Vec<bool> {
    let mut is_used = vec![false; targets.len()];
    edges.retain_mut(|edge| {
        edge.from = targets[edge.from as usize];
        edge.to = targets[edge.to as usize];

        let has_length = edge.from != edge.to;
        is_used[edge.from as usize] |= has_length;
        is_used[edge.to as usize] |= has_length;
        has_length
    });
    is_used
}

/// Splits each edge at the vertices of the tree that lie on it, and gives the number of splits.
fn split_edges(points: &[Vec3], edges: &mut Vec<Edge>, tree: &[TreeNode], tolerance: f64) -> usize {
    let count = edges.len();
    let mut stops = Vec::new();
    for index in 0..count {
        let Edge { from, to, .. } = edges[index];
        let probe = Probe::new(points[from as usize], points[to as usize], tolerance);
        stops.clear();
        probe.search(tree, &mut |along, vertex| {
            if vertex != from && vertex != to {
                stops.push(VertexAlong { along, vertex });
            }
        });
        stops.sort_unstable_by(|a, b| a.along.total_cmp(&b.along));

        // Each stop takes a piece off the start, and the edge itself becomes the last piece.
        for &VertexAlong { vertex, .. } in &stops {
            edges.push(Edge {
                to: vertex,
                ..edges[index]
            });
            edges[index].from = vertex;
        }
    }
    edges.len() - count
}

/// A slice of the tree with no more nodes than this is not parted, and is searched node by node.
const LEAF: usize = 16;

/// A vertex in an implicit k-d tree, and the axis along which it parts its slice if it is the middle one.
struct TreeNode {
    point: Vec3,
    vertex: u32,
    axis: u8,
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

/// An edge, as a search for the vertices on it.
struct Probe {
    from: Vec3,
    span: Vec3,
    min: Vec3,
    max: Vec3,
    tolerance: f64,
}

impl Probe {
    fn new(from: Vec3, to: Vec3, tolerance: f64) -> Self {
        Self {
            from,
            span: to - from,
            min: from.inf(&to).add_scalar(-tolerance),
            max: from.sup(&to).add_scalar(tolerance),
            tolerance,
        }
    }

    /// Tells `found` each vertex on the edge, after a measure of how far along it is.
    fn search(&self, mut nodes: &[TreeNode], found: &mut impl FnMut(f64, u32)) {
        while nodes.len() > LEAF {
            let half = nodes.len() / 2;
            let low = &nodes[..half];
            let middle = &nodes[half];
            let high = &nodes[half + 1..];

            let axis = usize::from(middle.axis);
            nodes = if self.max[axis] < middle.point[axis] {
                low
            } else if self.min[axis] > middle.point[axis] {
                high
            } else {
                self.test(middle, found);
                self.search(low, found);
                high
            };
        }
        nodes.iter().for_each(|node| self.test(node, found));
    }

    #[inline]
    fn test(&self, TreeNode { point, vertex, .. }: &TreeNode, found: &mut impl FnMut(f64, u32)) {
        if (0..3).all(|axis| self.min[axis] <= point[axis] && point[axis] <= self.max[axis])
            && let Some(along) = along_segment(&(point - self.from), &self.span, self.tolerance)
        {
            found(along, *vertex);
        }
    }
}

/// A measure of how far along `span` the point `offset` is, if it lies on it between its ends.
#[inline]
pub(super) fn along_segment(offset: &Vec3, span: &Vec3, tolerance: f64) -> Option<f64> {
    let along = offset.dot(span);
    let squared_length = span.norm_squared();
    let is_on = offset.cross(span).norm_squared() <= tolerance * tolerance * squared_length;
    (is_on && along > 0.0 && along < squared_length).then_some(along)
}
