//! The middle surface of a wall.

use super::bodies::{AGREEMENT, UncutBody};
use super::builder::{Builder, Identity};
use crate::geometry::{Fault, Vec3};
use crate::solid::Mesh;

/// An elemented wall's surface is sought at no more than this many depths.
const MOST_DEPTHS: usize = 12;

impl Builder<'_> {
    pub fn surface(&mut self) -> Result<(), Fault> {
        let mut body = self.uncut_body()?;
        self.cut_parts(&mut body);
        let cuts = self.cuts(&body.bounds);
        body.solids.iter_mut().for_each(|(_, brep)| cuts.apply(brep, self.tolerance));
        if !body.open.is_empty() {
            self.evaluator.omit("a surface is open beyond repair, so it has no middle".to_owned());
        }
        let depth = body.surface_depth(|| self.local_meshes(&body));
        let mut surface = self.section(&body, depth);
        for vertex in &mut surface.vertices {
            let point = Vec3::from(*vertex);
            *vertex =
                (point + body.parallels.alignment.across_at(point.xy()).push(0.0) * (body.middle() - depth)).into();
        }
        self.emit_open(Identity::Whole, surface);
        Ok(())
    }

    pub fn local_meshes(&self, body: &UncutBody) -> Vec<Mesh> {
        body.solids.iter().map(|(_, brep)| self.local_mesh(brep.clone())).collect()
    }

    /// Where the solids meet the surface at `left` of the axis, facing left.
    fn section(&self, body: &UncutBody, left: f64) -> Mesh {
        let (parallels, mut section) = (&body.parallels, Mesh::default());
        let is_on = |point: Vec3| {
            (parallels.alignment.station(point.xy()).left - parallels.lean * point.z - left).abs()
                <= 2.0 * self.tolerance
        };
        for (_, brep) in &body.solids {
            let half = self.local_mesh(parallels.split_off(&mut brep.clone(), left, self.tolerance));
            let faces_left =
                |[a, b, c]: [Vec3; 3]| (b - a).cross(&(c - a)).xy().dot(&parallels.alignment.across_at(a.xy())) > 0.0;
            section.append(&half, |corners| {
                corners.into_iter().all(is_on) && is_on(corners.iter().sum::<Vec3>() / 3.0) && faces_left(corners)
            });
        }
        section
    }
}

impl UncutBody {
    fn middle(&self) -> f64 {
        (self.across[0] + self.across[1]) / 2.0
    }

    /// Where to take the surface. The middle of a framed wall holds only studs, so its fullest section stands in.
    pub fn surface_depth<M: AsRef<[Mesh]>>(&self, meshes: impl FnOnce() -> M) -> f64 {
        if self.solids.iter().all(|(part, _)| part.is_none()) {
            return self.middle();
        }
        let (mut depths, meshes) = (vec![self.middle()], meshes());
        for (_, brep) in self.solids.iter().filter(|(_, brep)| !brep.is_empty()) {
            let depth = self.parallels.span(brep.vertices()).iter().sum::<f64>() / 2.0;
            if depths.len() < MOST_DEPTHS && depths.iter().all(|other| (other - depth).abs() > AGREEMENT) {
                depths.push(depth);
            }
        }
        let areas = depths.into_iter().map(|depth| (self.parallels.trace(meshes.as_ref(), depth).area, depth));
        areas.reduce(|best, next| if next.0 > best.0 * 1.001 { next } else { best }).map_or(0.0, |(_, depth)| depth)
    }
}
