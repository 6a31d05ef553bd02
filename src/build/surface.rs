//! The middle surface of a wall.

use super::bodies::{AGREEMENT, UncutBody};
use super::cuts::Cuts;
use super::{Identity, Setout, Solids};
use crate::geometry::tolerance::WELD_REACH;
use crate::geometry::{Fault, Vec3};
use crate::solid::{Evaluator, Mesh};

/// An elemented wall's surface is sought at no more than this many depths.
const MOST_DEPTHS: usize = 12;

pub(super) fn build(setout: &Setout, evaluator: &mut Evaluator, solids: &mut Solids) -> Result<(), Fault> {
    let mut body = UncutBody::new(setout, evaluator)?;
    body.cut_parts(setout, evaluator);
    let cuts = Cuts::new(setout, evaluator, &body.bounds);
    body.solids.iter_mut().for_each(|(_, brep)| cuts.apply(brep, setout.tolerance));
    if !body.open.is_empty() {
        evaluator.omit("a surface is open beyond repair, so it has no middle".to_owned());
    }
    let depth = surface_depth(&body, || body.local_meshes(setout));
    let mut surface = section(setout, &body, depth);
    for vertex in &mut surface.vertices {
        let point = Vec3::from(*vertex);
        *vertex = (point + body.parallels.alignment.across_at(point.xy()).push(0.0) * (body.middle() - depth)).into();
    }
    solids.emit_open(Identity::Whole, surface);
    Ok(())
}

/// Where the solids meet the surface at `left` of the axis, facing left.
fn section(setout: &Setout, body: &UncutBody, left: f64) -> Mesh {
    let (parallels, mut section) = (&body.parallels, Mesh::default());
    let is_on = |point: Vec3| {
        (parallels.alignment.station(point.xy()).left - parallels.lean * point.z - left).abs()
            <= WELD_REACH * setout.tolerance
    };
    for (_, brep) in &body.solids {
        let half = setout.local_mesh(parallels.split_off(&mut brep.clone(), left, setout.tolerance));
        let faces_left =
            |[a, b, c]: [Vec3; 3]| (b - a).cross(&(c - a)).xy().dot(&parallels.alignment.across_at(a.xy())) > 0.0;
        section.append(&half, |corners| {
            corners.into_iter().all(is_on) && is_on(corners.iter().sum::<Vec3>() / 3.0) && faces_left(corners)
        });
    }
    section
}

/// Where to take the surface. The middle of a framed wall holds only studs, so its fullest section stands in.
pub(crate) fn surface_depth<M: AsRef<[Mesh]>>(body: &UncutBody, meshes: impl FnOnce() -> M) -> f64 {
    if body.solids.iter().all(|(part, _)| part.is_none()) {
        return body.middle();
    }
    let (mut depths, meshes) = (vec![body.middle()], meshes());
    for (_, brep) in body.solids.iter().filter(|(_, brep)| !brep.is_empty()) {
        let depth = body.parallels.span(brep.vertices()).iter().sum::<f64>() / 2.0;
        if depths.len() < MOST_DEPTHS && depths.iter().all(|other| (other - depth).abs() > AGREEMENT) {
            depths.push(depth);
        }
    }
    let areas = depths.into_iter().map(|depth| (body.parallels.trace(meshes.as_ref(), depth).area, depth));
    areas.reduce(|best, next| if next.0 > best.0 * 1.001 { next } else { best }).map_or(0.0, |(_, depth)| depth)
}
