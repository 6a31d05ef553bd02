//! The surface on which a wall's length and side areas are measured.

use super::body::{MovedMesh, UprightBody};
use super::region::StripRegion;
use super::unrolled::{CutSide, UnrolledSurface};
use crate::geometry::interval::union;
use crate::geometry::range_of;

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

    pub fn mean(&self, figure: impl Fn(&UnrolledSurface<'a>) -> f64) -> f64 {
        self.sides().map(figure).sum::<f64>() / self.sides().count() as f64
    }

    /// What some solids have of one of the sides.
    pub fn region<'m>(
        &self,
        side: &UnrolledSurface,
        meshes: impl Iterator<Item = MovedMesh<'m>>,
    ) -> StripRegion {
        match self.is_silhouette {
            true => side.silhouette(meshes),
            false => side.section(meshes),
        }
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

    /// The solids of `body` must be disjoint.
    pub fn size_in(&self, body: &UprightBody) -> MiddleSize {
        let share = 1.0 / self.sides().count() as f64;
        let mut mean = MiddleSize::default();
        for side in self.sides() {
            let size = match self.is_silhouette {
                true => silhouette_size(side, body),
                false => section_size(side, body),
            };
            mean.length += share * size.length;
            mean.area += share * size.area;
        }
        mean
    }
}

fn section_size(surface: &UnrolledSurface, body: &UprightBody) -> MiddleSize {
    let mut area = 0.0;
    let mut along = range_of([]);
    surface.cut(body.meshes(), |edge| {
        area += surface.area_under(&edge);
        along = union(range_of(edge.ends.map(|end| end.x)), along);
    });

    MiddleSize {
        length: (along[1] - along[0]).max(0.0),
        area: area.max(0.0),
    }
}

fn silhouette_size(surface: &UnrolledSurface, body: &UprightBody) -> MiddleSize {
    let region = surface.silhouette(body.meshes());
    MiddleSize {
        length: region.bounds().map_or(0.0, |it| it.size().x),
        area: surface.area_of(&region),
    }
}
