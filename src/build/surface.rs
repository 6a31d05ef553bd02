//! The middle surface of a wall.

use super::bodies::UncutBody;
use super::cuts::Cuts;
use super::{Identity, Setout, Solids};
use crate::geometry::tolerance::{AGREEMENT, WELD_REACH};
use crate::geometry::{Fault, Vec3};
use crate::solid::{Evaluator, Mesh};

/// An elemented wall's surface is sought at no more than this many depths.
const MOST_DEPTHS: usize = 12;

pub(super) fn build(
    setout: &Setout,
    evaluator: &mut Evaluator,
    solids: &mut Solids,
) -> Result<(), Fault> {
    let mut body = UncutBody::new(setout, evaluator)?;
    body.cut_parts(setout, evaluator);
    let cuts = Cuts::new(setout, evaluator, &body.bounds);
    body.solids
        .iter_mut()
        .for_each(|(_, brep)| cuts.apply(brep, setout.tolerance));
    if !body.open.is_empty() {
        evaluator.omit("a surface is open beyond repair, so it has no middle".to_owned());
    }
    let (depth, mut surface) = fullest_section(setout, &body, solids);
    for vertex in &mut surface.vertices {
        let point = Vec3::from(*vertex);
        *vertex = (point
            + body
                .parallels
                .alignment
                .across_at(body.parallels.foot_of(&point))
                .push(0.0)
                * (body.middle() - depth))
            .into();
    }
    solids.emit_open(Identity::Whole, surface);
    Ok(())
}

/// Where the solids meet the surface at `left` of the axis, facing left.
fn section(setout: &Setout, body: &UncutBody, left: f64, solids: &mut Solids) -> Mesh {
    let (parallels, mut section) = (&body.parallels, Mesh::default());
    let is_on =
        |point: Vec3| (parallels.facet_depth(&point) - left).abs() <= WELD_REACH * setout.tolerance;
    for (_, brep) in &body.solids {
        let half =
            solids.local_mesh(parallels.split_off(&mut brep.clone(), left, setout.tolerance));
        let faces_left = |[a, b, c]: [Vec3; 3]| {
            (b - a)
                .cross(&(c - a))
                .xy()
                .dot(&parallels.alignment.across_at(parallels.foot_of(&a)))
                > 0.0
        };
        section.append(&half, |corners| {
            corners.into_iter().all(is_on)
                && is_on(corners.iter().sum::<Vec3>() / 3.0)
                && faces_left(corners)
        });
    }
    section
}

/// The section and its depth. The middle of a framed wall holds only studs, so its fullest section stands in.
fn fullest_section(setout: &Setout, body: &UncutBody, solids: &mut Solids) -> (f64, Mesh) {
    let mut depths = vec![body.middle()];
    for (_, brep) in body
        .solids
        .iter()
        .filter(|(part, brep)| part.is_some() && !brep.is_empty())
    {
        let depth = body.parallels.span(brep.vertices()).iter().sum::<f64>() / 2.0;
        if depths.len() < MOST_DEPTHS
            && depths.iter().all(|other| (other - depth).abs() > AGREEMENT)
        {
            depths.push(depth);
        }
    }
    let sections = depths
        .into_iter()
        .map(|depth| (depth, section(setout, body, depth, solids)));
    sections
        .reduce(|best, next| {
            if next.1.area() > best.1.area() * 1.001 {
                next
            } else {
                best
            }
        })
        .unwrap_or_default()
}
