//! Makes features that are within the tolerance of each other share their vertices.

use super::NONE;
use super::brep::Edge;
use super::point_index::PointIndex;
use crate::geometry::{Bounds, Vec3};

/// A vertex, and how far along some edge it lies.
#[derive(Clone, Copy)]
struct VertexAlong {
    along: f64,
    vertex: u32,
}

/// Merges vertices that are near each other, then splits each edge at the vertices that lie on it.
/// Gives the number of splits.
pub(super) fn weld(points: &[Vec3], edges: &mut Vec<Edge>, tolerance: f64) -> usize {
    let index = PointIndex::new(points);
    let targets = merge_targets(points, &index, tolerance);
    let is_used = move_ends(edges, &targets);

    let count = edges.len();
    let mut stops = Vec::new();
    for number in 0..count {
        let Edge { from, to, .. } = edges[number];
        let [start, end] = [points[from as usize], points[to as usize]];
        let span = end - start;

        index.for_each_in(
            &Bounds::around([start, end]).grown(tolerance),
            &mut |vertex| {
                if vertex != from
                    && vertex != to
                    && is_used[vertex as usize]
                    && let Some(along) =
                        along_segment(&(points[vertex as usize] - start), &span, tolerance)
                {
                    stops.push(VertexAlong { along, vertex });
                }
            },
        );
        if !stops.is_empty() {
            split_edge(edges, number, &mut stops);
        }
    }
    edges.len() - count
}

/// For each point, the earliest point near it that stands for itself. Early points are the least derived.
fn merge_targets(points: &[Vec3], index: &PointIndex, tolerance: f64) -> Vec<u32> {
    let mut targets = vec![NONE; points.len()];
    for (&point, own) in points.iter().zip(0..) {
        if targets[own as usize] != NONE {
            continue;
        }

        targets[own as usize] = own;
        index.for_each_in(&Bounds::around([point]).grown(tolerance), &mut |other| {
            let target = &mut targets[other as usize];
            if *target == NONE
                && (points[other as usize] - point).norm_squared() <= tolerance * tolerance
            {
                *target = own;
            }
        });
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

/// Each stop takes a piece off the start of an edge, which itself becomes the last piece. It leaves `stops` empty.
fn split_edge(edges: &mut Vec<Edge>, number: usize, stops: &mut Vec<VertexAlong>) {
    stops.sort_unstable_by(|a, b| a.along.total_cmp(&b.along));
    for VertexAlong { vertex, .. } in stops.drain(..) {
        edges.push(Edge {
            to: vertex,
            ..edges[number]
        });
        edges[number].from = vertex;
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
