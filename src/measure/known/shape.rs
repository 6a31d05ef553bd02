//! What a wall's description says of its shape: by its layers, or by extruded plans of them.

use smallvec::SmallVec;

use super::clips;
use crate::geometry::interval::{range_of, widened};
use crate::geometry::{Corner, Vec2, Vec3};
use crate::layout::stored_plan::{MISFIT, is_regular, station};
use crate::layout::{Alignment, Layout, Station};
use crate::measure::limits::AGREEMENT;
use crate::solid::{Shape, Step};
use crate::wall::Wall;

/// In the wall's own frame.
#[derive(Clone, Copy)]
pub(super) struct KnownShape {
    pub alignment: Alignment,
    /// How far the wall moves in plan for each unit of height.
    pub lean: Vec2,
    /// How far to the left of the axis the right and the left face are.
    pub faces: [f64; 2],
    /// No layer starts or ends at another height than the rest.
    pub has_one_height: bool,
    /// Its top, its underside or its sides may be others than those of its layers.
    pub may_be_clipped: bool,
}

/// One item of a stored body: a level plan, extruded upward or at a slant.
struct ExtrudedPlan {
    lean: Vec2,
    across: [f64; 2],
    heights: [f64; 2],
    /// It is two faces along the axis and two ends.
    is_regular: bool,
}

impl KnownShape {
    /// `None` unless the wall is built from its layers, has them as they were drawn, or has a body that is as they would be.
    pub fn stated(wall: &Wall, layout: &Layout) -> Option<Self> {
        if !wall.is_layered() {
            return Self::as_drawn(wall, layout).or_else(|| Self::of_extrusions(wall, layout));
        }
        Some(Self {
            alignment: layout.alignment,
            lean: layout.rise.xy() / layout.rise.z,
            faces: layout.across(),
            has_one_height: layers_have_one_height(wall),
            may_be_clipped: !wall.clips.is_empty(),
        })
    }

    /// `None` if the layers that were drawn are not those that the wall has.
    fn as_drawn(wall: &Wall, layout: &Layout) -> Option<Self> {
        let drawn = wall.uncut().filter(|_| wall.axis.is_some())?.drawn.iter();
        let plans = drawn.map(|item| ExtrudedPlan::of(item, layout));
        let plans: SmallVec<[ExtrudedPlan; 6]> = plans.collect::<Option<_>>()?;
        let lean = plans.first()?.lean;

        let faces = range_of(plans.iter().flat_map(|plan| plan.across));
        let stated = match wall.usage.unplaced {
            true => [faces[0], faces[0] + wall.usage.thickness()],
            false => layout.across(),
        };
        agree(faces, stated, AGREEMENT).then_some(Self {
            alignment: layout.alignment,
            lean,
            faces,
            has_one_height: plans.len() == 1,
            may_be_clipped: true,
        })
    }

    fn of_extrusions(wall: &Wall, layout: &Layout) -> Option<Self> {
        if wall.axis.is_none() || wall.usage.unplaced || layout.bands.is_empty() {
            return None;
        }
        let regular = |item| ExtrudedPlan::of(item, layout).filter(|plan| plan.is_regular);
        let plans = wall.body.iter().map(regular);
        let plans: SmallVec<[ExtrudedPlan; 6]> = plans.collect::<Option<_>>()?;
        let first = plans.first()?;

        let filled = first.faces_if_it_fills(layout).filter(|_| plans.len() == 1);
        let leans_alike = |plan: &ExtrudedPlan| (plan.lean - first.lean).norm() <= AGREEMENT;
        if filled.is_none() && !(plans.iter().all(leans_alike) && are_layers(&plans, wall, layout))
        {
            return None;
        }

        // One plan is sliced into layers of one height, whatever their offsets say.
        let is_as_high = |plan: &ExtrudedPlan| agree(plan.heights, first.heights, AGREEMENT);
        let has_one_height =
            filled.is_some() || plans.iter().all(is_as_high) && layers_have_one_height(wall);
        Some(Self {
            alignment: layout.alignment,
            lean: first.lean,
            faces: filled.unwrap_or(layout.across()),
            has_one_height,
            may_be_clipped: clips::own(wall).next().is_some(),
        })
    }
}

impl ExtrudedPlan {
    /// `None` unless the item is such a plan, and is only clipped.
    fn of(item: &Shape, layout: &Layout) -> Option<Self> {
        let (profile, frame, rise) = item.extrusion_in(&layout.own)?;
        let is_level = frame.normal(Vec3::z()).normalize().xy().norm() <= AGREEMENT * AGREEMENT;
        let is_only_clipped = item.steps.iter().all(|step| matches!(step, Step::Clip(_)));
        if !is_level || rise.z == 0.0 || !is_only_clipped {
            return None;
        }

        let lean = rise.xy() / rise.z;
        let at_base = |corner: &Corner| {
            let point = frame.point(corner.point.push(0.0));
            station(&layout.alignment, point.xy() - lean * point.z)
        };
        let plan: SmallVec<[Station; 8]> = profile.rings().flatten().map(at_base).collect();
        let across = range_of(plan.iter().map(|corner| corner.left));

        Some(Self {
            is_regular: profile.holes.is_empty() && is_regular(&plan, across),
            lean,
            across,
            heights: range_of([frame.origin.z, frame.origin.z + rise.z]),
        })
    }

    /// A straight plan has faces of its own. The corners of a curved one may lie on facets, inside its arcs.
    fn faces_if_it_fills(&self, layout: &Layout) -> Option<[f64; 2]> {
        let faces = match layout.alignment.bend {
            None => self.across,
            Some(_) => layout.across(),
        };
        agree(self.across, layout.across(), MISFIT).then_some(faces)
    }
}

/// Whether each plan lies in a layer of its own, and they could be all that joins and clips leave of the layers.
fn are_layers(plans: &[ExtrudedPlan], wall: &Wall, layout: &Layout) -> bool {
    let holds = |[low, high]: [f64; 2], [right, left]: [f64; 2]| low <= right && left <= high;
    let band_of = |plan: &ExtrudedPlan| {
        let mut bands = layout.bands.iter();
        bands.position(|band| holds(widened([band.low, band.high], MISFIT), plan.across))
    };
    let mut taken: SmallVec<[usize; 6]> = plans.iter().filter_map(band_of).collect();
    taken.sort_unstable();
    taken.dedup();

    let [right, left] = layout.across();
    let span = range_of(plans.iter().flat_map(|plan| plan.across));
    let has_middle = plans.len() > 1 && holds(span, [(right + left) / 2.0; 2]);

    // Layers of different heights are stored one by one, and a low roof may leave any of them.
    taken.len() == plans.len() && (has_middle || !layers_have_one_height(wall))
}

fn agree(first: [f64; 2], second: [f64; 2], slack: f64) -> bool {
    (0..2).all(|end| (first[end] - second[end]).abs() <= slack)
}

/// Whether no layer has other vertical offsets than the rest.
pub(crate) fn layers_have_one_height(wall: &Wall) -> bool {
    let solid = wall.usage.layers.iter().filter(|it| it.thickness > 0.0);
    let mut offsets = solid.map(|layer| layer.vertical_offsets);
    let first = offsets.next();
    offsets.all(|other| Some(other) == first)
}
