//! How far a footprint reaches, which is all that fitting a wall to a surface needs of it.

use super::Footprint;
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
        Footprint::new(wall, layout, trim).extent()
    }
}

impl Footprint<'_> {
    fn extent(&self) -> PlanExtent {
        let infill_corners = self.infills.iter().flat_map(|infill| &infill.space.outline);
        let infills = infill_corners.map(|&corner| self.alignment.station(corner));
        let stations = self
            .end_lines(self.all())
            .into_iter()
            .flatten()
            .chain(infills);

        PlanExtent {
            stations: Bounds::around(stations.map(|it| Vec3::new(it.along, it.left, 0.0))),
            is_prism: self.notches.is_empty() && self.infills.is_empty(),
        }
    }
}
