//! How far a footprint reaches, which is all that fitting a wall to a surface needs of it.

use super::Footprint;
use crate::geometry::{Bounds, Vec3};
use crate::join::Trim;
use crate::layout::{Layout, Station};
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
        let mut stations = Bounds::EMPTY;
        let mut add = |station: &Station| {
            let point = Vec3::new(station.along, station.left, 0.0);
            stations = stations.union(&Bounds {
                min: point,
                max: point,
            });
        };

        for layer in self.layers() {
            for end in 0..2 {
                layer.tips(end).iter().for_each(&mut add);
                layer.kinks(end).iter().for_each(&mut add);
            }
        }
        for &corner in self.infills.iter().flat_map(|infill| &infill.space.outline) {
            add(&self.alignment.station(corner));
        }

        PlanExtent {
            stations,
            is_prism: self.notches.is_empty() && self.infills.is_empty(),
        }
    }
}
