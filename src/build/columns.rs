//! The fast path for an upright arc under roof planes, with doors and windows.
//!
//! Both faces of a layer have the same outline: the same corners, joined by the same sides. Each face is covered
//! facet by facet, and each side by a ribbon between its two polylines.
//!
//! ```text
//!      ridge
//!   ┌──┬─^┬──┬──┐     Only a spoke has a vertex on every side that crosses it.
//!   │ ┌┼┐ │ ┌┼┐ │     A facet with no corner in it is one or two quadrilaterals.
//!   │ └┼┘ │ │││ │
//!   └──┴──┴─┘ └─┘
//! ```

use std::ops::Range;

use smallvec::SmallVec;

use super::arc::{ArcOpening, FacetedArc, Lid};
use super::arc_face::ArcFace;
use super::facets::Facets;
use super::strip::LEAST_ROOF;
use super::{Identity, Setout, Solids, ribbons};
use crate::footprint::LayerPlan;
use crate::geometry::tolerance::IN_LINE;
use crate::layout::Station;
use crate::solid::Clip;
use crate::wall::{Opening, Void};

/// A layer that starts and ends on straight lines: for the start and the end, the right and the left tip.
type Tips = [[Station; 2]; 2];

/// Builds some of the bands, which are all of them if the wall is to be one solid.
pub(super) fn build(setout: &Setout, bands: Range<usize>, solids: &mut Solids) -> Option<()> {
    let footprint = setout.footprint;
    if setout.wraps() || footprint.may_have_notches(bands.clone(), setout.tolerance) {
        return None;
    }

    let first = bands.start;
    let mut tips = SmallVec::<[Tips; 6]>::new();
    for layer in bands.clone().map(|band| footprint.layer(band)) {
        tips.push([
            straight_end(setout, &layer, 0)?,
            straight_end(setout, &layer, 1)?,
        ]);
    }
    let all_tips = tips.as_flattened().as_flattened();
    let arc = FacetedArc::new(setout, all_tips, lids(setout)?, openings(setout)?)?;

    // The left face of one layer is most often the right face of the next, and is then drawn only once.
    let shares_its_right_face = |band: usize| {
        band > first
            && setout.heights(band) == setout.heights(band - 1)
            && (0..2).all(|end| tips[band - first][end][0] == tips[band - first - 1][end][1])
    };
    let mut facets = Facets::default();
    let mut faces = [&mut ArcFace::new(&arc), &mut ArcFace::new(&arc)];
    let mut add = |identity: Identity, band: usize, tips: Tips| {
        faces.swap(0, 1);
        for side in usize::from(shares_its_right_face(band))..2 {
            faces[side].draw(&arc, tips.map(|end| end[side]), setout.heights(band))?;
            facets.cover(faces[side], setout.tolerance)?;
            faces[side].place(&setout.layout.frame);
        }

        let mesh = &mut solids.next_solid(identity).mesh;
        ribbons::join(faces[0], faces[1], setout.tolerance, mesh)
    };

    if setout.options.whole {
        let count = tips.len();
        let is_one_block =
            footprint.is_free(0) && footprint.is_free(1) && (1..count).all(shares_its_right_face);
        let outermost = [0, 1].map(|end| [tips[0][end][0], tips[count - 1][end][1]]);
        return is_one_block.then(|| add(Identity::Whole, 0, outermost))?;
    }
    bands.zip(&tips).try_for_each(|(band, &tips)| {
        let identity = Identity::Layer(footprint.layer(band).band.layer);
        add(identity, band, tips)
    })
}

/// The tips of a layer's start (0) or end (1), if that is straight in plan.
fn straight_end(setout: &Setout, layer: &LayerPlan, end: usize) -> Option<[Station; 2]> {
    let alignment = &setout.layout.alignment;
    let tips = layer.tips(end);
    let is_in_line = |kink: &Station| {
        let [from, to] = tips.map(|tip| alignment.point(tip));
        let aside = (to - from).perp(&(alignment.point(*kink) - from)).abs();
        aside <= IN_LINE * setout.tolerance * (to - from).norm()
    };
    layer.kinks(end).iter().all(is_in_line).then_some(tips)
}

/// The clips. `None` unless each is a roof plane with no boundary.
fn lids(setout: &Setout) -> Option<SmallVec<[Lid; 4]>> {
    let evaluator = setout.evaluator();
    let lid = |clip: &Clip| {
        let plane = evaluator.plane(clip);
        let is_roof = clip.boundary.is_none() && plane.normal.z > LEAST_ROOF;
        is_roof.then(|| Lid {
            height: plane.offset / plane.normal.z,
            slope: -plane.normal.xy() / plane.normal.z,
        })
    };
    setout.clips.iter().map(lid).collect()
}

/// In order along the axis. `None` unless each is a rectangle with parallel jambs, right through the wall.
fn openings(setout: &Setout) -> Option<SmallVec<[ArcOpening; 4]>> {
    let set_out = |opening: &Opening| match opening.void {
        Void::Positioned {
            center,
            width,
            sill,
            height,
            across: None,
        } if !opening.is_radial => {
            let (origin, heading) = setout.layout.alignment.at(center);
            Some(ArcOpening {
                center,
                origin,
                heading,
                half_width: width / 2.0,
                heights: [sill, sill + height],
            })
        }
        _ => None,
    };

    let given = setout.wall.openings.iter();
    let mut openings: SmallVec<[ArcOpening; 4]> = given.map(set_out).collect::<Option<_>>()?;
    openings.sort_by(|a, b| a.center.total_cmp(&b.center));
    Some(openings)
}
