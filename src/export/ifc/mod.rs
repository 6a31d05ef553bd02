//! Writes parametric walls as IFC.
//!
//! [`form`] restates each wall in the terms that IFC has. The other files turn that into entities.

pub(crate) mod connections;
mod curves;
pub(crate) mod element;
pub(crate) mod form;
mod georeference;
pub(crate) mod global_ids;
mod items;
pub(crate) mod materials;
pub(crate) mod project;
mod shells;
pub(crate) mod step;
pub(crate) mod types;

use std::io::{self, Write};

use form::Form;
use global_ids::GlobalIds;
use materials::Catalogue;
use project::Project;
use step::Step;

use super::scene::Scene;
use crate::model::Model;
use crate::parallel;

/// How many walls are restated, on all threads, before they are written.
const BATCH: usize = 1024;

/// The version of IFC to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IfcSchema {
    /// IFC2X3 TC1.
    Ifc2x3,
    /// IFC4 ADD2 TC1.
    #[default]
    Ifc4,
    /// IFC4X3 ADD2.
    Ifc4x3,
}

/// One file as it is being written. Its steps are in the neighbouring files.
struct Writer<'a> {
    model: &'a Model,
    step: Step,
    ids: GlobalIds,
    project: Project<'a>,
    catalogue: Catalogue,
    types: types::WallTypes<'a>,
}

/// The walls that the file does not hold in full.
#[derive(Default)]
struct WallLosses<'a> {
    without_body: usize,
    /// The ids of those that have other figures when they are read.
    measured_otherwise: Vec<&'a str>,
}

impl<'a> WallLosses<'a> {
    fn count(&mut self, id: &'a str, form: Option<&Form>) {
        self.without_body += usize::from(!form.is_some_and(Form::has_solids));
        if form.is_some_and(|form| form.may_measure_otherwise) {
            self.measured_otherwise.push(id);
        }
    }
}

/// Gives the warnings.
pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let mut writer = Writer::start(scene);

    let mut written = Vec::new();
    let mut losses = WallLosses::default();
    for batch in scene.walls.chunks(BATCH) {
        let forms = parallel::map(batch, |_, entry| Form::of(scene, entry));
        for (entry, form) in batch.iter().zip(forms) {
            // A wall is left out if it has solids, and none of them is picked.
            if !entry.pieces.is_empty() || entry.built.solids().is_empty() {
                losses.count(entry.wall.id(), form.as_ref());
                written.push((entry, writer.wall(entry, form.as_ref())));
            }
        }
        writer.step.flush(out)?;
    }

    writer.connections(&written);
    writer.finish_types();
    writer.finish_storeys();
    writer.step.finish(out)?;
    Ok(writer.warnings(&losses))
}

impl<'a> Writer<'a> {
    /// A file that has all but its storeys and walls.
    fn start(scene: &Scene<'a>) -> Self {
        let mut step = Step::new(scene.options.ifc_schema);
        let mut ids = GlobalIds::new(scene.model.name().unwrap_or_default());
        let project = Project::start(scene, &mut step, &mut ids);
        Self {
            model: scene.model,
            step,
            ids,
            catalogue: Catalogue::new(project.body_context),
            project,
            types: types::WallTypes::default(),
        }
    }

    /// What the file lacks.
    fn warnings(&self, losses: &WallLosses) -> Vec<String> {
        let place = self.model.georeference.as_ref();
        let mut warnings = Vec::from_iter(place.and_then(|it| it.losses(self.step.schema)));

        let without_body = losses.without_body;
        if without_body > 0 {
            warnings.push(format!(
                "walls that have no solids ({without_body}) are written to IFC without geometry"
            ));
        }
        if let Some(first) = losses.measured_otherwise.first() {
            let count = losses.measured_otherwise.len();
            warnings.push(format!(
                "walls that are free-form in IFC ({count}, such as {first:?}) measure otherwise when the file is read: \
                 its stored quantities are the right ones"
            ));
        }
        if self.catalogue.lost_membranes {
            let loss =
                "IFC2X3 has no layers without thickness, so they are left out of the layer sets";
            warnings.push(loss.to_owned());
        }
        warnings
    }
}
