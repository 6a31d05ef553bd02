//! Path connections, lowered to joins.

use std::collections::{HashMap, HashSet};

use super::priority::Scale;
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Flaw, Kind, Parsed, Value};
use crate::join::{Join, JoinAt};
use crate::wall::{Note, Wall};

const PLACES: [(&str, Option<JoinAt>); 4] = [
    ("ATSTART", Some(JoinAt::Start)),
    ("ATEND", Some(JoinAt::End)),
    ("ATPATH", Some(JoinAt::Path)),
    ("NOTDEFINED", None),
];

/// A broken join is added to the file's warnings only while they are fewer than this.
const MOST_WARNINGS: usize = 100;

/// The joins between walls of which one at least is built from its layers.
pub(crate) fn read_joins(
    source: &Source,
    walls: &mut [Wall],
    warnings: &mut Vec<String>,
) -> Vec<Join> {
    let by_step_id: HashMap<_, _> = walls
        .iter()
        .enumerate()
        .filter_map(|(at, wall)| Some((wall.step_id?, at)))
        .collect();

    let visit = source.file.visit();
    let mut joins = Vec::new();
    let mut connections: Vec<_> = visit.all(Kind::RelConnectsPathElements).collect();
    connections.sort_by_key(|connection| connection.id);

    for connection in connections {
        // An end may be an element that is no wall.
        let ends = [5, 6].map(|index| {
            let element = connection.get(index).entity();
            element.map(|element| by_step_id.get(&element.id).copied())
        });
        let outcome = match &ends {
            [Ok(Some(first)), Ok(Some(second))] => read_join(
                connection,
                [&walls[*first], &walls[*second]],
                source.priorities(),
            ),
            [Err(flaw), _] | [_, Err(flaw)] => Err(flaw.clone()),
            _ => Ok(None),
        };

        match outcome {
            Ok(join) => joins.extend(join),
            Err(flaw) => {
                let known = ends.into_iter().flatten().flatten();
                note_lost_join(&flaw, known, walls, warnings);
            }
        }
    }
    joins
}

/// Tells the walls at the `known` ends, or else the file.
fn note_lost_join(
    flaw: &Flaw,
    known: impl Iterator<Item = usize>,
    walls: &mut [Wall],
    warnings: &mut Vec<String>,
) {
    let message = format!("a join is left out: {flaw}");
    let mut known = known.peekable();
    if known.peek().is_none() && warnings.len() < MOST_WARNINGS {
        warnings.push(message.clone());
    }

    for at in known {
        let note = if is_rebuilt(&walls[at]) {
            Note::Unapplied
        } else {
            Note::Warning
        };
        walls[at].notes.push(note(message.clone()));
    }
}

fn read_join(connection: Entity, walls: [&Wall; 2], scale: Scale) -> Parsed<Option<Join>> {
    if !walls.into_iter().any(is_rebuilt) || walls[0].id == walls[1].id {
        return Ok(None);
    }

    let numbers = |list: Value| {
        list.list_or_empty()?
            .map(Value::real)
            .collect::<Parsed<Vec<_>>>()
    };
    let lists = [numbers(connection.get(7))?, numbers(connection.get(8))?];
    let scale = lists.iter().flatten().copied().fold(scale, Scale::with);
    let [first, second] = lists.map(|list| {
        list.into_iter()
            .map(|value| scale.apply(value))
            .collect::<Vec<_>>()
    });
    let join = Join::new(&walls[0].id, &walls[1].id).with_priorities(first, second);

    // The related wall's place comes first here, unlike its priorities.
    let relating = connection.get(10).choice(&PLACES)?;
    let related = connection.get(9).choice(&PLACES)?;
    Ok(Some(match (relating, related) {
        (Some(relating), Some(related)) => join.at(relating, related),
        _ => join,
    }))
}

/// Whether the wall is built from its layers. Any other has its joins in its stored body.
fn is_rebuilt(wall: &Wall) -> bool {
    wall.body.is_empty() && wall.parts.is_empty() && wall.height.is_some()
}

/// Joins name their walls, so a GlobalId that is used again gets the wall's `#` number appended.
pub(crate) fn make_ids_unique(walls: &mut [Wall]) {
    let mut seen = HashSet::new();
    for wall in walls {
        if !seen.insert(wall.id.clone()) {
            wall.notes.push(Note::Warning(format!(
                "another wall has the GlobalId {:?} too",
                wall.id
            )));
            wall.id = format!("{}#{}", wall.id, wall.step_id.unwrap_or_default());
        }
    }
}
