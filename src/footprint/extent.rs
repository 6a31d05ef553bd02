//! How far a footprint reaches, which is all that fitting a wall to a surface needs of it.

use super::Footprint;
use crate::geometry::interval::union;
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
        let corner = |along: f64, left: f64| Vec3::new(along, left, 0.0);

        let mut stations = Bounds::EMPTY;
        for layer in footprint.layers() {
            let [from, to] = union(layer.extent_of(0), layer.extent_of(1));
            stations = stations.union(&Bounds {
                min: corner(from, layer.band.low),
                max: corner(to, layer.band.high),
            });
        }
        for infill in footprint.infills {
            let places = infill
                .space
                .outline
                .iter()
                .map(|&it| layout.alignment.station(it));
            stations = stations.union(&Bounds::around(places.map(|it| corner(it.along, it.left))));
        }

        Self {
            stations,
            is_prism: footprint.notches.is_empty() && footprint.infills.is_empty(),
        }
    }
}
