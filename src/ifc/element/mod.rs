//! Walls, and what the file's relationships attach to them: materials, openings, parts, storeys and joins.

mod axis;
mod body;
mod constituent;
mod feature;
mod join;
mod material;
mod order;
mod part;
mod priority;
mod representation;
mod slice;
mod storey;
mod style;
mod uncut;
mod wall;

use std::sync::{Arc, OnceLock};

pub(super) use join::{make_ids_unique, read_joins};
pub(super) use representation::Representations;
pub(super) use wall::{Purpose, read_wall};

use super::lower::Lowering;
use super::memo::Memo;
use super::quantity_sets::QuantitySets;
use super::relations::IdLinks;
use super::source::Source;
use super::step::{Entity, Visit};
use crate::ifc::attribute::NAME;
use crate::wall::{Joint, Layer, Material, Storey};

/// How many wholes or spatial containers may lie above an element.
const MOST_ANCESTORS: usize = 64;

/// What walls share, read when the first of them needs it.
#[derive(Default)]
pub(super) struct ReadCache {
    materials: Memo<Material>,
    layer_sets: Memo<Arc<[Layer]>>,
    storeys: Memo<Option<Storey>>,
    type_names: Memo<Option<Arc<str>>>,
    predefined_types: Memo<Option<Arc<str>>>,
    levels: OnceLock<Vec<storey::StoreyHeight>>,
    aspects: OnceLock<IdLinks>,
    styles: OnceLock<IdLinks>,
    material_facts: OnceLock<IdLinks>,
    quantity_sets: OnceLock<QuantitySets>,
    priorities: OnceLock<priority::Scale>,
}

/// The reading of one wall.
struct WallReader<'a> {
    source: &'a Source<'a>,
    visit: &'a Visit<'a>,
    wall: Entity<'a>,
    lowering: Lowering<'a>,
}

impl Source<'_> {
    /// An element, and then each whole that it is a part of.
    pub fn lineage(&self, id: u64) -> impl Iterator<Item = u64> {
        let whole_of = |&part: &u64| self.relations.whole.first(part);
        let wholes = std::iter::successors(whole_of(&id), whole_of);
        let before_cycle = wholes.take_while(move |&whole| whole != id);
        [id].into_iter().chain(before_cycle.take(MOST_ANCESTORS))
    }
}

/// As [`global_id`], after the name of the joint that the opening is, if it is one.
pub(super) fn opening_id(element: Entity) -> String {
    let joint = element.get(NAME).text().and_then(|it| Joint::named_in(&it));
    match joint {
        Some(joint) => format!("{} {}", joint.name(), global_id(element)),
        None => global_id(element),
    }
}

/// The GlobalId, or the `#` number where there is none.
pub(super) fn global_id(element: Entity) -> String {
    element
        .get(0)
        .text()
        .unwrap_or_else(|| format!("#{}", element.id))
}
