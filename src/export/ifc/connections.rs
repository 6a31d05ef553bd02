//! Joins, as path connections.

use std::collections::HashMap;

use super::Writer;
use super::materials::Catalogue;
use super::project::Placed;
use super::step::{entity, list};
use crate::export::scene::Entry;
use crate::join::{Join, JoinAt, JoinKind};
use crate::wall::{Layer, Wall};

impl Writer<'_> {
    pub fn connections(&mut self, written: &[(&Entry, Placed)]) {
        let by_slot: HashMap<usize, _> = written
            .iter()
            .map(|&(entry, placed)| (entry.index, (entry.wall, placed)))
            .collect();
        // IFC2X3's layers have no priority, and where all have none a reader may make some up.
        let mut layers = written
            .iter()
            .flat_map(|(entry, _)| entry.wall.usage.layers.iter());
        let layers_tell = !self.step.is_2x3() && layers.any(|layer| layer.priority > 0);
        for &(entry, first) in written {
            for (other, at, request) in self.model.connections(entry.index) {
                let Some(&(other, second)) = by_slot.get(&other) else {
                    continue;
                };
                let walls = [entry.wall, other];
                let is_plain =
                    |wall: &&Wall| matches!(&wall.usage.layers[..], [only] if only.priority == 0);
                let is_told =
                    request.is_none_or(is_by_layers) && (layers_tell || walls.iter().all(is_plain));
                // The relating wall is to be the stronger. Only at a crossing does the order decide anything else.
                let priorities = |side: usize| {
                    let layers = walls[side].usage.layers.iter().enumerate();
                    layers.map(move |(index, layer)| {
                        (layer, priority(request, at, side, index, layer))
                    })
                };
                let strength = |side: usize| priorities(side).map(|(_, priority)| priority).max();
                let sides = if at != [JoinAt::Path; 2] && strength(1) > strength(0) {
                    [1, 0]
                } else {
                    [0, 1]
                };
                let [relating, related] = sides.map(|side| {
                    let told = priorities(side)
                        .filter(|(layer, _)| !is_told && Catalogue::has_layer(&self.step, layer));
                    told.map(|(_, priority)| priority).collect::<Vec<_>>()
                });
                let global_id =
                    self.ids
                        .claim(first.global_id, "connection", &second.global_id.to_string());
                let (root, [relating_at, related_at]) = (
                    self.project.root(global_id, None),
                    sides.map(|side| place(at[side])),
                );
                let [first, second] = sides.map(|side| [first.id, second.id][side]);
                let (relating, related) = (list(&relating), list(&related));
                entity!(
                    self.step,
                    "RELCONNECTSPATHELEMENTS({root},$,{first},{second},{relating},{related},{related_at},{relating_at})"
                );
            }
        }
    }
}

fn is_by_layers(join: &Join) -> bool {
    join.kind == JoinKind::Priority && join.priorities.iter().all(Vec::is_empty)
}

/// IFC has no kinds of join, so a mitre is equal priorities, and a butt corner a higher first wall.
pub(crate) fn priority(
    request: Option<&Join>,
    at: [JoinAt; 2],
    side: usize,
    index: usize,
    layer: &Layer,
) -> u8 {
    let Some(join) = request else {
        return layer.priority;
    };
    match join.kind {
        JoinKind::Priority => join.priorities[side]
            .get(index)
            .copied()
            .unwrap_or(layer.priority),
        JoinKind::Butt if side == 0 && !at.contains(&JoinAt::Path) => 100,
        _ => 0,
    }
}

pub(crate) fn place(at: JoinAt) -> &'static str {
    match at {
        JoinAt::Start => ".ATSTART.",
        JoinAt::End => ".ATEND.",
        JoinAt::Path => ".ATPATH.",
    }
}
