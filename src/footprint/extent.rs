//! How far a footprint reaches, which is all that fitting a wall to a surface needs of it.

use super::{Footprint, LayerPlan};
use crate::geometry::{Bounds, Vec3};
use crate::join::Trim;
use crate::layout::Layout;
use crate::wall::Wall;

#[derive(Clone, Copy)]
pub(crate) struct PlanExtent {
    /// The box about the layers and the infills, with x along the axis and y to its left.
    pub stations: Bounds,
    /// Each layer has one plan at all its heights: there is no notch and no infill.
    pub is_prism: bool,
}

impl PlanExtent {
    pub fn new(wall: &Wall, layout: &Layout, trim: &Trim) -> Self {
        let footprint = Footprint::new(wall, layout, trim);
        let infills = footprint
            .infills
            .iter()
            .flat_map(|infill| &infill.space.outline);
        let of_infills = infills.map(|&corner| layout.alignment.station(corner));
        let corners = footprint
            .layers()
            .flat_map(LayerPlan::corners)
            .chain(of_infills);

        Self {
            stations: Bounds::around(corners.map(|at| Vec3::new(at.along, at.left, 0.0))),
            is_prism: footprint.notches.is_empty() && footprint.infills.is_empty(),
        }
    }
}
