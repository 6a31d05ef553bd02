//! The middle surface of a wall.

use super::bodies::{AGREEMENT, Stock};
use super::build::{Builder, Identity};
use crate::geometry::{Fault, Vec3};
use crate::solid::Mesh;

/// An elemented wall's surface is sought at no more than this many depths.
const MOST_DEPTHS: usize = 12;

impl Builder<'_> {
    pub fn surface(&mut self) -> Result<(), Fault> {
        let mut stock = self.stock()?;
        self.cut_parts(&mut stock);
        let cuts = self.cuts(&stock.bounds);
        stock.solids.iter_mut().for_each(|(_, brep)| cuts.apply(brep, self.tolerance));
        if !stock.open.is_empty() {
            self.evaluator.omit("a surface is open beyond repair, so it has no middle".to_owned());
        }
        let surface = self.middle_surface(&stock);
        self.emit_open(Identity::Whole, surface);
        Ok(())
    }

    /// In the wall's own frame. The middle of a framed wall holds only studs, so its fullest section stands in.
    pub fn middle_surface(&self, stock: &Stock) -> Mesh {
        let middle = (stock.across[0] + stock.across[1]) / 2.0;
        if stock.solids.iter().all(|(part, _)| part.is_none()) {
            return self.section(stock, middle);
        }
        let mut depths = vec![middle];
        for (_, brep) in stock.solids.iter().filter(|(_, brep)| !brep.is_empty()) {
            let depth = stock.parallels.span(brep.vertices()).iter().sum::<f64>() / 2.0;
            if depths.len() < MOST_DEPTHS && depths.iter().all(|other| (other - depth).abs() > AGREEMENT) {
                depths.push(depth);
            }
        }
        let sections = depths.into_iter().map(|depth| (self.section(stock, depth), depth));
        let fuller =
            |best: (Mesh, f64), next: (Mesh, f64)| if next.0.area() > best.0.area() * 1.001 { next } else { best };
        let (mut mesh, depth) = sections.reduce(fuller).unwrap_or_default();
        for vertex in &mut mesh.vertices {
            let point = Vec3::from(*vertex);
            *vertex = (point + stock.parallels.track.across_at(point.xy()).push(0.0) * (middle - depth)).into();
        }
        mesh
    }

    /// Where the solids meet the surface at `left` of the axis, facing left.
    pub fn section(&self, stock: &Stock, left: f64) -> Mesh {
        let (parallels, mut section) = (&stock.parallels, Mesh::default());
        let is_on = |point: Vec3| {
            (parallels.track.mark(point.xy()).left - parallels.lean * point.z - left).abs() <= 2.0 * self.tolerance
        };
        for (_, brep) in &stock.solids {
            let half = self.local_mesh(parallels.split_off(&mut brep.clone(), left, self.tolerance));
            let faces_left =
                |[a, b, c]: [Vec3; 3]| (b - a).cross(&(c - a)).xy().dot(&parallels.track.across_at(a.xy())) > 0.0;
            section.append(&half, |corners| {
                corners.into_iter().all(is_on) && is_on(corners.iter().sum::<Vec3>() / 3.0) && faces_left(corners)
            });
        }
        section
    }
}
