//! What a cut does to a solid, for those who must know whether it does anything.

use super::{Brep, Cell, Evaluator, Item, Shape, Step};
use crate::geometry::tolerance::CRUMB;

/// How much one step takes from what the steps before it have left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Nothing,
    /// Also stands for a step that is no clip, or is not judged.
    Something,
    Everything,
    /// The clip cannot be applied.
    Failure,
}

impl Brep {
    pub fn volume(&self) -> f64 {
        let Some(origin) = self.vertices().next() else {
            return 0.0;
        };
        let cones = self
            .edges
            .iter()
            .flat_map(|edge| edge.halves())
            .map(|(face, [from, to])| {
                let plane = self.face(face).plane;
                -plane.distance(&origin)
                    * plane
                        .normal
                        .dot(&(self.point(from) - origin).cross(&(self.point(to) - origin)))
            });
        cones.sum::<f64>() / 6.0
    }

    /// The volume within a cell whose faces are moved out by `margin`.
    pub fn volume_within(&self, cell: &Cell, margin: f64, tolerance: f64) -> f64 {
        let mut faces = cell.faces.clone();
        faces
            .iter_mut()
            .for_each(|face| face.plane.offset += margin);
        let mut common = self.clone();
        common.trim(faces, tolerance);
        common.volume()
    }

    /// Whether a cell reaches more than `depth` into the solid. A negative depth asks whether it comes that near.
    pub fn is_reached_by(&self, cell: &Cell, depth: f64, tolerance: f64) -> bool {
        // Where they only touch, rounding may leave a crumb.
        self.volume_within(cell, -depth, tolerance) > (CRUMB * tolerance).powi(3)
    }
}

impl Evaluator {
    /// The effect of each step of each item. A clip that items share has an effect if it has one on any of them.
    pub fn effects(&mut self, items: &[Shape]) -> Vec<Vec<Effect>> {
        let alone: Vec<_> = items.iter().map(|item| self.effects_on(item)).collect();
        let cuts_some = |place: usize, step: &Step| {
            let mut twins = items
                .iter()
                .zip(&alone)
                .filter(|(item, _)| item.steps.get(place) == Some(step));
            twins.any(|(_, effects)| effects[place] != Effect::Nothing)
        };
        let shared = |(item, effects): (&Shape, &Vec<Effect>)| {
            let judge = |(place, (step, &effect))| match effect {
                Effect::Nothing if cuts_some(place, step) => Effect::Something,
                _ => effect,
            };
            item.steps
                .iter()
                .zip(effects)
                .enumerate()
                .map(judge)
                .collect()
        };
        items.iter().zip(&alone).map(shared).collect()
    }

    fn effects_on(&mut self, item: &Shape) -> Vec<Effect> {
        let (mut effects, tolerance) = (
            vec![Effect::Something; item.steps.len()],
            self.tolerance.length,
        );
        if !item.steps.iter().any(|step| matches!(step, Step::Clip(_))) {
            return effects;
        }
        let uncut = Shape {
            base: item.base.clone(),
            frame: item.frame,
            steps: Vec::new(),
        };
        let Ok(Item::Solid(mut brep)) = self.item(&uncut) else {
            return effects;
        };
        for (step, effect) in item.steps.iter().zip(&mut effects) {
            let clip = match step {
                Step::Clip(clip) if !brep.is_empty() => clip,
                Step::Subtract(_) => continue,
                _ => break,
            };
            let (mut planes, mut cells) = (Vec::new(), Vec::new());
            if self
                .clip(clip, &brep.bounds(), &mut planes, &mut cells)
                .is_err()
            {
                *effect = Effect::Failure;
                continue;
            }
            let cuts = planes.iter().any(|face| {
                brep.vertices()
                    .any(|point| face.plane.distance(&point) > tolerance)
            }) || cells
                .iter()
                .any(|cell| brep.is_reached_by(cell, 0.0, tolerance));
            if !cuts {
                *effect = Effect::Nothing;
                continue;
            }
            brep.trim(planes, tolerance);
            brep.subtract(&cells, tolerance);
            brep.mend(tolerance);
            if brep.is_empty() {
                *effect = Effect::Everything;
            }
        }
        effects
    }
}
