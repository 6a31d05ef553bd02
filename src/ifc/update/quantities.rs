//! Gives a wall one set of base quantities.
//!
//! A wall that is reshaped gets the figures of its body, and not all of those can be measured again on its parts.
//! So the GlobalId of a set's relationship is a digest of two things: the figures in the set, and those of the wall
//! as the file now has it. While neither changes, the set is up to date.

use std::collections::{BTreeMap, HashSet};

use super::editor::Editor;
use crate::export::ifc::global_ids::GlobalId;
use crate::export::ifc::step::{Id, Real, entity, in_unit, list};
use crate::ifc::quantity_sets::{QuantitySets, SetLink, definitions, is_base_set};
use crate::ifc::step::{Entity, Parsed};
use crate::measure::{Dimension, Quantities};

/// By dimension, for a project that assigns no unit to it.
const SI_UNITS: [&str; 4] = [
    ".LENGTHUNIT.,$,.METRE.",
    ".AREAUNIT.,$,.SQUARE_METRE.",
    ".VOLUMEUNIT.,$,.CUBIC_METRE.",
    ".MASSUNIT.,.KILO.,.GRAM.",
];

/// Writes the quantities of one round.
pub(super) struct Surveyor<'e, 'a> {
    editor: &'e mut Editor<'a>,
    sets: &'e QuantitySets,
    si_units: [Option<Id>; 4],
    /// By relationship, the walls that leave it.
    detached: BTreeMap<u64, Vec<Entity<'a>>>,
}

impl<'e, 'a> Surveyor<'e, 'a> {
    pub fn new(editor: &'e mut Editor<'a>, sets: &'e QuantitySets) -> Self {
        Self {
            editor,
            sets,
            si_units: [None; 4],
            detached: BTreeMap::new(),
        }
    }

    /// Says whether anything is written. `present` is measured on the wall as the file has it, and `original`
    /// on the wall before this update reshaped it.
    pub fn write(
        &mut self,
        wall: Entity<'a>,
        present: &Quantities,
        original: Option<&Quantities>,
    ) -> Parsed<bool> {
        let figures = self.figures(original.unwrap_or(present));
        let values: Vec<f64> = figures.iter().map(|&(.., value)| value).collect();
        let links: Vec<SetLink> = self.sets.of(wall.id).collect();
        if let [only] = links[..]
            && self
                .sealed_values(only, present)
                .is_some_and(|stored| original.is_none() || stored == values)
        {
            return Ok(false);
        }
        if figures.is_empty() {
            return Ok(false);
        }
        for link in links {
            self.detach(wall, link)?;
        }
        let mut members = Vec::new();
        for (name, dimension, value) in figures {
            let unit = self.own_unit(dimension);
            members.push(
                self.editor
                    .step
                    .quantity(name, dimension, unit, Real(value)),
            );
        }
        let editor = &mut *self.editor;
        let global_id = editor.claim(wall, "quantities");
        let root = editor.root(wall, global_id, Some(editor.step.quantity_set_name()));
        let set = entity!(
            editor.step,
            "ELEMENTQUANTITY({root},'BaseQuantities',{})",
            list(&members)
        );
        let root = editor.root(wall, seal(global_id, &values, present), None);
        entity!(
            editor.step,
            "RELDEFINESBYPROPERTIES({root},({}),{set})",
            Id(wall.id)
        );
        Ok(true)
    }

    /// Takes the walls out of their old relationships. Any other sets that those gave them, they keep.
    pub fn finish(self) -> Parsed<()> {
        for (id, walls) in self.detached {
            self.editor
                .patch
                .list(id, 4)
                .removed
                .extend(walls.iter().map(|wall| wall.id));
            for set in
                definitions(self.editor.visit.entity(id)?.get(5)).filter(|&set| !is_base_set(set))
            {
                let (root, walls) = (
                    self.editor.nameless(walls[0], "properties"),
                    walls.iter().map(|it| Id(it.id)),
                );
                entity!(
                    self.editor.step,
                    "RELDEFINESBYPROPERTIES({root},{},{})",
                    list(walls),
                    Id(set.id)
                );
            }
        }
        Ok(())
    }

    /// Those that are known, in the file's units.
    fn figures(&self, quantities: &Quantities) -> Vec<(&'static str, Dimension, f64)> {
        let convert = |(name, dimension, value): (_, Dimension, Option<f64>)| {
            let value = in_unit(
                value?.max(0.0),
                self.sets.units[dimension as usize].unwrap_or(1.0),
            )
            .0 + 0.0;
            value.is_finite().then_some((name, dimension, value))
        };
        quantities.named().into_iter().filter_map(convert).collect()
    }

    /// The figures in a set, if it was written for this very wall and has not been changed since.
    fn sealed_values(&self, link: SetLink, present: &Quantities) -> Option<Vec<f64>> {
        let [set, relation] = [link.set, link.relation].map(|id| self.editor.visit.entity(id).ok());
        let values: Vec<f64> = set?
            .get(5)
            .entities()
            .map(|it| it.get(3).real().ok())
            .collect::<Option<_>>()?;
        (global_id(relation?)? == seal(global_id(set?)?, &values, present)).then_some(values)
    }

    fn detach(&mut self, wall: Entity<'a>, link: SetLink) -> Parsed<()> {
        let walls = self.detached.entry(link.relation).or_default();
        if walls.last().is_none_or(|last| last.id != wall.id) {
            walls.push(wall);
        }
        // A set that is the wall's alone is about to go, and the new one may have its GlobalId.
        let mut objects = self.editor.visit.entity(link.relation)?.get(4).list()?;
        if !self.editor.is_shared(link.set) && objects.nth(1).is_none() {
            global_id(self.editor.visit.entity(link.set)?)
                .map(|id| self.editor.ids.taken.remove(&id));
        }
        Ok(())
    }

    fn own_unit(&mut self, dimension: Dimension) -> Option<Id> {
        let (index, step) = (dimension as usize, &mut self.editor.step);
        let add = || entity!(step, "SIUNIT(*,{})", SI_UNITS[index]);
        self.sets.units[index]
            .is_none()
            .then(|| *self.si_units[index].get_or_insert_with(add))
    }
}

/// The sets that a round has to [watch](Editor::new).
pub(super) fn sets_of(sets: &QuantitySets, walls: &[u64]) -> HashSet<u64> {
    walls
        .iter()
        .flat_map(|&wall| sets.of(wall))
        .map(|link| link.set)
        .collect()
}

fn global_id(entity: Entity) -> Option<GlobalId> {
    GlobalId::parse(&entity.get(0).text()?)
}

fn seal(set: GlobalId, values: &[f64], present: &Quantities) -> GlobalId {
    let measured = present
        .named()
        .map(|(.., value)| value.map(|value| (value * 1e7).round() + 0.0));
    set.child(&format!("{values:?} {measured:?}"))
}
