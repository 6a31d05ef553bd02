//! What a cut does to a solid, for those who must know whether it does anything.

use super::{Brep, Cell, Evaluator, Face, Item, Shape, Step};
use crate::geometry::tolerance::CRUMB;
use crate::geometry::{Bounds, BoxIndex};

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

#[cfg(feature = "ifc")]
impl Brep {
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

        // Items share a step if they have an equal one at the same place.
        let cuts_some = |place: usize, step: &Step| {
            items.iter().zip(&alone).any(|(item, effects)| {
                item.steps.get(place) == Some(step) && effects[place] != Effect::Nothing
            })
        };

        let shared = |(item, effects): (&Shape, &Vec<Effect>)| {
            let judge = |(place, (step, &effect))| match effect {
                Effect::Nothing if cuts_some(place, step) => Effect::Something,
                _ => effect,
            };
            let steps = item.steps.iter().zip(effects);
            steps.enumerate().map(judge).collect()
        };
        items.iter().zip(&alone).map(shared).collect()
    }

    fn effects_on(&mut self, item: &Shape) -> Vec<Effect> {
        let mut effects = vec![Effect::Something; item.steps.len()];
        if !item.steps.iter().any(|step| matches!(step, Step::Clip(_))) {
            return effects;
        }

        let uncut = Shape {
            base: item.base.clone(),
            frame: item.frame,
            steps: Vec::new(),
        };
        let Ok(Item::Solid(brep)) = self.item(&uncut) else {
            return effects;
        };

        let mut rest = Remainder::new(brep, self.tolerance.length);
        for (step, effect) in item.steps.iter().zip(&mut effects) {
            let clip = match step {
                Step::Clip(clip) if !rest.brep.is_empty() => clip,
                Step::Subtract(_) => continue,
                _ => break,
            };

            let mut planes = Vec::new();
            let mut cells = Vec::new();
            *effect = match self.clip(clip, &rest.bounds, &mut planes, &mut cells) {
                Ok(()) => rest.cut(planes, cells),
                Err(_) => Effect::Failure,
            };
        }
        effects
    }
}

/// With less than this share of its volume left, a solid may be gone but for the rounding of the sum.
const NEARLY_GONE: f64 = 1e-3;

/// What a chain of clips has left of a solid.
///
/// A wall on the ground has thousands of bounded clips, and to cut each from all that the others have left would
/// take quadratic time. So their cells are put off, and each is judged only against those beside it.
struct Remainder {
    brep: Brep,
    bounds: Bounds,
    /// They are still to be taken out of `brep`.
    pending: Vec<Cell>,
    index: BoxIndex,
    /// That of `brep`.
    volume: f64,
    /// How much of that the pending cells hold.
    taken: f64,
    tolerance: f64,
}

impl Remainder {
    fn new(brep: Brep, tolerance: f64) -> Self {
        Self {
            bounds: brep.bounds(),
            volume: brep.volume(),
            brep,
            pending: Vec::new(),
            index: BoxIndex::new(std::iter::empty()),
            taken: 0.0,
            tolerance,
        }
    }

    fn cut(&mut self, planes: Vec<Face>, cells: Vec<Cell>) -> Effect {
        let mut cuts = false;
        for cell in cells {
            cuts |= self.put_off(cell);
        }

        // A plane is judged against what is truly left, and so is whether anything is.
        if !planes.is_empty() || self.taken > (1.0 - NEARLY_GONE) * self.volume {
            self.apply(Vec::new());
        }
        let is_beyond = |face: &Face| {
            let mut vertices = self.brep.vertices();
            vertices.any(|point| face.plane.distance(&point) > self.tolerance)
        };
        if planes.iter().any(is_beyond) {
            cuts = true;
            self.apply(planes);
        }

        match cuts {
            false => Effect::Nothing,
            true if self.brep.is_empty() => Effect::Everything,
            true => Effect::Something,
        }
    }

    /// Tells whether the cell holds any of what is left.
    fn put_off(&mut self, cell: Cell) -> bool {
        let mut within = self.brep.clone();
        within.trim(cell.faces.iter().copied(), self.tolerance);
        let beside = self.index.meeting(&cell.bounds);
        let beside: Vec<Cell> = beside.map(|it| self.pending[it].clone()).collect();
        within.subtract(&beside, self.tolerance);

        // Where they only touch, rounding may leave a crumb.
        let volume = within.volume();
        let holds_some = volume > (CRUMB * self.tolerance).powi(3);
        if holds_some {
            self.index.set(self.pending.len(), Some(cell.bounds));
            self.pending.push(cell);
            self.taken += volume;
        }
        holds_some
    }

    /// Takes out the pending cells, and all that is beyond `planes`.
    fn apply(&mut self, planes: Vec<Face>) {
        if planes.is_empty() && self.pending.is_empty() {
            return;
        }
        let mut brep = std::mem::take(&mut self.brep);
        brep.trim(planes, self.tolerance);
        brep.subtract(&self.pending, self.tolerance);
        brep.mend(self.tolerance);
        *self = Self::new(brep, self.tolerance);
    }
}
