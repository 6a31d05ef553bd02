//! Removes what nothing uses any more. It follows references in the text, so it needs no schema.
//!
//! Only what a released entity leads to is looked at: whatever else a file holds unused is the user's own.

use std::collections::{HashMap, HashSet};

use super::patch::Patch;
use crate::ifc::relations::Links;
use crate::ifc::step::{Entity, Kind, Parsed, Statement, StepFile};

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
    matches!(
        entity.kind,
        GeometricRepresentationContext | GeometricRepresentationSubContext | Material
    ) || !matches!(entity.kind, ElementQuantity | PropertySet)
        && entity.statement().global_id().is_some()
        && entity.get(1).text().is_none()
        || entity.kind.is_wall()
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
    let special = file.survey(|found: &mut Vec<u64>, statement| {
        let kind = statement.kind();
        found.extend(
            (subject_of(kind).is_some() || is_presentation_layer(kind)).then_some(statement.id),
        );
    });
    let special: Vec<Entity> = special
        .into_iter()
        .flatten()
        .map(|id| visit.entity(id))
        .collect::<Parsed<_>>()?;
    let link = |it: &Entity| Some((it.get(subject_of(it.kind)?).given()?.id().ok()?, it.id));
    let descriptions: Links = special
        .iter()
        .filter(|it| !condemned.contains(&it.id))
        .filter_map(link)
        .collect();
    let layers: HashMap<u64, _> = special
        .iter()
        .filter(|it| is_presentation_layer(it.kind))
        .map(|it| (it.id, it.get(LAYER_MEMBERS).range()))
        .collect();
    let leads_to = |entity: Entity| {
        let references = entity.statement().references().map(|(_, id)| id);
        references
            .chain(descriptions.from(entity.id))
            .collect::<Vec<_>>()
    };

    let (mut unused, mut pending) = (HashSet::new(), released);
    while let Some(id) = pending.pop() {
        if !unused.contains(&id) && file.contains(id) {
            let entity = visit.entity(id)?;
            if !stands_alone(entity) {
                unused.insert(id);
                pending.extend(leads_to(entity));
            }
        }
    }
    let surveyed = file.survey(
        |(used, suspects): &mut (HashSet<u64>, Vec<Statement>), statement| {
            if unused.contains(&statement.id) {
                return suspects.push(statement);
            }
            let members = layers.get(&statement.id);
            let uses = statement
                .references()
                .filter(|(at, _)| members.is_none_or(|members| !members.contains(at)));
            used.extend(
                uses.map(|(_, id)| id)
                    .chain(descriptions.from(statement.id))
                    .filter(|id| unused.contains(id)),
            );
        },
    );
    pending.extend(surveyed.iter().flat_map(|(used, _)| used));
    while let Some(id) = pending.pop() {
        if unused.remove(&id) {
            pending.extend(leads_to(visit.entity(id)?));
        }
    }

    let mut patch = Patch::default();
    for &statement in surveyed
        .iter()
        .flat_map(|(_, suspects)| suspects)
        .filter(|it| unused.contains(&it.id))
    {
        patch.delete(&file, statement);
    }
    for layer in special.iter().filter(|it| is_presentation_layer(it.kind)) {
        let members = layer
            .get(LAYER_MEMBERS)
            .list()
            .into_iter()
            .flatten()
            .filter_map(|member| member.id().ok());
        for member in members.filter(|member| unused.contains(member)) {
            patch.list(layer.id, LAYER_MEMBERS).removed.insert(member);
        }
    }
    patch.apply(&file, &text)
}
