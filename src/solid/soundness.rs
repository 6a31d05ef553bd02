//! Tests whether a mesh is a sound solid.

use std::fmt;

use super::Mesh;
use super::edge_use::{EdgeKey, sides_of};
use crate::geometry::Vec3;

/// Why a mesh is not a sound solid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Defect {
    /// There are no triangles.
    Empty,
    /// This vertex has a coordinate that is not finite.
    NotFinite(usize),
    /// This triangle has no area.
    NoArea(usize),
    /// No triangle runs back along the edge between these vertices: a hole, a T-junction or a flipped face.
    OpenEdge([u32; 2]),
    /// More than two triangles share the edge between these vertices.
    CrowdedEdge([u32; 2]),
    /// The triangles face inward, and enclose this volume.
    InsideOut(f64),
}

impl fmt::Display for Defect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(f, "the mesh has no triangles"),
            Self::NotFinite(vertex) => write!(f, "vertex {vertex} is not finite"),
            Self::NoArea(triangle) => write!(f, "triangle {triangle} has no area"),
            Self::OpenEdge([a, b]) => write!(f, "the edge from vertex {a} to {b} is open"),
            Self::CrowdedEdge([a, b]) => write!(
                f,
                "the edge from vertex {a} to {b} has more than two triangles"
            ),
            Self::InsideOut(volume) => write!(f, "the mesh is inside out (volume {volume})"),
        }
    }
}

impl std::error::Error for Defect {}

impl Mesh {
    /// Tests that the mesh is a sound solid: by vertex index each edge has exactly two triangles, wound
    /// opposite ways, no triangle lacks area, and the faces point out.
    ///
    /// # Errors
    /// The first [`Defect`] found.
    pub fn check(&self) -> Result<(), Defect> {
        if self.triangles.is_empty() {
            return Err(Defect::Empty);
        }

        let is_finite = |vertex: &[f64; 3]| vertex.iter().all(|c| c.is_finite());
        if let Some(vertex) = self.vertices.iter().position(|it| !is_finite(it)) {
            return Err(Defect::NotFinite(vertex));
        }

        let lacks_area = |[a, b, c]: [Vec3; 3]| (b - a).cross(&(c - a)).norm_squared() == 0.0;
        if let Some(triangle) = self.corners().position(lacks_area) {
            return Err(Defect::NoArea(triangle));
        }

        check_edges(&self.triangles)?;

        let volume = self.volume();
        if volume > 0.0 {
            Ok(())
        } else {
            Err(Defect::InsideOut(volume))
        }
    }
}

fn check_edges(triangles: &[[u32; 3]]) -> Result<(), Defect> {
    // Each side as its edge, and whether it runs to the greater vertex.
    let sides = triangles.iter().copied().flat_map(sides_of);
    let mut edges: Vec<_> = sides.map(|[a, b]| (EdgeKey::of([a, b]), a < b)).collect();
    edges.sort_unstable();

    for uses in edges.chunk_by(|a, b| a.0 == b.0) {
        let ends = uses[0].0.ends();
        match uses {
            [(_, false), (_, true)] => {}
            [_] | [_, _] => return Err(Defect::OpenEdge(ends)),
            _ => return Err(Defect::CrowdedEdge(ends)),
        }
    }
    Ok(())
}
