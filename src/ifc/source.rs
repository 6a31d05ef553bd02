//! An indexed file, with all that its walls have in common.

use super::attribute::NAME;
use super::element::ReadCache;
use super::lower::Context;
use super::relations::Relations;
use super::step::{Entity, Kind, StepFile, Visit};
use super::units::Units;
use super::{ReadError, ReadOptions};

pub(super) struct Source<'a> {
    pub file: &'a StepFile<'a>,
    /// The project's name.
    pub name: Option<String>,
    pub rebuild: bool,
    pub context: Context,
    pub relations: Relations,
    pub cache: ReadCache,
}

impl<'a> Source<'a> {
    pub fn open(
        file: &'a StepFile<'a>,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        warnings.extend_from_slice(&file.warnings);
        let release_2 = is_release_2(file.schema.as_deref(), warnings)?;

        let visit = file.visit();
        let project = visit.all(Kind::Project).next();
        if visit.all(Kind::Project).nth(1).is_some() {
            warnings.push(
                "the file has several projects: the units of the first are used for all".to_owned(),
            );
        }

        let name = project.and_then(|it| it.get(NAME).text().or_else(|| it.get(5).text()));
        let units = Units::read(&visit, project, warnings)?;
        Ok(Self {
            file,
            name,
            rebuild: options.rebuild,
            context: Context::new(units, release_2, options.tolerance),
            relations: Relations::read(file, release_2, warnings),
            cache: ReadCache::default(),
        })
    }

    /// The context of the model's geometry in space, as opposed to that of its plans.
    pub fn model_context<'v>(&self, visit: &'v Visit<'v>) -> Option<Entity<'v>> {
        let is_model = |context: &Entity| context.get(1).says("Model");
        let contexts = visit.all(Kind::GeometricRepresentationContext);
        contexts.min_by_key(|context| (context.get(2).natural() != Ok(3), !is_model(context)))
    }
}

/// From IFC2X on, attributes were only ever appended, so R2.0 is the one schema that needs telling apart.
fn is_release_2(schema: Option<&str>, warnings: &mut Vec<String>) -> Result<bool, ReadError> {
    match schema.map(|name| (name, name.strip_prefix("IFC").map(str::as_bytes))) {
        Some((_, Some([b'2', b'0', ..]))) => return Ok(true),
        Some((_, Some([b'2', b'X', ..] | [b'4', ..]))) => {}
        Some((name, Some([b'1', ..]))) => {
            return Err(ReadError::new(format!(
                "the schema {name} is older than IFC R2.0, and is not read"
            )));
        }
        Some((name, Some(_))) => warnings.push(format!(
            "the schema {name} is not known: the file is read as IFC4"
        )),
        Some((name, None)) => {
            return Err(ReadError::new(format!(
                "the file is STEP but not IFC: its schema is {name}"
            )));
        }
        None => warnings.push("the file names no schema: it is read as IFC4".to_owned()),
    }
    Ok(false)
}
