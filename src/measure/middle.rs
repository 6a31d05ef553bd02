//! The surface on which a wall's length and side areas are measured.

use smallvec::SmallVec;

use super::body::{MovedMesh, UprightBody};
use super::unrolled::{CutSide, SectionEdge, UnrolledSurface};
use crate::geometry::range_of;

/// A list for each side of a [`MiddleSurface`].
pub(super) type BySide<T> = SmallVec<[Vec<T>; 2]>;

/// Midway between a wall's faces.
///
/// ```text
///     ┌──┐
///     │  ├──┐        │╲
///     │  ¦  │        │ ╲
///     │  ¦  │        │  ╲
///     └──┴──┘        └───┘
///    on a step:     a wedge:
///    both sides     its silhouette
/// ```
pub(super) struct MiddleSurface<'a> {
    pub surface: UnrolledSurface<'a>,
    /// On a step, the same surface as it cuts the other side. Figures are the mean of the two.
    other_side: Option<UnrolledSurface<'a>>,
    /// No one depth passes through all of the wall, so its shadow is measured in place of a section.
    pub is_silhouette: bool,
}

/// The size of a wall's middle surface.
#[derive(Clone, Copy, Default)]
pub(super) struct MiddleSize {
    /// From the first point to the last, over any gaps.
    pub length: f64,
    pub area: f64,
}

impl<'a> MiddleSurface<'a> {
    pub fn new(surface: UnrolledSurface<'a>, is_silhouette: bool) -> Self {
        Self {
            surface,
            other_side: None,
            is_silhouette,
        }
    }

    pub fn on_step(surface: UnrolledSurface<'a>) -> Self {
        Self {
            other_side: Some(surface.clone().cutting(CutSide::Left)),
            surface: surface.cutting(CutSide::Right),
            is_silhouette: false,
        }
    }

    pub fn sides(&self) -> impl Iterator<Item = &UnrolledSurface<'a>> {
        std::iter::once(&self.surface).chain(&self.other_side)
    }

    fn mean(&self, figure: impl Fn(&UnrolledSurface<'a>) -> f64) -> f64 {
        self.sides().map(figure).sum::<f64>() / self.sides().count() as f64
    }

    /// The edges of what a body has of each side.
    pub fn outlines(&self, body: &UprightBody) -> BySide<SectionEdge> {
        let outline = |side: &UnrolledSurface| {
            if self.is_silhouette {
                return side.outline_of(&side.silhouette(body.meshes()));
            }
            if !body.is_disjoint {
                return side.outline_of(&side.section(body.meshes()));
            }
            let mut edges = Vec::with_capacity(16);
            side.cut(body.meshes(), |edge| edges.push(edge));
            edges
        };
        self.sides().map(outline).collect()
    }

    pub fn area_in<'m>(
        &self,
        meshes: impl Iterator<Item = MovedMesh<'m>> + Clone,
        are_disjoint: bool,
    ) -> f64 {
        self.mean(|side| match self.is_silhouette {
            true => side.area_of(&side.silhouette(meshes.clone())),
            false => side.section_area(meshes.clone(), are_disjoint),
        })
    }

    pub fn size_within(&self, outlines: &[Vec<SectionEdge>]) -> MiddleSize {
        let share = 1.0 / outlines.len() as f64;
        let mut mean = MiddleSize::default();
        for (side, outline) in self.sides().zip(outlines) {
            let [start, end] = range_of(outline.iter().flat_map(|it| it.ends.map(|end| end.x)));
            let area: f64 = outline.iter().map(|edge| side.area_under(edge)).sum();
            mean.length += share * (end - start).max(0.0);
            mean.area += share * area.max(0.0);
        }
        mean
    }
}
