//! The file's relationships, turned round so that they can be followed from an element.

use super::step::{Entity, Flaw, Kind, Parsed, StepFile, Value};

/// Pairs of ids, sorted, so that the order of the file does not matter.
#[derive(Default)]
pub(super) struct IdLinks(Vec<(u64, u64)>);

impl IdLinks {
    pub fn from(&self, id: u64) -> impl Iterator<Item = u64> {
        let rest = &self.0[self.0.partition_point(|&(from, _)| from < id)..];
        rest.iter()
            .take_while(move |&&(from, _)| from == id)
            .map(|&(_, to)| to)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn first(&self, id: u64) -> Option<u64> {
        self.from(id).next()
    }
}

impl FromIterator<(u64, u64)> for IdLinks {
    fn from_iter<I: IntoIterator<Item = (u64, u64)>>(pairs: I) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_unstable();
        pairs.dedup();
        Self(pairs)
    }
}

/// Each table leads from an element to what the field is named after.
pub(super) struct Relations {
    pub openings: IdLinks,
    pub projections: IdLinks,
    pub parts: IdLinks,
    pub whole: IdLinks,
    pub material: IdLinks,
    pub type_object: IdLinks,
    pub container: IdLinks,
    /// Relationships that name an element and cannot be read further, sorted by the element.
    broken: Vec<(u64, Flaw)>,
}

/// Where a relationship has the elements that it is followed from, and what it leads to.
#[derive(Clone, Copy)]
struct RelationLayout {
    kind: Kind,
    from: usize,
    to: usize,
    /// A wall is not complete without it.
    shapes_walls: bool,
}

impl RelationLayout {
    /// In the order of the fields of [`Relations`], without `whole`.
    fn all(release_2: bool) -> [Self; 6] {
        let shaping = |kind, from, to| Self {
            kind,
            from,
            to,
            shapes_walls: true,
        };
        let describing = |kind, from, to| Self {
            shapes_walls: false,
            ..shaping(kind, from, to)
        };

        // In R2.0 two flags come before the relationship's ends.
        let first = if release_2 { 5 } else { 4 };
        [
            shaping(Kind::RelVoidsElement, first, first + 1),
            shaping(Kind::RelProjectsElement, 4, 5),
            shaping(Kind::RelAggregates, 4, 5),
            shaping(Kind::RelAssociatesMaterial, 4, 5),
            describing(Kind::RelDefinesByType, 4, 5),
            match release_2 {
                true => describing(Kind::RelContains, 6, 5),
                false => describing(Kind::RelContainedInSpatialStructure, 4, 5),
            },
        ]
    }

    /// What a relationship is followed from, and what it leads to.
    fn ends(self, relation: Entity<'_>, release_2: bool) -> [Value<'_>; 2] {
        let is_old_void = self.kind == Kind::RelVoidsElement && release_2;
        if is_old_void && let Some(ends) = last_two(relation) {
            return ends;
        }
        [self.from, self.to].map(|index| relation.get(index))
    }
}

/// All relationships of one kind.
#[derive(Default)]
struct RelationTable {
    links: IdLinks,
    broken: Vec<(u64, Flaw)>,
    /// Broken relationships that name no element.
    lost: Vec<Flaw>,
}

impl Relations {
    pub fn read(file: &StepFile, release_2: bool, warnings: &mut Vec<String>) -> Self {
        let layouts = RelationLayout::all(release_2);
        let mut tables = crate::parallel::map(&layouts, |_, &layout| {
            RelationTable::read(file, layout, release_2)
        });

        let mut broken: Vec<_> = tables
            .iter_mut()
            .flat_map(|table| table.broken.drain(..))
            .collect();
        broken.sort_by_key(|&(id, _)| id);
        for table in &tables {
            if let [first, ..] = &table.lost[..] {
                warnings.push(format!(
                    "broken relationships are left out ({}), the first as {first}",
                    table.lost.len()
                ));
            }
        }

        let [
            openings,
            projections,
            parts,
            material,
            type_object,
            container,
        ] = std::array::from_fn(|index| std::mem::take(&mut tables[index].links));
        let whole = parts.0.iter().map(|&(whole, part)| (part, whole)).collect();
        Self {
            openings,
            projections,
            parts,
            whole,
            material,
            type_object,
            container,
            broken,
        }
    }

    /// What could not be read of the relationships that shape this element.
    pub fn flaws(&self, id: u64) -> impl Iterator<Item = &Flaw> {
        let rest = &self.broken[self.broken.partition_point(|&(element, _)| element < id)..];
        rest.iter()
            .take_while(move |&&(element, _)| element == id)
            .map(|(_, flaw)| flaw)
    }
}

impl RelationTable {
    fn read(file: &StepFile, layout: RelationLayout, release_2: bool) -> Self {
        let visit = file.visit();
        let mut table = Self::default();
        let mut pairs = Vec::new();
        let mut sources = Vec::new();
        let mut targets = Vec::new();

        for relation in visit.all(layout.kind) {
            let [from, to] = layout.ends(relation, release_2);
            let read_sources = read_ids(from, &mut sources);
            let mut read_targets = read_ids(to, &mut targets);
            if sources.len() > 1 && targets.len() > 1 {
                read_targets = Err(relation.flaw("has a list at both ends"));
                targets.clear();
            }
            for &source in &sources {
                pairs.extend(targets.iter().map(|&target| (source, target)));
            }

            if layout.shapes_walls {
                table.lost.extend(read_sources.err());
                if layout.kind == Kind::RelVoidsElement {
                    let is_in_file = sources.iter().all(|&id| file.contains(id));
                    table.check_host(relation, from, is_in_file, &targets);
                }
                if let Err(flaw) = read_targets {
                    table.blame(&sources, &flaw);
                }
            }
        }

        table.links = pairs.into_iter().collect();
        table
    }

    /// Notes an `IfcRelVoidsElement` whose host is not in the file, or is itself an opening.
    fn check_host(&mut self, relation: Entity, host: Value, is_in_file: bool, targets: &[u64]) {
        match host.entity() {
            Err(flaw) if !is_in_file => self.lost.push(flaw),
            Ok(host) if host.kind.is_void() => {
                let flaw = relation.flaw(format_args!(
                    "has {host} where the element to be cut must be"
                ));
                // Its ends may be swapped, so that the wall is among the targets.
                self.blame(targets, &flaw);
                self.lost.push(flaw);
            }
            _ => {}
        }
    }

    fn blame(&mut self, elements: &[u64], flaw: &Flaw) {
        self.broken
            .extend(elements.iter().map(|&id| (id, flaw.clone())));
    }
}

/// Reads a reference or a list of them. After a flaw `ids` still has all that could be read.
fn read_ids(value: Value, ids: &mut Vec<u64>) -> Parsed<()> {
    ids.clear();
    let mut add = |value: Value| value.id().map(|id| ids.push(id));
    if !value.is_list() {
        return add(value);
    }
    let mut outcome = Ok(());
    for member in value.list()? {
        outcome = outcome.and(add(member));
    }
    outcome
}

fn last_two(relation: Entity<'_>) -> Option<[Value<'_>; 2]> {
    let attributes: Vec<_> = relation.attributes().ok()?.collect();
    attributes.last_chunk().copied()
}
