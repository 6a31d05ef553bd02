//! The shape aspects in which Wythe writes a wall's gross shape.

use std::collections::HashSet;
use std::sync::Arc;

use super::WallReader;
use super::feature::{FeatureCuts, ReferenceHoles};
use crate::ifc::step::Parsed;
use crate::wall::{Opening, Part, Uncut, Wall};

/// The place of an aspect's name among its attributes.
const ASPECT_NAME: usize = 1;

impl WallReader<'_> {
    /// The solids need none of it, so where it is faulty the wall is measured without it.
    pub(super) fn add_uncut(&mut self, wall: &mut Wall) {
        match self.uncut(wall) {
            Ok(uncut) => wall.uncut = uncut.map(Arc::new),
            Err(flaw) => self.lowering.warn(format_args!(
                "its gross shape was not read, so its gross figures are inferred: {flaw}"
            )),
        }
    }

    fn uncut(&mut self, wall: &Wall) -> Parsed<Option<Uncut>> {
        let aspects = self.aspects();
        let mut names = aspects.iter().map(|it| it.entity.get(ASPECT_NAME));
        if wall.axis.is_none() || !names.any(|name| name.says(Uncut::DRAWN)) {
            return Ok(None);
        }

        let mut uncut = Uncut::default();
        for aspect in aspects {
            let name = aspect.entity.get(ASPECT_NAME).text().unwrap_or_default();
            let (parts, place) = if let Some(place) = name.strip_prefix(Uncut::GROSS) {
                (&mut uncut.gross, place)
            } else if let Some(place) = name.strip_prefix(Uncut::UNJOINED) {
                (&mut uncut.unjoined, place)
            } else {
                if name == Uncut::DRAWN {
                    uncut.drawn = self.lowering.solids(aspect.items.list()?)?;
                }
                continue;
            };

            let mut solid = wall.usage.layers.iter().filter(|it| it.thickness > 0.0);
            let layer = place.parse().ok().and_then(|place| solid.nth(place));
            let layer = layer.ok_or_else(|| aspect.entity.flaw("names no layer of its wall"))?;
            parts.push(Part {
                id: name,
                name: None,
                step_id: None,
                material: Some(layer.material.clone()),
                body: self.lowering.solids(aspect.items.list()?)?,
                openings: Vec::new(),
            });
        }
        Ok(Some(uncut))
    }

    /// Keeps the openings that are only for reference, where the gross shape shows what they took.
    pub(super) fn add_cut_openings(&mut self, wall: &mut Wall) {
        let Some(uncut) = wall.uncut.as_mut().and_then(Arc::get_mut) else {
            return;
        };
        if !uncut.gross.is_empty() {
            let mut voids = FeatureCuts::default();
            self.add_voids(self.wall.id, ReferenceHoles::Missing, &mut voids);

            let to_cut: HashSet<_> = wall.openings.iter().map(Opening::id).collect();
            voids.openings.retain(|it| !to_cut.contains(&it.id()));
            uncut.openings = voids.openings;
        }
    }
}
