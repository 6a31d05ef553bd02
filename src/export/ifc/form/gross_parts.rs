//! Layers as parts from which nothing is cut yet, so that a reader can measure their gross figures.

use std::sync::Arc;

use super::{Search, by_owner, lined};
use crate::build::blocks::CLEARANCE;
use crate::build::{BuiltWall, Options};
use crate::geometry::Bounds;
use crate::join::Trim;
use crate::solid::{Brep, Cell, Label};
use crate::wall::{Carving, Mouldings, Opening, Wall};

/// A wall between its ends, from which no opening, notch or sweep has taken anything.
pub(super) fn uncut(wall: &Wall, trim: &Trim, options: &Options) -> BuiltWall {
    let uncarved = |mouldings: &Mouldings| Mouldings {
        solids: mouldings.solids.clone(),
        ..Mouldings::default()
    };
    let wall = Wall {
        mouldings: wall.mouldings.as_deref().map(uncarved).map(Arc::new),
        ..wall.clone()
    };
    let ends_alone = Trim {
        notches: Vec::new(),
        ..trim.clone()
    };
    lined(&wall, options, &ends_alone)
}

impl Search<'_> {
    /// The triangles of each layer between its ends, and of each sweep. The notches are openings of the wall, and what
    /// the sweeps take from a layer is an opening of its part.
    pub fn gross_parts(&self, bare: &Wall) -> Wall {
        let uncut = uncut(self.wall, self.trim, self.options);
        let mut parts = self.parts(|solid| self.meshes(&uncut, Some(solid)), true);

        // Each layer that is written has a solid before its cuts, and the layers come before the sweeps.
        let layers = by_owner(&self.written).map_while(|solids| solids[0].layer());
        for (part, layer) in parts.iter_mut().zip(layers) {
            part.openings = self.carvings(&uncut, layer);
        }
        Wall {
            parts,
            openings: [&bare.openings[..], &self.joints(&|_| true)].concat(),
            ..bare.clone()
        }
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
        let around = Bounds::around_all(own.iter().map(Brep::bounds));
        let slabs = self.slabs_taken(&mouldings.carving, layer, &around);
        let cells = mouldings.carving.cells.iter().chain(&slabs).filter(cuts);
        let shapes = cells.filter_map(|cell| self.restater.shape_of_cell(cell));
        shapes
            .map(|it| Opening::shape(it).with_id("Sweeps"))
            .collect()
    }

    /// The space under and over what the sweeps leave of a layer that they shorten, and that lies within `around`.
    fn slabs_taken(&self, carving: &Carving, layer: usize, around: &Bounds) -> Vec<Cell> {
        let is_own = |(band, _): &&(usize, [f64; 2])| self.layout.bands[*band].layer == layer;
        let Some(&(_, [bottom, top])) = carving.heights.iter().rfind(is_own) else {
            return Vec::new();
        };

        let mut under = around.grown(CLEARANCE);
        let mut over = under;
        under.max.z = bottom;
        over.min.z = top;
        Vec::from([under, over].map(|slab| Cell::cuboid(&slab, Label::default())))
    }
}
