//! The figures of one wall, and the choice of how to measure it.

use super::body::UprightBody;
use super::layers::SideAreas;
use super::limits::AGREEMENT;
use super::{OpeningQuantities, inferred, known, legs, stripped};
use crate::build::BuiltWall;
use crate::geometry::{Tolerance, Vec2};
use crate::join::Trim;
use crate::layout::Layout;
use crate::wall::Wall;

/// The figures that the volumes of a wall's solids do not give. Each is finite and not negative.
#[derive(Clone, Debug, Default)]
pub(super) struct WallMeasures {
    pub length: Option<f64>,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub gross_footprint_area: Option<f64>,
    pub net_footprint_area: Option<f64>,
    pub gross_side_area: Option<f64>,
    pub net_side_area: Option<f64>,
    pub gross_volume: Option<f64>,
    pub gross_weight: Option<f64>,
    /// Empty if the wall was not sliced into layers.
    pub side_areas: SideAreas,
    pub openings: Vec<OpeningQuantities>,
}

/// How much of a wall is measured.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// All but the list of its openings.
    #[cfg_attr(not(any(feature = "export", feature = "ifc")), expect(dead_code))]
    BaseQuantities,
    All,
}

/// The wall that is being measured, with its closed solids layer by layer.
pub(super) struct MeasuredWall<'a> {
    pub wall: &'a Wall,
    pub layout: &'a Layout,
    pub trim: &'a Trim,
    pub net: &'a BuiltWall,
    pub gross: &'a BuiltWall,
    pub tolerance: &'a Tolerance,
    pub scope: Scope,
}

impl WallMeasures {
    /// `net` is the wall built layer by layer. `None` if a solid is open, or the clips leave nothing.
    pub fn new(
        wall: &Wall,
        net: &BuiltWall,
        tolerance: &Tolerance,
        trim: &Trim,
        scope: Scope,
    ) -> Option<Self> {
        if wall.has_legs() {
            return legs::summed(wall, tolerance, trim, scope);
        }
        if !net.solids().iter().all(|solid| solid.is_closed()) {
            return None;
        }

        let layout = Layout::new(wall, tolerance).ok()?;
        let gross = stripped::gross(wall, net, tolerance, trim);
        if gross.solids().is_empty() || !gross.solids().iter().all(|solid| solid.is_closed()) {
            return None;
        }

        let subject = MeasuredWall {
            wall,
            layout: &layout,
            trim,
            net,
            gross: &gross,
            tolerance,
            scope,
        };
        let measures = match layout.frame.is_level() {
            true => subject.in_own_frame(),
            false => subject.at_a_tilt(),
        };
        debug_assert!(measures.keeps_invariant(), "{measures:?}");
        Some(measures)
    }

    fn keeps_invariant(&self) -> bool {
        let own = [
            self.length,
            self.width,
            self.height,
            self.gross_footprint_area,
            self.net_footprint_area,
            self.gross_side_area,
            self.net_side_area,
            self.gross_volume,
        ];
        let mut figures = own.iter().flatten().chain(&self.side_areas);
        figures.all(|&figure| figure.is_finite() && figure >= 0.0)
    }
}

impl MeasuredWall<'_> {
    fn in_own_frame(&self) -> WallMeasures {
        known::measure(self).unwrap_or_else(|| inferred::measure(self, Some(self.layout)))
    }

    /// Footprints and the height follow the model's vertical, whichever way the wall is placed.
    fn at_a_tilt(&self) -> WallMeasures {
        let in_model = inferred::measure(self, None);
        if !self.stands_in_own_frame() {
            return in_model;
        }
        WallMeasures {
            height: in_model.height,
            gross_footprint_area: in_model.gross_footprint_area,
            net_footprint_area: in_model.net_footprint_area,
            ..self.in_own_frame()
        }
    }

    /// Whether the wall is drawn upright and then placed at a tilt. Otherwise the placement is what sets it upright.
    fn stands_in_own_frame(&self) -> bool {
        let body = UprightBody::new(self.gross.solids(), &self.layout.frame, false);
        let width = body.extent(Vec2::y());
        let [bottom, top] = body.heights();

        self.wall.is_layered()
            || (self.wall.usage.thickness() - width).abs() <= AGREEMENT
            || self.wall.axis.is_some() && width < top - bottom
    }
}
