//! The middle surface of a wall.

use super::cuts::Cuts;
use super::uncut_body::UncutBody;
use super::{Identity, Setout, Solids};
use crate::geometry::tolerance::{AGREEMENT, WELD_REACH};
use crate::geometry::{Fault, Vec3};
use crate::solid::{Evaluator, Mesh};

/// An elemented wall's surface is sought at no more than this many depths.
const MOST_DEPTHS: usize = 12;

/// A section must be this many times as large as an earlier one to stand in for it, so that a tie goes to the middle.
const FULLER: f64 = 1.001;

pub(super) fn build(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<(), Fault> {
    let mut body = UncutBody::new(setout, evaluator)?;
    body.cut_parts(setout, evaluator);
    let cuts = Cuts::new(setout, evaluator, &body.bounds);
    for solid in &mut body.solids {
        cuts.apply(&mut solid.brep, setout.tolerance);
    }
    if !body.open.is_empty() {
        evaluator.omit("a surface is open beyond repair, so it has no middle".to_owned());
    }

    // The section is moved across to the middle.
    let parallels = &body.parallels;
    let (depth, mut surface) = fullest_section(setout, &body, solids);
    for vertex in &mut surface.vertices {
        let point = Vec3::from(*vertex);
        let leftward = parallels.alignment.across_at(parallels.foot_of(&point));
        *vertex = (point + leftward.push(0.0) * (body.middle() - depth)).into();
    }
    solids.emit_open(Identity::Whole, surface);
    Ok(())
}

/// Where the solids meet the surface at `left` of the axis, facing left.
fn section(setout: &Setout, body: &UncutBody, left: f64, solids: &mut Solids) -> Mesh {
    let parallels = &body.parallels;
    let is_on =
        |point: Vec3| (parallels.facet_depth(&point) - left).abs() <= WELD_REACH * setout.tolerance;
    let faces_left = |[a, b, c]: [Vec3; 3]| {
        let normal = (b - a).cross(&(c - a));
        let leftward = parallels.alignment.across_at(parallels.foot_of(&a));
        normal.xy().dot(&leftward) > 0.0
    };
    let is_of_section = |corners: [Vec3; 3]| {
        let centroid = corners.iter().sum::<Vec3>() / 3.0;
        corners.into_iter().all(is_on) && is_on(centroid) && faces_left(corners)
    };

    let mut section = Mesh::default();
    for solid in &body.solids {
        let right_half = parallels.split_off(&mut solid.brep.clone(), left, setout.tolerance);
        section.append(&solids.local_mesh(right_half), is_of_section);
    }
    section
}

/// The section and its depth. The middle of a framed wall holds only studs, so its fullest section stands in.
fn fullest_section(setout: &Setout, body: &UncutBody, solids: &mut Solids) -> (f64, Mesh) {
    let mut depths = vec![body.middle()];
    let parts = body.solids.iter().filter(|solid| solid.part.is_some());
    for part in parts.filter(|part| !part.brep.is_empty()) {
        let middle = body
            .parallels
            .span(part.brep.vertices())
            .iter()
            .sum::<f64>()
            / 2.0;
        let is_new = depths
            .iter()
            .all(|other| (other - middle).abs() > AGREEMENT);
        if is_new && depths.len() < MOST_DEPTHS {
            depths.push(middle);
        }
    }

    let mut best_depth = depths[0];
    let mut best = section(setout, body, best_depth, solids);
    for &depth in &depths[1..] {
        let next = section(setout, body, depth, solids);
        if next.area() > best.area() * FULLER {
            best_depth = depth;
            best = next;
        }
    }
    (best_depth, best)
}
