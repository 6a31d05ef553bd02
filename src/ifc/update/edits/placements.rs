//! Moves products, and keeps in place those that are only placed relative to them.
//!
//! Each placement that is concerned has a motion: the rigid map of the model that takes it from where it was to where
//! it is to be. One that has none goes with the placement that it is relative to.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Scribe;
use crate::export::ifc::step::{Id, entity, optional};
use crate::geometry::Frame;
use crate::ifc::attribute::PLACEMENT;
use crate::ifc::lower::Lowering;
use crate::ifc::step::{Entity, Kind, Parsed};

/// A motion that moves no point near the product by more than this many metres is rounding.
const STILL: f64 = 1e-8;

/// No chain of placements is followed farther. It may run in a circle.
const LONGEST_CHAIN: usize = 100;

#[derive(Default)]
pub(super) struct Placements {
    /// By local placement: where in the model it was, and where it is to be.
    moves: BTreeMap<u64, PlacementMove>,
    /// Those of the products that are removed.
    pub gone: HashSet<u64>,
    /// How many products each has. It is counted when first needed.
    users: Option<HashMap<u64, usize>>,
}

#[derive(Clone, Copy)]
struct PlacementMove {
    from: Frame,
    to: Frame,
    dependents: Dependents,
}

/// What becomes of all that is placed relative to a placement which moves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dependents {
    Carried,
    LeftInPlace,
}

pub(super) fn are_one(first: &Frame, second: &Frame) -> bool {
    (first.origin - second.origin).norm() + (first.axes - second.axes).norm() <= STILL
}

impl<'a> Scribe<'_, 'a> {
    fn lowering(&self) -> Lowering<'a> {
        Lowering::new(&self.shapes.editor.source.context, self.shapes.editor.visit)
    }

    pub(super) fn frame_of(&self, product: Entity<'a>) -> Parsed<Frame> {
        self.lowering().model_frame(product)
    }

    /// Puts a product at a frame of the model, and gives its placement.
    pub(super) fn place(
        &mut self,
        product: Entity<'a>,
        to: &Frame,
        dependents: Dependents,
    ) -> Parsed<Id> {
        let from = self.frame_of(product)?;
        let own = product
            .get(PLACEMENT)
            .entity_of(&[Kind::LocalPlacement])
            .ok();
        if let Some(own) = own.filter(|own| self.users_of(own.id) == 1) {
            let motion = PlacementMove {
                from,
                to: *to,
                dependents,
            };
            self.placements.moves.insert(own.id, motion);
            return Ok(Id(own.id));
        }

        // A placement that is shared, or not a local one, is left as it is.
        let placement = self.new_placement(None, to)?;
        self.editor()
            .patch
            .set(product.get(PLACEMENT), placement.to_string());
        Ok(placement)
    }

    /// For a frame of the model, relative to a product that does not move.
    pub(super) fn new_placement(
        &mut self,
        parent: Option<Entity<'a>>,
        frame: &Frame,
    ) -> Parsed<Id> {
        let placed = parent.and_then(|parent| Some((parent, Id(parent.get(PLACEMENT).id().ok()?))));
        let base = placed
            .map(|(parent, _)| self.frame_of(parent))
            .transpose()?;

        let step = &mut self.editor().step;
        let relative = step.frame(&base.unwrap_or_default().localise(frame));
        Ok(entity!(
            step,
            "LOCALPLACEMENT({},{relative})",
            optional(placed.map(|it| it.1))
        ))
    }

    fn users_of(&mut self, placement: u64) -> usize {
        let file = self.shapes.editor.source.file;
        let users = self.placements.users.get_or_insert_with(|| {
            let found = file.survey(|found: &mut Vec<u64>, statement| {
                if statement.global_id().is_some() {
                    found.extend(statement.references().map(|(_, id)| id));
                }
            });
            let mut users = HashMap::new();
            for id in found.into_iter().flatten() {
                *users.entry(id).or_default() += 1;
            }
            users
        });
        users.get(&placement).copied().unwrap_or(0)
    }

    pub(super) fn write_placements(&mut self) -> Parsed<()> {
        let placement_of = |&product: &u64| {
            let placement = self.entity(product).ok()?.get(PLACEMENT);
            Some(placement.entity_of(&[Kind::LocalPlacement]).ok()?.id)
        };
        let gone: Vec<u64> = self.doomed.iter().filter_map(placement_of).collect();
        for placement in gone {
            if self.users_of(placement) == 1 {
                self.placements.gone.insert(placement);
            }
        }
        if self.placements.moves.is_empty() && self.placements.gone.is_empty() {
            return Ok(());
        }

        self.hold_dependents()?;
        for (&id, own) in &self.placements.moves.clone() {
            let placement = self.entity(id)?;
            let before = self.lowering().frame(placement.get(1))?;
            let (parent, base) = self.parent_of(placement, &own.from)?;

            let relative = base.localise(&own.to);
            if !are_one(&relative, &before) {
                let frame = self.editor().step.frame(&relative);
                self.editor().patch.set(placement.get(1), frame.to_string());
            }
            if parent != placement.get(0).id().ok() {
                self.editor()
                    .patch
                    .set(placement.get(0), optional(parent.map(Id)).to_string());
            }
        }
        Ok(())
    }

    /// Pins what is relative to a placement that goes, or that moves without carrying it.
    fn hold_dependents(&mut self) -> Parsed<()> {
        let Placements { moves, gone, .. } = &self.placements;
        let leaves_them = |it: &PlacementMove| it.dependents == Dependents::LeftInPlace;
        let drops = |id: u64| gone.contains(&id) || moves.get(&id).is_some_and(leaves_them);
        let mut loose = self.shapes.editor.source.file.select(|statement| {
            statement.kind() == Kind::LocalPlacement
                && statement.references().any(|(_, id)| drops(id))
        });
        loose.retain(|id| !moves.contains_key(id) && !gone.contains(id));

        for id in loose {
            let from = self.former_frame(self.entity(id)?)?;
            let pinned = PlacementMove {
                from,
                to: from,
                dependents: Dependents::Carried,
            };
            self.placements.moves.insert(id, pinned);
        }
        Ok(())
    }

    /// Where in the model a local placement was.
    fn former_frame(&self, placement: Entity<'a>) -> Parsed<Frame> {
        let mut frame = Frame::default();
        let mut next = Some(placement);
        for _ in 0..LONGEST_CHAIN {
            let Some(placement) = next else {
                return Ok(frame);
            };
            if let Some(known) = self.placements.moves.get(&placement.id) {
                return Ok(known.from.compose(&frame));
            }

            let local = placement.of(&[Kind::LocalPlacement])?.get(1);
            frame = self.lowering().frame(local)?.compose(&frame);
            next = placement.get(0).entity().ok();
        }
        Err(placement.flaw("is placed relative to itself"))
    }

    /// The nearest placement above one that stays in the file, and where in the model that is to be. `from` is where
    /// the placement itself was.
    fn parent_of(&self, placement: Entity<'a>, from: &Frame) -> Parsed<(Option<u64>, Frame)> {
        let inverse = |frame: &Frame| frame.localise(&Frame::default());
        let mut child = placement;
        let mut was = *from;
        let mut nearest = None;

        for _ in 0..LONGEST_CHAIN {
            was = was.compose(&inverse(&self.lowering().frame(child.get(1))?));
            let Ok(parent) = child.get(0).entity() else {
                break;
            };

            if !self.placements.gone.contains(&parent.id) {
                let (id, frame) = *nearest.get_or_insert((parent.id, was));
                if let Some(moved) = self.placements.moves.get(&parent.id) {
                    return Ok((Some(id), moved.to.compose(&moved.from.localise(&frame))));
                }
            }
            if parent.kind != Kind::LocalPlacement {
                break;
            }
            child = parent;
        }
        Ok(nearest.map_or((None, Frame::default()), |(id, frame)| (Some(id), frame)))
    }
}
