//! Writes the edits of a model into the file that it was read from.
//!
//! 1. The file is read again, and each wall is compared with the model's (`changes`).
//! 2. Changed and added walls get their attributes, shapes, openings, layers and joins (`walls` and its neighbours).
//! 3. What is gone is deleted, with every reference to it (`removal`).
//! 4. The result is read once more, and a wall that does not build as the model has it is named.

mod changes;
mod connections;
mod layers;
mod openings;
mod placements;
mod removal;
mod seat;
mod walls;

use std::collections::{BTreeMap, HashMap, HashSet};

use super::UpdatedWall;
use super::bodies::Reshaper;
use super::editor::Editor;
use super::expectation::ExpectedVolume;
use crate::build::{Options, Status};
use crate::export::ifc::materials::Catalogue;
use crate::export::ifc::step::Id;
use crate::ifc::attribute::NAME;
use crate::ifc::quantity_sets::QuantitySets;
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Flaw, Kind, Parsed};
use crate::ifc::{self, ReadError, ReadOptions};
use crate::model::Model;
use changes::Changes;

/// What the edits came to. Walls are known by their `#` numbers.
#[derive(Default)]
pub(super) struct Edited {
    /// `None` if nothing changes.
    pub text: Option<Vec<u8>>,
    /// The walls whose quantities are out of date.
    pub measured: HashSet<u64>,
    /// The walls with a new shape.
    reshaped: HashMap<u64, ExpectedVolume>,
    notes: BTreeMap<u64, Vec<(Status, String)>>,
    warnings: Vec<String>,
}

/// The file as it is being changed. Its steps are in the neighbouring files.
struct Scribe<'e, 'a> {
    model: &'a Model,
    shapes: Reshaper<'e, 'a>,
    catalogue: Catalogue,
    placements: placements::Placements,
    hosts: openings::Hosts,
    types: layers::StoredTypes,
    /// What is to be deleted.
    doomed: HashSet<u64>,
    /// By slot: the entity of each wall that is in the file, or has been added to it.
    entities: HashMap<usize, Id>,
    /// It lends its owner history to what belongs to no stored wall.
    patron: Entity<'a>,
    edited: Edited,
}

pub(super) fn write(text: &[u8], model: &Model) -> Result<Edited, ReadError> {
    let tolerance = model.options().tolerance();
    let options = Options::default().with_tolerance(tolerance);
    let read = |text: &[u8]| ifc::read(text, &ReadOptions::default().with_tolerance(tolerance));

    let stored = read(text)?;
    if model.source != stored.source {
        return Err(ReadError::new(
            "the model was not read from this file, so its edits cannot be written into it",
        ));
    }

    let stored = stored.build(&options);
    let in_layers = (*model.options() != options).then(|| model.to_building().build(&options));
    let model = in_layers.as_ref().unwrap_or(model);

    let changes = Changes::between(&stored, model);
    let how = ReadOptions::default().with_tolerance(tolerance);
    let mut edited = ifc::with_walls(text, &how, |source, _, _| {
        apply(source, text, model, &changes)
    })??;
    if let Some(text) = &edited.text {
        let written = read(text)?.build(&options);
        check_presence(&edited, &changes, &written)?;
        edited.confirm(&written);
    }
    Ok(edited)
}

/// In a damaged file an edit may bring out a wall or hide one.
fn check_presence(edited: &Edited, changes: &Changes, written: &Model) -> Result<(), ReadError> {
    let present: HashSet<u64> = written.walls().filter_map(|it| it.0.step_id).collect();
    let mut removed = changes.removed.iter().filter_map(|wall| wall.step_id);
    let lost = edited
        .reshaped
        .keys()
        .filter(|it| !present.contains(it))
        .min();

    match removed.find(|it| present.contains(it)).or(lost.copied()) {
        Some(number) => Err(ReadError::new(format!(
            "the edit of wall #{number} cannot be written: the file is damaged there"
        ))),
        None => Ok(()),
    }
}

fn apply(source: &Source, text: &[u8], model: &Model, changes: &Changes) -> Parsed<Edited> {
    let visit = source.file.visit();
    let project = visit.all(Kind::Project).next();
    let Some(patron) = project.or(changes.any_stored(&visit)) else {
        return Err(Flaw::new("the file has no project to add walls to"));
    };

    let mut editor = Editor::new(source, &visit, &HashSet::new())?;
    let mut shapes = Reshaper::new(&mut editor);
    let mut scribe = Scribe {
        model,
        catalogue: layers::catalogue(&visit, || shapes.any_context(), changes),
        shapes,
        placements: placements::Placements::default(),
        hosts: openings::Hosts::new(&visit, changes),
        types: layers::StoredTypes::new(source, &visit, changes),
        doomed: HashSet::new(),
        entities: changes.entities(),
        patron,
        edited: Edited::default(),
    };

    scribe.write_walls(changes)?;
    scribe.write_types()?;
    scribe.write_connections(changes)?;
    scribe.remove_walls(changes)?;
    scribe.remove_openings()?;
    scribe.write_name(changes)?;
    scribe.write_placements()?;
    scribe.delete_doomed()?;

    // An added wall gets quantities where its neighbours have them.
    let mut edited = scribe.edited;
    let sets = QuantitySets::read(source);
    let has_set = |wall: u64| sets.of(wall).next().is_some();
    let is_custom = changes.stored_walls().any(has_set);
    let is_due = |&wall: &u64| has_set(wall) || is_custom && !source.file.contains(wall);
    edited.measured = edited.reshaped.keys().copied().filter(is_due).collect();
    edited.text = editor.finish(text)?;
    Ok(edited)
}

impl<'a> Scribe<'_, 'a> {
    fn editor(&mut self) -> &mut Editor<'a> {
        self.shapes.editor
    }

    fn entity(&self, id: u64) -> Parsed<Entity<'a>> {
        self.shapes.editor.visit.entity(id)
    }

    fn note(&mut self, wall: Id, status: Status, text: String) {
        self.edited
            .notes
            .entry(wall.0)
            .or_default()
            .push((status, text));
    }

    fn write_name(&mut self, changes: &Changes) -> Parsed<()> {
        if changes.is_renamed && self.patron.kind == Kind::Project {
            let name = self.model.name();
            let place = self.patron.get(NAME);
            self.set_text(place, name);
        }
        Ok(())
    }
}

impl Edited {
    fn confirm(&mut self, written: &Model) {
        for (wall, built) in written.walls() {
            let step_id = wall.step_id.unwrap_or_default();
            let is_off = |expected: &ExpectedVolume| expected.is_missed_by(built);
            if self.reshaped.get(&step_id).is_some_and(is_off) {
                let why = "it was written, but does not read back as the model has it".to_owned();
                self.notes
                    .entry(step_id)
                    .or_default()
                    .push((Status::Partial, why));
            }
        }
    }

    /// Adds what there is to say to the outcome of the whole update.
    pub fn add_to(mut self, walls: &mut [UpdatedWall], warnings: &mut Vec<String>) {
        warnings.append(&mut self.warnings);
        for wall in walls {
            wall.new_body |= self.reshaped.contains_key(&wall.step_id);
            for (status, text) in self.notes.remove(&wall.step_id).unwrap_or_default() {
                wall.warnings.push(text);
                if status != Status::Ok {
                    wall.status = status;
                }
            }
        }
    }
}
