//! The file's relationships, turned round so that they can be followed from an element.

use super::step::{Entity, Flaw, Kind, Parsed, StepFile, Value};

/// Pairs of ids, sorted, so that the order of the file does not matter.
#[derive(Default)]
pub(super) struct Links(Vec<(u64, u64)>);

impl Links {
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

impl FromIterator<(u64, u64)> for Links {
    fn from_iter<I: IntoIterator<Item = (u64, u64)>>(pairs: I) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_unstable();
        pairs.dedup();
        Self(pairs)
    }
}

/// Each table leads from an element to what the field is named after.
pub(super) struct Relations {
    pub openings: Links,
    pub projections: Links,
    pub parts: Links,
    pub whole: Links,
    pub material: Links,
    pub type_object: Links,
    pub container: Links,
    /// Relationships that name an element and cannot be read further, sorted by the element.
    broken: Vec<(u64, Flaw)>,
}

/// Where a relationship has the elements that it is followed from, and what it leads to.
#[derive(Clone, Copy)]
struct Layout {
    kind: Kind,
    from: usize,
    to: usize,
    /// A wall is not complete without it.
    shapes_walls: bool,
}

#[derive(Default)]
struct Table {
    links: Links,
    broken: Vec<(u64, Flaw)>,
    /// Broken relationships that name no element.
    lost: Vec<Flaw>,
}

impl Relations {
    pub fn read(file: &StepFile, release_2: bool, warnings: &mut Vec<String>) -> Self {
        let layout = |kind, from, to, shapes_walls| Layout {
            kind,
            from,
            to,
            shapes_walls,
        };
        // In R2.0 two flags come before the relationship's ends.
        let first = if release_2 { 5 } else { 4 };
        let layouts = [
            layout(Kind::RelVoidsElement, first, first + 1, true),
            layout(Kind::RelProjectsElement, 4, 5, true),
            layout(Kind::RelAggregates, 4, 5, true),
            layout(Kind::RelAssociatesMaterial, 4, 5, true),
            layout(Kind::RelDefinesByType, 4, 5, false),
            match release_2 {
                true => layout(Kind::RelContains, 6, 5, false),
                false => layout(Kind::RelContainedInSpatialStructure, 4, 5, false),
            },
        ];
        let mut tables =
            crate::parallel::map(&layouts, |_, &layout| Table::read(file, layout, release_2));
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

impl Table {
    fn read(file: &StepFile, layout: Layout, release_2: bool) -> Self {
        let (visit, mut table) = (file.visit(), Self::default());
        let (mut pairs, mut sources, mut targets) = (Vec::new(), Vec::new(), Vec::new());
        for relation in visit.all(layout.kind) {
            let is_void = layout.kind == Kind::RelVoidsElement;
            let [from, to] = match is_void && release_2 {
                true => last_two(relation),
                false => None,
            }
            .unwrap_or_else(|| [layout.from, layout.to].map(|index| relation.get(index)));
            let (read_sources, mut read_targets) =
                (read_ids(from, &mut sources), read_ids(to, &mut targets));
            if sources.len() > 1 && targets.len() > 1 {
                read_targets = Err(relation.flaw("has a list at both ends"));
                targets.clear();
            }
            pairs.extend(
                sources
                    .iter()
                    .flat_map(|&source| targets.iter().map(move |&target| (source, target))),
            );
            if layout.shapes_walls {
                table.lost.extend(read_sources.err());
                match is_void.then(|| from.entity()) {
                    Some(Err(flaw)) if !sources.iter().all(|&id| file.contains(id)) => {
                        table.lost.push(flaw)
                    }
                    Some(Ok(host)) if host.kind.is_void() => {
                        let flaw = relation.flaw(format_args!(
                            "has {host} where the element to be cut must be"
                        ));
                        table
                            .broken
                            .extend(targets.iter().map(|&target| (target, flaw.clone())));
                        table.lost.push(flaw);
                    }
                    _ => {}
                }
                if let Err(flaw) = read_targets {
                    table
                        .broken
                        .extend(sources.iter().map(|&source| (source, flaw.clone())));
                }
            }
        }
        Self {
            links: pairs.into_iter().collect(),
            ..table
        }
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
    relation
        .attributes()
        .ok()?
        .collect::<Vec<_>>()
        .last_chunk()
        .copied()
}
