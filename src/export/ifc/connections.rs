//! Joins, as path connections.

use std::collections::HashMap;

use super::Writer;
use super::materials::Catalogue;
use super::project::Placed;
use super::step::{entity, list};
use crate::export::scene::Entry;
use crate::join::{Join, JoinAt, JoinKind};
use crate::wall::{Layer, Wall};

/// One of the two walls of a join, as it is written.
struct WrittenWall<'a> {
    wall: &'a Wall,
    placed: Placed,
}

/// A join of two written walls. Each pair is in the model's order, which `side` counts.
struct WrittenJoin<'a> {
    walls: [&'a WrittenWall<'a>; 2],
    at: [JoinAt; 2],
    request: Option<&'a Join>,
}

impl WrittenJoin<'_> {
    /// Each layer of one wall, with the priority that it has in this join.
    fn priorities(&self, side: usize) -> impl Iterator<Item = (&Layer, u8)> {
        let layers = self.walls[side].wall.usage.layers.iter().enumerate();
        layers
            .map(move |(index, layer)| (layer, priority(self.request, self.at, side, index, layer)))
    }

    /// The side of the relating wall, which is to be the stronger. Only at a crossing does the order decide anything
    /// else, so there it is kept.
    fn relating_side(&self) -> usize {
        let strength = |side: usize| self.priorities(side).map(|(_, priority)| priority).max();
        let is_crossing = self.at == [JoinAt::Path; 2];
        usize::from(!is_crossing && strength(1) > strength(0))
    }

    /// Whether the walls' layers say all that a reader needs, so that the join has to list no priorities.
    fn is_implied(&self, layers_tell: bool) -> bool {
        let is_plain =
            |it: &&WrittenWall| matches!(&it.wall.usage.layers[..], [only] if only.priority == 0);
        self.request.is_none_or(is_by_layers) && (layers_tell || self.walls.iter().all(is_plain))
    }
}

impl Writer<'_> {
    pub fn connections(&mut self, written: &[(&Entry, Placed)]) {
        let by_slot: HashMap<usize, WrittenWall> = written
            .iter()
            .map(|&(entry, placed)| {
                (
                    entry.index,
                    WrittenWall {
                        wall: entry.wall,
                        placed,
                    },
                )
            })
            .collect();

        // IFC2X3's layers have no priority, and where all have none a reader may make some up.
        let mut layers = written
            .iter()
            .flat_map(|(entry, _)| entry.wall.usage.layers.iter());
        let layers_tell = !self.step.is_2x3() && layers.any(|layer| layer.priority > 0);

        for (entry, _) in written {
            for (other, at, request) in self.model.connections(entry.index) {
                if let Some(second) = by_slot.get(&other) {
                    let walls = [&by_slot[&entry.index], second];
                    self.connection(&WrittenJoin { walls, at, request }, layers_tell);
                }
            }
        }
    }

    fn connection(&mut self, connection: &WrittenJoin, layers_tell: bool) {
        let [first, second] = connection.walls.map(|it| it.placed.global_id);
        let global_id = self.ids.claim(first, "connection", &second.to_string());
        let root = self.project.root(global_id, None);

        let is_implied = connection.is_implied(layers_tell);
        let listed = |side: usize| -> Vec<u8> {
            let priorities = connection.priorities(side);
            let kept = priorities
                .filter(|(layer, _)| !is_implied && Catalogue::has_layer(&self.step, layer));
            kept.map(|(_, priority)| priority).collect()
        };

        let relating_side = connection.relating_side();
        let sides = [relating_side, 1 - relating_side];
        let [relating, related] = sides.map(|side| connection.walls[side].placed.id);
        let [relating_at, related_at] = sides.map(|side| place(connection.at[side]));
        let [relating_priorities, related_priorities] = sides.map(listed);

        // The schema has the places the other way round from the walls and their priorities.
        entity!(
            self.step,
            "RELCONNECTSPATHELEMENTS({root},$,{relating},{related},{},{},{related_at},{relating_at})",
            list(&relating_priorities),
            list(&related_priorities)
        );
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
