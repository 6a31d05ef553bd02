//! The gaps that a body has already, told from its outline in elevation.
//!
//! ```text
//!  ┌───────┐  ┌─────────────────┐ ┌───┐
//!  │ ┌──┐  └──┘  ┌───┐          │ │   │    1  A hole is a window.
//!  │ │1 │        │ 2 │          │3│   │    2  A gap in the underside, between upright jambs on one level, is a door.
//!  │ └──┘        │   │   ┌──────┘ │   │    3  A narrow slot is what a joining wall took.
//!  └─────────────┘   └───┘        └───┘    Any other step is the wall's own shape, unless an opening is listed there.
//! ```

use std::cell::OnceCell;

use super::holes;
use crate::geometry::interval::meet;
use crate::geometry::{Vec2, Vec3};
use crate::measure::body::UprightBody;
use crate::measure::limits::{AGREEMENT, WIDEST_JOIN};
use crate::measure::measures::MeasuredWall;
use crate::measure::region::{RegionBounds, StripRegion, UprightTrapezoid};
use crate::measure::stripped::may_have_holes;
use crate::measure::unrolled::UnrolledSurface;
use crate::solid::{Evaluator, Item};
use crate::wall::{Opening, Void};

/// What fills less than this share of a wall's elevation is framing or trim, and not the wall proper.
pub(super) const LEAST_WALL: f64 = 0.5;

/// A listed opening is cut already if the body leaves it empty, and touches this share of its outline.
const LEAST_CONTACT: f64 = 0.25;

/// One strip of a gap.
#[derive(Clone, Copy, Debug)]
pub(super) struct ElevationGap {
    pub shape: UprightTrapezoid,
    pub kind: GapKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum GapKind {
    Window,
    /// It reaches the underside, and so takes from the footprint.
    Door,
    /// A joining wall took it, from top to bottom.
    Slot,
}

pub(super) struct GapFinder<'a> {
    subject: &'a MeasuredWall<'a>,
    body: &'a UprightBody<'a>,
    /// The body is as thick as its layers, so that a slot is likely a join's.
    may_have_slots: bool,
    /// The corners of each listed opening, in the upright body.
    listed: OnceCell<Vec<Vec<Vec3>>>,
}

impl<'a> GapFinder<'a> {
    pub fn new(subject: &'a MeasuredWall, body: &'a UprightBody, may_have_slots: bool) -> Self {
        Self {
            subject,
            body,
            may_have_slots,
            listed: OnceCell::new(),
        }
    }

    /// Fills the gaps of a region of `surface`, and gives them from left to right.
    pub fn fill(&self, region: &mut StripRegion, surface: &UnrolledSurface) -> Vec<ElevationGap> {
        let mut gaps = Vec::new();
        let Some(bounds) = region.bounds() else {
            return gaps;
        };
        let may_lack_openings = |region: &StripRegion| {
            let lacking = bounds.size().product() - region.area();
            may_have_holes(self.subject.wall) && lacking > AGREEMENT * bounds.size().min()
        };

        if may_lack_openings(region) {
            let holes = holes::find(region, surface.run.is_closed);
            if self.is_frame(region, &holes) {
                return gaps;
            }
            self.add(&holes, region, &mut gaps);
        }

        if may_lack_openings(region) {
            for corners in self.listed.get_or_init(|| self.corners_of_openings()) {
                let notch = outline_on(surface, corners).and_then(|it| notch(region, bounds, it));
                self.add(notch.as_slice(), region, &mut gaps);
            }
        }

        if self.may_have_slots {
            self.add(&slots(region), region, &mut gaps);
        }
        gaps.sort_by(|a, b| a.shape.x[0].total_cmp(&b.shape.x[0]));
        gaps
    }

    fn add(&self, found: &[ElevationGap], region: &mut StripRegion, gaps: &mut Vec<ElevationGap>) {
        if !found.is_empty() {
            let shapes = found.iter().map(|gap| &gap.shape);
            *region = region.with(shapes, self.subject.tolerance.length);
            gaps.extend_from_slice(found);
        }
    }

    /// Whether the wall is made of parts that are mostly holes.
    fn is_frame(&self, region: &StripRegion, holes: &[ElevationGap]) -> bool {
        let wall = self.subject.wall;
        let is_assembly = wall.body.is_empty() && !wall.parts.is_empty();

        let solid = region.area();
        let hollow: f64 = holes.iter().map(|hole| hole.shape.area()).sum();
        is_assembly && solid < LEAST_WALL * (solid + hollow)
    }

    fn corners_of_openings(&self) -> Vec<Vec<Vec3>> {
        let wall = self.subject.wall;
        let frame = wall.placement.localise(&self.body.frame);
        let mut evaluator = Evaluator::new(frame, *self.subject.tolerance);

        let corners = |opening: &Opening| {
            let Void::Shaped(shape) = &opening.void else {
                return None;
            };
            let Item::Solid(brep) = evaluator.item(shape).ok()? else {
                return None;
            };
            Some(brep.vertices().map(|it| self.body.upright(it)).collect())
        };
        let openings = wall.openings.iter().filter(|it| it.joint().is_none());
        openings.filter_map(corners).collect()
    }
}

/// Each window and door as a whole. `gaps` has their strips from left to right.
pub(super) fn as_holes(gaps: &[ElevationGap], tolerance: f64) -> Vec<StripRegion> {
    let mut holes: Vec<Vec<UprightTrapezoid>> = Vec::new();
    for gap in gaps.iter().filter(|gap| gap.kind != GapKind::Slot) {
        let own = gap.shape;
        let touches = |before: &UprightTrapezoid| {
            own.x[0] - before.x[1] <= 2.0 * AGREEMENT
                && meet([own.low[0], own.high[0]], [before.low[1], before.high[1]])
        };

        let mut latest_first = holes.iter_mut().rev();
        match latest_first.find(|hole| hole.iter().rev().any(touches)) {
            Some(hole) => hole.push(own),
            None => holes.push(vec![own]),
        }
    }

    let region = |hole: &Vec<UprightTrapezoid>| StripRegion::default().with(hole.iter(), tolerance);
    holes.iter().map(region).collect()
}

/// The gaps from top to bottom that are no wider than a joining wall.
fn slots(region: &StripRegion) -> Vec<ElevationGap> {
    let slot = |(before, after): (&[UprightTrapezoid], &[UprightTrapezoid])| {
        let shape = UprightTrapezoid {
            x: [before[0].x[1], after[0].x[0]],
            low: [before[0].low[1], after[0].low[0]],
            high: [before.last()?.high[1], after.last()?.high[0]],
        };
        let kind = GapKind::Slot;
        let is_slot = shape.width() > AGREEMENT && shape.width() <= WIDEST_JOIN;
        is_slot.then_some(ElevationGap { shape, kind })
    };

    let neighbours = region.strips().zip(region.strips().skip(1));
    neighbours.filter_map(slot).collect()
}

/// The box around an opening in elevation, if the opening reaches the surface.
fn outline_on(surface: &UnrolledSurface, corners: &[Vec3]) -> Option<RegionBounds> {
    let [right, left] = surface.run.span(corners);
    (right..=left).contains(&surface.depth).then_some(())?;
    RegionBounds::around(corners.iter().map(|corner| surface.locate(corner)))
}

/// What a listed opening took from the edge of the wall, if the body has that gap already.
fn notch(region: &StripRegion, wall: RegionBounds, opening: RegionBounds) -> Option<ElevationGap> {
    let min = opening.min.sup(&wall.min);
    let max = opening.max.inf(&wall.max);
    let size = max - min;
    let margin = 2.0 * AGREEMENT;
    if size.min() <= margin {
        return None;
    }

    // The area in a thin border, over its width, is the length along which the body touches the opening.
    let area_within = |margin: f64| {
        let min = min - Vec2::repeat(margin);
        let max = max + Vec2::repeat(margin);
        region.area_within(RegionBounds { min, max })
    };
    let filled = area_within(0.0);
    let contact = (area_within(margin) - filled) / margin;

    let perimeter = 2.0 * size.sum();
    let is_cut = filled <= margin * perimeter && contact >= LEAST_CONTACT * perimeter;
    is_cut.then(|| ElevationGap {
        shape: UprightTrapezoid::rectangle(min, max),
        kind: match min.y <= wall.min.y + AGREEMENT {
            true => GapKind::Door,
            false => GapKind::Window,
        },
    })
}
