//! Makes features that are within the tolerance of each other share their vertices.

use super::brep::Edge;
use crate::geometry::{Bounds, Vec3};

/// A unit vector that nothing in a building is square to, so that sorting along it separates all features.
pub(super) const SKEW: Vec3 = Vec3::new(
    0.811_107_105_653_812_7,
    0.324_442_842_261_525_1,
    0.486_664_263_392_287_6,
);

/// Merges vertices that are near each other, then splits each edge at the vertices that lie on it.
/// Gives the number of splits.
pub(super) fn weld(points: &[Vec3], edges: &mut Vec<Edge>, tolerance: f64) -> usize {
    let mut order: Vec<(f64, u32)> = points
        .iter()
        .map(|point| point.dot(&SKEW))
        .zip(0..)
        .collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let targets = merge_targets(points, &order, tolerance);
    let mut used = vec![false; points.len()];
    edges.retain_mut(|edge| {
        (edge.from, edge.to) = (targets[edge.from as usize], targets[edge.to as usize]);
        let has_length = edge.from != edge.to;
        used[edge.from as usize] |= has_length;
        used[edge.to as usize] |= has_length;
        has_length
    });
    let in_use = order.iter().filter(|&&(_, vertex)| used[vertex as usize]);
    let mut nodes: Vec<Node> = in_use
        .map(|&(_, vertex)| Node {
            point: points[vertex as usize],
            vertex,
            axis: 0,
        })
        .collect();
    let bounds = Bounds::around(nodes.iter().map(|node| node.point));
    arrange(&mut nodes, bounds);
    let (count, mut stops) = (edges.len(), Vec::new());
    for index in 0..count {
        let edge = edges[index];
        let probe = Probe::new(
            points[edge.from as usize],
            points[edge.to as usize],
            tolerance,
        );
        stops.clear();
        probe.search(&nodes, &mut |along, vertex| {
            if vertex != edge.from && vertex != edge.to {
                stops.push((along, vertex));
            }
        });
        stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, vertex) in &stops {
            edges.push(Edge {
                to: vertex,
                ..edges[index]
            });
            edges[index].from = vertex;
        }
    }
    edges.len() - count
}

/// For each point, the earliest point near it that stands for itself. Early points are the least derived.
fn merge_targets(points: &[Vec3], order: &[(f64, u32)], tolerance: f64) -> Vec<u32> {
    let mut ranks = vec![0; points.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(rank, &(_, index))| ranks[index as usize] = rank);
    let mut targets = vec![super::NONE; points.len()];
    for (index, point) in points.iter().enumerate() {
        if targets[index] != super::NONE {
            continue;
        }
        let (before, after) = order.split_at(ranks[index]);
        let in_reach = |other: &&(f64, u32)| (other.0 - after[0].0).abs() <= tolerance;
        for &(_, other) in before
            .iter()
            .rev()
            .take_while(in_reach)
            .chain(after.iter().take_while(in_reach))
        {
            let target = &mut targets[other as usize];
            if *target == super::NONE
                && (points[other as usize] - point).norm_squared() <= tolerance * tolerance
            {
                *target = index as u32;
            }
        }
        targets[index] = index as u32;
    }
    targets
}

const LEAF: usize = 16;

/// A vertex in an implicit k-d tree, and the axis along which it parts its slice if it is the middle one.
struct Node {
    point: Vec3,
    vertex: u32,
    axis: u8,
}

/// Orders the nodes within a box as a tree. Walls are long and thin, so it is the longest side that is parted.
fn arrange(nodes: &mut [Node], Bounds { min, max }: Bounds) {
    if nodes.len() > LEAF {
        let axis = (max - min).imax();
        let (low, middle, high) = nodes.select_nth_unstable_by(nodes.len() / 2, |a, b| {
            a.point[axis].total_cmp(&b.point[axis])
        });
        let (mut low_max, mut high_min) = (max, min);
        (middle.axis, low_max[axis], high_min[axis]) =
            (axis as u8, middle.point[axis], middle.point[axis]);
        arrange(low, Bounds { min, max: low_max });
        arrange(high, Bounds { min: high_min, max });
    }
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
        let (min, max) = (
            from.inf(&to).add_scalar(-tolerance),
            from.sup(&to).add_scalar(tolerance),
        );
        Self {
            from,
            span: to - from,
            min,
            max,
            tolerance,
        }
    }

    fn search(&self, mut nodes: &[Node], found: &mut impl FnMut(f64, u32)) {
        while nodes.len() > LEAF {
            let (low, middle, high) = (
                &nodes[..nodes.len() / 2],
                &nodes[nodes.len() / 2],
                &nodes[nodes.len() / 2 + 1..],
            );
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
    fn test(&self, Node { point, vertex, .. }: &Node, found: &mut impl FnMut(f64, u32)) {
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
    let (along, length) = (offset.dot(span), span.norm_squared());
    let is_on = offset.cross(span).norm_squared() <= tolerance * tolerance * length;
    (is_on && along > 0.0 && along < length).then_some(along)
}
