//! One reading of the file, and the changes that follow from it.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::bodies::Reshaper;
use super::editor::Editor;
use super::expectation::ExpectedVolume;
use super::looks::Looks;
use super::quantities::{NamedFigure, Surveyor, sets_of};
use super::{UpdateOptions, UpdatedWall};
use crate::build::{BuiltWall, Options, Solid, Status};
use crate::export::ifc::form::Target;
use crate::export::ifc::form::in_place::{Replacement, are_alike};
use crate::geometry::tolerance::FAITHFUL;
use crate::ifc::attribute::SHAPE;
use crate::ifc::quantity_sets::QuantitySets;
use crate::ifc::source::Source;
use crate::ifc::step::Parsed;
use crate::ifc::{self, ReadError, ReadOptions};
use crate::measure::{Dimension, Quantities, Scope};
use crate::model::Model;
use crate::parallel;
use crate::wall::{Material, Wall};

/// A body has changed if it is off by this many tolerances: well over what writing it may have cost.
const CHANGED: f64 = 2.0 * FAITHFUL;

/// How many walls are restated, on all threads, before they are written.
const BATCH: usize = 1024;

/// The walls of one state of the file. They are in the same order in every state.
pub(super) struct Round<'a> {
    text: &'a [u8],
    options: &'a UpdateOptions,
    /// As the walls are wanted.
    model: Model,
    /// With their stored bodies, if that is another thing.
    stored: Option<Model>,
}

/// What is known of one wall after the rounds so far.
pub(super) struct WallProgress {
    pub wall: UpdatedWall,
    /// Measured before it was reshaped.
    original: Option<Quantities>,
    /// What was written last must give this.
    expected: Option<ExpectedVolume>,
}

/// Why a wall keeps its body, and the status that it then has.
struct Refusal {
    status: Status,
    reason: &'static str,
}

impl<'a> Round<'a> {
    pub fn read(text: &'a [u8], options: &'a UpdateOptions) -> Result<Self, ReadError> {
        let as_stored = ReadOptions::default().with_tolerance(options.tolerance);
        let build = |how: &ReadOptions| {
            ifc::read(text, how)
                .map(|it| it.build(&Options::default().with_tolerance(options.tolerance)))
        };
        let (model, stored) = match options.rebuild {
            true => (
                build(&as_stored.clone().rebuild())?,
                Some(build(&as_stored)?),
            ),
            false => (build(&as_stored)?, None),
        };
        Ok(Self {
            text,
            options,
            model,
            stored,
        })
    }

    pub fn warnings(&self) -> &[String] {
        self.model.warnings()
    }

    pub fn records(&self) -> Vec<WallProgress> {
        let record = |((wall, _), (_, built)): ((&Wall, _), (_, &BuiltWall))| {
            let wall = UpdatedWall {
                id: wall.id.clone(),
                name: wall.name.clone(),
                step_id: wall.step_id.unwrap_or_default(),
                status: built.status(),
                warnings: built.warnings().to_vec(),
                new_quantities: false,
                new_parts: false,
                new_body: false,
            };
            WallProgress {
                wall,
                original: None,
                expected: None,
            }
        };
        self.as_stored()
            .walls()
            .zip(self.model.walls())
            .map(record)
            .collect()
    }

    /// The `#` numbers of the walls that do not read back as the round before wrote them.
    pub fn miswritten(&self, records: &mut [WallProgress]) -> Vec<u64> {
        let read: HashMap<_, _> = self
            .as_stored()
            .walls()
            .map(|(wall, built)| (wall.step_id, built))
            .collect();
        let is_miswritten = |record: &mut WallProgress| {
            let expected = record.expected.take()?;
            let built = read
                .get(&Some(record.wall.step_id))
                .filter(|built| built.status() == Status::Ok);
            built
                .is_none_or(|built| expected.is_missed_by(built))
                .then_some(record.wall.step_id)
        };
        records.iter_mut().filter_map(is_miswritten).collect()
    }

    /// The text with the bodies replaced that the options concern, or `None` if there are none.
    pub fn reshape(&self, records: &mut [WallProgress]) -> Result<Option<Vec<u8>>, ReadError> {
        let due = self.due_slots(records);
        if due.is_empty() {
            return Ok(None);
        }

        let text = self.edit(|source| self.replace_bodies(source, &due, records))?;
        if text.is_some() && self.options.quantities {
            self.measure_originals(records);
        }
        Ok(text)
    }

    /// The slots of the walls that are to get parts or another body.
    fn due_slots(&self, records: &[WallProgress]) -> Vec<usize> {
        let slots: Vec<usize> = (0..records.len())
            .filter(|&slot| records[slot].wall.status == Status::Ok)
            .collect();
        let is_due = parallel::map(&slots, |_, &slot| {
            self.wants_parts(slot) || self.is_changed(slot)
        });
        let marked = slots.into_iter().zip(is_due);
        marked
            .filter_map(|(slot, is_due)| is_due.then_some(slot))
            .collect()
    }

    fn replace_bodies(
        &self,
        source: &Source,
        due: &[usize],
        records: &mut [WallProgress],
    ) -> Parsed<Option<Vec<u8>>> {
        let visit = source.file.visit();
        let shape_of = |&slot: &usize| {
            let wall = visit.entity(records[slot].wall.step_id).ok()?;
            wall.get(SHAPE).id().ok()
        };
        let mut editor = Editor::new(source, &visit, &due.iter().filter_map(shape_of).collect())?;
        let mut reshaper = Reshaper::new(&mut editor);
        let looks = Looks::new(source);

        for batch in due.chunks(BATCH) {
            let replacements = parallel::map(batch, |_, &slot| self.replacement(&looks, slot));
            for (&slot, replacement) in batch.iter().zip(replacements) {
                let record = &mut records[slot];
                let target = self.target(slot);
                match replacement {
                    Ok(new) => {
                        let wall = visit.entity(record.wall.step_id)?;
                        reshaper.replace(wall, target.wall, &new)?;
                        record.reshaped(target, &new);
                    }
                    Err(Refusal { status, reason }) => record.leave(status, reason),
                }
            }
        }

        reshaper.finish()?;
        editor.finish(self.text)
    }

    /// Keeps the figures that walls have before they are reshaped.
    fn measure_originals(&self, records: &mut [WallProgress]) {
        // A join bears on the figures of a wall even where it does not change its body.
        let is_wanted = |it: &WallProgress| {
            it.expected.is_some() || self.options.rebuild && it.original.is_none()
        };
        let measured = parallel::map(records, |slot, record| {
            self.measure(slot, record, is_wanted(record))
        });
        for (record, measured) in records.iter_mut().zip(measured) {
            record.original = measured.or(record.original.take());
        }
    }

    /// The text with the quantities written, or `None` if all are up to date.
    pub fn quantify(
        &self,
        records: &mut [WallProgress],
        is_due: impl Fn(u64) -> bool + Sync,
    ) -> Result<Option<Vec<u8>>, ReadError> {
        self.edit(|source| {
            let visit = source.file.visit();
            let sets = QuantitySets::read(source);
            let walls = records.iter().map(|record| record.wall.step_id);
            let parts = self.model.walls().flat_map(|(wall, _)| &wall.parts);
            let elements: Vec<u64> = walls.chain(parts.filter_map(|it| it.step_id)).collect();
            let mut editor = Editor::new(source, &visit, &sets_of(&sets, &elements))?;
            let mut surveyor = Surveyor::new(&mut editor, &sets, self.options.quantities);

            // A part that two walls share is measured once.
            let mut surveyed = HashSet::new();
            for (number, batch) in records.chunks_mut(BATCH).enumerate() {
                let measured = parallel::map(batch, |at, record| {
                    self.measure(number * BATCH + at, record, is_due(record.wall.step_id))
                });
                for (at, (record, present)) in batch.iter_mut().zip(measured).enumerate() {
                    let Some(present) = present else {
                        continue;
                    };
                    let slot = number * BATCH + at;
                    let wall = visit.entity(record.wall.step_id)?;
                    let original = record.original.as_ref().map(Quantities::named);
                    let original = original.as_ref().map(|figures| &figures[..]);
                    let mut is_new = surveyor.write(wall, &present.named(), original)?;

                    for (part, figures) in self.figures_of_parts(slot) {
                        if surveyed.insert(part) {
                            is_new |= surveyor.write(visit.entity(part)?, &figures, None)?;
                        }
                    }
                    record.wall.new_quantities = is_new;
                }
            }
            surveyor.finish()?;
            editor.finish(self.text)
        })
    }

    /// By the `#` number of each part of a wall that is an element of its own.
    fn figures_of_parts(&self, slot: usize) -> BTreeMap<u64, [NamedFigure; 2]> {
        let Target { wall, built, .. } = self.target(slot);
        let nothing = [
            ("NetVolume", Dimension::Volume, Some(0.0)),
            ("NetWeight", Dimension::Weight, Some(0.0)),
        ];

        let mut figures = BTreeMap::new();
        for solid in built.solids() {
            let Some(part) = solid.part().and_then(|index| wall.parts[index].step_id) else {
                continue;
            };
            let density = solid.material().and_then(Material::density);
            let weight = solid.volume().zip(density).map(|(a, b)| a * b);
            let sums = figures.entry(part).or_insert(nothing);
            for ((.., sum), more) in sums.iter_mut().zip([solid.volume(), weight]) {
                *sum = sum.zip(more).map(|(a, b)| a + b);
            }
        }
        figures
    }

    fn edit<T>(&self, work: impl FnOnce(&Source) -> Parsed<T>) -> Result<T, ReadError> {
        Ok(ifc::with_walls(
            self.text,
            &ReadOptions::default(),
            |source, _, _| work(source),
        )??)
    }

    fn measure(&self, slot: usize, record: &WallProgress, is_wanted: bool) -> Option<Quantities> {
        (is_wanted && record.wall.status == Status::Ok)
            .then(|| self.model.quantities_in_slot(slot, Scope::BaseQuantities))?
    }

    fn as_stored(&self) -> &Model {
        self.stored.as_ref().unwrap_or(&self.model)
    }

    fn target(&self, slot: usize) -> Target<'_> {
        let (wall, built) = self.model.in_slot(slot).expect("no wall is removed");
        Target {
            wall,
            trim: self.model.trim(slot),
            built,
            options: self.model.options(),
        }
    }

    fn wants_parts(&self, slot: usize) -> bool {
        let built = self.target(slot).built;
        let is_layer = |solid: &Solid| solid.layer().is_some();
        let is_layered = !built.solids().is_empty() && built.solids().iter().all(is_layer);
        self.options.layer_parts && is_layered && built.status() == Status::Ok
    }

    /// Whether joining again has given the wall another shape. A body that was written is nearer than this to
    /// its target, and so is not written again.
    fn is_changed(&self, slot: usize) -> bool {
        let Some((_, stored)) = self.stored.as_ref().and_then(|model| model.in_slot(slot)) else {
            return false;
        };
        let built = self.target(slot).built;
        built.status() == Status::Ok
            && !are_alike(built, stored, CHANGED * self.options.tolerance.length)
    }

    fn replacement(&self, looks: &Looks, slot: usize) -> Result<Replacement, Refusal> {
        let (stored, _) = self
            .as_stored()
            .in_slot(slot)
            .expect("both readings have the same walls");
        let source = looks.source;
        let visit = source.file.visit();
        let id = stored.step_id.unwrap_or_default();

        if !looks.is_plain(&visit, id) {
            let status = match self.is_changed(slot) {
                true => Status::Partial,
                false => Status::Ok,
            };
            let reason =
                "it keeps its body, whose several colours or textures a new one could not have";
            return Err(Refusal { status, reason });
        }

        let has_parts = source.parts_with_geometry(&visit, id).next().is_some();
        if has_parts && !self.is_changed(slot) {
            return Err(Refusal {
                status: Status::Ok,
                reason: "its layers are not written as parts, since it has parts already",
            });
        }

        let target = self.target(slot);
        let found = Replacement::find(target, stored, self.wants_parts(slot) && !has_parts);
        let reason = match target.built.solids() {
            [] => "its joins leave nothing of it, so it keeps its body",
            _ => UNWRITABLE,
        };
        found
            .filter(|new| !has_parts || new.layers.is_empty())
            .ok_or(Refusal {
                status: Status::Partial,
                reason,
            })
    }
}

pub(super) const UNWRITABLE: &str = "its solids cannot be written so that they read back the same";

impl WallProgress {
    pub fn leave(&mut self, status: Status, reason: &str) {
        self.wall.status = status;
        if !self.wall.warnings.iter().any(|warning| warning == reason) {
            self.wall.warnings.push(reason.to_owned());
        }
    }

    fn reshaped(&mut self, target: Target, new: &Replacement) {
        self.expected = Some(ExpectedVolume::of(
            target.built,
            target.options.tolerance.length,
        ));
        self.wall.new_body = new.layers.is_empty();
        self.wall.new_parts = !new.layers.is_empty();
    }
}

/// Marks the walls that an earlier attempt could not write.
pub(super) fn exclude(records: &mut [WallProgress], walls: &HashSet<u64>) {
    for record in records {
        if walls.contains(&record.wall.step_id) {
            record.leave(Status::Partial, UNWRITABLE);
        }
    }
}
