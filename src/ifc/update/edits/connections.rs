//! The path connections of the walls that have a new shape.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Scribe;
use super::changes::Changes;
use crate::export::ifc::connections::{place, priority};
use crate::export::ifc::materials::Catalogue;
use crate::export::ifc::step::{Id, entity, list};
use crate::ifc::step::{Entity, Kind, Parsed};
use crate::join::{Join, JoinAt, JoinKind};

/// A join that the model makes, as its first wall has it.
#[derive(Clone, Copy)]
struct MadeJoin<'a> {
    slots: [usize; 2],
    at: [JoinAt; 2],
    request: Option<&'a Join>,
}

/// Where an `IfcRelConnectsPathElements` has what it says of one of its walls.
struct EndAttributes {
    priorities: usize,
    place: usize,
}

const RELATING_END: EndAttributes = EndAttributes {
    priorities: 7,
    place: 10,
};
const RELATED_END: EndAttributes = EndAttributes {
    priorities: 8,
    place: 9,
};

/// The same key for two walls in either order.
fn pair_key([first, second]: [usize; 2]) -> [usize; 2] {
    [first.min(second), first.max(second)]
}

impl<'a> Scribe<'_, 'a> {
    pub(super) fn write_connections(&mut self, changes: &Changes) -> Parsed<()> {
        let reshaped = changes.reshaped();
        let mut wanted = self.wanted_joins(&reshaped);

        let slots: HashMap<u64, usize> = self
            .entities
            .iter()
            .map(|(&slot, id)| (id.0, slot))
            .collect();
        for connection in self.shapes.editor.visit.all(Kind::RelConnectsPathElements) {
            let [Some(first), Some(second)] =
                [5, 6].map(|it| slots.get(&connection.get(it).id().ok()?).copied())
            else {
                continue;
            };
            if !reshaped.contains(&first) && !reshaped.contains(&second) {
                continue;
            }

            let made = wanted
                .get_mut(&pair_key([first, second]))
                .and_then(Vec::pop);
            match made {
                Some(made) => {
                    let relating = usize::from(made.slots[0] != first);
                    self.revise_connection(connection, made, relating, changes);
                }
                None if self.have_parted([first, second], changes) => {
                    _ = self.doomed.insert(connection.id)
                }
                None => {}
            }
        }

        for made in wanted.into_values().flatten() {
            self.add_connection(made);
        }
        Ok(())
    }

    /// By pair of slots, the joins between walls of the file of which one at least is `reshaped`.
    fn wanted_joins(&self, reshaped: &HashSet<usize>) -> BTreeMap<[usize; 2], Vec<MadeJoin<'a>>> {
        let mut wanted = BTreeMap::<[usize; 2], Vec<MadeJoin>>::new();
        for (slot, ..) in self.model.entries() {
            for (other, at, request) in self.model.connections(slot) {
                let slots = [slot, other];
                if slots.iter().any(|it| reshaped.contains(it))
                    && slots.iter().all(|it| self.entities.contains_key(it))
                {
                    let joins = wanted.entry(pair_key(slots)).or_default();
                    joins.push(MadeJoin { slots, at, request });
                }
            }
        }
        wanted
    }

    /// Whether two walls of which one has another axis no longer meet.
    fn have_parted(&self, slots: [usize; 2], changes: &Changes) -> bool {
        let [Some(first), Some(second)] = slots.map(|slot| Some(self.model.in_slot(slot)?.0))
        else {
            return false;
        };
        let has_moved = |side: usize| {
            let wall = [first, second][side];
            let stored = changes.kept[&slots[side]];
            (wall.axis, wall.placement) != (stored.axis, stored.placement)
        };
        let junctions = self.model.junctions(first.id()).unwrap_or_default();
        (0..2).any(has_moved) && junctions.iter().all(|it| it.other != second.id())
    }

    /// `relating` is the side of `made` that the connection names first.
    fn revise_connection(
        &mut self,
        connection: Entity,
        made: MadeJoin,
        relating: usize,
        changes: &Changes,
    ) {
        // Its own geometry, if it has any, is no longer true.
        if connection.get(4).is_reference() {
            self.editor().patch.set(connection.get(4), "$");
        }

        for (side, end) in [(relating, RELATING_END), (1 - relating, RELATED_END)] {
            let word = place(made.at[side]);
            if !connection.get(end.place).is(word.trim_matches('.')) {
                self.editor().patch.set(connection.get(end.place), word);
            }

            let slot = made.slots[side];
            let layers = self
                .model
                .in_slot(slot)
                .map(|(wall, _)| wall.usage.layers.len());
            let is_stale = layers != Some(changes.kept[&slot].usage.layers.len());
            let told = self.priorities(made, side);
            let text = list(&told).to_string();
            if (is_stale || !told.is_empty())
                && connection.get(end.priorities).spelling() != text.as_bytes()
            {
                self.editor()
                    .patch
                    .set(connection.get(end.priorities), text);
            }
        }
    }

    fn add_connection(&mut self, made: MadeJoin) {
        let [first, second]: [Id; 2] = made.slots.map(|slot| self.entities[&slot]);
        let [relating, related] = [0, 1].map(|side| list(self.priorities(made, side)));
        let [relating_at, related_at] = made.at.map(place);

        let patron = self.patron;
        let editor = self.editor();
        let root = editor.nameless(patron, &format!("connection {first} {second}"));
        entity!(
            editor.step,
            "RELCONNECTSPATHELEMENTS({root},$,{first},{second},{relating},{related},{related_at},{relating_at})"
        );
    }

    /// None where the layers say it all.
    fn priorities(&self, made: MadeJoin, side: usize) -> Vec<u8> {
        let step = &self.shapes.editor.step;
        let layers = self
            .model
            .in_slot(made.slots[side])
            .map_or(&[][..], |(wall, _)| &wall.usage.layers);
        let is_special =
            |join: &Join| join.kind != JoinKind::Priority || !join.priorities[side].is_empty();
        let is_told = made.request.is_some_and(is_special)
            || step.is_2x3() && layers.iter().any(|it| it.priority > 0);

        let written = layers
            .iter()
            .enumerate()
            .filter(|(_, layer)| is_told && Catalogue::has_layer(step, layer));
        written
            .map(|(index, layer)| priority(made.request, made.at, side, index, layer))
            .collect()
    }
}
