//! Makes features that are within the tolerance of each other share their vertices.

use super::brep::Edge;
use crate::geometry::Vec3;

/// A unit vector that nothing in a building is square to, so that sorting along it separates all features.
pub(super) const SKEW: Vec3 = Vec3::new(0.811_107_105_653_812_7, 0.324_442_842_261_525_1, 0.486_664_263_392_287_6);

/// Merges vertices that are near each other, then splits each edge at the vertices that lie on it.
/// Gives the number of splits.
pub(super) fn weld(points: &[Vec3], edges: &mut Vec<Edge>, tolerance: f64) -> usize {
    let mut order: Vec<(f64, u32)> = points.iter().map(|point| point.dot(&SKEW)).zip(0..).collect();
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
    let mut vertices: Vec<(Vec3, u32)> =
        order.iter().filter(|&&(_, index)| used[index as usize]).map(|&(_, i)| (points[i as usize], i)).collect();
    arrange(&mut vertices, 0);
    let (count, mut stops) = (edges.len(), Vec::new());
    for index in 0..count {
        let edge = edges[index];
        let probe = Probe::new(points[edge.from as usize], points[edge.to as usize], tolerance);
        stops.clear();
        probe.search(&vertices, 0, &mut |along, vertex| {
            if vertex != edge.from && vertex != edge.to {
                stops.push((along, vertex));
            }
        });
        stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, vertex) in &stops {
            edges.push(Edge { to: vertex, ..edges[index] });
            edges[index].from = vertex;
        }
    }
    edges.len() - count
}

/// For each point, the earliest point near it that stands for itself. Early points are the least derived.
fn merge_targets(points: &[Vec3], order: &[(f64, u32)], tolerance: f64) -> Vec<u32> {
    let mut ranks = vec![0; points.len()];
    order.iter().enumerate().for_each(|(rank, &(_, index))| ranks[index as usize] = rank);
    let mut targets = vec![super::NONE; points.len()];
    for (index, point) in points.iter().enumerate() {
        if targets[index] != super::NONE {
            continue;
        }
        let (before, after) = order.split_at(ranks[index]);
        let in_reach = |other: &&(f64, u32)| (other.0 - after[0].0).abs() <= tolerance;
        for &(_, other) in before.iter().rev().take_while(in_reach).chain(after.iter().take_while(in_reach)) {
            let target = &mut targets[other as usize];
            if *target == super::NONE && (points[other as usize] - point).norm_squared() <= tolerance * tolerance {
                *target = index as u32;
            }
        }
        targets[index] = index as u32;
    }
    targets
}

const LEAF: usize = 16;

/// Orders the vertices as an implicit k-d tree.
fn arrange(vertices: &mut [(Vec3, u32)], depth: usize) {
    if vertices.len() > LEAF {
        let axis = depth % 3;
        let (low, _, high) =
            vertices.select_nth_unstable_by(vertices.len() / 2, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        arrange(low, depth + 1);
        arrange(high, depth + 1);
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
        let (min, max) = (from.inf(&to).add_scalar(-tolerance), from.sup(&to).add_scalar(tolerance));
        Self { from, span: to - from, min, max, tolerance }
    }

    fn search(&self, vertices: &[(Vec3, u32)], depth: usize, found: &mut impl FnMut(f64, u32)) {
        if vertices.len() <= LEAF {
            return vertices.iter().for_each(|vertex| self.test(vertex, found));
        }
        let (axis, middle) = (depth % 3, vertices.len() / 2);
        self.test(&vertices[middle], found);
        if self.min[axis] <= vertices[middle].0[axis] {
            self.search(&vertices[..middle], depth + 1, found);
        }
        if self.max[axis] >= vertices[middle].0[axis] {
            self.search(&vertices[middle + 1..], depth + 1, found);
        }
    }

    #[inline]
    fn test(&self, (point, vertex): &(Vec3, u32), found: &mut impl FnMut(f64, u32)) {
        if let Some(along) = along_segment(&(point - self.from), &self.span, self.tolerance) {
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
