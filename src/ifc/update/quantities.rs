//! Gives a wall or a part one set of base quantities. It has the figures that are known, and then every other
//! member of the sets that it replaces.
//!
//! A wall that is reshaped gets the figures of its body, and not all of those can be measured again on its parts.
//! So the GlobalId of a set's relationship is a digest of two things: the figures in the set, and those of the wall
//! as the file now has it. While neither changes, the set is up to date.

use std::collections::{BTreeMap, HashSet};

use super::editor::Editor;
use crate::export::ifc::global_ids::GlobalId;
use crate::export::ifc::step::{Id, Real, entity, in_unit, list};
use crate::ifc::attribute::{NAME, QUANTITIES, RELATED, RELATING};
use crate::ifc::quantity_sets::{QuantitySets, SetLink, definitions, is_base_set};
use crate::ifc::step::{Entity, Parsed};
use crate::measure::Dimension;

/// By dimension, for a project that assigns no unit to it.
const SI_UNITS: [&str; 4] = [
    ".LENGTHUNIT.,$,.METRE.",
    ".AREAUNIT.,$,.SQUARE_METRE.",
    ".VOLUMEUNIT.,$,.CUBIC_METRE.",
    ".MASSUNIT.,.KILO.,.GRAM.",
];

/// The seal takes figures in steps of one over this, so that noise does not break it.
const SEAL_STEPS: f64 = 1e7;

/// A figure that is known, in the file's unit.
struct WrittenFigure {
    name: &'static str,
    dimension: Dimension,
    value: f64,
}

/// A name, and a value in SI if it is known.
pub(super) type NamedFigure = (&'static str, Dimension, Option<f64>);

/// Writes the quantities of one round.
pub(super) struct Surveyor<'e, 'a> {
    editor: &'e mut Editor<'a>,
    sets: &'e QuantitySets,
    si_units: [Option<Id>; 4],
    /// A wall's set gets the name that the schema gives it, whatever it was called.
    renames: bool,
    /// By relationship, the walls that leave it.
    detached: BTreeMap<u64, Vec<Entity<'a>>>,
}

impl<'e, 'a> Surveyor<'e, 'a> {
    pub fn new(editor: &'e mut Editor<'a>, sets: &'e QuantitySets, renames: bool) -> Self {
        Self {
            editor,
            sets,
            renames,
            si_units: [None; 4],
            detached: BTreeMap::new(),
        }
    }

    /// Says whether anything is written. `present` is measured on the wall as the file has it, and `original`
    /// on the wall before this update reshaped it.
    pub fn write(
        &mut self,
        wall: Entity<'a>,
        present: &[NamedFigure],
        original: Option<&[NamedFigure]>,
    ) -> Parsed<bool> {
        let figures = self.figures(original.unwrap_or(present));
        let mut values: Vec<f64> = figures.iter().map(|figure| figure.value).collect();
        let links: Vec<SetLink> = self.sets.of(wall.id).collect();
        if let [only] = links[..]
            && self
                .sealed_values(only, present)
                .is_some_and(|stored| original.is_none() || stored.starts_with(&values))
        {
            return Ok(false);
        }
        if figures.is_empty() {
            return Ok(false);
        }

        let kept = self.other_members(&links, figures.iter().map(|figure| figure.name))?;
        let set_name = self.set_name(wall, &links)?;
        for link in links {
            self.detach(wall, link)?;
        }

        let mut members = Vec::new();
        for WrittenFigure {
            name,
            dimension,
            value,
        } in figures
        {
            let unit = self.own_unit(dimension);
            let step = &mut self.editor.step;
            members.push(step.quantity(name, dimension, unit, Real(value)));
        }
        members.extend(kept.iter().map(|member| Id(member.id)));
        values.extend(kept.iter().filter_map(value_of));

        let editor = &mut *self.editor;
        let global_id = editor.claim(wall, "quantities");
        let root = editor.root(wall, global_id, Some(&set_name));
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
            let objects = self.editor.patch.list(id, RELATED);
            objects.removed.extend(walls.iter().map(|wall| wall.id));

            let sets = definitions(self.editor.visit.entity(id)?.get(RELATING));
            for set in sets.filter(|&set| !is_base_set(set)) {
                let root = self.editor.nameless(walls[0], "properties");
                let walls = walls.iter().map(|it| Id(it.id));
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

    /// The members of the old sets that no new figure replaces. Of two sets that share a name, the first counts.
    fn other_members(
        &self,
        links: &[SetLink],
        replaced: impl Iterator<Item = &'static str>,
    ) -> Parsed<Vec<Entity<'a>>> {
        let replaced: Vec<&str> = replaced.collect();
        let name_of = |member: &Entity| member.get(0).text().unwrap_or_default();
        let mut kept = Vec::<Entity>::new();
        for link in links {
            let earlier: HashSet<String> = kept.iter().map(name_of).collect();
            for member in self
                .editor
                .visit
                .entity(link.set)?
                .get(QUANTITIES)
                .entities()
            {
                let name = name_of(&member);
                // A complex quantity, such as a layer with its width, is no figure of the whole.
                let is_replaced = !member.get(2).is_list()
                    && replaced.iter().any(|it| it.eq_ignore_ascii_case(&name));
                if !is_replaced && !earlier.contains(&name) {
                    kept.push(member);
                }
            }
        }
        Ok(kept)
    }

    /// A part may be a member or a plate, whose sets have names of their own.
    fn set_name(&self, element: Entity, links: &[SetLink]) -> Parsed<String> {
        if element.kind.is_wall() && (self.renames || links.is_empty()) {
            return Ok(self.editor.step.quantity_set_name().to_owned());
        }
        let old = links.first().map(|link| self.editor.visit.entity(link.set));
        let name = old.transpose()?.and_then(|set| set.get(NAME).text());
        Ok(name.unwrap_or_else(|| "BaseQuantities".to_owned()))
    }

    /// Those that are known, in the file's units.
    fn figures(&self, figures: &[NamedFigure]) -> Vec<WrittenFigure> {
        let convert = |&(name, dimension, value): &NamedFigure| {
            let unit = self.sets.units[dimension as usize].unwrap_or(1.0);
            // Adding zero makes the two zeros one.
            let value = in_unit(value?.max(0.0), unit).0 + 0.0;
            value.is_finite().then_some(WrittenFigure {
                name,
                dimension,
                value,
            })
        };
        figures.iter().filter_map(convert).collect()
    }

    /// The figures in a set, if it was written for this very wall and has not been changed since.
    fn sealed_values(&self, link: SetLink, present: &[NamedFigure]) -> Option<Vec<f64>> {
        let [set, relation] = [link.set, link.relation].map(|id| self.editor.visit.entity(id).ok());
        let members = set?.get(QUANTITIES).entities();
        let values: Vec<f64> = members.filter_map(|it| value_of(&it)).collect();
        (global_id(relation?)? == seal(global_id(set?)?, &values, present)).then_some(values)
    }

    fn detach(&mut self, wall: Entity<'a>, link: SetLink) -> Parsed<()> {
        let walls = self.detached.entry(link.relation).or_default();
        if walls.last().is_none_or(|last| last.id != wall.id) {
            walls.push(wall);
        }

        // A set that is the wall's alone is about to go, and the new one may have its GlobalId.
        let mut objects = self
            .editor
            .visit
            .entity(link.relation)?
            .get(RELATED)
            .list()?;
        if !self.editor.is_shared(link.set) && objects.nth(1).is_none() {
            global_id(self.editor.visit.entity(link.set)?)
                .map(|id| self.editor.ids.taken.remove(&id));
        }
        Ok(())
    }

    fn own_unit(&mut self, dimension: Dimension) -> Option<Id> {
        let index = dimension as usize;
        // In a file that is in metres, every reader takes areas and volumes to be so too.
        let is_implied = self.editor.source.context.units.length == 1.0
            && !matches!(dimension, Dimension::Weight);

        let step = &mut self.editor.step;
        let add = || entity!(step, "SIUNIT(*,{})", SI_UNITS[index]);
        (self.sets.units[index].is_none() && !is_implied)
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

fn value_of(quantity: &Entity) -> Option<f64> {
    quantity.get(3).real().ok()
}

fn global_id(entity: Entity) -> Option<GlobalId> {
    GlobalId::parse(&entity.get(0).text()?)
}

fn seal(set: GlobalId, values: &[f64], present: &[NamedFigure]) -> GlobalId {
    let rounded =
        |&(.., value): &NamedFigure| value.map(|value| (value * SEAL_STEPS).round() + 0.0);
    let measured: Vec<Option<f64>> = present.iter().map(rounded).collect();
    set.child(&format!("{values:?} {measured:?}"))
}
