//! Tells whether a stored body has one look all over, which a new body can then inherit.

use std::collections::HashSet;

use super::sweep::subject_of;
use crate::ifc::attribute::ITEMS;
use crate::ifc::element::Representations;
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Kind, Visit};

/// How many items of one body are looked at. Mapped items may run in a circle.
const MOST_ITEMS: usize = 100_000;

pub(super) struct Looks<'a> {
    pub source: &'a Source<'a>,
    /// The items that have a colour or a texture for each face.
    mapped_faces: HashSet<u64>,
}

impl<'a> Looks<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        let visit = source.file.visit();
        let is_map = |kind: Kind| {
            matches!(
                kind,
                Kind::IndexedColourMap
                    | Kind::IndexedTriangleTextureMap
                    | Kind::IndexedPolygonalTextureMap
            )
        };
        let maps = source.file.select(|statement| is_map(statement.kind()));

        let subject = |id: u64| {
            let map = visit.entity(id).ok()?;
            map.get(subject_of(map.kind)?).id().ok()
        };
        let mapped_faces = maps.into_iter().filter_map(subject).collect();
        Self {
            source,
            mapped_faces,
        }
    }

    /// Whether all items of a wall's body have one colour, or none.
    pub fn is_plain<'v>(&self, visit: &'v Visit<'v>, wall: u64) -> bool {
        let shapes = visit
            .entity(wall)
            .and_then(|it| Representations::of(it, false));
        let Some(body) = shapes.ok().and_then(|shapes| shapes.body) else {
            return true;
        };

        let mut open: Vec<Entity> = body.entities().collect();
        let mut first_colour = None;
        for _ in 0..MOST_ITEMS {
            let Some(item) = open.pop() else {
                break;
            };
            let colour = self.source.colour_of(visit, item);
            if self.mapped_faces.contains(&item.id) || *first_colour.get_or_insert(colour) != colour
            {
                return false;
            }

            // A mapped item's own style paints all that it maps.
            let style = self.source.styled_items(visit, item).next();
            let is_painted = style.is_some_and(|style| style.get(0).id() == Ok(item.id));
            if item.kind == Kind::MappedItem && !is_painted {
                let shape = item.get(0).entity().and_then(|map| map.get(1).entity());
                open.extend(shape.into_iter().flat_map(|it| it.get(ITEMS).entities()));
            }
        }
        true
    }
}
