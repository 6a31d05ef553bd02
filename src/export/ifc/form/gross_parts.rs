//! Layers as parts from which nothing is cut yet, so that a reader can measure their gross figures.

use std::sync::Arc;

use super::{Search, by_owner};
use crate::build::BuiltWall;
use crate::join::Trim;
use crate::solid::{Brep, Cell};
use crate::wall::{Mouldings, Opening, Wall};

impl Search<'_> {
    /// The triangles of each layer between its ends, and of each sweep. The notches are openings of the wall, and what
    /// the sweeps take from a layer is an opening of its part.
    pub fn gross_parts(&self, bare: &Wall) -> Wall {
        let uncut = self.uncarved_and_unnotched();
        let mut parts = self.parts(|solid| self.meshes(&uncut, Some(solid)), true);

        for (part, solids) in parts.iter_mut().zip(by_owner(&self.solids)) {
            if let Some(layer) = solids[0].layer() {
                part.openings = self.carvings(&uncut, layer);
            }
        }
        Wall {
            parts,
            openings: [&bare.openings[..], &self.joints(&|_| true)].concat(),
            ..bare.clone()
        }
    }

    fn uncarved_and_unnotched(&self) -> BuiltWall {
        let uncarved = |mouldings: &Mouldings| Mouldings {
            solids: mouldings.solids.clone(),
            carvings: Vec::new(),
            omissions: Vec::new(),
            fault: None,
        };
        let wall = Wall {
            mouldings: self.wall.mouldings.as_deref().map(uncarved).map(Arc::new),
            ..self.wall.clone()
        };
        let ends_alone = Trim {
            notches: Vec::new(),
            ..self.trim.clone()
        };
        self.lined(&wall, false, &ends_alone)
    }

    /// The items of the one opening that the sweeps make in a layer.
    fn carvings(&self, uncut: &BuiltWall, layer: usize) -> Vec<Opening> {
        let Some(mouldings) = &self.wall.mouldings else {
            return Vec::new();
        };
        let tolerance = self.options.tolerance.length;
        let own = uncut.solids().iter().filter(|it| it.layer() == Some(layer));
        let own = own.map(|solid| Brep::of_mesh(solid.mesh(), &self.layout.frame, tolerance));
        let own: Vec<Brep> = own.collect();

        let cuts = |cell: &&Cell| own.iter().any(|solid| solid.is_cut_by(cell, tolerance));
        let cells = mouldings.carvings.iter().filter(cuts);
        let shapes = cells.filter_map(|cell| self.restater.shape_of_cell(cell));
        shapes
            .map(|it| Opening::shape(it).with_id("Sweeps"))
            .collect()
    }
}
