//! Removes what nothing uses any more. It follows references in the text, so it needs no schema.
//!
//! Only what a released entity leads to is looked at: whatever else a file holds unused is the user's own.
//! All of that is suspect at first. Then whatever the rest of the file leads to is acquitted, and the others go.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::patch::TextPatch;
use crate::ifc::relations::IdLinks;
use crate::ifc::step::{Entity, Kind, Parsed, Statement, StepFile, Visit};

/// Which attribute lists the members of a presentation layer. To be listed there is not to be used.
pub(super) const LAYER_MEMBERS: usize = 2;

pub(super) fn is_presentation_layer(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::PresentationLayerAssignment | Kind::PresentationLayerWithStyle
    )
}

/// For an entity that only describes another, and lives as long as that does: the attribute that names it.
pub(super) fn subject_of(kind: Kind) -> Option<usize> {
    match kind {
        Kind::StyledItem | Kind::IndexedColourMap => Some(0),
        Kind::IndexedTriangleTextureMap | Kind::IndexedPolygonalTextureMap => Some(1),
        Kind::TextureMap => Some(2),
        Kind::ShapeAspect => Some(4),
        _ => None,
    }
}

/// These mean something even if nothing refers to them.
fn stands_alone(entity: Entity) -> bool {
    use Kind::*;
    let is_kept_kind = matches!(
        entity.kind,
        GeometricRepresentationContext | GeometricRepresentationSubContext | Material
    );
    // An object has a GlobalId and then a reference, where another entity may have two names.
    let is_object = || entity.statement().global_id().is_some() && entity.get(1).text().is_none();
    let is_set = matches!(entity.kind, ElementQuantity | PropertySet);
    is_kept_kind || !is_set && is_object() || entity.kind.is_wall()
}

/// `text` without those of the `released` entities that are unused, and without what only they use.
pub(super) fn sweep(
    text: Vec<u8>,
    released: Vec<u64>,
    condemned: &HashSet<u64>,
) -> Parsed<Vec<u8>> {
    if released.is_empty() {
        return Ok(text);
    }
    let mut spare = Vec::new();
    let file = StepFile::index(&text, &mut spare)?;
    let visit = file.visit();
    let sweeper = Sweeper::new(&file, &visit, condemned)?;

    let mut unused = sweeper.suspects(released)?;
    let statements = sweeper.acquit_used(&mut unused)?;

    let mut patch = TextPatch::default();
    for statement in statements {
        patch.delete(&file, statement);
    }
    for layer in &sweeper.layers {
        let members = layer.get(LAYER_MEMBERS).ids();
        for member in members.filter(|member| unused.contains(member)) {
            patch.list(layer.id, LAYER_MEMBERS).removed.insert(member);
        }
    }
    patch.apply(&file, &text)
}

/// The references of a file, as far as they keep entities alive.
struct Sweeper<'a> {
    file: &'a StepFile<'a>,
    visit: &'a Visit<'a>,
    /// From an entity to those that only describe it.
    descriptions: IdLinks,
    layers: Vec<Entity<'a>>,
}

/// What one stretch of the file holds of the suspects.
#[derive(Default)]
struct Sightings<'a> {
    /// Those that an entity uses which is no suspect.
    used: HashSet<u64>,
    statements: Vec<Statement<'a>>,
}

impl<'a> Sweeper<'a> {
    fn new(file: &'a StepFile<'a>, visit: &'a Visit<'a>, condemned: &HashSet<u64>) -> Parsed<Self> {
        let special = file.select(|statement| {
            let kind = statement.kind();
            subject_of(kind).is_some() || is_presentation_layer(kind)
        });
        let special = special.into_iter().map(|id| visit.entity(id));
        let mut special: Vec<Entity> = special.collect::<Parsed<_>>()?;

        let link = |it: &Entity| Some((it.get(subject_of(it.kind)?).given()?.id().ok()?, it.id));
        let descriptions: IdLinks = special
            .iter()
            .filter(|it| !condemned.contains(&it.id))
            .filter_map(link)
            .collect();

        special.retain(|it| is_presentation_layer(it.kind));
        Ok(Self {
            file,
            visit,
            descriptions,
            layers: special,
        })
    }

    fn leads_to(&self, entity: Entity<'a>) -> impl Iterator<Item = u64> {
        let references = entity.statement().references().map(|(_, id)| id);
        references.chain(self.descriptions.from(entity.id))
    }

    /// All that the released entities lead to, and that does not stand alone.
    fn suspects(&self, released: Vec<u64>) -> Parsed<HashSet<u64>> {
        let mut suspects = HashSet::new();
        let mut pending = released;
        while let Some(id) = pending.pop() {
            if suspects.contains(&id) || !self.file.contains(id) {
                continue;
            }

            let entity = self.visit.entity(id)?;
            if !stands_alone(entity) {
                suspects.insert(id);
                pending.extend(self.leads_to(entity));
            }
        }
        Ok(suspects)
    }

    /// Drops the suspects that the rest of the file leads to, and gives the statements of the others.
    fn acquit_used(&self, suspects: &mut HashSet<u64>) -> Parsed<Vec<Statement<'a>>> {
        let sightings = self.sightings(suspects);
        let mut pending: Vec<u64> = sightings.iter().flat_map(|it| &it.used).copied().collect();
        while let Some(id) = pending.pop() {
            if suspects.remove(&id) {
                pending.extend(self.leads_to(self.visit.entity(id)?));
            }
        }

        let statements = sightings.into_iter().flat_map(|it| it.statements);
        Ok(statements.filter(|it| suspects.contains(&it.id)).collect())
    }

    fn sightings(&self, suspects: &HashSet<u64>) -> Vec<Sightings<'a>> {
        let member_list = |layer: &Entity| (layer.id, layer.get(LAYER_MEMBERS).range());
        let member_lists: HashMap<u64, Range<usize>> =
            self.layers.iter().map(member_list).collect();
        let descriptions = &self.descriptions;

        self.file.survey(|seen: &mut Sightings, statement| {
            if suspects.contains(&statement.id) {
                return seen.statements.push(statement);
            }

            let members = member_lists.get(&statement.id);
            let uses = statement
                .references()
                .filter(|(at, _)| members.is_none_or(|members| !members.contains(at)));
            let alive = uses
                .map(|(_, id)| id)
                .chain(descriptions.from(statement.id));
            seen.used.extend(alive.filter(|id| suspects.contains(id)));
        })
    }
}
