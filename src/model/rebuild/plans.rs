//! Areas in plan, taken from the meshes of walls.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::OutlineStyle;

use crate::build::BuiltWall;
use crate::geometry::{Vec2, Vec3};
use crate::measure::Section;

/// Files are no more exact than this, in metres, and nor are the facets of arcs. Anything thinner is no harm.
pub(super) const SLACK: f64 = 4e-3;

type Contour = Vec<[f64; 2]>;

/// All that its contours wind around. They are measured from an origin near by, and may overlap.
#[derive(Default)]
pub(super) struct Area(Vec<Contour>);

impl Area {
    /// Where a level plane cuts some walls.
    pub fn cut<'a>(walls: impl IntoIterator<Item = &'a BuiltWall>, z: f64, origin: Vec2) -> Self {
        let solids = walls.into_iter().flat_map(BuiltWall::solids);
        let rings = solids.flat_map(|solid| Section::plan(z).trace(solid.mesh()).rings);
        let local = |ring: Vec<Vec2>| {
            ring.into_iter()
                .map(|point| (point - origin).into())
                .collect()
        };
        Self(rings.map(local).collect())
    }

    /// All that some walls cover, seen from above: so also the doors in them.
    pub fn under<'a>(walls: impl IntoIterator<Item = &'a BuiltWall>, origin: Vec2) -> Self {
        let solids = walls.into_iter().flat_map(BuiltWall::solids);
        let triangles = solids.flat_map(|solid| solid.mesh().corners());
        let in_plan = triangles.map(|corners| corners.map(|corner: Vec3| corner.xy() - origin));
        let faces_up = |[a, b, c]: &[Vec2; 3]| (b - a).perp(&(c - a)) > 0.0;
        Self(
            in_plan
                .filter(faces_up)
                .map(|corners| corners.map(Into::into).to_vec())
                .collect(),
        )
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn less(&self, other: &Self) -> Self {
        Self(self.combined(other, OverlayRule::Difference).concat())
    }

    pub fn within(&self, other: &Self) -> Self {
        Self(self.combined(other, OverlayRule::Intersect).concat())
    }

    /// The pieces of it that are outside `other`.
    pub fn pieces_outside(&self, other: &Self) -> Vec<Self> {
        self.combined(other, OverlayRule::Difference)
            .into_iter()
            .map(Self)
            .collect()
    }

    /// Whether it comes within the slack of `other`.
    pub fn touches(&self, other: &Self) -> bool {
        !Self(self.0.outline(&OutlineStyle::new(SLACK)).concat())
            .within(other)
            .is_empty()
    }

    /// A point in each part of it that is thicker than the slack.
    pub fn cores(&self) -> Vec<Vec2> {
        if self.is_empty() {
            return Vec::new();
        }
        let shrunk = self.0.outline(&OutlineStyle::new(-SLACK / 2.0));
        let middle = |outline: &Contour| {
            outline.iter().map(|&point| Vec2::from(point)).sum::<Vec2>() / outline.len() as f64
        };
        shrunk
            .iter()
            .filter_map(|shape| shape.first().map(middle))
            .collect()
    }

    fn combined(&self, other: &Self, rule: OverlayRule) -> Vec<Vec<Contour>> {
        match self.is_empty() {
            true => Vec::new(),
            false => self.0.overlay(&other.0, rule, FillRule::NonZero),
        }
    }
}
